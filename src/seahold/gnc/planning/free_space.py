"""The part of a chart's water that keeps a clearance from its edge."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from seahold.formats.text import listed
from seahold.geo.areas import Area
from seahold.geo.currents import Points
from seahold.geo.shore import Shore, points_of, polygons_of
from seahold.gnc.planning.visibility import Indices

TOLERANCE_M = 0.3
"""The most by which a route may fall short of its clearance, where a channel leaves no more."""

_ENTRIES_TRIED = 400
_FINE_VERTICES = 5_000
_FIRST_STEP_M = 0.2


class FreeSpace(Shore):
    """`free` is the water that is `clearance` from its edge, and `basins` are its parts."""

    def __init__(self, areas: Sequence[Area], clearance: float) -> None:
        super().__init__(areas)
        self.clearance = clearance
        self.tolerance = min(TOLERANCE_M, clearance / 10)
        # Arcs become chords, which leave a little more room than there is and so close no channel.
        sag = self.tolerance / 4
        self._chords = max(math.ceil(math.pi / 4 / math.acos(1 - sag / clearance)), 4)
        self.free = self._eroded(clearance - self.tolerance / 6).simplify(self.tolerance / 10)
        self.basins = polygons_of(self.free)
        shapely.prepare(self.basins)

    def notices(self) -> list[str]:
        notices = [f"Mended rings that touch or cross: {listed(self.mended)}."] * bool(self.mended)
        if len(lakes := self.shapes_of("water")) > 1:
            names = [area.name for area in self.areas if area.kind == "water"]
            outer, inner = shapely.STRtree(lakes).query(lakes, "contains")
            if nested := sorted({names[index] for index in inner[outer != inner]}):
                notices.append(
                    f"Polygons within the water were taken as water too: {listed(nested)}. "
                    "Give an island the property kind: land, and a zone kind: keep_out."
                )
        return notices

    def basin_of(self, points: Points) -> Indices:
        """The index in `basins` of the one that each point is in, or else -1."""
        found = np.full(len(points), -1)
        for index, basin in enumerate(self.basins):
            found[shapely.contains_xy(basin, points.real, points.imag)] = index
        return found

    def entries(self, points: Points) -> Points:
        """Where each point joins the free water. NaN for one afloat that sees none of it."""
        moved = points.copy()
        for index in np.flatnonzero(self.basin_of(points) < 0):
            moved[index] = self._entry(points[index])
        return moved

    def nearest(self, place: complex, within: Any) -> complex:
        """The nearest place in a shape, just inside its edge."""
        point = shapely.Point(place.real, place.imag)
        edge = shapely.get_point(shapely.shortest_line(point, within), 1)
        inside = within.intersection(edge.buffer(0.05, quad_segs=2)).representative_point()
        return complex(points_of(edge if inside.is_empty else inside)[0])

    def roomy(self, basin: Any) -> Any:
        """The part of a basin that has the whole clearance and a little more, if any has."""
        inner = shapely.MultiPolygon(polygons_of(self._inner.intersection(basin)))
        return basin if inner.is_empty else inner

    def _entry(self, place: complex) -> complex:
        """From a cove, the nearest free water may lie across a spit."""
        nearest, room = self.nearest(place, self.free), self.rooms(np.array([place]))[0]

        def reached(entry: complex) -> bool:
            return bool(self.room(np.array([place, entry]), self.clearance) >= room / 2)

        if room <= 0 or reached(nearest):
            return nearest
        rim = points_of(self.free)
        others = rim[np.argsort(np.abs(rim - place))[:_ENTRIES_TRIED]]
        found = next(filter(reached, others.tolist()), None)
        return complex(math.nan) if found is None else self.nearest(found, self.free)

    @functools.cached_property
    def _inner(self) -> Any:
        return self._eroded(self.clearance + 2 * self.tolerance)

    def _eroded(self, distance: float) -> Any:
        # GEOS smooths an outline by a hundredth of the distance, so a long one is taken in steps.
        # So is a fine outline, whose offsets would cross each other millions of times.
        fine = shapely.get_num_coordinates(self.water) > _FINE_VERTICES
        shape: Any = self.water
        done, reach = 0.0, _FIRST_STEP_M if fine else 50 * self.tolerance
        while 1.2 * reach < distance:
            shape = shape.buffer(done - reach, quad_segs=self._chords).simplify(self.tolerance / 50)
            done, reach = reach, 4 * reach
        return shape.buffer(done - distance, quad_segs=self._chords)
