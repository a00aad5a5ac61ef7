"""WGS84 positions, and the east-north plane tangent to the ellipsoid at an origin."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from pyproj import Geod, Transformer

# At this distance the plane shortens lengths by 0.003 %, and at 45° of latitude its north is
# 0.45° from true north.
MAX_RANGE_M = 50_000.0

_Coordinate = TypeVar("_Coordinate", float, NDArray[np.float64])
_WGS84 = Geod(ellps="WGS84")


def geodesic_length(lats: Sequence[float], lons: Sequence[float]) -> float:
    """Metres along the geodesics that join the points in order."""
    return float(_WGS84.line_length(lons, lats)) if len(lats) > 1 else 0.0


class LocalFrame:
    """The `map` frame: metres east and north of an origin, on its tangent plane."""

    def __init__(self, lat: float, lon: float) -> None:
        self.lat = lat
        self.lon = lon
        # The orthographic projection of the ellipsoid is that plane, and has an exact inverse.
        plane = f"+proj=ortho +ellps=WGS84 +lat_0={float(lat)!r} +lon_0={float(lon)!r}"
        degrees = "+proj=unitconvert +xy_in=deg +xy_out=rad"
        self._forward = Transformer.from_pipeline(
            f"+proj=pipeline +step {degrees} +step {plane}"
        ).transform
        self._inverse = Transformer.from_pipeline(
            f"+proj=pipeline +step +inv {plane} +step +inv {degrees}"
        ).transform

    def to_local(self, lat: _Coordinate, lon: _Coordinate) -> tuple[_Coordinate, _Coordinate]:
        """East and north. They are infinite on the far side of the earth."""
        east, north = self._forward(lon, lat)
        return east, north

    def to_geodetic(self, east: _Coordinate, north: _Coordinate) -> tuple[_Coordinate, _Coordinate]:
        """Latitude and longitude."""
        lon, lat = self._inverse(east, north)
        return lat, lon
