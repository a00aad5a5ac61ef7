"""Floats a loaded vessel freely, with the liquid in every tank finding its own level."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seahold.ballast import clipping as c
from seahold.ballast.hydrostatics import Attitude, earth_axes, inertias
from seahold.ballast.ship import Ship, slack
from seahold.ballast.wording import number
from seahold.core.errors import SeaholdError
from seahold.core.signals import Array

_STRIDE = math.radians(3)
_OVER = math.radians(89)


class Lost(SeaholdError):
    """The vessel sinks or capsizes."""


@dataclass(frozen=True)
class Afloat:
    """A vessel at a heel and a trim, at the level where it displaces its weight."""

    ship: Ship
    fills: Array
    heel: float
    trim: float
    axes: Array
    hull: Array
    """What `clipping.cut` gives of the hull."""
    contents: Array
    mass: float
    gravity: Array
    """The centre of gravity, in the earth's axes."""
    gz: float
    """The righting lever, which opposes a positive heel. It leaves out the outside moments."""
    trim_lever: float
    gm: float
    """With free surfaces. Away from upright, it is the slope of GZ at fixed trim."""
    gm_longitudinal: float
    coupling: float

    @property
    def level(self) -> float:
        return float(self.hull[c.LEVEL])

    @property
    def attitude(self) -> Attitude:
        up, x = self.axes[2], self.ship.draft_x
        return Attitude(float((self.level - up[0] * x) / up[2]), self.heel, self.trim, x)

    @property
    def free_surface(self) -> float:
        return float(self.contents[:, c.AREA].sum())

    @property
    def free_surface_correction(self) -> float:
        return float(inertias(self.contents)[0] @ self.ship.densities / self.mass)

    @property
    def opening_height(self) -> float:
        """Of the lowest opening or open edge, above the water."""
        lowest = np.min(self.ship.openings @ self.axes[2], initial=math.inf) - self.level
        return min(float(lowest), self.ship.hull.rim_height(self.axes[2], self.level))


def incline(ship: Ship, fills: Array, heel: float, trim: float, near: Afloat | None) -> Afloat:
    """Held at a heel and a trim. `near` is a state like it, which speeds the search."""
    mass = ship.dry_mass + float(fills @ ship.capacities)
    most = ship.buoyant.volume * ship.density
    if mass >= most:
        raise Lost(f"the vessel sinks: it weighs {number(mass)} t and can float {number(most)} t")
    if mass <= 0:
        raise Lost("the vessel is lifted out of the water")
    axes, guess = earth_axes(heel, trim), math.nan
    if near is not None and near.hull[c.AREA] > 0:
        # A small turn about the centre of flotation keeps the volume.
        x, y = near.hull[c.AREA_X : c.AREA_Y + 1] / near.hull[c.AREA]
        guess = axes[2] @ (np.array([x, y, near.level]) @ near.axes)
    hull = ship.buoyant.fill(axes, mass / ship.density, guess)
    moment, stiffness = axes @ ship.dry_moment, ship.density * inertias(hull)
    contents = np.zeros((0, c.SUMS))
    if len(fills):
        contents = ship.contents(fills, axes)
        moment += ship.densities @ contents[:, c.X : c.Z + 1]
        stiffness -= inertias(contents[slack(fills)]) @ ship.densities[slack(fills)]
    gravity = moment / mass
    x, y, z = (hull[c.X : c.Z + 1] / hull[c.VOLUME] - gravity).tolist()
    across, along, coupling = (stiffness / mass).tolist()
    levers = (-y, x, across + z, along + z, coupling)
    return Afloat(ship, fills, heel, trim, axes, hull, contents, mass, gravity, *levers)


def at_free_trim(
    ship: Ship, fills: Array, heel: float, near: Afloat | None = None, moment: float = 0.0
) -> Afloat:
    """Held at a heel, under a trimming `moment`."""

    def lever(trim: float, last: Afloat | None) -> tuple[Afloat, float, float]:
        state = incline(ship, fills, heel, trim, last)
        return state, state.trim_lever - moment / state.mass, state.gm_longitudinal

    return _come_to_rest(lever, near.trim if near else 0.0, near, "by the bow or the stern")


def settle(ship: Ship, fills: Array, near: Afloat | None = None) -> Afloat:
    """The stable equilibrium that it falls into from `near`, or else from upright."""

    def lever(heel: float, last: Afloat | None) -> tuple[Afloat, float, float]:
        state = at_free_trim(ship, fills, heel, last, ship.couple[1])
        slope = state.gm - state.coupling**2 / max(state.gm_longitudinal, 1e-9)
        return state, state.gz - ship.couple[0] / state.mass, slope

    return _come_to_rest(lever, near.heel if near else 0.0, near, "to one side")


def _come_to_rest(
    lever: Callable[[float, Afloat | None], tuple[Afloat, float, float]],
    angle: float,
    state: Afloat | None,
    how: str,
) -> Afloat:
    """Follows the moment to the first angle at which `lever` is zero and rising.

    Newton's method alone would as gladly balance a vessel that has no stability upright.
    """
    low, high = -math.inf, math.inf
    for count in range(200):
        state, value, slope = lever(angle, state)
        if (slope > 0 and abs(value) < 1e-9 * slope) or high - low < 1e-10:
            return state
        low, high = (low, angle) if value > 0 else (angle, high)
        step = min(abs(value) / slope, _STRIDE) if slope > 0 else _STRIDE
        angle += -step if value > 0 else step
        if math.isfinite(high - low) and (count > 40 or not low < angle < high):
            angle = (low + high) / 2
        if abs(angle) > _OVER:
            break
    raise Lost(f"the vessel capsizes {how}")
