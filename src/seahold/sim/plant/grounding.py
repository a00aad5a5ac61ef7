"""Tells when the hull touches land."""

from __future__ import annotations

import cmath

import numpy as np
import shapely

from seahold.geo.shore import Shore, coordinates
from seahold.vessel.description import Vessel


class Grounding:
    """The hull is a rectangle. Land is looked for only once the vessel could have reached it."""

    def __init__(self, shore: Shore, vessel: Vessel) -> None:
        self._afloat, self._edge = shore.afloat, shore.afloat.boundary
        half = complex(vessel.length_m, vessel.beam_m) / 2
        self._corners = np.array([half, -half.conjugate(), -half, half.conjugate()])
        self._reach = abs(half)
        self._checked_at, self._safe = 0j, 0.0

    def touches(self, east: float, north: float, yaw: float) -> bool:
        place = complex(east, north)
        if abs(place - self._checked_at) < self._safe:
            return False
        hull = shapely.Polygon(coordinates(place + cmath.rect(1.0, yaw) * self._corners))
        if not self._afloat.contains(hull):
            return True
        self._checked_at = place
        self._safe = self._edge.distance(shapely.Point(east, north)) - self._reach
        return False
