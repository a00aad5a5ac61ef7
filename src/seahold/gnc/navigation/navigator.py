"""Navigation: readings in, in any order and at any rate; an estimate out."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from seahold.core.finite import all_finite, size
from seahold.core.orders import Quality
from seahold.core.signals import (
    AZIMUTH,
    ApparentWind,
    Array,
    Estimate,
    Event,
    GnssFix,
    GnssVelocity,
    ImuSample,
    Measurement,
    Reading,
    Thrusters,
    WaterSpeed,
)
from seahold.geo.geodesy import MAX_RANGE_M, LocalFrame
from seahold.gnc.navigation import ekf
from seahold.gnc.navigation.delay_buffer import DelayBuffer
from seahold.gnc.navigation.jumps import REANCHOR_S, Jumps
from seahold.gnc.navigation.lasting_drift import LastingDrift
from seahold.gnc.navigation.tuning import creep_speed, pack_tuning
from seahold.vessel.description import Vessel
from seahold.vessel.model import pack_model
from seahold.vessel.propulsion import pack_thrusters

_HEADING_S = 5.0  # How long every heading must disagree before the filter believes them.
# A gyro or Doppler reading is seldom wrong twice running: then it is the model that is wrong,
# as when a wake or a quay strikes the hull.
_TWICE = 1e-6
_MAX_AGE_S = 2.0  # An older reading is dropped.
_MAX_GAP_S = 600.0  # After this long without running, the filter starts afresh.
_LATE_S = 0.06
_PAST_ERROR = 0.2  # Of a change that the model predicts.
_FLOOR = 1e-9  # The least variance of a reading.
_NUDGE = 1e-6
_QUIET_S = 10.0  # Between two reports of a restart.


class Navigator:
    """The filter starts once it has had a fix and a heading. Until then there is no estimate."""

    def __init__(self, vessel: Vessel, frame: LocalFrame) -> None:
        self.events: list[Event] = []
        self._frame = frame
        self._model = pack_model(vessel)
        self._thrusters = pack_thrusters(vessel)
        self._tuning = pack_tuning(vessel)
        self._prior = self._tuning["prior"][0]
        self._sensors = vessel.sensors
        self._load_mass = self._model["mass"][0] if vessel.dp else None
        gnss, imu = vessel.sensors.gnss, vessel.sensors.imu
        self._noise_variance, self._drift_variance = gnss.noise_m**2 + _FLOOR, gnss.drift_m**2
        self._heading_variance = math.radians(imu.heading_noise_deg) ** 2 + _FLOOR
        self._rate_variance = imu.gyro_noise_radps**2 + _FLOOR
        self._fix_patience = max(2.0, 3.0 / gnss.rate_hz)
        self._most_drift = 3 * gnss.drift_m if vessel.dp is None else math.inf
        self._creep = creep_speed(vessel)
        self._cruise_speed, self._restarted_t = vessel.cruise_speed_mps, -math.inf
        self._handlers: dict[type, Callable[[Any], None]] = {
            Thrusters: self._on_thrusters,
            ImuSample: self._on_imu,
            GnssFix: self._on_fix,
            GnssVelocity: self._on_velocity,
            ApparentWind: self._on_wind,
            WaterSpeed: self._on_water_speed,
            Measurement: self._on_measurement,
        }
        self.reset()

    def reset(self) -> None:
        self.dead_reckoning = False
        """True while no fix has been accepted for some seconds."""
        self._started = False
        self._t = 0.0
        self._x = np.zeros(len(self._prior))
        self._p = np.diag(self._prior)
        self._thrust = np.zeros((3, len(self._thrusters)))
        self._thrust[AZIMUTH] = self._thrusters["mounting"]
        self._wind_east = self._wind_north = 0.0
        self._first_heading: ImuSample | None = None
        self._first_fix: GnssFix | None = None
        self._first_velocity: GnssVelocity | None = None
        self._fix_t, self._velocity_t = 0.0, -math.inf
        self._delay_buffer: DelayBuffer | None = None
        self._heading_t = -math.inf
        self._rejected_since: dict[str, float] = {}
        self._jumps = Jumps(self._cruise_speed)
        self._drift = LastingDrift()

    def take_over(self, other: Navigator) -> None:
        """Go on from where `other` is."""
        self.reset()
        self.events, self.dead_reckoning = other.events, other.dead_reckoning
        self._started, self._t, self._x, self._p = other._started, other._t, other._x, other._p
        self._thrust, self._fix_t, self._velocity_t = other._thrust, other._fix_t, other._velocity_t
        self._jumps, self._rejected_since = other._jumps, other._rejected_since

    def start_again(
        self,
        yaw: float | None = None,
        yaw_sigma: float = 0.0,
        place: complex | None = None,
        velocity: complex = complex(math.nan),
        gyro_bias: tuple[float, float] | None = None,
    ) -> None:
        """Forget what a sensor that lied has taught. `place` and `velocity` are the antenna's.

        `gyro_bias` is a value, and the share of the first doubt that remains.
        """
        for index in (ekf.CURRENT_EAST, ekf.CURRENT_NORTH, ekf.V, *range(ekf.LOAD, ekf.SIZE)):
            self._forget(index, 0.0)
        self._forget(ekf.U, self._x[ekf.U])
        self._forget(ekf.R, 0.0)
        if gyro_bias is not None:
            self._forget(ekf.GYRO_BIAS, gyro_bias[0])
            self._p[ekf.GYRO_BIAS, ekf.GYRO_BIAS] *= gyro_bias[1] ** 2
        is_jumping = self._jumps.has_jumped and "position" in self._rejected_since
        if is_jumping or (yaw is not None and place is None):
            place = complex(*self.expected_fix())
        if yaw is not None:
            self._anchor(ekf.YAW, ekf.HEADING_BIAS, yaw, yaw_sigma**2 + self._heading_variance)
        if size(velocity) < 100:
            self._x[ekf.U] = (velocity * cmath.rect(1.0, -self._x[ekf.YAW])).real
        if place is not None:
            blind = self._p[ekf.EAST, ekf.EAST] if self.dead_reckoning else 0.0
            self._anchor_position(place, self._noise_variance + blind)
        if not is_jumping:
            self._rejected_since.clear()
        self._drift = LastingDrift()

    def warm_up(self) -> None:
        """Compile or load every kernel, so that none does under way."""
        x, p, thrust, tuning = self._x.copy(), self._p.copy(), self._thrust, self._tuning
        ekf.predict(self._model, self._thrusters, tuning, x, p, thrust, thrust, 0.0, 0.0, 0.0)
        ekf.update_imu(x, p, 0.0, 0.0, 1.0, 1.0, 0.0)
        ekf.update_position(tuning, x, p, 0.0, 0.0, 1.0, 0.0)
        ekf.update_velocity(tuning, x, p, 0.0, 0.0, 1.0)
        ekf.antenna_position(x, 0.0, 0.0, 0.0)
        ekf.antenna_velocity(x, 0.0, 0.0)
        ekf.output(0.0, x, 0.0, 0.0)
        ekf.output_covariance(x, p)
        if self._sensors.speed_log:
            ekf.update_water_speed(x, p, 0.0, 0.0, 1.0)

    def observe(self, reading: Reading) -> None:
        if not self._started or reading.t > self._t - _MAX_AGE_S:
            self._handlers[type(reading)](reading)

    def estimate(self, t: float) -> Estimate | None:
        if t > self._t:
            self._predict(t, self._thrust)
        if not self._started:
            return None
        if t - self._fix_t > self._fix_patience and not self.dead_reckoning:
            self._go_blind()
        estimate = Estimate(*ekf.output(t, self._x, self._wind_east, self._wind_north))
        if self._load_mass is not None:
            load = self._load_mass @ self._x[ekf.LOAD : ekf.LOAD + 3]
            estimate.load_x, estimate.load_y, estimate.load_moment = load.tolist()
        return estimate

    def covariance(self) -> Array:
        """Of east, north, yaw, surge, sway, yaw rate and the current's east and north."""
        return ekf.output_covariance(self._x, self._p)

    def quality(self, t: float) -> Quality:
        if not self._started:
            return Quality(t - self._first_fix.t if self._first_fix else math.inf)
        variance = self._p.item
        position = variance(ekf.EAST, ekf.EAST) + variance(ekf.NORTH, ekf.NORTH)
        heading = variance(ekf.YAW, ekf.YAW)
        sigmas, jump = (abs(position) ** 0.5, abs(heading) ** 0.5), self._jumps.total
        return Quality(t - self._fix_t, t - self._heading_t, *sigmas, jump.real, jump.imag)

    def expected_fix(self) -> tuple[float, float]:
        """East and north of a fix at the latest estimate's time, with lever arm and drift."""
        gnss = self._sensors.gnss
        return ekf.antenna_position(self._x, gnss.x_m, gnss.y_m, 0.0)[:2]

    @property
    def gyro_bias(self) -> float:
        return float(self._x[ekf.GYRO_BIAS])

    def _go_blind(self) -> None:
        self.dead_reckoning = True
        if "position" in self._rejected_since:
            self._report("gnss_rejected", "GNSS fixes disagree with the estimate: ignored.")
            message = "The GNSS position is not believed: it has moved, and the vessel has not."
            self._report("sensor_rejected", message, sensor="gnss_position")
        else:
            self._report("gnss_lost", "No GNSS fix: the estimate is dead reckoning.")
        if self._load_mass is None and self._t - self._velocity_t > self._fix_patience / 2:
            current = complex(self._x[ekf.CURRENT_EAST], self._x[ekf.CURRENT_NORTH])
            variance = self._drift.go_blind(current, self._x[ekf.U], self._creep)
            for index in (ekf.CURRENT_EAST, ekf.CURRENT_NORTH):
                self._p[index, index] += variance

    def _restart(self) -> None:
        jumps, t, thrust = self._jumps, self._t, self._thrust
        if not 0 <= t - self._restarted_t < _QUIET_S:
            self._report(
                "filter_restarted", "The vessel does not move as its model can: a new start."
            )
            self._restarted_t = t
        self.reset()
        self._jumps, self._t, self._thrust = jumps, t, thrust

    def _predict(self, t: float, thrust: Array) -> None:
        if t - self._t > _MAX_GAP_S:
            self.reset()
        if self._started:
            before = self._x.copy() if self._delay_buffer else self._x
            is_sound = ekf.predict(
                self._model,
                self._thrusters,
                self._tuning,
                self._x,
                self._p,
                self._thrust,
                thrust,
                self._wind_east,
                self._wind_north,
                t - self._t,
            )
            if not is_sound:
                self._restart()
            if self._drift.fading:
                fade = self._drift.fade(t - self._t)
                self._x[ekf.CURRENT_EAST] -= fade.real
                self._x[ekf.CURRENT_NORTH] -= fade.imag
            if self._delay_buffer:
                self._delay_buffer.add(self._t, t, before, self._x)
        self._t = t

    def _on_thrusters(self, state: Thrusters) -> None:
        if all_finite(state.values):
            if state.t > self._t:
                self._predict(state.t, state.values)
            self._thrust = state.values

    def _on_imu(self, sample: ImuSample) -> None:
        t = sample.t
        if t > self._t:
            self._predict(t, self._thrust)
        if not self._started:
            if math.isfinite(sample.yaw):
                self._first_heading = sample
                self._start()
            return
        if t < self._t - _LATE_S:
            sample = self._imu_now(sample)
        heading, rate = ekf.update_imu(
            self._x,
            self._p,
            sample.yaw,
            sample.yaw_rate,
            sample.yaw_variance or self._heading_variance,
            sample.rate_variance or self._rate_variance,
            self._t - sample.t,
        )
        if heading and not math.isnan(sample.yaw):
            self._heading_t = t
        if heading and rate and not self._rejected_since:
            return
        if abs(sample.yaw_rate) < 10 and self._persists("turn rate", rate, t, _TWICE):
            missed = sample.yaw_rate - self.gyro_bias - self._x[ekf.R]
            self._forget(ekf.R, sample.yaw_rate - self.gyro_bias)
            self._p[ekf.YAW, ekf.YAW] += (2 * missed / self._sensors.imu.rate_hz) ** 2
        if math.isfinite(sample.yaw) and self._persists("heading", heading, t, _HEADING_S):
            self._anchor_heading(sample)
            self._report("heading_reanchored", "The heading has moved for good: now believed.")

    def _imu_now(self, late: ImuSample) -> ImuSample:
        _, _, turn, rate = self._since(late.t)
        yaw_variance = (late.yaw_variance or self._heading_variance) + (_PAST_ERROR * turn) ** 2
        rate_variance = (late.rate_variance or self._rate_variance) + (_PAST_ERROR * rate) ** 2
        return ImuSample(
            self._t, late.yaw + turn, late.yaw_rate + rate, yaw_variance, rate_variance
        )

    def _since(self, t: float) -> list[float]:
        """The past is kept only from the first late reading on, as keeping it costs time."""
        gnss = self._sensors.gnss
        self._delay_buffer = self._delay_buffer or DelayBuffer(_MAX_AGE_S, gnss.x_m, gnss.y_m)
        return self._delay_buffer.since(t)

    def _on_fix(self, fix: GnssFix) -> None:
        east, north = self._frame.to_local(fix.lat, fix.lon)
        if not abs(east) + abs(north) < 4 * MAX_RANGE_M:
            return
        if fix.t > self._t:
            self._predict(fix.t, self._thrust)
        if not self._started:
            self._first_fix = fix
            self._start()
            return
        variance, age = self._fix_variance(fix), self._t - fix.t
        accepted = ekf.update_position(self._tuning, self._x, self._p, east, north, variance, age)
        if not accepted:
            if "position" not in self._rejected_since:
                self._jumps.begin(self._fix_t, self.dead_reckoning)
            self._jumps.refuse(
                fix.t, complex(east, north) - complex(*self.expected_fix()), variance
            )
        if self._persists("position", accepted, fix.t, self._jumps.patience):
            self._follow(fix)
        elif not accepted:
            return
        elif self.dead_reckoning:
            self._report("gnss_restored", "GNSS fixes are in use again.")
        self._fix_t, self.dead_reckoning, self._drift.fading = fix.t, False, 0j
        if fix.t >= self._drift.due:
            if math.hypot(*self._x[ekf.DRIFT_EAST : ekf.DRIFT_NORTH + 1]) > self._most_drift:
                self._anchor_at(fix)  # No receiver drifts so far: it is the filter that has.
            flow = slice(ekf.CURRENT_EAST, ekf.CURRENT_NORTH + 1)
            self._drift.add(fix.t, complex(*self._x[flow]), self._p[flow, flow].trace() ** 0.5)

    def _follow(self, fix: GnssFix) -> None:
        """Believe fixes that go on disagreeing."""
        usual = math.sqrt(2 * (self._drift_variance + self._fix_variance(fix)))
        moved = self._anchor_at(fix)
        if not self._jumps.has_jumped:
            for index in (ekf.U, ekf.V, ekf.CURRENT_EAST, ekf.CURRENT_NORTH):
                self._p[index, index] += min(abs(moved) / 10, 1.0) ** 2
            return
        message = f"Fixes disagreed for {REANCHOR_S:g} s: the estimate moved {abs(moved):.1f} m."
        self._report("gnss_reanchored", message, distance_m=round(abs(moved), 2))
        self._jumps.follow(moved, usual)

    def _on_velocity(self, velocity: GnssVelocity) -> None:
        if velocity.t > self._t:
            self._predict(velocity.t, self._thrust)
        if not abs(velocity.east) + abs(velocity.north) < 100:
            return
        if not self._started:
            self._first_velocity = velocity
            return
        gnss, self._velocity_t, self._drift.fading = self._sensors.gnss, velocity.t, 0j
        east, north, variance = self._velocity_now(velocity)
        accepted = ekf.update_velocity(self._tuning, self._x, self._p, east, north, variance)
        if self._persists("velocity", accepted, velocity.t, _TWICE):
            missed = math.dist((east, north), ekf.antenna_velocity(self._x, gnss.x_m, gnss.y_m)[:2])
            for index in (ekf.U, ekf.V, ekf.CURRENT_EAST, ekf.CURRENT_NORTH):
                self._p[index, index] += missed**2 / 2
            for index in (ekf.EAST, ekf.NORTH):
                self._p[index, index] += (2 * missed / gnss.rate_hz) ** 2

    def _velocity_now(self, velocity: GnssVelocity) -> tuple[float, float, float]:
        """East, north and variance. A late one is brought up to date by the filter's own past."""
        variance = velocity.variance or self._sensors.gnss.velocity_noise_mps**2 + _FLOOR
        if velocity.t > self._t - _LATE_S:
            return velocity.east, velocity.north, variance
        east, north, _, _ = self._since(velocity.t)
        doubt = _PAST_ERROR**2 * (east * east + north * north)
        return velocity.east + east, velocity.north + north, variance + doubt

    def _on_water_speed(self, speed: WaterSpeed) -> None:
        if speed.t > self._t:
            self._predict(speed.t, self._thrust)
        if self._started and (spec := self._sensors.speed_log):
            variance = spec.noise_mps**2 + _FLOOR
            ekf.update_water_speed(self._x, self._p, speed.surge, speed.sway, variance)

    def _on_wind(self, wind: ApparentWind) -> None:
        spec = self._sensors.anemometer
        if self._started and spec and abs(wind.x) + abs(wind.y) < 200:
            yaw, u, v, r = ekf.output(wind.t, self._x, 0.0, 0.0)[3:7]
            x, y = wind.x + u - r * spec.y_m, wind.y + v + r * spec.x_m
            cos, sin = math.cos(yaw), math.sin(yaw)
            self._wind_east, self._wind_north = cos * x - sin * y, sin * x + cos * y

    def _on_measurement(self, reading: Measurement) -> None:
        """The Jacobian is by forward differences, over the states that an estimate shows."""
        if reading.t > self._t:
            self._predict(reading.t, self._thrust)
        if not self._started:
            return

        def expected(x: Array) -> float:
            wind = self._wind_east, self._wind_north
            return float(reading.expected(Estimate(*ekf.output(self._t, x, *wind))))

        usual, h = expected(self._x), np.zeros((1, len(self._x)))
        for index in range(ekf.CURRENT_NORTH + 1):
            nudged = self._x.copy()
            nudged[index] += _NUDGE
            h[0, index] = (expected(nudged) - usual) / _NUDGE
        variance = max(reading.variance, _FLOOR)
        ekf.update(self._x, self._p, h, reading.value - usual, 0.0, variance)

    def _fix_variance(self, fix: GnssFix) -> float:
        """The white part of what the receiver reports. The filter estimates the drift."""
        if not 0 < fix.variance < math.inf:
            return self._noise_variance
        share = self._noise_variance / (self._noise_variance + self._drift_variance)
        return max(fix.variance - self._drift_variance, fix.variance * share)

    def _persists(self, sensor: str, accepted: bool, t: float, patience: float) -> bool:
        """Whether `sensor` has now been rejected, without a break, for `patience` seconds."""
        if accepted or t - self._rejected_since.setdefault(sensor, t) >= patience:
            self._rejected_since.pop(sensor, None)
            return not accepted
        return False

    def _start(self) -> None:
        heading, fix = self._first_heading, self._first_fix
        if heading and fix and abs(heading.t - fix.t) < _MAX_AGE_S:
            self._anchor_heading(heading)
            self._anchor_at(fix)
            self._started, self._fix_t = True, fix.t
            if self._first_velocity:
                self.observe(self._first_velocity)

    def _anchor_heading(self, sample: ImuSample) -> None:
        variance = sample.yaw_variance or self._heading_variance
        self._heading_t = sample.t
        self._anchor(ekf.YAW, ekf.HEADING_BIAS, sample.yaw, variance)

    def _anchor_at(self, fix: GnssFix) -> complex:
        place = complex(*self._frame.to_local(fix.lat, fix.lon))
        return self._anchor_position(place, self._fix_variance(fix))

    def _anchor_position(self, place: complex, variance: float) -> complex:
        """Put the antenna at `place`. Returns how the estimate moved."""
        x, arm = self._x, complex(self._sensors.gnss.x_m, self._sensors.gnss.y_m)
        old, new = complex(x[ekf.EAST], x[ekf.NORTH]), place - arm * cmath.rect(1.0, x[ekf.YAW])
        variance += abs(arm) ** 2 * self._p[ekf.YAW, ekf.YAW]
        self._anchor(ekf.EAST, ekf.DRIFT_EAST, new.real, variance)
        self._anchor(ekf.NORTH, ekf.DRIFT_NORTH, new.imag, variance)
        return new - old

    def _anchor(self, index: int, bias: int, value: float, variance: float) -> None:
        """Set a state from one reading of it plus its `bias`, which is unknown again."""
        self._forget(bias, 0.0)
        self._forget(index, value)
        self._p[index, index] = variance + self._prior[bias]
        if len(self._x) > ekf.SIZE:  # The reading had a wave in it too.
            wave = ekf.WAVES + 2 * index
            self._forget(wave, 0.0)
            self._p[index, index] += self._prior[wave]
            self._p[index, wave] = self._p[wave, index] = -self._prior[wave]
        self._p[index, bias] = self._p[bias, index] = -self._prior[bias]

    def _forget(self, index: int, value: float) -> None:
        self._x[index] = value
        self._p[index, :] = self._p[:, index] = 0.0
        self._p[index, index] = self._prior[index]

    def _report(self, kind: str, message: str, **details: Any) -> None:
        self.events.append(Event(self._t, kind, message, details))
