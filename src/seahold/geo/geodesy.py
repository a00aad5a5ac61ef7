"""WGS84 positions, and the east-north plane tangent to the ellipsoid at an origin."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

# At this distance the plane shortens lengths by 0.003 %, and at 45° of latitude its north is
# 0.45° from true north.
MAX_RANGE_M = 50_000.0

_RADIUS = 6_378_137.0
_SQUASH = (1 - 1 / 298.257223563) ** 2  # The polar radius over the equatorial, squared.
_DEGREE = math.pi / 180
_Coordinate = TypeVar("_Coordinate", float, NDArray[np.float64])


def geodesic_length(lats: Sequence[float], lons: Sequence[float]) -> float:
    """Metres along the geodesics that join the points in order."""
    from pyproj import Geod

    return float(Geod(ellps="WGS84").line_length(lons, lats)) if len(lats) > 1 else 0.0


class LocalFrame:
    """The `map` frame: metres east and north of an origin, on its tangent plane.

    This is PROJ's orthographic projection, written out because loading PROJ costs a node 15 MB.
    Axes are earth-centred, with x through the origin's meridian.
    """

    def __init__(self, lat: float, lon: float) -> None:
        self.lat = lat
        self.lon = lon
        self._cos, self._sin = math.cos(lat * _DEGREE), math.sin(lat * _DEGREE)
        normal = _RADIUS / math.sqrt(self._cos**2 + _SQUASH * self._sin**2)
        self._x, self._z = normal * self._cos, normal * _SQUASH * self._sin

    def to_local(self, lat: float, lon: float) -> tuple[float, float]:
        """East and north. They are infinite for no position, and on the far side of the earth."""
        if not (abs(lat) <= 90 and abs(lon) <= 360):
            return math.inf, math.inf
        cos, sin, turn = (
            math.cos(lat * _DEGREE),
            math.sin(lat * _DEGREE),
            (lon - self.lon) * _DEGREE,
        )
        normal = _RADIUS / math.sqrt(cos * cos + _SQUASH * sin * sin)
        x, z = normal * cos * math.cos(turn), normal * _SQUASH * sin
        if x * self._cos + z * self._sin < 0:
            return math.inf, math.inf
        return normal * cos * math.sin(turn), (z - self._z) * self._cos - (x - self._x) * self._sin

    def to_geodetic(self, east: _Coordinate, north: _Coordinate) -> tuple[_Coordinate, _Coordinate]:
        """Latitude and longitude of the point on the ellipsoid straight below the plane."""
        atan2: Any = np.arctan2 if isinstance(east, np.ndarray) else math.atan2
        cos, sin = self._cos, self._sin
        x, z = self._x - north * sin, self._z + north * cos
        a = cos * cos + sin * sin / _SQUASH
        b = x * cos + z * sin / _SQUASH
        c = x * x + east * east + z * z / _SQUASH - _RADIUS * _RADIUS
        drop = c / (b + abs(b * b - a * c) ** 0.5)
        x, z = x - drop * cos, z - drop * sin
        lat = atan2(z / _SQUASH, (x * x + east * east) ** 0.5) / _DEGREE
        return lat, (self.lon + atan2(east, x) / _DEGREE + 180.0) % 360.0 - 180.0
