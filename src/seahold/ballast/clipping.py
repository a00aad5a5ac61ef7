"""Exact integrals over the part of a triangle mesh that lies below a plane.

By the divergence theorem, with fields that vanish on the plane: the cut needs no cap, and the
mesh may be open above it. `axes` holds the earth's axes as rows, in the mesh's frame, and `level`
is the plane's height along the last. Each triangle counts `shares` times; less than zero takes
a flooded space away.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from seahold.core.jit import kernel
from seahold.core.signals import Array

Indices = NDArray[np.int64]
Point = tuple[float, float, float]

LEVEL, VOLUME, X, Y, Z, AREA, AREA_X, AREA_Y, AREA_XX, AREA_YY, AREA_XY, WETTED, SUMS = range(13)
"""What `cut` gives: the volume and the waterplane, with their moments about the earth's origin."""


@kernel
def _turned(triangles: Array, face: int, corner: int, axes: Array, level: float) -> Point:
    x, y, z = triangles[face, corner, 0], triangles[face, corner, 1], triangles[face, corner, 2]
    return (
        axes[0, 0] * x + axes[0, 1] * y + axes[0, 2] * z,
        axes[1, 0] * x + axes[1, 1] * y + axes[1, 2] * z,
        axes[2, 0] * x + axes[2, 1] * y + axes[2, 2] * z - level,
    )


@kernel
def _between(a: Point, b: Point, t: float) -> Point:
    return a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1]), a[2] + t * (b[2] - a[2])


@kernel
def _split(
    a: Point, b: Point, c: Point, ha: float, hb: float, hc: float
) -> tuple[float, float, Point, Point, Point]:
    """The part where h < 0, as so many times the whole, plus so many times a corner of it."""
    below = int(ha < 0) + int(hb < 0) + int(hc < 0)
    if below == 0 or below == 3:
        return below / 3, 0.0, a, b, c
    if (hb < 0) == (below == 1):
        a, b, c, ha, hb, hc = b, c, a, hb, hc, ha
    elif (hc < 0) == (below == 1):
        a, b, c, ha, hb, hc = c, a, b, hc, ha, hb
    p, q = _between(a, b, ha / (ha - hb)), _between(a, c, ha / (ha - hc))
    return below - 1.0, 3.0 - 2 * below, a, p, q


@kernel
def _shadow(a: Point, b: Point, c: Point) -> float:
    """Area seen from above; less than zero for a face that looks down."""
    return 0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))


@kernel
def cut(triangles: Array, shares: Array, axes: Array, level: float, out: Array) -> None:
    volume = mx = my = mz = area = ax = ay = axx = ayy = axy = wetted = 0.0
    for face in range(len(triangles)):
        a = _turned(triangles, face, 0, axes, level)
        b = _turned(triangles, face, 1, axes, level)
        c = _turned(triangles, face, 2, axes, level)
        if a[2] >= 0 and b[2] >= 0 and c[2] >= 0:
            continue
        whole, corner, p, q, r = _split(a, b, c, a[2], b[2], c[2])
        for times in (whole, corner):
            if times != 0:
                shadow = _shadow(a, b, c)
                s = times * shares[face] * shadow
                x, y, h = a[0] + b[0] + c[0], a[1] + b[1] + c[1], a[2] + b[2] + c[2]
                volume += s * h
                mx += s * (a[0] * a[2] + b[0] * b[2] + c[0] * c[2] + x * h)
                my += s * (a[1] * a[2] + b[1] * b[2] + c[1] * c[2] + y * h)
                mz += s * (a[2] * a[2] + b[2] * b[2] + c[2] * c[2] + h * h)
                area -= s
                ax -= s * x
                ay -= s * y
                axx -= s * (a[0] * a[0] + b[0] * b[0] + c[0] * c[0] + x * x)
                ayy -= s * (a[1] * a[1] + b[1] * b[1] + c[1] * c[1] + y * y)
                axy -= s * (a[0] * a[1] + b[0] * b[1] + c[0] * c[1] + x * y)
                nx = (b[1] - a[1]) * (c[2] - a[2]) - (b[2] - a[2]) * (c[1] - a[1])
                ny = (b[2] - a[2]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[2] - a[2])
                if shares[face] > 0:
                    wetted += times * math.sqrt(0.25 * (nx * nx + ny * ny) + shadow * shadow)
            a, b, c = p, q, r
    out[LEVEL], out[VOLUME], out[WETTED] = level, volume / 3, wetted
    out[X], out[Y], out[Z] = mx / 12, my / 12, mz / 24 + level * volume / 3
    out[AREA], out[AREA_X], out[AREA_Y] = area, ax / 3, ay / 3
    out[AREA_XX], out[AREA_YY], out[AREA_XY] = axx / 12, ayy / 12, axy / 12


@kernel
def fill(
    triangles: Array,
    shares: Array,
    bounds: Array,
    axes: Array,
    volume: float,
    guess: float,
    out: Array,
) -> None:
    """`cut` at the level below which there is `volume`: Newton's method, kept within `bounds`."""
    low = high = 0.0
    for axis in range(3):
        one, other = axes[2, axis] * bounds[0, axis], axes[2, axis] * bounds[1, axis]
        low, high = low + min(one, other), high + max(one, other)
    level = guess if low < guess < high else 0.5 * (low + high)
    precision = 1e-12 * (high - low)
    for _ in range(100):
        cut(triangles, shares, axes, level, out)
        excess = out[VOLUME] - volume
        if abs(excess) <= precision * out[AREA] or high - low <= precision:
            return
        if excess > 0:
            high = level
        else:
            low = level
        level -= excess / out[AREA]
        if not low < level < high:
            level = 0.5 * (low + high)


@kernel
def fill_each(
    triangles: Array,
    shares: Array,
    bounds: Array,
    starts: Indices,
    which: Indices,
    axes: Array,
    volumes: Array,
    out: Array,
) -> None:
    """`fill` for the solids `which`, of many that are packed together. A row of `out` for each."""
    for k in which:
        own = slice(starts[k], starts[k + 1])
        fill(triangles[own], shares[own], bounds[k], axes, volumes[k], math.nan, out[k])


@kernel
def cut_aft(
    triangles: Array, shares: Array, axes: Array, level: float, stations: Array, out: Array
) -> None:
    """Adds to the rows of `out` what lies aft of each station, along the first of `axes`.

    They are the volume, its moment about the station, and the same two for the waterplane.
    """
    for face in range(len(triangles)):
        a = _turned(triangles, face, 0, axes, level)
        b = _turned(triangles, face, 1, axes, level)
        c = _turned(triangles, face, 2, axes, level)
        whole, corner, p, q, r = _split(a, b, c, a[2], b[2], c[2])
        for times in (whole, corner):
            if times != 0 and _shadow(a, b, c) != 0:
                _add_aft(a, b, c, times * shares[face], stations, out)
            a, b, c = p, q, r


@kernel
def _add_aft(a: Point, b: Point, c: Point, share: float, stations: Array, out: Array) -> None:
    for k in range(len(stations) - 1, -1, -1):
        at = stations[k]
        whole, corner, p, q, r = _split(a, b, c, a[0] - at, b[0] - at, c[0] - at)
        if whole == 0 and corner == 0:
            return
        u, v, w = a, b, c
        for times in (whole, corner):
            if times != 0:
                s = times * share * _shadow(u, v, w)
                x, h = u[0] + v[0] + w[0], u[2] + v[2] + w[2]
                out[0, k] += s * h / 3
                out[1, k] += s * (4 * at * h - u[0] * u[2] - v[0] * v[2] - w[0] * w[2] - x * h) / 12
                out[2, k] -= s
                out[3, k] -= s * (at - x / 3)
            u, v, w = p, q, r


@kernel
def count_around(triangles: Array, points: Array, out: Array) -> None:
    """Adds to `out` how many bodies hold each point, by the faces that lie right below it."""
    for face in range(len(triangles)):
        a = (triangles[face, 0, 0], triangles[face, 0, 1], triangles[face, 0, 2])
        b = (triangles[face, 1, 0], triangles[face, 1, 1], triangles[face, 1, 2])
        c = (triangles[face, 2, 0], triangles[face, 2, 1], triangles[face, 2, 2])
        area, aft, fore = _shadow(a, b, c), min(a[0], b[0], c[0]), max(a[0], b[0], c[0])
        for k in range(len(points) if area != 0 else 0):
            if aft <= points[k, 0] <= fore:
                p = (points[k, 0], points[k, 1], points[k, 2])
                u, v = _shadow(p, b, c) / area, _shadow(a, p, c) / area
                if min(u, v, 1 - u - v) > 0 and u * a[2] + v * b[2] + (1 - u - v) * c[2] < p[2]:
                    out[k] += 1.0 if area < 0 else -1.0
