"""Guidance as a node: it plans in the background, and calls a user's sampler."""

from __future__ import annotations

import sys
import time
from concurrent.futures import ThreadPoolExecutor

from seahold.core.timing import Every
from seahold.gnc.guidance.guidance import PathGuidance
from seahold.ros.block_node import BlockNode
from seahold.ros.sampling import ServiceSampler
from seahold.stack.blocks.guidance import Guidance

_TURN_S = 0.0005  # How long the planner's thread may keep the loop's from the interpreter.
_LOOK_S = 0.1  # Between looks for a sampler.


class Node(BlockNode):
    """In lock-step the plant waits for a route, so it is planned at once."""

    block: Guidance

    def __init__(self, name: str) -> None:
        super().__init__(name)
        if isinstance(guide := self.block.guide, PathGuidance) and not self.lockstep:
            guide.router.executor = ThreadPoolExecutor(1, "planner")
            sys.setswitchinterval(_TURN_S)
        self._sampler = ServiceSampler(self, self.block.itinerary)
        self.block.obstacle = self._sampler.tend()
        self._looks = Every(_LOOK_S)

    def tend(self) -> float:
        if self._looks.due(time.monotonic()):
            self.block.obstacle = self._sampler.tend()
        return super().tend()
