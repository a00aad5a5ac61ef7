"""The check that keeps NaN away from thrusters and the filter."""

from __future__ import annotations

import math

from seahold.core.signals import Array


def all_finite(values: Array) -> bool:
    """Also false for a number so large that no thruster could mean it."""
    return math.hypot(*values.ravel().tolist()) < 1e15


def size(value: complex) -> float:
    """`abs`, for a number that may be NaN. On one, CPython's own can raise OverflowError."""
    return math.hypot(value.real, value.imag)
