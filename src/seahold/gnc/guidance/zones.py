"""Keep-out zones and obstacles that are reported under way."""

from __future__ import annotations

import numpy as np

from seahold.core.signals import Event
from seahold.geo.areas import Area
from seahold.geo.currents import Points
from seahold.geo.geodesy import MAX_RANGE_M

MAX_ZONES, MAX_VERTICES = 200, 500


def with_zone(zones: tuple[Area, ...], vertices: Points) -> tuple[Area, ...]:
    """The zones after a report. Raises ValueError, with the cause, for one that cannot be used.

    One vertex is an obstacle, two a line, and more a polygon. None clears every zone, and a
    repeated report changes nothing.
    """
    if not len(vertices):
        return ()
    if len(vertices) > MAX_VERTICES:
        raise ValueError(f"it has more than {MAX_VERTICES} vertices")
    if not (np.abs(vertices) <= MAX_RANGE_M).all():
        raise ValueError(f"it is not within {MAX_RANGE_M / 1000:g} km of the origin")
    if len(distinct := np.unique(vertices)) < 3:
        vertices = distinct
    if any(np.array_equal(zone.rings[0], vertices) for zone in zones):
        return zones
    if len(zones) == MAX_ZONES:
        raise ValueError(f"there are {MAX_ZONES} already. An empty polygon clears them")
    return (*zones, Area("keep_out", f"number {len(zones) + 1}", (vertices,)))


def zone_event(t: float, zones: tuple[Area, ...]) -> Event:
    """For the newest of the zones, or for their clearing."""
    if not zones:
        return Event(t, "keep_out", "The keep-out zones were cleared.")
    vertices = [[round(z.real, 2), round(z.imag, 2)] for z in zones[-1].rings[0].tolist()]
    return Event(t, "keep_out", f"Keep-out zone {zones[-1].name} came.", {"vertices_m": vertices})
