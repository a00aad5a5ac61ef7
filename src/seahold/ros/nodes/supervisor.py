"""The supervisor as a node: it also watches the other nodes' heartbeats."""

from __future__ import annotations

import time
from dataclasses import replace

from seahold.ros.block_node import BlockNode
from seahold.ros.heartbeat import Watchlist
from seahold.stack.block import Options
from seahold.stack.blocks.supervisor import Supervision

_WATCH_S = 0.1


class Node(BlockNode):
    """It sends no heartbeat: guidance and the allocator watch its orders instead."""

    vital = False
    block: Supervision

    def __init__(self, name: str) -> None:
        super().__init__(name)
        others = [block for block in self.setup.blocks if block != name]
        meaning = "The nodes without which the vessel may not be armed."
        self._watchlist = Watchlist(
            self, filter(None, self.setting("watch", others or [""], meaning))
        )
        self._watch_due = 0.0

    def options(self) -> Options:
        armed = self.setting("armed", False, "Start in mode auto. This is for simulations only.")
        meaning = "The vessel behind the drivers is simulated, though the clock is the wall's."
        simulated = self.setting("rehearsal", False, meaning) or self.simulated
        return replace(super().options(), armed=armed and self.simulated, simulated=simulated)

    def tend(self) -> float:
        if time.monotonic() >= self._watch_due:
            self._check_heartbeats()
        return super().tend()

    def serve(self, service: str) -> tuple[bool, str]:
        if service == "disarm":
            self._watchlist.excuse()
        self._check_heartbeats()
        return super().serve(service)

    def _check_heartbeats(self) -> None:
        self._watch_due, silent = time.monotonic() + _WATCH_S, self._watchlist.silent()
        if self.has_time:
            self.block.miss(self.now(), silent)
