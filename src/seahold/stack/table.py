"""The stack: every block, in the order in which a step runs them."""

from __future__ import annotations

from typing import NamedTuple


class Entry(NamedTuple):
    """A block's class, as `module.Class` within `stack.blocks`, and the vessels that run it."""

    source: str
    dp: bool | None = None
    """True for DP vessels alone, False for the others alone, and None for all."""


BLOCKS = {
    "navigation": Entry("navigation.Navigation"),
    "supervisor": Entry("supervisor.Supervision"),
    "guidance": Entry("guidance.Guidance"),
    "kinematic_controller": Entry("controllers.KinematicControl", dp=False),
    "dynamic_controller": Entry("controllers.DynamicControl", dp=False),
    "dp_controller": Entry("controllers.PositionControl", dp=True),
    "allocator": Entry("allocator.Allocation"),
}


def blocks_for(dp: bool) -> list[str]:
    return [name for name, entry in BLOCKS.items() if entry.dp in (None, dp)]
