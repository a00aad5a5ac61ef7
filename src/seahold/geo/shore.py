"""The areas of a chart as one shape, and distances to its edge. Places are east + i north."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from seahold.core.signals import Array
from seahold.geo.areas import Area
from seahold.geo.currents import Points
from seahold.geo.geodesy import MAX_RANGE_M

_OPEN_M = 4 * MAX_RANGE_M  # Water without a shore ends here.
_CHUNK = 8  # The segments of the edge in each entry of its index.
_LINE_CHUNK = 200
_THIN_M = 0.01


def coordinates(points: Points) -> Array:
    return np.column_stack([points.real, points.imag])


def points_of(geometry: Any) -> Points:
    return np.asarray(shapely.get_coordinates(geometry) @ np.array([1, 1j]))


def line_of(points: Points) -> Any:
    xy = coordinates(points)
    return shapely.linestrings(xy) if len(xy) > 1 else shapely.points(xy[0])


def polygons_of(geometry: Any) -> list[Any]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]


def rings_of(geometry: Any) -> list[Points]:
    """Closed, with the inside on their left, and without the far edge of open water."""
    rings = []
    for polygon in polygons_of(geometry):
        for index, ring in enumerate(shapely.get_rings(polygon)):
            points = points_of(ring)
            if np.abs(points).min() < _OPEN_M:
                rings.append(points if ring.is_ccw == (index == 0) else points[::-1])
    return rings


def shape_of(area: Area, mended: list[str] | None = None) -> Any:
    """A valid shape. The name of an area whose rings touch or cross is added to `mended`."""
    if len(area.rings[0]) < 3:
        return line_of(area.rings[0]).buffer(_THIN_M, quad_segs=2)
    outline, *holes = (coordinates(ring) for ring in area.rings)
    if (polygon := shapely.Polygon(outline, holes)).is_valid:
        return polygon
    if mended is not None:
        mended.append(area.name)

    def filled(ring: Array) -> Any:
        valid = shapely.make_valid(shapely.Polygon(ring))
        if ring is outline and area.kind in ("water", "fence"):
            return shapely.union_all(polygons_of(valid))
        # What is to be avoided keeps its spikes, and the parts that its ring goes round twice.
        loops = shapely.polygonize(shapely.get_parts(shapely.node(shapely.LinearRing(ring))))
        return shapely.union_all([valid.buffer(_THIN_M), *polygons_of(loops)])

    shape = filled(outline)
    return shape.difference(shapely.union_all([filled(hole) for hole in holes])) if holes else shape


class Shore:
    """`afloat` is where a boat floats. `water` is the part of it that fences and zones allow."""

    def __init__(self, areas: Sequence[Area]) -> None:
        self.areas = areas
        self.mended: list[str] = []
        self._shapes = [shape_of(area, self.mended) for area in areas]
        lakes = self.shapes_of("water")
        everywhere = shapely.box(-_OPEN_M, -_OPEN_M, _OPEN_M, _OPEN_M)
        self.afloat = shapely.union_all(lakes) if lakes else everywhere
        if land := self.shapes_of("land"):
            self.afloat = self.afloat.difference(shapely.union_all(land))
        water = functools.reduce(shapely.intersection, self.shapes_of("fence"), self.afloat)
        if zones := self.shapes_of("keep_out"):
            water = water.difference(shapely.union_all(zones))
        self.water = shapely.MultiPolygon(polygons_of(water))
        shapely.prepare([self.afloat, self.water])

    def shapes_of(self, kind: str) -> list[Any]:
        pairs = zip(self.areas, self._shapes, strict=True)
        return [shape for area, shape in pairs if area.kind == kind]

    def room(self, line: Points, reach: float | None = None) -> float:
        """The least distance from a line to the water's edge. It may be infinite beyond `reach`."""
        if len(line) > _LINE_CHUNK + 1:
            starts = range(0, len(line) - 1, _LINE_CHUNK)
            return min(self.room(line[at : at + _LINE_CHUNK + 1], reach) for at in starts)
        shape = line_of(line)
        if reach is None:
            distances = self._edge.query_nearest(shape, return_distance=True)[1]
        else:
            xy = coordinates(line)
            near = self._edge.query(shapely.box(*(xy.min(0) - reach), *(xy.max(0) + reach)))
            if not len(near):
                return math.inf
            distances = shapely.distance(shape, self._edge.geometries[near])
        return float(distances.min(initial=math.inf))

    def rooms(self, points: Points) -> Array:
        """The distance of each point from the water's edge, negative beyond it."""
        (index, _), distances = self._edge.query_nearest(
            shapely.points(coordinates(points)), return_distance=True, all_matches=False
        )
        rooms = np.full(len(points), math.inf)
        rooms[index] = distances
        return np.where(shapely.intersects_xy(self.water, points.real, points.imag), rooms, -rooms)

    def clearance_of(self, line: Points) -> float:
        """As `room`, but for a line that leaves the water: minus the furthest that it goes."""
        outside = line[~shapely.intersects_xy(self.water, line.real, line.imag)]
        return float(self.rooms(outside).min()) if len(outside) else self.room(line)

    def what_is_at(self, place: complex) -> str:
        """Words for a place outside `water`."""
        if not shapely.intersects_xy(self.afloat, place.real, place.imag):
            return "on land"
        for area, shape in zip(self.areas, self._shapes, strict=True):
            inside = shapely.intersects_xy(shape, place.real, place.imag)
            if area.kind == "keep_out" and inside:
                return f"in the keep-out zone {area.name}"
            if area.kind == "fence" and not inside:
                return f"outside {area.name}"
        return "on the water's edge"

    @functools.cached_property
    def _edge(self) -> Any:
        pieces: list[Any] = [
            shapely.linestrings(xy[start : start + _CHUNK + 1])
            for xy in map(coordinates, rings_of(self.water))
            for start in range(0, len(xy) - 1, _CHUNK)
        ]
        return shapely.STRtree(pieces)
