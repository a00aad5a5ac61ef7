"""Navigation with no compass: the heading is found from how the vessel answers its thrusters.

A Kalman filter cannot start from a heading that may be anything, so several start from headings
spread round the circle (a Gaussian sum). Each GNSS reading weighs them, and the heaviest is the
estimate. Once the rest are ruled out or agree with it, they are dropped.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from seahold.core.angles import wrap
from seahold.core.orders import Quality
from seahold.core.signals import Array, GnssFix, GnssVelocity, ImuSample, Reading
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.navigation import ekf
from seahold.gnc.navigation.navigator import Navigator
from seahold.vessel.description import Vessel

_GUESSES = 8
_SPREAD = math.pi / _GUESSES  # One standard deviation of each guess.
_LOST = 2 * _SPREAD  # With more doubt than this, the search starts again.
_RULED_OUT = 12.0  # Natural logarithms of likelihood behind the best.
_LEAD = 1.0  # By which a rival must win, so that the estimate does not flicker.


@dataclass
class _Rival:
    """A filter that started from another heading, and how well it has explained the fixes."""

    navigator: Navigator
    lead: float = 0.0
    """The logarithm of its likelihood over that of the estimate."""


class CompasslessNavigator(Navigator):
    """Runs a bank of filters from different headings, until GNSS leaves only one."""

    def __init__(self, vessel: Vessel, frame: LocalFrame) -> None:
        self._spares = [Navigator(vessel, frame) for _ in range(_GUESSES - 1)]
        super().__init__(vessel, frame)

    def reset(self) -> None:
        super().reset()
        self._rivals: list[_Rival] = []

    def observe(self, reading: Reading) -> None:
        if isinstance(reading, ImuSample):
            reading = replace(reading, yaw=math.nan)  # That of a gyro alone refers to nothing.
        if self._rivals and isinstance(reading, GnssFix | GnssVelocity):
            self._weigh(reading)
        super().observe(reading)
        for rival in self._rivals:
            rival.navigator.observe(reading)
        if self._started and isinstance(reading, GnssFix):
            self._choose()

    def covariance(self) -> Array:
        covariance = super().covariance()
        covariance[ekf.YAW, ekf.YAW] += self._disagreement()
        return covariance

    def quality(self, t: float) -> Quality:
        quality = super().quality(t)
        quality.heading_sigma = math.sqrt(quality.heading_sigma**2 + self._disagreement())
        return quality

    def _start(self) -> None:
        if fix := self._first_fix:
            self._anchor_at(fix)
            self._p[ekf.YAW, ekf.YAW] = math.pi**2
            self._started, self._fix_t = True, fix.t

    def _weigh(self, reading: GnssFix | GnssVelocity) -> None:
        ours = self._surprise(self, reading)
        for rival in self._rivals:
            rival.lead += ours - self._surprise(rival.navigator, reading)

    def _surprise(self, guess: Navigator, reading: GnssFix | GnssVelocity) -> float:
        """Minus the logarithm of the reading's likelihood. An outlier counts as one at the gate."""
        gnss, x = self._sensors.gnss, guess._x
        if isinstance(reading, GnssFix):
            seen = (*self._frame.to_local(reading.lat, reading.lon), self._fix_variance(reading))
            east, north, h = ekf.antenna_position(x, gnss.x_m, gnss.y_m, guess._t - reading.t)
        else:
            seen = guess._velocity_now(reading)
            east, north, h = ekf.antenna_velocity(x, gnss.x_m, gnss.y_m)
        (a, b), (_, c) = (h @ guess._p @ h.T + seen[2] * np.eye(2)).tolist()
        dx, dy, size = seen[0] - east, seen[1] - north, a * c - b * b
        distance = (c * dx * dx - 2 * b * dx * dy + a * dy * dy) / size
        return (min(ekf.GATE, distance) + math.log(size)) / 2

    def _choose(self) -> None:
        if not self._rivals:
            if self._p[ekf.YAW, ekf.YAW] > _LOST**2:
                self._split()
                self._report("heading_unknown", "The heading is unknown until the vessel moves.")
            return
        best = max(self._rivals, key=lambda rival: rival.lead)
        if (lead := best.lead) > _LEAD:
            other = best.navigator
            self._x, self._p, other._x, other._p = other._x, other._p, self._x, self._p
            self._wind_east, other._wind_east = other._wind_east, self._wind_east
            self._wind_north, other._wind_north = other._wind_north, self._wind_north
            for rival in self._rivals:
                rival.lead = -lead if rival is best else rival.lead - lead
        self._rivals = [
            rival
            for rival in self._rivals
            if rival.lead > -_RULED_OUT and abs(self._apart(rival)) > _SPREAD / 2
        ]
        if not self._rivals:
            self._report("heading_found", "The heading has been found from the vessel's motion.")

    def _split(self) -> None:
        """Each guess keeps the antenna where it is."""
        gnss, yaw = self._sensors.gnss, self._x[ekf.YAW]
        self._forget(ekf.YAW, yaw)
        self._p[ekf.YAW, ekf.YAW] = _SPREAD**2
        arm = complex(gnss.x_m, gnss.y_m) * complex(math.cos(yaw), math.sin(yaw))
        for number, guess in enumerate(self._spares, 1):
            turn = number * math.tau / _GUESSES
            guess.reset()
            guess.events, guess._started, guess._t = [], True, self._t
            guess._x, guess._p, guess._thrust = self._x.copy(), self._p.copy(), self._thrust
            shift = arm * (1 - complex(math.cos(turn), math.sin(turn)))
            guess._x[: ekf.YAW + 1] += shift.real, shift.imag, turn
            self._rivals.append(_Rival(guess))

    def _apart(self, rival: _Rival) -> float:
        return wrap(rival.navigator._x[ekf.YAW] - self._x[ekf.YAW])

    def _disagreement(self) -> float:
        """The variance that the rivals add to the heading."""
        weights = [math.exp(min(rival.lead, _RULED_OUT)) for rival in self._rivals]
        squares = [self._apart(rival) ** 2 for rival in self._rivals]
        return float(np.dot(weights, squares)) / (1 + sum(weights))


def make_navigator(vessel: Vessel, frame: LocalFrame) -> Navigator:
    return (Navigator if vessel.sensors.imu.compass else CompasslessNavigator)(vessel, frame)
