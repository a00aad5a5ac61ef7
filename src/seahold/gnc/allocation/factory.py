"""Builds an allocator by its name."""

from __future__ import annotations

from typing import get_args

from seahold.core.errors import InputError, suggest
from seahold.gnc.allocation.base import Allocator
from seahold.gnc.allocation.methods import Method
from seahold.vessel.description import Vessel
from seahold.vessel.interactions import Interactions


def make_allocator(vessel: Vessel, method: Method, step_s: float) -> Allocator:
    """`step_s` is the usual time between demands."""
    if method not in get_args(Method):
        raise InputError(f"there is no allocator '{method}'. {suggest(method, get_args(Method))}")
    if method == "yaw-first":
        from seahold.gnc.allocation.yaw_first import YawFirstAllocator

        return YawFirstAllocator(vessel, step_s)
    if method != "sqp":
        lossless = Interactions(tables=False, inflow=False)
        vessel = vessel.model_copy(update={"interactions": lossless})
    if method in ("sqp", "blind"):
        from seahold.gnc.allocation.sqp import SqpAllocator

        return SqpAllocator(vessel, step_s)
    from seahold.gnc.allocation.pseudo_inverse import PseudoInverseAllocator

    return PseudoInverseAllocator(vessel, step_s, zones=method == "zones")
