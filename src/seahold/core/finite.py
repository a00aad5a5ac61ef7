"""The check that keeps NaN away from thrusters and the filter."""

from __future__ import annotations

import math

from seahold.core.signals import Array


def all_finite(values: Array) -> bool:
    """Also false for a number so large that no thruster could mean it."""
    return math.hypot(*values.ravel().tolist()) < 1e15
