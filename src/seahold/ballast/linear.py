"""A loading held at an attitude: how far it is from balance, and the slopes of that.

The unknowns are the tanks' fills, then draft, heel and trim. Everything is scaled by the vessel's
own size, so that one set of tolerances serves a model boat and a tanker.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seahold.ballast import clipping as c
from seahold.ballast.hydrostatics import Attitude, inertias
from seahold.ballast.ship import Ship
from seahold.ballast.strength import Girder
from seahold.core.signals import Array

# At a tank's very bottom or top the surface shrinks to a corner, which says little of the rest.
_EDGE = 1e-3
_NUDGE = 1e-6


@dataclass(frozen=True)
class Linear:
    """Some quantities at one point, with their derivatives by each unknown there."""

    values: Array
    slopes: Array
    """A column for each unknown."""


class Scales:
    """A ship's typical mass, moment and pose, which make the programme's numbers alike in size."""

    def __init__(self, ship: Ship, mass: float) -> None:
        self.ship = ship
        self.mass = mass
        self.length, beam, depth = ship.hull.size.tolist()
        self.size = max(self.length, beam)
        self.moment = mass * self.size
        self.pose = np.array([depth, 2 * depth / beam, 2 * depth / self.length])
        """A unit of draft, heel or trim moves the waterline as far, at the side or the end."""
        self.strength = np.array([mass, mass * self.length / 4]) / 10

    @cached_property
    def girder(self) -> Girder:
        return Girder(self.ship)

    def unknowns(self, fills: Array, attitude: Attitude) -> Array:
        return np.append(
            fills, np.array([attitude.draft, attitude.heel, attitude.trim]) / self.pose
        )

    def attitude(self, unknowns: Array) -> Attitude:
        draft, heel, trim = (unknowns[-3:] * self.pose).tolist()
        return Attitude(draft, heel, trim, self.ship.draft_x)


class Held:
    """`turning` asks for the slopes with attitude too, which are otherwise left at zero."""

    def __init__(self, scales: Scales, unknowns: Array, turning: bool = False) -> None:
        self.scales, self.unknowns, self.turning = scales, unknowns, turning
        self.ship, self.fills = scales.ship, unknowns[:-3]
        self.axes, self.level = scales.attitude(unknowns).plane()
        self.hull = self.ship.buoyant.cut(self.axes, self.level)
        self.contents = self.ship.contents(self.fills, self.axes)

    @cached_property
    def surfaces(self) -> Array:
        """As `contents`, but with a surface in every tank: where the next drop would go."""
        return self.ship.contents(np.clip(self.fills, _EDGE, 1 - _EDGE), self.axes)

    @cached_property
    def _nudged(self) -> list[Held]:
        steps = _NUDGE * np.eye(len(self.unknowns))[-3:]
        return [Held(self.scales, self.unknowns + step) for step in steps]

    def _linear(self, name: str, by_fill: Array) -> Linear:
        values = getattr(self, name)
        by_pose = np.zeros((*values.shape, 3))
        if self.turning:
            by_pose = np.stack([getattr(h, name) - values for h in self._nudged], axis=-1) / _NUDGE
        return Linear(values, np.concatenate([by_fill, by_pose], axis=-1))

    @cached_property
    def imbalance(self) -> Array:
        """Weight less buoyancy, and the moments of that which trim and heel the vessel."""
        ship, columns = self.ship, slice(c.VOLUME, c.Y + 1)
        dry = np.array([ship.dry_mass, *(self.axes[:2] @ ship.dry_moment)])
        dry[1:] += ship.couple[1], -ship.couple[0]
        liquids = ship.densities @ self.contents[:, columns]
        return np.asarray(self._about_middle @ (dry + liquids - ship.density * self.hull[columns]))

    @cached_property
    def _about_middle(self) -> Array:
        x, y, _ = self.axes @ self.ship.hull.centre
        shift = np.array([[self.scales.size, 0, 0], [-x, 1, 0], [-y, 0, 1]])
        return np.asarray(shift / self.scales.moment)

    def balance(self) -> Linear:
        plane = self.surfaces[:, c.AREA : c.AREA_Y + 1].T
        return self._linear(
            "imbalance", self._about_middle @ (plane / plane[0] * self.ship.capacities)
        )

    @cached_property
    def loads(self) -> Array:
        curves = self.scales.girder.curves(self.axes, self.level, self.contents[:, c.LEVEL])
        return np.asarray(curves / self.scales.strength[:, None])

    @cached_property
    def strength(self) -> Linear:
        """Shear, then bending, at each station."""
        slopes = self.scales.girder.per_tonne(self.axes, self.surfaces[:, c.LEVEL])
        by_fill = slopes * self.ship.capacities / self.scales.strength[:, None, None]
        return self._linear("loads", by_fill)

    def stiffness(self, gm: float, charged: Array) -> Array:
        """Displacement times the margin over `gm`, across and along.

        Free surfaces count in the tanks that are `charged`, even if they are empty or full.
        """
        ship, hull = self.ship, self.hull
        upward = ship.density * (hull[c.Z] + inertias(hull)[:2] - gm * hull[c.VOLUME])
        heights = self.axes[2] @ ship.dry_moment + ship.densities @ self.contents[:, c.Z]
        # From the waterline, so that an excess of weight does not pass for a change of height.
        heights -= self.level * self.imbalance[0] * self.scales.mass
        moments = inertias(self.surfaces)[:2] @ (ship.densities * charged)
        return np.asarray((upward - heights - moments) / self.scales.moment)

    def stiffness_by_pose(self, gm: float, charged: Array) -> Array:
        if not self.turning:
            return np.zeros((2, 3))
        here = self.stiffness(gm, charged)
        return np.stack([h.stiffness(gm, charged) - here for h in self._nudged], axis=-1) / _NUDGE

    def heights(self, fills: Array) -> Linear:
        """Each liquid's moment above the waterline at `fills`, which is convex, and its slope."""
        ship, scale = self.ship, self.scales.moment
        sums = ship.contents(fills, self.axes)
        surface = ship.contents(np.clip(fills, 1e-6, 1 - 1e-6), self.axes)[:, c.LEVEL]
        moments = ship.densities * (sums[:, c.Z] - self.level * sums[:, c.VOLUME])
        return Linear(moments / scale, ship.capacities * (surface - self.level) / scale)

    def surface_moments(self, fills: Array) -> Array:
        """What each tank's free surface would take from the stiffness at `fills`."""
        sums = self.ship.contents(np.clip(fills, _EDGE, 1 - _EDGE), self.axes)
        return np.asarray(inertias(sums)[:2] * self.ship.densities / self.scales.moment)
