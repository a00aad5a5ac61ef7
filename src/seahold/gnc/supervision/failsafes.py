"""Looks for the cause of each failsafe. What is done about one is up to the mode logic."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from seahold.core.orders import Quality, Voyage
from seahold.core.signals import Estimate, Event
from seahold.gnc.supervision.fence import Fence
from seahold.gnc.supervision.policy import Rule
from seahold.gnc.supervision.runaway import Runaway
from seahold.vessel.description import Vessel

ChargeToHome = Callable[[Estimate, Voyage, float], float]
"""The share of the battery that the way home takes, given the charge that is left."""

_HEADING_SIGMA = math.radians(30)
_NO_ESTIMATE_S = 3.0
_NO_BATTERY_S = 30.0
_BATTERY_PERIOD_S = 5.0
_RECHARGED = 0.05  # A battery's reading rises when the load falls, but not by this much.
_HEADWAY_M = 1.0
_FRESH_S = 3.0  # To arm, a reading must be this new.


@dataclass(slots=True)
class Observation:
    """All that the supervisor knows at time `t`. What has not been heard of lately is None."""

    t: float
    estimate: Estimate | None = None
    quality: Quality | None = None
    voyage: Voyage | None = None
    charge: float | None = None
    """The battery's, from 0 to 1."""
    silent: Sequence[str] = ()
    """The nodes that should be running and are not."""
    fix: tuple[float, complex] | None = None
    """The stamp of the last raw fix, and its east + i north. None unless seahold steers."""


class Failsafes:
    """Says which causes are present in an observation, and times how long each has lasted."""

    def __init__(
        self,
        vessel: Vessel,
        rules: Mapping[str, Rule],
        fence: Fence | None,
        charge_to_home: ChargeToHome | None,
        reserve: float,
    ) -> None:
        """`charge_to_home` is None for a vessel without a battery."""
        self._limits = {name: rule.limit for name, rule in rules.items()}
        self._ignored = {name for name, rule in rules.items() if rule.action == "ignore"}
        self._fence, self._charge_to_home, self._reserve = fence, charge_to_home, reserve
        self._holds_for_jump = rules["gnss_jump"].action not in ("ignore", "warn")
        self._thrusters = vessel.thruster_names
        outside = fence.outside if fence else lambda _: 0.0
        self._runaway = Runaway(self._limits["runaway"], vessel.cruise_speed_mps, outside)
        self._failed: dict[str, str] = {}
        self._found_by_motion: set[str] = set()
        self.jump = 0j
        """The sum of the fixes' jumps that the operator has accepted."""
        self._not_ready = self._broken_part = ""
        self._operator_t: float | None = None
        self.restart(0.0)

    def restart(self, t: float) -> None:
        """Count every wait from `t`."""
        self._estimate_t = self._charge_t = self._headway_t = self._battery_due = t
        self._least_to_go, self._battery, self._stopped = math.inf, "", ""
        self._runaway.reset()
        if self._operator_t is not None:
            self._operator_t = min(self._operator_t, t)

    @property
    def watches_link(self) -> bool:
        return self._operator_t is not None and "link_lost" not in self._ignored

    @property
    def left_out(self) -> int:
        """As in an `Order`."""
        names = self._found_by_motion
        return (
            sum(1 << i for i, name in enumerate(self._thrusters) if name in names) if names else 0
        )

    @property
    def needs_a_person(self) -> bool:
        """Whether thrusters have failed in a way that may be someone's switch, and is not tried."""
        return bool(self._found_by_motion) or len(self._failed) == len(self._thrusters)

    def try_thrusters(self) -> None:
        """Only thrust can show whether those that motion found at fault are sound again."""
        for name in self._found_by_motion:
            self._failed.pop(name, None)
        self._found_by_motion.clear()

    def heard_operator(self, t: float) -> None:
        self._operator_t = t

    def note(self, event: Event) -> None:
        """Take another block's event."""
        if event.kind == "thruster_failed":
            name = str(event.details.get("thruster"))
            self._failed[name] = str(event.details.get("cause", "does not respond"))
            if event.details.get("found_by") == "motion":
                self._found_by_motion.add(name)
        elif event.kind == "thruster_restored":
            self._failed.pop(str(event.details.get("thruster")), None)
        elif event.kind in ("thrusters_not_ready", "thrusters_ready"):
            self._not_ready = str(event.details.get("cause", ""))
        elif event.kind == "part_failed":
            self._broken_part = f"the part {event.details.get('part')} has failed"
        elif event.kind == "motors_stopped":
            self._stopped = str(event.details.get("cause") or "a person stopped the motors")

    def causes(self, seen: Observation) -> dict[str, str]:
        """The reason for each failsafe whose cause is present."""
        t, estimate, voyage = seen.t, seen.estimate, seen.voyage
        found: dict[str, str] = {}
        if seen.silent:
            found["node_dead"] = f"nothing is heard from {', '.join(seen.silent)}"
            if "allocator" in seen.silent:  # The next one starts with every thruster in use.
                self._failed = {n: x for n, x in self._failed.items() if n in self._found_by_motion}
        if self._broken_part:
            found["part_failed"] = self._broken_part
        if self._not_ready:
            found["thrusters_not_ready"] = self._not_ready
        if self._failed:
            found["thruster_failed"] = " and ".join(
                f"thruster {n} {x}" for n, x in self._failed.items()
            )
        if self._stopped:
            found["motors_stopped"], self._stopped = self._stopped, ""
        if not seen.fix:
            self._runaway.reset()
        elif danger := self._runaway.danger(*seen.fix, voyage or Voyage()):
            found["runaway"] = danger
            self._runaway.reset()
        if self._operator_t is not None and t - self._operator_t > self._limits["link_lost"]:
            found["link_lost"] = f"no word from the operator for {t - self._operator_t:.0f} s"
        if seen.quality:
            self._navigation(seen.quality, found)
        if estimate and is_sound(estimate):
            self._estimate_t = t
            if voyage:
                self._voyage(seen, estimate, voyage, found)
        elif t - self._estimate_t > _NO_ESTIMATE_S:
            found["estimate_diverged"] = "there is no estimate of position and heading"
        if self._battery:
            found["battery_low"] = self._battery
        return self._heeded(found) if found else found

    def missing(self, seen: Observation) -> list[str]:
        """What stands in the way of arming."""
        self.restart(seen.t)
        found, quality = self.causes(seen), seen.quality or Quality()
        if found.pop("link_lost", None):  # It is watched again from its next heartbeat.
            self._operator_t = None
        # A failed thruster is only tried again once the vessel is armed.
        found.pop("thruster_failed", None)
        found.pop("gnss_jump", None)  # To arm is to accept it.
        if not quality.fix_age < max(_FRESH_S, self._limits["gnss_lost"] / 5):
            found["gnss_lost"] = "there is no GNSS fix"
        if not (seen.estimate and is_sound(seen.estimate)):
            found["estimate_diverged"] = "there is no estimate of position and heading"
        if self._charge_to_home and seen.charge is None:
            found["battery_low"] = "there is no reading of the battery"
        reasons = list(self._heeded(found).values())
        if seen.voyage is None:
            reasons.append("guidance has not loaded the mission")
        elif seen.voyage.obstacle:
            reasons.append(seen.voyage.obstacle)
        return reasons

    def _heeded(self, found: dict[str, str]) -> dict[str, str]:
        return {name: reason for name, reason in found.items() if name not in self._ignored}

    def _navigation(self, quality: Quality, found: dict[str, str]) -> None:
        limits = self._limits
        if math.inf > quality.fix_age > limits["gnss_lost"]:
            found["gnss_lost"] = f"no usable GNSS fix for {quality.fix_age:.0f} s"
        if (jump := abs(quality.jump - self.jump)) > limits["gnss_jump"]:
            found["gnss_jump"] = f"the fixes have jumped by {jump:.1f} m"
            if not self._holds_for_jump:  # The user has accepted every jump beforehand.
                self.jump = quality.jump
        if math.inf > quality.heading_age > limits["heading_lost"]:
            found["heading_lost"] = f"no usable heading for {quality.heading_age:.0f} s"
        if quality.position_sigma == math.inf:  # The filter has not started.
            return
        if not quality.position_sigma <= limits["estimate_diverged"]:
            found["estimate_diverged"] = (
                f"the position is uncertain by {quality.position_sigma:.1f} m"
            )
        # A vessel that has no compass learns its heading by making way.
        elif not quality.heading_sigma <= _HEADING_SIGMA and quality.heading_age < math.inf:
            degrees = math.degrees(quality.heading_sigma)
            found["estimate_diverged"] = f"the heading is uncertain by {degrees:.0f}°"

    def _voyage(
        self, seen: Observation, estimate: Estimate, voyage: Voyage, found: dict[str, str]
    ) -> None:
        t, to_go = seen.t, voyage.to_go
        if voyage.off > self._limits["watch_circle"]:
            found["watch_circle"] = f"the vessel is {voyage.off:.1f} m from its set-point"
        if math.isnan(to_go):
            self._least_to_go, self._headway_t = math.inf, t
        elif to_go < self._least_to_go - _HEADWAY_M:
            self._least_to_go, self._headway_t = to_go, t
        elif t - self._headway_t > self._limits["no_progress"]:
            found["no_progress"] = f"no headway along the route for {t - self._headway_t:.0f} s"
        # After a jump, nobody knows on which side of the fence the vessel lies.
        if self._fence and not (self._holds_for_jump and "gnss_jump" in found):
            home = complex(voyage.home_east, voyage.home_north) if voyage.has_home else None
            if danger := self._fence.danger(estimate, home, voyage.astray):
                found["fence"] = danger
        if self._charge_to_home and t >= self._battery_due:
            self._battery_due = t + _BATTERY_PERIOD_S
            if seen.charge is not None:
                self._charge_t = t
                self._weigh(seen.charge, self._charge_to_home(estimate, voyage, seen.charge))
            elif t - self._charge_t > _NO_BATTERY_S:
                self._battery = f"no reading of the battery for {t - self._charge_t:.0f} s"

    def _weigh(self, charge: float, needed: float) -> None:
        if charge <= needed + self._reserve:
            self._battery = (
                f"the battery is at {charge:.0%}: the way home takes {needed:.0%}, "
                f"and {self._reserve:.0%} is kept in reserve"
            )
        elif charge > needed + self._reserve + _RECHARGED:
            self._battery = ""


def is_sound(e: Estimate) -> bool:
    """False also for numbers too large to mean anything."""
    flows = e.current_east + e.current_north + e.wind_east + e.wind_north
    motion = abs(e.yaw) + abs(e.surge) + abs(e.sway) + abs(e.yaw_rate) + abs(flows)
    return abs(e.east) + abs(e.north) < 1e7 and motion < 1e3
