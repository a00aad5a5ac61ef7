"""Turns honest readings into those of a sensor that is plausibly wrong."""

from __future__ import annotations

import cmath
import math

from msgspec.structs import replace

from seahold.core.angles import wrap
from seahold.core.signals import GnssFix, GnssVelocity, ImuSample, Reading
from seahold.geo.geodesy import LocalFrame
from seahold.sim.plant.conditions import (
    GnssFrozen,
    GnssOffset,
    GyroReversed,
    HeadingError,
    HeadingFrozen,
    SensorFault,
    VelocityFault,
    VelocityScaled,
    VelocityTurned,
)


class Lie:
    """One fault, from its beginning. Nothing in a reading's variance gives it away."""

    def __init__(self, fault: SensorFault, frame: LocalFrame) -> None:
        self._fault, self._frame = fault, frame
        self._true: complex | None = None
        self._told = 0j

    def told(self, reading: Reading, effort: float) -> Reading:
        """`effort` is the power drawn by the thrusters, as a share of their most."""
        fault = self._fault
        age = reading.t - fault.at_s
        share = max(age, 0.0) / fault.ramp_s if fault.ramp_s and age < fault.ramp_s else 1.0
        if isinstance(reading, GnssFix):
            return self._fix(reading, share)
        if isinstance(reading, GnssVelocity):
            return self._velocity(reading, share)
        return self._imu(reading, share, effort) if isinstance(reading, ImuSample) else reading

    def _fix(self, fix: GnssFix, share: float) -> GnssFix:
        fault = self._fault
        if not isinstance(fault, GnssOffset | GnssFrozen):
            return fix
        place = complex(*self._frame.to_local(fix.lat, fix.lon))
        if isinstance(fault, GnssOffset):
            place += share * complex(fault.east_m, fault.north_m)
        else:
            place = self._lagging(place, share)
        lat, lon = self._frame.to_geodetic(place.real, place.imag)
        return replace(fix, lat=lat, lon=lon)

    def _velocity(self, reading: GnssVelocity, share: float) -> GnssVelocity:
        true = wrong = complex(reading.east, reading.north)
        match self._fault:
            case VelocityTurned(angle_deg=angle):
                wrong, share = true * cmath.exp(-1j * share * math.radians(angle)), 1.0
            case VelocityScaled(factor=factor):
                wrong = true * factor
            case VelocityFault(kind="velocity_mirrored"):
                wrong = complex(true.imag, true.real)
            case VelocityFault():
                wrong = self._true = true if self._true is None else self._true
        told = wrong + (1 - share) * (true - wrong)
        return replace(reading, east=told.real, north=told.imag)

    def _imu(self, sample: ImuSample, share: float, effort: float) -> ImuSample:
        match self._fault:
            case GyroReversed():
                return replace(sample, yaw_rate=(1 - 2 * share) * sample.yaw_rate)
            case HeadingError(kind=kind, angle_deg=angle):
                share *= effort if kind == "heading_disturbed" else 1.0
                return replace(sample, yaw=wrap(sample.yaw - share * math.radians(angle)))
            case HeadingFrozen() if math.isfinite(sample.yaw):
                last = sample.yaw if self._true is None else self._true.real
                yaw = self._lagging(complex(last + wrap(sample.yaw - last)), share).real
                return replace(sample, yaw=wrap(yaw))
        return sample

    def _lagging(self, true: complex, share: float) -> complex:
        """A value that misses `share` of each change."""
        self._told += true if self._true is None else (1 - share) * (true - self._true)
        self._true = true
        return self._told
