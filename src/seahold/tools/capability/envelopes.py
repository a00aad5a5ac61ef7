"""Every force that one thruster can put on the hull, after its losses.

The set is a fan of thin cells about the origin, each between two rays. A cell is convex and the
fan is not: efficiency dips, forbidden sectors and the gap beside a rudder cut into it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seahold.core.jit import kernel
from seahold.core.signals import AZIMUTH, SHAFT, Array, Records
from seahold.vessel.description import Vessel
from seahold.vessel.propulsion import JET_REACH, JET_SPREAD, delivered, through_water, torque
from seahold.vessel.thruster import merged_sectors

STEP_DEG = 2.0
"""Between rays. The chord of such a cell lies 0.015 % inside its arc."""
POWER_LEVELS = 8
"""The thrusts on each ray at which power is reckoned, where it has a limit."""

Mask = NDArray[np.bool_]


class Envelope:
    """Forces are complex: forward, plus j times to port. `motion` is through the water."""

    def __init__(self, vessel: Vessel, thrusters: Records, index: int, motion: complex) -> None:
        self._thrusters, self._index, self._motion = thrusters, index, motion
        unit, settings = thrusters[index], vessel.allocation
        self._top = unit["max_shaft"] * math.sqrt(1 - settings.reserve)
        self._azimuths, senses, self._cells = _rays(unit, _sectors(vessel, thrusters, index))
        self.rating = float(unit["max_thrust"])

        levels = POWER_LEVELS if settings.power_limit_w else 1
        speeds = self._top * np.sqrt(np.arange(1, levels + 1) / levels)
        self._aims = _aims(unit, self._azimuths, senses)
        azimuths, shafts = np.repeat(self._azimuths, levels), np.outer(senses, speeds).ravel()
        forces = self._forces(azimuths, shafts).reshape(-1, levels)
        self._reach = np.maximum((forces / self._aims[:, None]).real, 0.0)
        self.forces = self._reach * self._aims[:, None]
        """A row a ray, and a column a level of thrust."""
        ahead, astern = (abs(torque(unit, s, 0.0)) / unit["drive_efficiency"] for s in (1.0, -1.0))
        self.powers = np.outer(np.where(senses > 0, ahead, astern), speeds**3)

        first, second = self._aims[self._cells.T]
        self._half = np.angle(second / first) / 2
        self._middles = first * np.exp(1j * self._half)

    def whole(self) -> Mask:
        return np.ones(len(self._cells), bool)

    def rays_of(self, cells: Mask) -> Mask:
        rays = np.zeros(len(self._aims), bool)
        rays[self._cells[cells]] = True
        return rays

    def excess(self, force: complex, power: float) -> float:
        """How far a force, for this much power, lies outside the set. 1 is the whole rating."""
        ends, weights, outside = self._locate(force)
        reach, powers = weights @ self._reach[ends], weights @ self.powers[ends]
        size = abs(force)
        beyond = max(size - reach[-1], 0.0) + size * math.sin(min(outside, math.pi / 2))
        if len(reach) == 1:
            return float(beyond / self.rating)
        needed = np.interp(size, [0.0, *reach], [0.0, *powers])
        return float(max(beyond / self.rating, (needed - power) / powers[-1]))

    def split(self, cells: Mask, force: complex) -> tuple[Mask, Mask]:
        """The cells to either side of a force, or else two halves of them."""
        left = cells & ((self._middles * force.conjugate()).imag > 0)
        if not 0 < left.sum() < cells.sum():
            left = cells & (cells.cumsum() <= cells.sum() // 2)
        return left, cells & ~left

    def setting(self, force: complex) -> tuple[float, float]:
        """The azimuth, or rudder angle, and the shaft speed that give a force in the set."""
        from scipy.optimize import brentq

        unit = self._thrusters[self._index]
        ends, weights, _ = self._locate(force)
        first, second = self._azimuths[ends]
        azimuth = math.remainder(
            first + weights[1] * math.remainder(second - first, math.tau), math.tau
        )

        def surplus(shaft: float) -> float:
            given = self._forces(np.array([azimuth]), np.array([shaft]))[0]
            return float((given / (weights @ self._aims[ends])).real - abs(force))

        low = -self._top if unit["astern"] and not unit["steers"] else 0.0
        if surplus(low) * surplus(self._top) > 0:
            return azimuth, min(low, self._top, key=lambda shaft: abs(surplus(shaft)))
        return azimuth, float(brentq(surplus, low, self._top, xtol=1e-6 * self._top))

    def _locate(self, force: complex) -> tuple[NDArray[np.intp], Array, float]:
        """The nearest cell's two rays, the weight of each, and the angle to that cell."""
        off = np.angle(force * self._middles.conjugate())
        outside = np.maximum(np.abs(off) - self._half, 0.0)
        cell = outside.argmin()
        share = min(max(0.5 + off[cell] / (2 * self._half[cell] + 1e-12), 0.0), 1.0)
        return self._cells[cell], np.array([1 - share, share]), float(outside[cell])

    def _forces(self, azimuths: Array, shafts: Array) -> Any:
        x, y = self._motion.real, self._motion.imag
        return _least_forces(self._thrusters, self._index, azimuths, shafts, x, y) @ (1, 1j)


@kernel
def _least_forces(
    thrusters: Records, i: int, azimuths: Array, shafts: Array, u: float, v: float
) -> Array:
    """Jets that cannot be steered away do their worst: stopped, full ahead or full astern."""
    forces, values = np.zeros((len(shafts), 2)), np.zeros((3, len(thrusters)))
    for trial in range(3 if thrusters[i].jets else 1):
        for j in range(len(thrusters)):
            other = thrusters[j]
            sense = 1.0 if trial == 1 else -1.0 if trial == 2 and other.astern else 0.0
            values[AZIMUTH, j] = other.mounting
            values[SHAFT, j] = sense * other.max_shaft * (1.0 - other.steers)
        surge, sway = through_water(thrusters, values, i, u, v, 0.0)
        for k in range(len(shafts)):
            x, y = delivered(thrusters[i], azimuths[k], shafts[k], surge, sway)
            if (
                trial == 0
                or (x - forces[k, 0]) * forces[k, 0] + (y - forces[k, 1]) * forces[k, 1] < 0
            ):
                forces[k, 0], forces[k, 1] = x, y
    return forces


def _rays(unit: Any, sectors: Sequence[tuple[float, float]]) -> tuple[Array, Array, Any]:
    """Each ray's azimuth and shaft sense, and the two rays of each cell."""
    if unit["steers"]:
        edges = [edge % 360 for start, width in sectors for edge in (start, start + width)]
        degrees = np.unique([*np.arange(0, 360, STEP_DEG), *edges])
        middles = (degrees + np.append(degrees[1:], 360)) / 2
        free = np.ones(len(degrees), bool)
        for start, width in sectors:
            free &= (middles - start) % 360 >= width
        first = np.flatnonzero(free)
        pairs = np.column_stack([first, (first + 1) % len(degrees)])
        return np.radians(degrees), np.ones(len(degrees)), pairs
    count = 2 * math.ceil(math.degrees(unit["helm"]) / STEP_DEG)
    azimuths = unit["mounting"] + np.linspace(-unit["helm"], unit["helm"], count + 1)
    cells = [(k, k + 1) for k in range(count)] or [(0, 0)]
    if not unit["astern"]:
        return azimuths, np.ones(count + 1), np.array(cells)
    senses = np.append(np.ones(count + 1), -1.0)
    return np.append(azimuths, unit["mounting"]), senses, np.array([*cells, (count + 1,) * 2])


def _aims(unit: Any, azimuths: Array, senses: Array) -> Any:
    """The direction of each ray's force."""
    if not unit["helm"]:
        return senses * np.exp(1j * azimuths)
    aims = senses * (1 - unit["rudder_drag"] * azimuths**2 + 1j * unit["rudder_lift"] * azimuths)
    return aims / np.abs(aims)


def _sectors(vessel: Vessel, thrusters: Records, index: int) -> list[tuple[float, float]]:
    """Start and width, in degrees, of the forbidden sectors and those whose jet hits another."""
    unit, sectors = thrusters[index], list(vessel.thrusters[index].forbidden_deg or ())
    spread = math.atan(JET_SPREAD)
    for other in thrusters if unit["jets"] else ():
        away = complex(unit["x"] - other["x"], unit["y"] - other["y"])
        if other["jets"] and 0 < abs(away) <= JET_REACH * unit["diameter"]:
            half = spread + math.asin(min(unit["diameter"] * math.cos(spread) / abs(away) / 2, 1))
            middle = float(np.angle(away)) + unit["jet_shift"]
            sectors.append((math.degrees(middle - half), math.degrees(middle + half)))
    return merged_sectors(sectors)
