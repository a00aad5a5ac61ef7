"""Navigation as a node: it also publishes the vessel's transforms."""

from __future__ import annotations

from seahold.ros.block_node import BlockNode
from seahold.ros.transforms import Transforms
from seahold.stack.topics import ODOM


class Node(BlockNode):
    """Each estimate goes to `/tf` too, where ROS has that."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.bus.listen(ODOM, Transforms(self).send)
