"""Seabed that anchors and resting lines keep out of."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from seahold.core.signals import Array
from seahold.formats.moorings.case import Zone


def zone_shape(zone: Zone) -> BaseGeometry:
    if zone.polygon:
        return shapely.Polygon(zone.polygon)
    route = zone.route or []
    return shapely.LineString(route) if len(route) > 1 else shapely.Point(route[0])


class Zones:
    """Measures how far each line's footprint on the seabed is from each zone."""

    def __init__(self, zones: Sequence[Zone]) -> None:
        self.clearances = np.array([zone.clearance_m for zone in zones])
        self._shapes = np.array([zone_shape(zone) for zone in zones])
        self._widened = shapely.buffer(self._shapes, self.clearances)

    def gaps(self, footprints: Array) -> Array:
        """Metres beyond each zone's clearance, by line and zone. Deeper in is more negative."""
        swept = np.asarray(shapely.convex_hull(shapely.linestrings(footprints)))
        distances = shapely.distance(swept[:, None], self._shapes)
        gaps = np.asarray(distances - self.clearances)
        for line, zone in zip(*np.nonzero(distances == 0), strict=True):
            area, anchor = self._widened[zone], shapely.Point(footprints[line, 0])
            gaps[line, zone] -= area.intersection(swept[line]).length
            gaps[line, zone] -= area.boundary.distance(anchor) * area.contains(anchor)
        return gaps
