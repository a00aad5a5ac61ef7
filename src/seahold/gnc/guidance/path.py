"""A path as closely spaced points, and the projection of a position on to it."""

from __future__ import annotations

import math

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Array
from seahold.geo.currents import Points

# The columns of a path. ARC is the length so far, and YAW is not wrapped.
ARC, EAST, NORTH, YAW, SPEED = range(5)

SPACING_M = 0.49
_TURN_STEP = 0.025  # Radians between points: a chord then strays under 2 mm from its arc.


def straight(start: Array, yaw: float, length: float, speed: float) -> Array:
    """Points from `start`, an east and a north, inclusive."""
    arc = np.linspace(0.0, length, max(math.ceil(length / SPACING_M), 1) + 1)
    east, north = start[0] + arc * math.cos(yaw), start[1] + arc * math.sin(yaw)
    return np.column_stack([arc, east, north, np.full_like(arc, yaw), np.full_like(arc, speed)])


def turn(start: Array, yaw: float, angle: float, length: float, speed: float, ramp: float) -> Array:
    """A turn through `angle`. Its curvature rises and falls over the share `ramp` at each end.

    With no ramp it is a circular arc, and with one it is clothoid, arc and clothoid.
    """
    count = 4 * math.ceil(max(length / SPACING_M, abs(angle) / _TURN_STEP / (1 - ramp), 1) / 4)
    along = np.linspace(0.0, 1.0, 2 * count + 1)
    turned = along
    if ramp:
        rising, falling = np.minimum(along, ramp), np.maximum(along - (1 - ramp), 0.0)
        turned = (along - rising + (rising**2 - falling**2) / (2 * ramp)) / (1 - ramp)
    headings = yaw + angle * turned
    directions = np.exp(1j * headings)
    steps = (directions[:-1:2] + 4 * directions[1::2] + directions[2::2]) / 6  # Simpson's rule.
    places = complex(*start) + np.append(0.0, np.cumsum(steps)) * length / count
    speeds = np.full(count + 1, speed)
    return np.column_stack([along[::2] * length, places.real, places.imag, headings[::2], speeds])


def join(pieces: list[Array]) -> Array:
    """One path from pieces that each start where the last ended. A joint takes the lower speed."""
    arc = 0.0
    rows = [pieces[0][:1].copy()]
    for piece in pieces:
        rows[-1][-1, SPEED] = min(rows[-1][-1, SPEED], piece[0, SPEED])
        rows.append(piece[1:].copy())
        rows[-1][:, ARC] += arc
        arc = rows[-1][-1, ARC]
    path = np.concatenate(rows)
    path[:, YAW] = np.unwrap(path[:, YAW])
    return path


def places_of(path: Array) -> Points:
    return np.asarray(path[:, EAST] + 1j * path[:, NORTH])


def brake(path: Array, deceleration: float) -> None:
    """Lower the speeds so that each is reached in time."""
    reach = path[:, SPEED] ** 2 + 2 * deceleration * path[:, ARC]
    reach = np.minimum.accumulate(reach[::-1])[::-1] - 2 * deceleration * path[:, ARC]
    path[:, SPEED] = np.sqrt(np.maximum(reach, 0.0))


def duration(path: Array) -> float:
    speeds = (path[1:, SPEED] + path[:-1, SPEED]) / 2
    return float((np.diff(path[:, ARC]) / np.maximum(speeds, 1e-3)).sum())


@kernel
def project(
    path: Array, index: int, east: float, north: float, reach: float, behind: float, ahead: float
) -> tuple[int, float, float, float, float, float, float]:
    """The nearest point within `reach` of segment `index`, so that a crossing is no short cut.

    Returns its segment, its five columns, and the mean curvature from `behind` to `ahead` of it.
    """
    last, origin = len(path) - 2, path[index, ARC]
    share = _share(path, index, east, north)
    if share > 1.0:
        while share > 1.0 and index < last and path[index, ARC] - origin < reach:
            index += 1
            share = _share(path, index, east, north)
    else:
        while share < 0.0 and index > 0 and origin - path[index, ARC] < reach:
            index -= 1
            share = _share(path, index, east, north)
    share = min(max(share, 0.0), 1.0)
    arc = _between(path, index, share, ARC)
    curvature = _yaw_at(path, index, arc + ahead) - _yaw_at(path, index, arc - behind)
    return (
        index,
        arc,
        _between(path, index, share, EAST),
        _between(path, index, share, NORTH),
        _between(path, index, share, YAW),
        _between(path, index, share, SPEED),
        curvature / (ahead + behind),
    )


@kernel
def _share(path: Array, index: int, east: float, north: float) -> float:
    """How far along a segment a position lies: 0 at its start and 1 at its end."""
    dx, dy = path[index + 1, EAST] - path[index, EAST], path[index + 1, NORTH] - path[index, NORTH]
    along = (east - path[index, EAST]) * dx + (north - path[index, NORTH]) * dy
    return float(along / max(dx * dx + dy * dy, 1e-18))


@kernel
def _between(path: Array, index: int, share: float, column: int) -> float:
    return float(path[index, column] + share * (path[index + 1, column] - path[index, column]))


@kernel
def _yaw_at(path: Array, index: int, arc: float) -> float:
    while index < len(path) - 2 and path[index + 1, ARC] < arc:
        index += 1
    while index > 0 and path[index, ARC] > arc:
        index -= 1
    share = (arc - path[index, ARC]) / max(path[index + 1, ARC] - path[index, ARC], 1e-9)
    return _between(path, index, min(max(share, 0.0), 1.0), YAW)
