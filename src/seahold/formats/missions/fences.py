"""Holds a plan's waypoints against its own fences."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seahold.formats.chart import Shape
from seahold.formats.mission import Waypoint
from seahold.formats.text import counted

MAX_VERTICES = 2_000

_ON_THE_LINE_M = 0.005
_MAX_NOTICES = 5


def fence_notices(fences: Sequence[Shape], waypoints: Sequence[Waypoint]) -> list[str]:
    if not fences:
        return []
    from pyproj import Proj

    # Unlike the tangent plane, this projection is finite for a waypoint anywhere on earth.
    lat, lon = fences[0].rings[0][0]
    projection = Proj(proj="aeqd", ellps="WGS84", lat_0=lat, lon_0=lon)

    def project(positions: Sequence[tuple[float, float]]) -> NDArray[np.complex128]:
        east, north = projection([p[1] for p in positions], [p[0] for p in positions])
        return np.asarray(np.array(east) + 1j * np.array(north), dtype=np.complex128)

    points = project([(waypoint.lat, waypoint.lon) for waypoint in waypoints])
    breaches = []
    for fence in fences:
        vertices = project(fence.rings[0])
        if fence.radius_m:
            outside_m = np.abs(points - vertices[0]) - fence.radius_m
        else:
            outside_m = _signed_distance(points, vertices)
        breach_m = outside_m if fence.kind == "fence" else -outside_m
        if count := int(np.count_nonzero(breach_m > _ON_THE_LINE_M)):
            worst = int(np.argmax(breach_m))
            side = "outside the inclusion" if fence.kind == "fence" else "inside the exclusion"
            breaches.append(
                f"{counted(count, 'waypoint')} {'lies' if count == 1 else 'lie'} {side} "
                f"{fence.name}, by up to {breach_m[worst]:.2f} m ({waypoints[worst].place})."
            )
    if len(breaches) > _MAX_NOTICES:
        more = counted(len(breaches) - _MAX_NOTICES, "more fence")
        breaches[_MAX_NOTICES:] = [f"Waypoints also lie on the wrong side of {more}."]
    return breaches


def _signed_distance(
    points: NDArray[np.complex128], vertices: NDArray[np.complex128]
) -> NDArray[np.float64]:
    """From each point, as east + i north, to the polygon's edge. It is negative inside."""
    distance = np.full(len(points), np.inf)
    inside = np.zeros(len(points), dtype=bool)
    for start, end in zip(vertices, np.roll(vertices, -1), strict=True):
        edge, offset = end - start, points - start
        product = offset * edge.conjugate()  # Its real part is along the edge, the other across.
        along = np.clip(product.real / (abs(edge) ** 2 or 1.0), 0.0, 1.0)
        distance = np.minimum(distance, np.abs(offset - along * edge))
        # A ray to the east from a point inside crosses an odd number of edges.
        spans = (start.imag > points.imag) != (end.imag > points.imag)
        inside ^= spans & (product.imag * edge.imag > 0)
    return np.where(inside, -distance, distance)
