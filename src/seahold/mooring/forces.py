"""The net forces on a mooring's free points and its vessel, and their stiffness matrix.

The coordinates are x, y and z of each free point, then the vessel's east, north and yaw. Yaw is
multiplied by a lever arm, so that every coordinate is in metres and every force in newtons.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Array
from seahold.mooring.catenary import hang

POINT = np.dtype(
    [
        ("index", np.int64),  # Of its first coordinate: the vessel's for a fairlead, or FIXED.
        ("local", np.float64, 3),  # A fairlead's place on the vessel.
        ("at", np.float64, 3),
        ("carried", np.int64),  # By a line that is not broken.
        ("first", np.int64),  # The points at the ends of a joint's line. Equal for other points.
        ("last", np.int64),
        ("weight", np.float64),
        ("buoyancy", np.float64),
        ("height", np.float64),  # Over which the buoyancy is lost at the surface.
    ],
    align=True,
)
COORDINATE = np.dtype(
    [
        ("value", np.float64),
        ("force", np.float64),
        ("stride", np.float64),  # The longest sensible step.
        ("coupled", np.int64),  # No free coordinate from here on is tied to this or an earlier one.
        ("held", np.int64),
        ("start", np.float64),
        ("step", np.float64),
    ],
    align=True,
)
FIXED = -1


@kernel
def _place(points: Any, state: Any, k: Array, arm: float) -> None:
    """Put the points where the coordinates say, and load the free ones with what they carry."""
    body = len(state) - 3
    cos, sin = math.cos(state[body + 2].value / arm), math.sin(state[body + 2].value / arm)
    for point in points:
        i = point.index
        if i == body:
            point.at[0] = state[i].value + cos * point.local[0] - sin * point.local[1]
            point.at[1] = state[i + 1].value + sin * point.local[0] + cos * point.local[1]
        elif i != FIXED:
            for axis in range(3):
                point.at[axis] = state[i + axis].value
            state[i + 2].force = -point.weight * point.carried
            if point.buoyancy * point.carried > 0:
                under = 0.5 - point.at[2] / point.height
                state[i + 2].force += point.buoyancy * min(max(under, 0.0), 1.0)
                if 0 <= under <= 1:
                    k[i + 2, i + 2] += point.buoyancy / point.height
    # In balance a line lies in one vertical plane. Swinging its joints into it saves many steps.
    for point in points:
        if point.first != point.last and point.carried:
            first, last = points[point.first].at, points[point.last].at
            dx, dy = last[0] - first[0], last[1] - first[1]
            out = (point.at[0] - first[0]) ** 2 + (point.at[1] - first[1]) ** 2
            share = math.sqrt(out / (dx * dx + dy * dy))
            if share < math.inf:
                point.at[0] = state[point.index].value = first[0] + share * dx
                point.at[1] = state[point.index + 1].value = first[1] + share * dy


@kernel
def assemble(
    points: Any, lines: Any, state: Any, k: Array, depth: float, arm: float, rough: bool
) -> float:
    """Set each coordinate's force, and `k`. Gives the largest line force, or NaN on failure."""
    body = len(state) - 3
    for i in range(body + 3):
        state[i].force = 0.0
        for j in range(i, state[i].coupled):
            k[i, j] = k[j, i] = 0.0
        for j in range(body, body + 3):
            k[i, j] = k[j, i] = 0.0

    _place(points, state, k, arm)
    east, north = state[body].value, state[body + 1].value

    # How each coordinate of a segment's ends changes its span, z_a, z_b and its plane.
    moves = np.empty((6, 4))
    where = np.empty(6, np.int64)
    largest = 0.0
    for line in lines:
        if not line.intact:
            continue
        a, b = points[line.a].at, points[line.b].at
        dx, dy = b[0] - a[0], b[1] - a[1]
        span = math.sqrt(dx * dx + dy * dy)
        own, f = line.stiffness, line.forecast
        expected = f[0] + f[1] * dx + f[2] * dy + f[3] * a[2] + f[4] * b[2] if rough else 0.0
        if not hang(line, span, a[2], b[2], depth, expected):
            return math.nan
        f[0] = line.h - own[0, 0] * span - own[0, 1] * a[2] - own[0, 2] * b[2]
        f[1], f[2], f[3], f[4] = own[0, 0] * dx / span, own[0, 0] * dy / span, own[0, 1], own[0, 2]
        largest = max(largest, line.h, abs(line.down_a), abs(line.down_b))
        count = 0
        for end in range(2):
            point = points[line.b if end else line.a]
            if point.index == FIXED:
                continue
            sign = 1.0 if end else -1.0
            ex, ey = (sign * dx / span, sign * dy / span) if span > 0 else (sign, 0.0)
            for axis in range(3):
                where[count + axis] = point.index + axis
                moves[count + axis, 1] = moves[count + axis, 2] = 0.0
            moves[count, 0], moves[count, 3] = ex, -ey
            moves[count + 1, 0], moves[count + 1, 3] = ey, ex
            if point.index == body:
                rx, ry = (point.at[0] - east) / arm, (point.at[1] - north) / arm
                moves[count + 2, 0], moves[count + 2, 3] = rx * ey - ry * ex, rx * ex + ry * ey
                k[body + 2, body + 2] -= line.h * moves[count + 2, 3] / arm
            else:
                moves[count + 2, 0] = moves[count + 2, 3] = 0.0
                moves[count + 2, 1 + end] = 1.0
            count += 3
        for i in range(count):
            span_i, a_i, b_i = moves[i, 0], moves[i, 1], moves[i, 2]
            state[where[i]].force -= line.h * span_i + line.down_a * a_i + line.down_b * b_i
            by_span = span_i * own[0, 0] + a_i * own[1, 0] + b_i * own[2, 0]
            by_a = span_i * own[0, 1] + a_i * own[1, 1] + b_i * own[2, 1]
            by_b = span_i * own[0, 2] + a_i * own[1, 2] + b_i * own[2, 2]
            across = line.across * moves[i, 3]
            for j in range(count):
                in_plane = by_span * moves[j, 0] + by_a * moves[j, 1] + by_b * moves[j, 2]
                k[where[i], where[j]] += in_plane + across * moves[j, 3]
    return largest


@kernel
def eliminate(state: Any, k: Array, last: int, least: float) -> None:
    """Gaussian elimination of the coordinates before `last` that are not held, and of `step`.

    Lines are tied to each other only through the vessel, so the work grows as their number does.
    After the free points, the last three rows and columns of `k` are the vessel's stiffness.
    A pivot is made positive, which turns a step towards an unstable balance into one away from it.
    """
    body = len(state) - 3
    for p in range(last):
        if state[p].held:
            continue
        k[p, p] = max(abs(k[p, p]), least)
        near, far = state[p].coupled, max(body, p + 1)
        i = p + 1 if p + 1 < near else far
        while i < body + 3:
            factor = k[i, p] / k[p, p]
            if factor != 0:
                state[i].step -= factor * state[p].step
                for j in range(p + 1, near):
                    k[i, j] -= factor * k[p, j]
                for j in range(far, body + 3):
                    k[i, j] -= factor * k[p, j]
            i = far if i + 1 == near else i + 1


@kernel
def substitute(state: Any, k: Array) -> None:
    """Finish the solution for `step`, once every coordinate has been eliminated."""
    body = len(state) - 3
    for p in range(body + 2, -1, -1):
        rest = state[p].step
        for j in range(p + 1, state[p].coupled):
            rest -= k[p, j] * state[j].step
        for j in range(max(body, p + 1), body + 3):
            rest -= k[p, j] * state[j].step
        state[p].step = 0.0 if state[p].held else rest / k[p, p]
