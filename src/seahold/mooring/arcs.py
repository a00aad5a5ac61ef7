"""Closed forms for a hanging elastic line, in its own vertical plane.

H is the horizontal part of the tension, V its vertical part (positive where the line rises), s the
unstretched length, and w the weight of a metre: `wet` under the surface and `dry` above it.
A name such as x_h is the derivative of x by H.
"""

from __future__ import annotations

import math

from seahold.core.jit import kernel

Three = tuple[float, float, float]

# The stiffness of an end that lifts off is infinite, so it is taken at this height in m.
LIFT_OFF = 1e-7


@kernel
def _arc(h: float, v0: float, s: float, w: float, ea: float) -> tuple[float, float, Three]:
    """The run, the rise, and (x_h, x_v = z_h, z_v) at one weight. Nothing cancels as w nears 0."""
    v1 = v0 + w * s
    t0, t1 = math.sqrt(h * h + v0 * v0), math.sqrt(h * h + v1 * v1)
    # The sinh of asinh(v1 / h) - asinh(v0 / h).
    sinh = w * s * (v0 + v1) / (v1 * t0 + v0 * t1) if v0 * v1 > 0 else (v1 * t0 - v0 * t1) / (h * h)
    turn, slope, give = math.asinh(sinh) / w, (v0 + v1) / (t0 + t1), s / ea
    sag = h * h * sinh / (w * t0 * t1)
    flexibility = (turn - sag + give, -h * s * slope / (t0 * t1), sag + give)
    return h * (turn + give), s * slope + give * (v0 + v1) / 2, flexibility


@kernel
def _gain(h: float, v: float, rise: float, w: float, ea: float) -> float:
    """By how much V² grows over a rise: T + T²/2EA - wz is constant along a line."""
    t = math.sqrt(h * h + v * v)
    stretch = 1 + t / ea
    change = 2 * w * rise / (stretch + math.sqrt(max(stretch * stretch + 2 * w * rise / ea, 0.0)))
    return change * (2 * t + change) if t + change > 0 else -math.inf


@kernel
def follow(
    h: float, v: float, z: float, length: float, wet: float, dry: float, ea: float
) -> tuple[Three, Three, Three, Three]:
    """Follow a line from height z, through the surface if it gets there, with no seabed.

    Gives x, z and V at its far end, and their derivatives by H, by the first V and the first z.
    """
    x, x_h, x_v, x_z = 0.0, 0.0, 0.0, 0.0
    z_h, z_v, z_z = 0.0, 0.0, 1.0
    v_h, v_v, v_z = 0.0, 1.0, 0.0
    in_air = z > 0 or (z == 0 and v >= 0)
    for _ in range(3):
        w = dry if in_air else wet
        s = length
        gain = _gain(h, v, -z, w, ea)
        if v * v + gain > 0:
            there = math.sqrt(v * v + gain) * (-1.0 if in_air else 1.0)
            to_surface = gain / (w * (there + v)) if there * v > 0 else (there - v) / w
            if 0 < to_surface < length:
                s = to_surface
        run, rise, (xh, xv, zv) = _arc(h, v, s, w, ea)
        x, z, v = x + run, z + rise, v + w * s
        x_h, x_v, x_z = x_h + xh + xv * v_h, x_v + xv * v_v, x_z + xv * v_z
        z_h, z_v, z_z = z_h + xv + zv * v_h, z_v + zv * v_v, z_z + zv * v_z
        if s == length:
            break
        # Raising the line here moves some of it out of the water.
        jump = (dry - wet) / (abs(v) * (1 / math.sqrt(h * h + v * v) + 1 / ea))
        v_h, v_v, v_z = v_h + jump * z_h, v_v + jump * z_v, v_z + jump * z_z
        z, length, in_air = 0.0, length - s, not in_air
    return (x, z, v), (x_h, z_h, v_h), (x_v, z_v, v_v), (x_z, z_z, v_z)


@kernel
def climb(
    h: float, first: float, w_first: float, second: float, w_second: float, ea: float
) -> tuple[Three, Three, Three]:
    """A line that starts level, and rises by `first` at one weight and by `second` at another.

    Gives its s, x and V, and their derivatives by H and by the height of its end.
    """
    if first <= 0:
        lift = math.sqrt(h * w_first / (2 * LIFT_OFF)) + w_first
        return (0.0, 0.0, 0.0), (0.0, 0.0, 0.0), (0.0, 0.0, lift)
    s, x, v, s_h, x_h, v_h = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
    rise, w = first, w_first
    while True:
        gain = _gain(h, v, rise, w, ea)
        top = math.sqrt(v * v + gain)
        part = gain / (w * (top + v))
        run, _, (xh, xv, zv) = _arc(h, v, part, w, ea)
        s_z = 1 / (top * (1 / math.sqrt(h * h + top * top) + 1 / ea))
        part_h = -(xv + zv * v_h) * s_z
        s, x, v = s + part, x + run, top
        x_h += xh + xv * v_h + h / top * part_h / s_z
        s_h, v_h = s_h + part_h, v_h + w * part_h
        if second <= 0:
            return (s, x, v), (s_h, x_h, v_h), (s_z, h / top, w * s_z)
        rise, w, second = second, w_second, 0.0
