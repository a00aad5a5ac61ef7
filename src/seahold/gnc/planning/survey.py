"""Covers an area with lanes, or with a grid of stations."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from seahold.core.errors import InputError
from seahold.geo.areas import Area
from seahold.geo.currents import Points
from seahold.geo.shore import coordinates, points_of, polygons_of, shape_of
from seahold.gnc.planning.order import MAX_PLACES, best_order
from seahold.gnc.planning.planner import NoRoute, Planner


def region_of(planner: Planner, areas: Sequence[Area], notices: list[str]) -> Any:
    """The part of the areas that keeps clear, in the basin that has most of it."""
    waters = planner.waters
    wanted = shapely.union_all([shape_of(a) for a in areas if a.kind in ("water", "fence")])
    sizes = [wanted.intersection(basin).area for basin in waters.basins]
    parts = polygons_of(wanted.intersection(waters.roomy(waters.basins[int(np.argmax(sizes))])))
    if not parts:
        raise NoRoute(f"no part of the area is water with {waters.clearance:g} m of clearance")
    if (lost := sum(sizes) - max(sizes)) >= 1:
        notices.append(f"Left out {lost:,.0f} m² of the area, which is cut off from the rest.")
    return shapely.MultiPolygon(parts)


def lanes(region: Any, spacing: float, yaw: float | None = None) -> Points:
    """The two ends of each lane. Without a `yaw`, they run the way that needs fewest."""
    hull = points_of(region.convex_hull)
    if yaw is None:
        # A convex shape is narrowest square to one of its sides.
        sides = np.angle(np.diff(hull))
        yaw = float(min(sides, key=lambda side: np.ptp((hull * np.exp(-1j * side)).imag)))
    along = complex(math.cos(yaw), math.sin(yaw))
    turned = hull / along
    ends = []
    for offset in _centred(turned.imag.min(), turned.imag.max(), spacing, MAX_PLACES // 2):
        line = (np.array([turned.real.min() - 1, turned.real.max() + 1]) + 1j * offset) * along
        for piece in shapely.get_parts(region.intersection(shapely.linestrings(coordinates(line)))):
            if piece.length >= min(spacing / 4, 1.0):
                ends.append(points_of(piece)[[0, -1]])
    if not 0 < len(ends) <= MAX_PLACES // 2:
        raise InputError(f"this spacing gives {len(ends):,} lanes: plan 1 to {MAX_PLACES // 2}")
    return np.array(ends)


def lane_order(planner: Planner, ends: Points, speed: float) -> Points:
    """The ends in the order of sailing, from the first lane's first."""
    points = ends.ravel()
    costs = np.pad(planner.matrix(points, speed), (0, 1))
    # A reward for sailing a lane that no saving between lanes can match.
    reward = 4 * costs[np.isfinite(costs)].max() + 1
    index = np.arange(len(points))
    costs[index, index ^ 1] -= reward
    order = np.array([0, *best_order(costs)])
    if (order[::2] ^ 1 != order[1::2]).any():
        raise NoRoute("the current and wind leave no way to sail every lane")
    return np.asarray(points[order])


def grid(region: Any, spacing: float) -> Points:
    """The nodes of a square grid, north up, that lie in the region."""
    west, south, east, north = region.bounds
    x, y = np.meshgrid(
        *(_centred(*span, spacing, 2_000) for span in ((west, east), (south, north)))
    )
    points = (x + 1j * y)[shapely.contains_xy(region, x, y)]
    if not 0 < len(points) <= MAX_PLACES:
        raise InputError(f"this spacing gives {len(points):,} stations: plan 1 to {MAX_PLACES:,}")
    return np.asarray(points)


def _centred(low: float, high: float, spacing: float, most: int) -> Any:
    """As few as leave nothing between `low` and `high` more than half a spacing from one."""
    count = max(math.ceil((high - low) / spacing - 1e-6), 1)
    if count > most:
        raise InputError(
            f"this spacing gives {count:,} rows across the area: the limit is {most:,}"
        )
    return (low + high) / 2 + spacing * (np.arange(count) - (count - 1) / 2)
