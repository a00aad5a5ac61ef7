"""A vessel as its ballast operator sees it: hull, weights and tanks. Masses are in tonnes.

A loading condition is this and `fills`: for each tank, the share of its volume that holds liquid.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from seahold.ballast import clipping
from seahold.ballast.hydrostatics import SEA_WATER_TPM3
from seahold.ballast.solids import Solid, joined
from seahold.core.signals import Array

SEA = "sea water"
"""The one liquid that can be taken in and pumped out."""

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Weight:
    """A mass that pumping does not change, or an outside force that acts as one."""

    mass: float
    centre: tuple[float, float, float]
    length: float = 0.0
    """Along x, over which it is spread evenly."""
    aboard: bool = True
    """False for an outside force, which has no inertia."""


@dataclass(frozen=True)
class Tank:
    """A space for liquid, with the least and most fill allowed and whether it can be pumped."""

    name: str
    solid: Solid
    liquid: str = SEA
    density: float = SEA_WATER_TPM3
    least: float = 0.0
    most: float = 1.0
    rate: float = 500 / 3600
    """Of its pump, in m³/s."""
    state: Literal["free", "locked", "flooded", "damaged"] = "free"
    """A damaged tank is open to the sea: its fill is 0, and it gives no buoyancy."""


@dataclass(frozen=True, eq=False)
class Ship:
    """What stays the same from one loading condition to the next: all but the fills."""

    hull: Solid
    weights: Sequence[Weight]
    tanks: Sequence[Tank] = ()
    density: float = SEA_WATER_TPM3
    couple: tuple[float, float] = (0.0, 0.0)
    """Outside moments that heel and trim it, in t·m."""
    openings: Array = field(default_factory=lambda: np.zeros((0, 3)))
    """Points through which it floods."""
    draft_x: float = 0.0

    @cached_property
    def buoyant(self) -> Solid:
        lost = [tank.solid.times(-1) for tank in self.tanks if tank.state == "damaged"]
        return joined([self.hull, *lost]) if lost else self.hull

    @cached_property
    def dry_mass(self) -> float:
        return sum(weight.mass for weight in self.weights)

    @cached_property
    def dry_moment(self) -> Array:
        return sum((w.mass * np.array(w.centre) for w in self.weights), np.zeros(3))

    @cached_property
    def volumes(self) -> Array:
        return np.array([tank.solid.volume for tank in self.tanks])

    @cached_property
    def densities(self) -> Array:
        return np.array([tank.density for tank in self.tanks])

    @cached_property
    def capacities(self) -> Array:
        return self.volumes * self.densities

    @cached_property
    def centres(self) -> Array:
        """Of the tanks when full."""
        return np.array([tank.solid.centre for tank in self.tanks]).reshape(-1, 3)

    @cached_property
    def free(self) -> Mask:
        return np.array([tank.state == "free" for tank in self.tanks], bool)

    @cached_property
    def liquids(self) -> dict[str, clipping.Indices]:
        """The tanks that can be pumped, by their liquid."""
        names = np.array([tank.liquid for tank in self.tanks])
        return {
            str(n): np.flatnonzero((names == n) & self.free) for n in np.unique(names[self.free])
        }

    @cached_property
    def _packed(self) -> tuple[Array, Array, Array, clipping.Indices]:
        whole = joined([tank.solid for tank in self.tanks])
        starts = np.cumsum([0, *(len(tank.solid.triangles) for tank in self.tanks)])
        bounds = np.array([tank.solid.bounds for tank in self.tanks]).reshape(-1, 2, 3)
        return whole.triangles, whole.shares, bounds, starts

    def contents(self, fills: Array, axes: Array) -> Array:
        """For each tank, what `clipping.cut` gives of its liquid, whose surface is level."""
        sums = np.zeros((len(fills), clipping.SUMS))
        volumes = fills * self.volumes
        sums[:, clipping.VOLUME] = volumes
        sums[:, clipping.X : clipping.Z + 1] = volumes[:, None] * (self.centres @ axes.T)
        sums[:, clipping.LEVEL] = np.where(fills < 0.5, -np.inf, np.inf)
        clipping.fill_each(*self._packed, np.flatnonzero(slack(fills)), axes, volumes, sums)
        return sums


def slack(fills: Array) -> Mask:
    """The tanks that have a free surface."""
    return (fills > 1e-7) & (fills < 1 - 1e-7)
