"""The stack: every block, in the order in which a step runs them."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from seahold.stack.block import Block
    from seahold.stack.setup import Setup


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


def block_class(name: str) -> type[Block]:
    """It is imported only now, so that a node loads no other node's libraries."""
    module, _, attribute = BLOCKS[name].source.partition(".")
    found: type[Block] = getattr(
        importlib.import_module(f"seahold.stack.blocks.{module}"), attribute
    )
    return found


def blocks_for(dp: bool) -> list[str]:
    return [name for name, entry in BLOCKS.items() if entry.dp in (None, dp)]


def running(setup: Setup) -> list[str]:
    """The blocks of this vessel that its user has not left out."""
    return [name for name in blocks_for(bool(setup.vessel.dp)) if name not in setup.left_out]
