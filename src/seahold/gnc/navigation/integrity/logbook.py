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
from seahold.core.signals import ApparentWind, Array, GnssVelocity, ImuSample
from seahold.gnc.navigation.integrity.reckoning import Reckoning
from seahold.vessel.description import Vessel

PERIOD_S = 0.5
NOWHERE = complex(math.nan, math.nan)
_KEPT = 160
_DRIFT_S = 15.0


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
    fix_repeats_s: float
    """For how long every fix has been the same, to the last bit."""
    velocity_repeats_s: float
    compass_repeats_s: float


class Logbook:
    """Give it every reading, and call `write` each `PERIOD_S`."""

    def __init__(self, vessel: Vessel) -> None:
        self.entries: list[Entry] = []
        self.gnss_entries = self.imu_entries = 0
        """How many of the last entries in a row have fix and run, and compass and gyro."""
        self.reckoning = Reckoning(vessel)
        self.shafts: list[Array] = []
        """The thrusters' values since the last entry."""
        self.gyro_bias = 0.0
        gnss, imu = vessel.sensors.gnss, vessel.sensors.imu
        self._arm = complex(gnss.x_m, gnss.y_m)
        self._gnss_patience = max(1.9, 2.5 / gnss.rate_hz)
        self._imu_patience = max(1.4, 2.5 / imu.rate_hz)
        self._fix_t = self._velocity_t = self._compass_t = self._gyro_t = -math.inf
        self._fix_changed_t = self._velocity_changed_t = self._compass_changed_t = -math.inf
        self._wind_t = -math.inf
        self._fix = self._velocity = self._run = self._run_to_fix = self._sailed = 0j
        self._compass = self._yaw = self._rate = self._turn = self._turn_to_compass = 0.0
        self._wind = self._drift = 0j

    def on_fix(self, t: float, place: complex) -> None:
        if t > self._fix_t and cmath.isfinite(place):
            if place != self._fix:
                self._fix_changed_t = t
            self._fix_t, self._fix = t, place
            self._run_to_fix = self._run + self._velocity * (t - self._velocity_t)

    def on_velocity(self, reading: GnssVelocity) -> None:
        dt, velocity = reading.t - self._velocity_t, complex(reading.east, reading.north)
        if dt > 0 and abs(reading.east) + abs(reading.north) < 1e4:
            self._run += (velocity + self._velocity) * (min(dt, self._gnss_patience) / 2)
            if velocity != self._velocity:
                self._velocity_changed_t = reading.t
            self._velocity_t, self._velocity = reading.t, velocity

    def on_imu(self, sample: ImuSample) -> None:
        t, yaw, rate = sample.t, sample.yaw, sample.yaw_rate - self.gyro_bias
        if t > self._gyro_t and -50 < rate < 50:
            self._turn += (rate + self._rate) * (min(t - self._gyro_t, self._imu_patience) / 2)
            self._gyro_t, self._rate = t, rate
        if t > self._compass_t and -1e6 < yaw < 1e6:
            if yaw != self._yaw:
                self._compass += wrap(yaw - self._yaw)
                self._compass_changed_t, self._yaw = t, yaw
            self._compass_t = t
            self._turn_to_compass = self._turn + self._rate * (t - self._gyro_t)

    def on_wind(self, wind: ApparentWind) -> None:
        if abs(wind.x) + abs(wind.y) < 200:
            self._wind_t, self._wind = wind.t, complex(wind.x, wind.y)

    def write(self, t: float, yaw: float, rejected: frozenset[str]) -> None:
        """`yaw` is the filter's, which stands in for a compass that is silent or `rejected`."""
        has_fix = t - self._fix_t < self._gnss_patience
        has_velocity = t - self._velocity_t < self._gnss_patience
        has_compass = t - self._compass_t < self._imu_patience
        has_gyro = t - self._gyro_t < self._imu_patience
        run = self._run_to_fix if has_fix else self._run
        turn = self._turn_to_compass if has_compass else self._turn
        entry = Entry(
            t,
            self._fix if has_fix else NOWHERE,
            run if has_velocity else NOWHERE,
            self._compass if has_compass else math.nan,
            turn if has_gyro else math.nan,
            self._sailed,
            self._fix_t - self._fix_changed_t if has_fix else 0.0,
            self._velocity_t - self._velocity_changed_t if has_velocity else 0.0,
            self._compass_t - self._compass_changed_t if has_compass else 0.0,
        )
        if self.entries and self.shafts:
            by_compass = has_compass and "heading" not in rejected
            self._reckon(self.entries[-1], entry, self._yaw if by_compass else yaw, rejected)
        self.shafts.clear()
        self.gnss_entries = self.gnss_entries + 1 if has_fix and has_velocity else 0
        self.imu_entries = self.imu_entries + 1 if has_compass and has_gyro else 0
        self.entries.append(entry)
        if len(self.entries) > 2 * _KEPT:
            del self.entries[:_KEPT]

    def _reckon(self, last: Entry, entry: Entry, yaw: float, rejected: frozenset[str]) -> None:
        dt = entry.t - last.t
        by_compass, by_gyro = (entry.compass - last.compass) / dt, (entry.gyro - last.gyro) / dt
        rate = by_compass if "gyro" in rejected or math.isnan(by_gyro) else by_gyro
        rate = 0.0 if math.isnan(rate) else rate
        ahead = cmath.rect(1.0, yaw - rate * dt / 2)
        ground = (entry.run - last.run) / dt
        if "gnss_velocity" in rejected or cmath.isnan(ground):
            then = self.entries[max(-len(self.entries), -3)]  # One pair of fixes is too noisy.
            ground = (entry.fix - then.fix) / (entry.t - then.t)
            ground = NOWHERE if "gnss_position" in rejected or abs(ground) > 20 else ground
        swing = 1j * rate * self._arm
        measured = (ground - self._drift) / ahead - swing
        wind = self._wind if entry.t - self._wind_t < 3.0 else NOWHERE
        shafts = np.array(self.shafts)
        water = self.reckoning.step(shafts, wind, measured, rate, by_gyro, by_compass, dt)
        water = (water + swing) * ahead
        entry.sailed = self._sailed = self._sailed + water * dt
        if abs(ground) < 100:
            self._drift += (ground - water - self._drift) * dt / (_DRIFT_S + dt)
