"""One segment between two given ends: its end forces, their derivatives, and its shape.

At a given horizontal tension H, a segment either rests along part of its length (on the seabed,
or on the surface if it floats) or hangs clear. Either way its span grows with H, so one bracketed
search for H covers slack, taut, vertical and buoyant lines.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Array
from seahold.mooring.arcs import Three, climb, follow

SEGMENT = np.dtype(
    [
        *((name, np.int64) for name in ("a", "b", "intact")),
        *((name, np.float64) for name in ("length", "ea", "wet", "dry", "friction")),
        # The state, from which the next search starts. `down_a` is the downward pull on end A,
        # `laid` the length that rests, and `hung_a` the length between that and end A.
        *((name, np.float64) for name in ("h", "down_a", "down_b", "laid", "hung_a", "across")),
        # The derivatives of (h, down_a, down_b) by (span, z_a, z_b).
        ("stiffness", np.float64, (3, 3)),
        # H as a linear function of the ends: a constant, and factors of dx, dy, z_a and z_b.
        ("forecast", np.float64, 5),
    ],
    align=True,
)
LEAST_WEIGHT = 1e-6  # N/m: a weightless line has no one shape.
LEAST_TENSION = 1e-9  # As a share of the segment's weight.
LEAST_PULLED = 0.02  # Of what rests, or friction would make a line on the seabed rigid.
ROUNDING = 1e-15

# The span, down_a and down_b at one H, and their derivatives by H, by z_a and by z_b.
Reach = tuple[Three, Three, Three, Three]


@kernel
def _branch(line: Any, h: float, z: float, depth: float) -> tuple[Three, Three, Three]:
    """As `climb`, from where the line can rest to an end at z."""
    wet, dry = line.wet, line.dry
    if wet > 0:
        return climb(h, min(z, 0.0) + depth, wet, z, dry, line.ea)
    if z >= 0:
        return climb(h, z, dry, 0.0, dry, line.ea)
    (s, x, v), (s_h, x_h, v_h), (s_z, x_z, v_z) = climb(h, -z, -wet, 0.0, dry, line.ea)
    return (s, x, -v), (s_h, x_h, -v_h), (-s_z, -x_z, v_z)


@kernel
def _hanging(line: Any, h: float, z_a: float, z_b: float) -> Reach:
    """Find the V at end A that brings a free line to the height of end B."""
    weight = max(abs(line.wet), line.dry) * line.length
    high = weight + line.ea * abs(z_b - z_a) / line.length
    low, scale = -high, h + abs(line.wet) * line.length
    v, last = min(max(-line.down_a, low), high), math.inf
    for _ in range(200):
        end, by_h, by_v, by_z = follow(h, v, z_a, line.length, line.wet, line.dry, line.ea)
        miss = z_b - end[1]
        step = miss / by_v[1]
        if abs(miss) < ROUNDING * (line.length + abs(z_b)) or (
            abs(step) < 1e-7 * (scale + abs(v)) and abs(miss) < 1e-7 * line.length
        ):
            break
        low, high = (v, high) if miss > 0 else (low, v)
        if not low < v + step < high or abs(miss) > 0.7 * last:
            step = scale * math.sinh((math.asinh(low / scale) + math.asinh(high / scale)) / 2) - v
            miss = math.inf
        v, last = v + step, abs(miss)
    x_v, z_v, v_v = by_v
    v_h, v_a, v_b = -by_h[1] / z_v, -by_z[1] / z_v, 1 / z_v
    return (
        (end[0] + x_v * step, -v - step, end[2] + v_v * step),
        (by_h[0] + x_v * v_h, -v_h, by_h[2] + v_v * v_h),
        (by_z[0] + x_v * v_a, -v_a, by_z[2] + v_v * v_a),
        (x_v * v_b, -v_b, v_v * v_b),
    )


@kernel
def _reach(line: Any, h: float, z_a: float, z_b: float, depth: float) -> Reach:
    line.laid = 0.0
    if line.wet > 0 and min(z_a, z_b) + depth > 2 * line.length:
        return _hanging(line, h, z_a, z_b)
    a, a_h, a_z = _branch(line, h, z_a, depth)
    b, b_h, b_z = _branch(line, h, z_b, depth)
    laid = line.length - a[0] - b[0]
    if laid < 0:
        return _hanging(line, h, z_a, z_b)
    line.laid, line.hung_a = laid, a[0]
    grip = line.friction * line.wet
    pulled = laid if grip * laid <= h else max(h / grip, LEAST_PULLED * laid)
    span = a[1] + b[1] + laid + (h - grip * pulled / 2) * pulled / line.ea
    by_laid = 1 + max(h - grip * pulled, 0.0) / line.ea
    return (
        (span, a[2], b[2]),
        (a_h[1] + b_h[1] - by_laid * (a_h[0] + b_h[0]) + pulled / line.ea, a_h[2], b_h[2]),
        (a_z[1] - by_laid * a_z[0], a_z[2], 0.0),
        (b_z[1] - by_laid * b_z[0], 0.0, b_z[2]),
    )


@kernel
def _first_guess(line: Any, span: float, rise: float) -> float:
    """H for a shallow inextensible catenary, or for a straight spring."""
    chord = math.sqrt(span * span + rise * rise)
    shape = 0.2
    if chord < line.length:
        shape = max(math.sqrt(3 * (line.length**2 - chord**2)) / span, shape)
    spring = line.ea * (chord / line.length - 1) * span / chord
    return float(max(abs(line.wet) * span / (2 * shape), spring))


@kernel
def hang(line: Any, span: float, z_a: float, z_b: float, depth: float, expected: float) -> bool:
    """Bring the state of `line`, a SEGMENT, to these ends. False if the search failed.

    If the `expected` H is positive, the state may be just the tangent there.
    """
    least = LEAST_TENSION * abs(line.wet) * line.length
    h, low, high = max(expected if expected > 0 else line.h, least), 0.0, math.inf
    found = loose = False
    for count in range(200):
        at, by_h, by_a, by_b = _reach(line, h, z_a, z_b, depth)
        miss = span - at[0]
        step = miss / by_h[0]
        loose = h == least and miss <= ROUNDING * line.length
        found = loose or abs(step) < 1e-6 * h or abs(miss) < ROUNDING * line.length
        found |= expected > least
        if found:
            break
        low, high = (h, high) if miss > 0 else (low, h)
        if h == least:
            new = max(_first_guess(line, span, z_b - z_a), 2 * least)
        else:
            new = max(h + step if step > -0.8 * h else h * min(0.2, math.exp(step / h)), least)
        if not low < new < high or (count > 12 and count % 2 == 0 and high < math.inf):
            new = math.sqrt(max(low, least) * high) if high < math.inf else 2 * h
        line.down_a = at[1] + by_h[1] * (new - h) if abs(new - h) < h else at[1]
        h = new

    along = 1 / by_h[0]
    if loose:  # Heaped up where it rests, or plumb.
        step = 0.0
        along = line.across = 0.0 if line.laid > 0 else h / at[0]
        line.h = along * span
    else:
        line.h = h + step if expected > least else max(h + step, 0.0)
        line.across = (h if expected > 0 else line.h) / max(span, at[0])
    line.down_a, line.down_b = at[1] + by_h[1] * step, at[2] + by_h[2] * step
    k = line.stiffness
    k[0, 0], k[0, 1], k[0, 2] = along, -along * by_a[0], -along * by_b[0]
    for row in range(1, 3):
        k[row, 0] = by_h[row] * along
        k[row, 1] = by_a[row] + by_h[row] * k[0, 1]
        k[row, 2] = by_b[row] + by_h[row] * k[0, 2]
    return found


@kernel
def trace(line: Any, span: float, z_a: float, z_b: float, shape: Array) -> None:
    """Fill `shape` with the run from end A and the z of points along a line that has been hung."""
    h = max(line.h, LEAST_TENSION * abs(line.wet) * line.length)
    wet, dry, ea, count = line.wet, line.dry, line.ea, len(shape)
    hung_a = line.hung_a if line.laid > 0 else line.length
    hung_b = line.length - line.laid - hung_a
    # What rests is straight, so the points go to the parts that hang.
    from_a = count
    if line.laid > 0:
        from_a = 1 + round((count - 2) * hung_a / max(hung_a + hung_b, 1e-12))
    for index in range(count):
        if index < from_a:
            s = hung_a * index / max(from_a - 1, 1)
            x, z, _ = follow(h, -line.down_a, z_a, s, wet, dry, ea)[0]
        else:
            s = hung_b * (count - 1 - index) / max(count - 1 - from_a, 1)
            x, z, _ = follow(h, -line.down_b, z_b, s, wet, dry, ea)[0]
            x = span - x
        shape[index, 0], shape[index, 1] = x, z
