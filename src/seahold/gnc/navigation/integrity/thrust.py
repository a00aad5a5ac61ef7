"""Finds a thruster that is dead, runs away or is wired wrongly, from the vessel's motion alone.

Each such fault would give a certain surge force and yaw moment. The check names the one that fits
what the motion took, once sound thrusters plainly do not. The controllers help: they ask more and
more of a thruster that gives nothing, until no error of the model could explain it.
"""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from seahold.gnc.navigation.integrity.logbook import Logbook
from seahold.gnc.navigation.integrity.reckoning import (
    BY_COMPASS,
    BY_GYRO,
    FORCE,
    HULL_FORCE,
    HULL_MOMENT,
    PUSHES,
    SLIP,
)
from seahold.vessel.capacity import capacity
from seahold.vessel.description import Vessel
from seahold.vessel.model import pack_model, wind_load

_SHARE = 0.2  # One standard deviation of the model's terms.
_FLOOR = 0.06  # The same of gusts and chop, as a share of the vessel's capacity.
_FITS = 5.0  # Squared standard deviations.
_EVIDENCE = 12.0  # The same, times seconds.
_LEAST = 0.2  # Of the most moment. That of a wind is added, in full if nothing measures the wind.
_WIND, _GUSTS = complex(-8.5, 8.5), 0.4  # 12 m/s on the bow, and the share that counts if measured.
_SEVERAL = 1.5  # Squared standard deviations that a fault of several thrusters must fit better by.
_SLIGHT = 0.7  # Of that least moment, on a vessel with an anemometer.
_BUSY, _FLAT_OUT = 0.5, 0.8  # Of the most thrust.


class Diagnosis(NamedTuple):
    """The thrusters at fault, and what is wrong with them."""

    thrusters: tuple[int, ...]
    cause: str


class ThrustCheck:
    """Both the gyro and the compass must speak against the thrusters, unless one is not in use."""

    def __init__(self, vessel: Vessel) -> None:
        most = capacity(vessel)
        self._ahead, self._moment = most.ahead, most.moment
        wind = abs(wind_load(pack_model(vessel)[0], _WIND.real, _WIND.imag)[2])
        self._least = _LEAST * most.moment + wind * (_GUSTS if vessel.sensors.anemometer else 1.0)
        self._slight = self._least * (_SLIGHT if vessel.sensors.anemometer else 1.0)
        self._unmeasured = _LEAST * most.moment + wind
        self._units: dict[int, complex] = {}
        """Force + i moment for each newton, of the thrusters that do not steer."""
        for i, unit in enumerate(vessel.thrusters):
            if unit.kind != "azimuth" and not unit.rudder:
                cos, sin = (f(math.radians(unit.azimuth_deg)) for f in (math.cos, math.sin))
                self._units[i] = complex(cos, unit.x_m * sin - unit.y_m * cos)
        self._most = [unit.max_thrust_n for unit in vessel.thrusters]
        self._by_fixes = vessel.mass_kg * vessel.sensors.gnss.noise_m / 2  # The force's noise.
        self._astern = [unit.astern for unit in vessel.thrusters]
        self.reset()

    def reset(self) -> None:
        self._evidence: dict[Diagnosis, float] = {}
        self.agrees = True

    def check(self, book: Logbook, rejected: frozenset[str]) -> Diagnosis | None:
        (last, now), loads = book.entries[-2:], book.reckoning.loads
        has_velocity = "gnss_velocity" not in rejected and cmath.isfinite(now.run)
        force, moment = sum(loads[PUSHES::2]), sum(loads[PUSHES + 1 :: 2])
        by_gyro = loads[BY_COMPASS if "gyro" in rejected else BY_GYRO]
        by_compass = by_gyro if "heading" in rejected else loads[BY_COMPASS]
        took = complex(loads[FORCE], by_gyro)
        doubt = complex(
            _FLOOR * self._ahead + _SHARE * loads[HULL_FORCE] + self._by_fixes * (not has_velocity),
            _FLOOR * self._moment + _SHARE * loads[HULL_MOMENT] + abs(loads[SLIP]) / 5,
        )
        missed = min(abs(by_gyro - moment), abs(by_compass - moment))
        least = self._least if book.has_wind else self._unmeasured
        is_gross = missed > max(least * (1.3 if "gyro" in rejected else 1.0), 2.5 * doubt.imag)
        is_gross |= abs(force) > _FLAT_OUT * self._ahead and abs(took.real) < 0.3 * abs(force)
        # With every sensor in use, less will do for the one fault that can be slight.
        is_slight = missed > max(self._slight, 1.7 * doubt.imag) and has_velocity and not rejected
        self.agrees = not (is_gross or is_slight)
        if self.agrees:
            self._evidence = {key: x / 2 for key, x in self._evidence.items() if x > 1}
            return None
        if abs(by_gyro - by_compass) > 0.5 * abs(by_gyro - moment) + doubt.imag:
            return None
        pushes = [complex(*loads[at : at + 2]) for at in range(PUSHES, len(loads), 2)]
        sound = _misfit(took, pushes, doubt)
        for diagnosis, given in self._faults(pushes):
            if not is_gross and (diagnosis.cause, len(diagnosis.thrusters)) != ("dead", 1):
                continue
            misfit, before = _misfit(took, given, doubt), self._evidence.get(diagnosis, 0.0)
            misfit += _SEVERAL * (len(diagnosis.thrusters) > 1)
            weight = min(sound, 4 * _FITS) - misfit - _FITS / 2 if misfit < _FITS else -misfit
            self._evidence[diagnosis] = max(before + weight * (now.t - last.t), 0.0)
        best = max(self._evidence, key=self._evidence.__getitem__)
        return best if self._evidence[best] > _EVIDENCE else None

    def _faults(self, pushes: list[complex]) -> Iterator[tuple[Diagnosis, list[complex]]]:
        """Each fault, with what the thrusters would give if it were there."""

        def but(changes: dict[int, complex]) -> list[complex]:
            return [changes.get(i, push) for i, push in enumerate(pushes)]

        everyone, units = tuple(range(len(pushes))), self._units
        for i, push in enumerate(pushes):
            yield Diagnosis((i,), "dead"), but({i: 0j})
            yield Diagnosis((i,), "reversed"), but({i: self._reversed(i, push)})
        for i, unit in units.items():
            yield Diagnosis((i,), "runaway"), but({i: unit * self._most[i]})
        for i, j in itertools.combinations(units, 2):
            first, second = ((pushes[k] / units[k]).real for k in (i, j))
            yield Diagnosis((i, j), "swapped"), but({i: units[i] * second, j: units[j] * first})
        # Of a thruster that is asked for little, nothing can be said.
        if len(pushes) > 1 and all(
            abs(push) > _BUSY * most for push, most in zip(pushes, self._most, strict=True)
        ):
            yield Diagnosis(everyone, "dead"), [0j]
            yield (
                Diagnosis(everyone, "reversed"),
                [self._reversed(*each) for each in enumerate(pushes)],
            )

    def _reversed(self, i: int, push: complex) -> complex:
        """A propeller is weaker astern."""
        if i not in self._units:
            return -push
        astern = self._astern[i]
        return -push * astern if (push / self._units[i]).real > 0 else -push / (astern or 1.0)


def _misfit(took: complex, pushes: Sequence[complex], doubt: complex) -> float:
    """In squared standard deviations."""
    missed = took - sum(pushes)
    force = math.hypot(doubt.real, *(_SHARE * push.real for push in pushes))
    moment = math.hypot(doubt.imag, _SHARE * sum(pushes).imag)
    return (missed.real / force) ** 2 + (missed.imag / moment) ** 2
