"""A check that runs on every command, where numpy's own would cost more than the step."""

from __future__ import annotations

from seahold.core.jit import kernel
from seahold.core.signals import Array


@kernel
def all_finite(values: Array) -> bool:
    """Also false for a number so large that no thruster could mean it."""
    finite = True
    for value in values.flat:
        finite &= bool(abs(value) < 1e15)
    return finite
