"""The supervisor as a node: it also watches the other nodes' heartbeats."""

from __future__ import annotations

import time
from dataclasses import replace

from seahold.ros.block_node import BlockNode
from seahold.ros.heartbeat import Roll
from seahold.stack import table
from seahold.stack.block import Options
from seahold.stack.blocks.supervisor import Supervision

_ROLL_CALL_S = 0.1


class Node(BlockNode):
    """It sends no heartbeat: guidance and the allocator watch its orders instead."""

    vital = False
    block: Supervision

    def __init__(self, name: str) -> None:
        super().__init__(name)
        others = [block for block in table.running(self.setup) if block != name]
        meaning = "The nodes without which the vessel may not be armed."
        self._roll = Roll(self, filter(None, self.setting("watch", others or [""], meaning)))
        self._roll_due = 0.0

    def options(self) -> Options:
        armed = self.setting("armed", False, "Start in mode auto. This is for simulations only.")
        meaning = "The vessel behind the drivers is simulated, though the clock is the wall's."
        simulated = self.setting("rehearsal", False, meaning) or self.simulated
        return replace(super().options(), armed=armed and self.simulated, simulated=simulated)

    def tend(self) -> float:
        if time.monotonic() >= self._roll_due:
            self._call_the_roll()
        return super().tend()

    def serve(self, service: str) -> tuple[bool, str]:
        if service == "disarm":
            self._roll.excuse()
        self._call_the_roll()
        return super().serve(service)

    def _call_the_roll(self) -> None:
        self._roll_due, silent = time.monotonic() + _ROLL_CALL_S, self._roll.silent()
        if self.has_time:
            self.block.miss(self.now(), silent)
