"""Three-by-three algebra on tuples, which kernels keep in registers."""

from __future__ import annotations

import math
from typing import Any

from seahold.core.jit import kernel
from seahold.vessel.model import Triple

Symmetric = tuple[Triple, Triple]
"""A matrix's diagonal, and its xy, xn and yn entries."""


@kernel
def dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def plus_outer(matrix: Symmetric, weight: float, b: Triple) -> Symmetric:
    """`matrix` + `weight` b bᵀ."""
    (xx, yy, nn), (xy, xn, yn) = matrix
    x, y, n = weight * b[0], weight * b[1], weight * b[2]
    return (xx + x * b[0], yy + y * b[1], nn + n * b[2]), (
        xy + x * b[1],
        xn + x * b[2],
        yn + y * b[2],
    )


@kernel
def column(unit: Any, azimuth: float, arm: float) -> Triple:
    """The wrench of a unit of thrust without losses. Its moment is divided by `arm`."""
    cos, sin = math.cos(azimuth), math.sin(azimuth)
    return cos, sin, (unit.x * sin - unit.y * cos) / arm


@kernel
def plus_thruster(
    gram: Symmetric, unit: Any, azimuth: float, turns: bool, weight: float, arm: float
) -> Symmetric:
    """Add a thruster to B W Bᵀ, with a second column if it `turns`."""
    x, y, n = column(unit, azimuth, arm)
    gram = plus_outer(gram, weight, (x, y, n))
    return plus_outer(gram, weight * turns, (-y, x, (unit.x * x + unit.y * y) / arm))


@kernel
def solve(matrix: Symmetric, right: Triple) -> Triple:
    """x in A x = `right`, for a positive definite A."""
    diagonal, off = matrix
    tiny = 1e-14 * (diagonal[0] + diagonal[1] + diagonal[2])
    first = diagonal[0] + tiny
    l10, l20 = off[0] / first, off[1] / first
    second = max(diagonal[1] - l10 * off[0], tiny)
    l21 = (off[2] - l20 * off[0]) / second
    third = max(diagonal[2] - l20 * off[1] - l21 * l21 * second, tiny)
    y = right[1] - l10 * right[0]
    n = (right[2] - l20 * right[0] - l21 * y) / third
    y = y / second - l21 * n
    return right[0] / first - l10 * y - l20 * n, y, n


@kernel
def times(matrix: Symmetric, b: Triple) -> Triple:
    (xx, yy, nn), (xy, xn, yn) = matrix
    return dot((xx, xy, xn), b), dot((xy, yy, yn), b), dot((xn, yn, nn), b)
