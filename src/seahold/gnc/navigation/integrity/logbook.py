"""What each witness says of the vessel's motion, written down twice a second.

Places and velocities are east + i north. What no sensor has lately told is NaN, so that every
comparison with it is false.
"""

from __future__ import annotations

import cmath
import math

import msgspec
import numpy as np

from seahold.core.angles import wrap
from seahold.core.finite import size
from seahold.core.signals import ApparentWind, Array, Estimate, GnssVelocity, ImuSample
from seahold.gnc.navigation.integrity.gyro_bias import GyroBias
from seahold.gnc.navigation.integrity.reckoning import Reckoning
from seahold.vessel.description import Vessel

PERIOD_S = 0.5
NOWHERE = complex(math.nan, math.nan)
_KEPT = 160
_DRIFT_S = 15.0  # Over which the drift is averaged.
_SHAFTS_S, _WIND_S = 1.2, 3.0  # For which the last of each stands.
_CURRENT_MPS = 0.7  # A vessel that is faster at the start is under way.


class Entry(msgspec.Struct, gc=False):
    """The totals at one time. Only their changes from one entry to another mean anything."""

    t: float
    fix: complex
    run: complex
    """The integral of the receiver's velocity, up to the time of `fix`."""
    compass: float
    """The compass's yaw, unwrapped."""
    gyro: float
    """The integral of the gyro's rate, up to the time of `compass`."""
    sailed: complex
    """The way that the thrust model makes through the water, along the heading in use."""
    by_fixes: complex
    """With the next: the velocity since the entry before."""
    by_velocity: complex
    fix_repeats_s: float
    """For how long every fix has been the same, to the last bit."""
    velocity_repeats_s: float
    compass_repeats_s: float


class _Pace:
    """How fast a total grows, by the stamps of its own readings."""

    def __init__(self) -> None:
        self._t, self._total, self._pace = math.nan, NOWHERE, NOWHERE

    def __call__(self, t: float, total: complex) -> complex:
        if t != self._t or cmath.isnan(total):
            self._pace = (total - self._total) / (t - self._t or math.nan)
            self._t, self._total = t, total
        return self._pace


class Logbook:
    """Give it every reading, and call `write` each `PERIOD_S`."""

    def __init__(self, vessel: Vessel) -> None:
        self.entries: list[Entry] = []
        self.gnss_entries = self.imu_entries = 0
        """How many of the last entries in a row have fix and run, and compass and gyro."""
        self.gyro_age = math.inf
        self.has_wind = self.has_model = False
        """Whether anything says what the wind, and the thrusters, are doing."""
        self._shafts, self._shafts_t = np.zeros(0), -math.inf
        self.reckoning = Reckoning(vessel)
        self.shafts: list[Array] = []
        """The thrusters' values since the last entry."""
        self.gyro_bias = GyroBias(vessel.sensors.imu.gyro_bias_radps)
        gnss, imu = vessel.sensors.gnss, vessel.sensors.imu
        self._most_shafts = 1 if vessel.dp else 20  # A ship's change little between two entries.
        self._arm = complex(gnss.x_m, gnss.y_m)
        self._gnss_patience = max(1.9, 2.5 / gnss.rate_hz)
        self._imu_patience = max(1.4, 2.5 / imu.rate_hz)
        self._fix_t = self._velocity_t = self._compass_t = self._gyro_t = -math.inf
        self._fix_changed_t = self._velocity_changed_t = self._compass_changed_t = -math.inf
        self._wind_t = -math.inf
        self._fix = self._velocity = self._run = self._run_to_fix = self._sailed = 0j
        self._compass = self._yaw = self._rate = self._turn = self._turn_to_compass = 0.0
        self._wind = self._drift = self._believed = 0j
        self._has_moved = False
        self._paces = [_Pace() for _ in range(4)]

    def on_fix(self, t: float, place: complex) -> None:
        if t > self._fix_t and cmath.isfinite(place):
            if place != self._fix or self._fix_t == -math.inf:
                self._fix_changed_t = t
            self._fix_t, self._fix = t, place
            self._run_to_fix = self._run + self._velocity * (t - self._velocity_t)

    def on_velocity(self, reading: GnssVelocity) -> None:
        dt, velocity = reading.t - self._velocity_t, complex(reading.east, reading.north)
        if dt > 0 and abs(reading.east) + abs(reading.north) < 1e4:
            self._run += (velocity + self._velocity) * (min(dt, self._gnss_patience) / 2)
            if velocity != self._velocity or dt == math.inf:
                self._velocity_changed_t = reading.t
            self._velocity_t, self._velocity = reading.t, velocity

    def on_imu(self, sample: ImuSample) -> None:
        t, yaw, rate = sample.t, sample.yaw, sample.yaw_rate - self.gyro_bias.value
        if t > self._gyro_t and -50 < rate < 50:
            self._turn += (rate + self._rate) * (min(t - self._gyro_t, self._imu_patience) / 2)
            self._gyro_t, self._rate = t, rate
        if t > self._compass_t and -1e6 < yaw < 1e6:
            if yaw != self._yaw or self._compass_t == -math.inf:
                self._compass += wrap(yaw - self._yaw)
                self._compass_changed_t, self._yaw = t, yaw
            self._compass_t = t
            self._turn_to_compass = self._turn + self._rate * (t - self._gyro_t)

    def on_wind(self, wind: ApparentWind) -> None:
        if abs(wind.x) + abs(wind.y) < 200:
            self._wind_t, self._wind = wind.t, complex(wind.x, wind.y)

    def write(self, estimate: Estimate, rejected: frozenset[str]) -> None:
        """The filter's yaw stands in for a compass that is silent or `rejected`."""
        t, yaw = estimate.t, estimate.yaw
        current = complex(estimate.current_east, estimate.current_north) * cmath.rect(1.0, -yaw)
        self._believed = complex(estimate.surge, estimate.sway) - current
        has_fix = t - self._fix_t < self._gnss_patience
        has_velocity = t - self._velocity_t < self._gnss_patience
        has_compass = t - self._compass_t < self._imu_patience
        self.gyro_age = t - self._gyro_t
        has_gyro = self.gyro_age < self._imu_patience
        fix = self._fix if has_fix else NOWHERE
        run = self._run if has_velocity else NOWHERE
        compass = self._compass if has_compass else math.nan
        turn = self._turn if has_gyro else math.nan
        of_fixes, of_run, of_compass, of_turn = self._paces
        entry = Entry(
            t,
            fix,
            self._run_to_fix if has_fix and has_velocity else run,
            compass,
            self._turn_to_compass if has_compass and has_gyro else turn,
            self._sailed,
            of_fixes(self._fix_t, fix),
            of_run(self._velocity_t, run),
            self._fix_t - self._fix_changed_t if has_fix else 0.0,
            self._velocity_t - self._velocity_changed_t if has_velocity else 0.0,
            self._compass_t - self._compass_changed_t if has_compass else 0.0,
        )
        rates = of_turn(self._gyro_t, turn).real, of_compass(self._compass_t, compass).real
        if self.shafts:
            self._shafts, self._shafts_t = np.array(self.shafts[-self._most_shafts :]), t
        self.has_model = t - self._shafts_t < _SHAFTS_S
        self._has_moved &= self.has_model
        if self.entries and self.has_model:
            by_compass = has_compass and "heading" not in rejected
            self._reckon(entry, self._yaw if by_compass else yaw, *rates, rejected)
        self.shafts.clear()
        self.gnss_entries = self.gnss_entries + 1 if has_fix and has_velocity else 0
        self.imu_entries = self.imu_entries + 1 if has_compass and has_gyro else 0
        self.entries.append(entry)
        if len(self.entries) > 2 * _KEPT:
            del self.entries[:_KEPT]
            self.gnss_entries = min(self.gnss_entries, len(self.entries))
            self.imu_entries = min(self.imu_entries, len(self.entries))

    def _reckon(
        self, entry: Entry, yaw: float, by_gyro: float, by_compass: float, rejected: frozenset[str]
    ) -> None:
        last = self.entries[-1]
        dt = entry.t - last.t
        rate = by_compass if "gyro" in rejected or math.isnan(by_gyro) else by_gyro
        rate = 0.0 if math.isnan(rate) else rate
        ahead = cmath.rect(1.0, yaw - rate * dt / 2)
        ground = entry.by_velocity
        if "gnss_velocity" in rejected or cmath.isnan(ground):
            ground = (entry.by_fixes + last.by_fixes) / 2
            ground = NOWHERE if "gnss_position" in rejected or size(ground) > 20 else ground
        if not self._has_moved and cmath.isfinite(ground):
            self._has_moved = True
            self.reckoning.get_under_way(size(ground) if _CURRENT_MPS < size(ground) < 10 else 0.0)
        swing = 1j * rate * self._arm
        measured = (ground - self._drift) / ahead - swing
        self.has_wind = entry.t - self._wind_t < _WIND_S
        wind = self._wind if self.has_wind else NOWHERE
        water = self.reckoning.step(
            self._shafts, wind, measured, self._believed, rate, by_gyro, by_compass, dt
        )
        water = (water + swing) * ahead
        entry.sailed = self._sailed = self._sailed + water * dt
        if size(ground) < 100:
            self._drift += (ground - water - self._drift) * dt / (_DRIFT_S + dt)
