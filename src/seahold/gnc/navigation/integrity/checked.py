"""The filter behind the checks: it is given only the sensors that the others bear out."""

from __future__ import annotations

import cmath
import functools
import math
from collections import Counter
from collections.abc import Callable
from typing import Any

from seahold.core.angles import wrap
from seahold.core.finite import all_finite
from seahold.core.orders import Quality
from seahold.core.signals import (
    ApparentWind,
    Array,
    Estimate,
    Event,
    GnssFix,
    GnssVelocity,
    ImuSample,
    Reading,
    Thrusters,
)
from seahold.core.timing import Every
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.navigation.compassless import CompasslessNavigator
from seahold.gnc.navigation.integrity.alignment import AlignmentCheck
from seahold.gnc.navigation.integrity.finding import Finding
from seahold.gnc.navigation.integrity.logbook import PERIOD_S, Logbook
from seahold.gnc.navigation.integrity.probation import Probation
from seahold.gnc.navigation.integrity.probe import Probe
from seahold.gnc.navigation.integrity.thrust import Diagnosis, ThrustCheck
from seahold.gnc.navigation.integrity.track import TrackCheck
from seahold.gnc.navigation.integrity.turning import TurnCheck
from seahold.gnc.navigation.navigator import Navigator
from seahold.vessel.capacity import capacity
from seahold.vessel.description import Vessel

_NAMES = {
    "gnss_position": "GNSS position",
    "gnss_velocity": "GNSS velocity",
    "heading": "compass",
    "gyro": "gyro",
}
_RIVALS = {
    "gnss_position": "gnss_velocity",
    "gnss_velocity": "gnss_position",
    "heading": "gyro",
    "gyro": "heading",
}
_CAUSES = {
    "dead": "gives no thrust",
    "reversed": "pushes the wrong way",
    "runaway": "runs at full thrust",
    "swapped": "is swapped with another",
}
_PAUSE_S = 3.0  # After a longer one, the logbook starts afresh.
_APPEAL_S = 3.0  # For which the evidence must stand, to overturn a verdict.
_RETRIAL_S = 3.0  # For which the thrusters must have seemed sound, to be named again.
_STRAIGHT_RADPS = 0.1
_HEADING_DOUBT = math.radians(15)


class CheckedNavigator:
    """Has the interface of a `Navigator`."""

    def __init__(self, navigator: Navigator, vessel: Vessel, frame: LocalFrame) -> None:
        self.events = navigator.events
        self.filter = self._usual = navigator
        self._vessel, self._frame = vessel, frame
        self._has_compass = vessel.sensors.imu.compass
        # A DP vessel's thrust goes into holding still, so it says nothing of where the bow points.
        self._makes_way = vessel.dp is None
        self._handlers: dict[type, Callable[[Any], None]] = {
            Thrusters: self._on_thrusters,
            ImuSample: self._on_imu,
            GnssFix: self._on_fix,
            GnssVelocity: self._on_velocity,
            ApparentWind: self._on_wind,
        }
        self._track, self._turning = TrackCheck(vessel), TurnCheck(vessel)
        self._alignment, self._thrust = AlignmentCheck(vessel), ThrustCheck(vessel)
        self._entries = Every(PERIOD_S)
        self._clear()

    @functools.cached_property
    def _compassless(self) -> Navigator:
        return CompasslessNavigator(self._vessel, self._frame)

    def reset(self) -> None:
        self.filter = self._usual
        self.filter.reset()
        self._clear()

    def _clear(self) -> None:
        self.rejected: frozenset[str] = frozenset()
        self._probations: dict[str, Probation] = {}
        self._offences: Counter[str] = Counter()
        self._appeals: dict[str, float] = {}
        """Since when each sensor has looked plainly worse than its rejected rival."""
        self._diagnosed_t = self._rejected_t = -math.inf
        self._book = Logbook(self._vessel)
        self._probe = Probe(len(self._vessel.thrusters), capacity(self._vessel).moment)
        self._alignment.reset()
        self._thrust.reset()

    def warm_up(self) -> None:
        self.filter.warm_up()
        if self._makes_way and self._has_compass:
            self._compassless.reset()
        self._book.reckoning.warm_up()

    def listener(self, kind: type) -> Callable[[Any], None]:
        """What `observe` calls for this kind of reading."""
        return self._handlers.get(kind, self._pass_on)

    def observe(self, reading: Reading) -> None:
        self.listener(type(reading))(reading)

    def estimate(self, t: float) -> Estimate | None:
        estimate = self.filter.estimate(t)
        if self._entries.due(t):
            before = self.rejected
            self._check(t, estimate)
            if self.rejected is not before:
                return self.filter.estimate(t)
        return estimate

    def covariance(self) -> Array:
        return self.filter.covariance()

    def quality(self, t: float) -> Quality:
        quality = self.filter.quality(t)
        quality.rejected = " ".join(sorted(self.rejected))
        quality.probe = self._probe.push
        return quality

    def _pass_on(self, reading: Reading) -> None:
        self.filter.observe(reading)

    def _on_thrusters(self, state: Thrusters) -> None:
        if all_finite(state.values):
            self._book.shafts.append(state.values)
        self.filter.observe(state)

    def _on_imu(self, sample: ImuSample) -> None:
        if self.rejected or not self._has_compass:
            yaw = sample.yaw if self._has_compass else math.nan
            self._book.on_imu(ImuSample(sample.t, yaw, sample.yaw_rate))
            sample = ImuSample(
                sample.t,
                math.nan if "heading" in self.rejected else yaw,
                math.nan if "gyro" in self.rejected else sample.yaw_rate,
                sample.yaw_variance,
                sample.rate_variance,
            )
        else:
            self._book.on_imu(sample)
        self.filter.observe(sample)

    def _on_fix(self, fix: GnssFix) -> None:
        self._book.on_fix(fix.t, complex(*self._frame.to_local(fix.lat, fix.lon)))
        if "gnss_position" not in self.rejected:
            self.filter.observe(fix)

    def _on_velocity(self, velocity: GnssVelocity) -> None:
        self._book.on_velocity(velocity)
        if "gnss_velocity" not in self.rejected:
            self.filter.observe(velocity)

    def _on_wind(self, wind: ApparentWind) -> None:
        self._book.on_wind(wind)
        self.filter.observe(wind)

    def _check(self, t: float, estimate: Estimate | None) -> None:
        book = self._book
        if estimate is None or (book.entries and not 0 < t - book.entries[-1].t < _PAUSE_S):
            if book.entries:
                self._book = Logbook(self._vessel)
            book.shafts.clear()
            return
        if self._turning.agrees and "gyro" not in self.rejected:
            book.gyro_bias.learn(self.filter.gyro_bias)
        else:
            book.gyro_bias.unlearn()
        book.write(estimate, self.rejected)
        if len(book.entries) < 2:
            return
        appeals, self._appeals = self._appeals, {}
        for finding in (self._track.check(book), self._turning.check(book)):
            if finding and finding.sensor not in self.rejected:
                self._weigh(t, finding, appeals.get(finding.sensor, t))
        if self._makes_way:
            self._check_thrust(t, estimate)
            self._check_alignment(t)
        for sensor, probation in list(self._probations.items()):
            agrees = (self._track if sensor.startswith("gnss") else self._turning).agrees
            if probation.passes(book.entries[-1], agrees, estimate.yaw):
                self._restore(t, sensor, "it has agreed with the others through a manoeuvre")

    def _check_thrust(self, t: float, estimate: Estimate) -> None:
        last, now = self._book.entries[-2:]
        is_cruising = (
            estimate.surge > 0.3 * self._vessel.cruise_speed_mps
            and abs(estimate.yaw_rate) < _STRAIGHT_RADPS
        )
        diagnosis = self._thrust.check(self._book.reckoning.loads, self.rejected, now.t - last.t)
        if "gyro" in self.rejected or math.isnan(now.gyro) or not self._turning.agrees:
            self._probe.stop()
        elif (dead := self._probe.watch(self._book.reckoning.latest, is_cruising)) is not None:
            diagnosis = diagnosis or Diagnosis((dead,), "dead")
        is_new = t - self._diagnosed_t > _RETRIAL_S
        if diagnosis and is_new:
            self.events += self._failures(t, diagnosis)
        if diagnosis or not (is_new or self._thrust.agrees):
            self._diagnosed_t = t

    def _check_alignment(self, t: float) -> None:
        compass, rejected = self._book.entries[-1].compass, self.rejected
        in_use = math.isfinite(compass) and rejected.isdisjoint(("heading", "gnss_position"))
        is_sound = self._turning.agrees or "gyro" in rejected
        if not (in_use and is_sound) or t - max(self._diagnosed_t, self._rejected_t) < _RETRIAL_S:
            self._alignment.reset()
        elif error := self._alignment.check(self._book, "gnss_velocity" not in rejected):
            side = "starboard" if error > 0 else "port"
            reason = f"the vessel's motion shows it {abs(math.degrees(error)):.0f}° to {side}"
            self._reject(t, "heading", reason)
            self._drop_compass(compass + error)

    def _weigh(self, t: float, finding: Finding, appealed_t: float) -> None:
        """Of two rivals, the second is rejected only if it is frozen, or the first is cleared."""
        sensor, rival = finding.sensor, _RIVALS[finding.sensor]
        is_frozen = sensor == "gnss_position" and self._book.entries[-1].fix_repeats_s > 0
        if rival not in self.rejected or is_frozen:
            self._convict(t, finding)
        elif finding.clears_rival and t - appealed_t < _APPEAL_S:
            self._appeals[sensor] = appealed_t
        elif finding.clears_rival:
            self._restore(t, rival, f"the {_NAMES[sensor]} is the one at fault")
            self._convict(t, finding)

    def _convict(self, t: float, finding: Finding) -> None:
        (sensor, reason, since, _), now = finding, self._book.entries[-1]
        self._reject(t, sensor, reason)
        if sensor == "gnss_position":
            place = since.fix + now.run - since.run
            is_known = cmath.isfinite(place) and "gnss_velocity" not in self.rejected
            self.filter.start_again(place=place if is_known else None)
        elif sensor == "gnss_velocity":
            self.filter.start_again(place=now.fix)
        elif sensor == "gyro":
            self.filter.start_again(yaw=now.compass, gyro_bias=(0.0, 1.0))
        else:
            self._drop_compass(since.compass + now.gyro - since.gyro)

    def _reject(self, t: float, sensor: str, reason: str) -> None:
        self.rejected |= {sensor}
        self._offences[sensor] += 1
        self._rejected_t = t
        was_frozen = self._book.entries[-1].fix_repeats_s > 0
        self._probations[sensor] = Probation(sensor, self._offences[sensor], was_frozen)
        self._alignment.reset()
        self._thrust.reset()
        message = f"The {_NAMES[sensor]} is not believed: {reason}."
        self.events.append(Event(t, "sensor_rejected", message, {"sensor": sensor}))

    def _restore(self, t: float, sensor: str, reason: str) -> None:
        self.rejected -= {sensor}
        del self._probations[sensor]
        if sensor == "heading":
            self._hand_over(self._usual)
            self.filter.start_again(yaw=self._book.entries[-1].compass)
        message = f"The {_NAMES[sensor]} is in use again: {reason}."
        self.events.append(Event(t, "sensor_restored", message, {"sensor": sensor}))

    def _drop_compass(self, yaw: float) -> None:
        if self._makes_way:
            self._hand_over(self._compassless)
        bias = self._book.gyro_bias
        bias.unlearn()
        self.filter.start_again(wrap(yaw), _HEADING_DOUBT, gyro_bias=(bias.value, bias.doubt))

    def _hand_over(self, successor: Navigator) -> None:
        if successor is not self.filter:
            successor.take_over(self.filter)
            self.filter = successor

    def _failures(self, t: float, diagnosis: Diagnosis) -> list[Event]:
        events, cause = [], _CAUSES[diagnosis.cause]
        if diagnosis.cause == "dead" and len(diagnosis.thrusters) == len(self._vessel.thrusters):
            cause += ", or the vessel is held"
        for name in (self._vessel.thruster_names[i] for i in diagnosis.thrusters):
            details = {"thruster": name, "cause": cause, "found_by": "motion"}
            message = f"By the vessel's motion, thruster {name} {cause}."
            events.append(Event(t, "thruster_failed", message, details))
        return events
