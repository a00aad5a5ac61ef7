"""A chart, whichever file it came from, and its place in the local frame."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seahold.core.errors import InputError
from seahold.geo.areas import Area, Kind, circle
from seahold.geo.currents import Points
from seahold.geo.geodesy import MAX_RANGE_M, LocalFrame, geodesic_length

Ring = Sequence[tuple[float, float]]
"""Latitudes and longitudes."""


@dataclass(frozen=True)
class Shape:
    """A polygon or a circle in WGS84, and whether it is water, land, a fence or a zone."""

    kind: Kind
    name: str
    rings: Sequence[Ring]
    """The outline and its holes, or one ring with a circle's centre."""
    radius_m: float = 0.0


@dataclass(frozen=True)
class Chart:
    """The shapes that one file gave, not yet projected into a local frame."""

    source: Path
    shapes: tuple[Shape, ...]
    notices: tuple[str, ...] = ()

    def areas(self, frame: LocalFrame) -> list[Area]:
        """In `frame`. Shapes on the far side of the earth are left out."""
        areas = []
        for shape in self.shapes:
            rings = tuple(to_points(frame, ring) for ring in shape.rings)
            if not all(np.isfinite(ring).all() for ring in rings):
                continue
            if shape.radius_m:
                rings = (circle(rings[0][0], shape.radius_m, shape.kind in ("land", "keep_out")),)
            areas.append(Area(shape.kind, shape.name, rings))
        if not any(within_reach(area.rings[0]) for area in areas):
            raise far_away(self.source, frame, *self.shapes[0].rings[0][0])
        return areas


def to_points(frame: LocalFrame, ring: Ring) -> Points:
    return np.array([complex(*frame.to_local(lat, lon)) for lat, lon in ring], complex)


def within_reach(points: Points) -> bool:
    """Whether the box around the points comes within the range of the local frame."""
    gaps = [max(axis.min(), -axis.max(), 0.0) for axis in (points.real, points.imag)]
    return math.hypot(*gaps) <= MAX_RANGE_M


def far_away(source: Path, frame: LocalFrame, lat: float, lon: float) -> InputError:
    """The error for a file, with this position in it, that is of some other place."""
    distance = geodesic_length([frame.lat, lat], [frame.lon, lon])
    cause = f"lies {distance / 1000:,.0f} km from the mission"
    if math.hypot(*frame.to_local(lon, lat)) <= 2 * MAX_RANGE_M:
        cause += (
            ": latitude and longitude are swapped, here or there. "
            "GeoJSON and KML put longitude first"
        )
    return InputError(cause, source)
