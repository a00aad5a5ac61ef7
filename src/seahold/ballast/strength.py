"""Still-water shear and bending along the hull, in t and t·m.

Shear is weight less buoyancy aft of a station. Bending is its integral, and positive in hogging.
"""

from __future__ import annotations

import numpy as np

from seahold.ballast import clipping
from seahold.ballast.floating import Afloat
from seahold.ballast.ship import Ship
from seahold.ballast.solids import Solid
from seahold.core.signals import Array

_INTERVALS = 200


class Girder:
    """Curves are arrays of shear and of bending, at each of `stations`."""

    def __init__(self, ship: Ship) -> None:
        self.ship = ship
        hair = 1e-7 * ship.hull.size[0]
        spans = [(w.centre[0] - w.length / 2, w.centre[0] + w.length / 2) for w in ship.weights]
        # Shear peaks at bulkheads, at the ends of weights, and on both sides of a point load.
        ends = [x for aft, fore in spans for x in (aft - hair, fore + hair)]
        ends += [x for tank in ship.tanks for x in tank.solid.bounds[:, 0]]
        aft, fore = ship.hull.bounds[:, 0]
        self.stations = np.unique([*np.linspace(aft, fore, _INTERVALS + 1), *ends])
        self._along = np.clip((self.stations - aft) / (fore - aft), 0, 1)
        self._dry = np.zeros((2, len(self.stations)))
        for weight, (start, _) in zip(ship.weights, spans, strict=True):
            past = self.stations - start
            covered = np.clip(past, 0, weight.length)
            share = covered / weight.length if weight.length else past > 0
            self._dry += weight.mass * share * np.array([np.ones_like(past), past - covered / 2])

    def afloat(self, state: Afloat) -> Array:
        return self.curves(state.axes, state.level, state.contents[:, clipping.LEVEL])

    def curves(self, axes: Array, level: float, tank_levels: Array) -> Array:
        ship = self.ship
        total = self._dry - ship.density * self._aft(ship.buoyant, axes, level)[:2]
        for tank, height in zip(ship.tanks, tank_levels, strict=True):
            if height > -np.inf:
                top = float(np.abs(tank.solid.bounds).sum())
                total += tank.density * self._aft(tank.solid, axes, min(height, top))[:2]
        return self._closed(total)

    def per_tonne(self, axes: Array, tank_levels: Array) -> Array:
        """How the curves change with each tank's mass, which is added at its surface."""
        tanks = zip(self.ship.tanks, tank_levels, strict=True)
        surfaces = [self._aft(tank.solid, axes, height)[2:] for tank, height in tanks]
        return np.stack([self._closed(s / max(s[0, -1], 1e-30)) for s in surfaces], axis=-1)

    def _aft(self, solid: Solid, axes: Array, level: float) -> Array:
        oblique = np.array([(1.0, 0.0, 0.0), axes[1], axes[2]])
        sums = np.zeros((4, len(self.stations)))
        clipping.cut_aft(solid.triangles, solid.shares, oblique, float(level), self.stations, sums)
        return np.asarray(sums / axes[0, 0])

    def _closed(self, curves: Array) -> Array:
        """Trim and outside moments leave a moment at the bow. A linear load takes it up."""
        s = self._along
        load = np.array([6 * s * (1 - s) / self.ship.hull.size[0], s * s * (3 - 2 * s)])
        return np.asarray(curves - curves[1, -1] * load)
