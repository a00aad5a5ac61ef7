"""The supervisor as a node: it also watches the other nodes' heartbeats."""

from __future__ import annotations

import time
from dataclasses import replace

from seahold.core.signals import Event
from seahold.ros.block_node import BlockNode
from seahold.ros.heartbeat import Watchlist
from seahold.ros.remote import UNCONFIRMED
from seahold.ros.stop_check import StopCheck
from seahold.ros.stop_socket import StopListener
from seahold.stack.block import Options
from seahold.stack.blocks.supervisor import Supervision
from seahold.stack.topics import MODE

_WATCH_S = 0.1
_STOP_POLL_S = 0.05
_CLOCK_STEP_S = 0.5


class Node(BlockNode):
    """It sends no heartbeat: guidance and the allocator watch its orders instead."""

    vital = False
    block: Supervision

    def __init__(self, name: str) -> None:
        super().__init__(name)
        others = [block for block in self.setup.blocks if block != name]
        meaning = "The nodes without which the vessel may not be armed."
        watched = [*filter(None, self.setting("watch", others or [""], meaning))]
        self._watchlist = Watchlist(self, watched)
        self._watch_due = self._wall_lead = 0.0
        self._stops = StopListener(self.ros.context.get_domain_id(), self.ros.get_namespace())
        self._check = StopCheck(self) if "thruster_driver" in watched else None

    def close(self) -> None:
        self._stops.close()

    def options(self) -> Options:
        armed = self.setting("armed", False, "Start in mode auto. This is for simulations only.")
        meaning = "The vessel behind the drivers is simulated, though the clock is the wall's."
        simulated = self.setting("rehearsal", False, meaning) or self.simulated
        return replace(super().options(), armed=armed and self.simulated, simulated=simulated)

    def tend(self) -> float:
        if self._stops.has_heard():
            self.serve("estop")
        if time.monotonic() >= self._watch_due:
            self._check_heartbeats()
            self._tell_of_clock()
        return min(super().tend(), _STOP_POLL_S)

    def serve(self, service: str) -> tuple[bool, str]:
        if service == "disarm":
            self._watchlist.excuse()
        self._check_heartbeats()
        mode = self.bus.read(MODE)
        accepted, message = super().serve(service)
        if self._check and service == "estop" and mode and mode == self.bus.read(MODE):
            self.bus.publish(MODE, mode)  # Someone may have driven off since: the driver acts anew.
        if self._check and service == "arm" and accepted:
            message = f"{message} {self._check.warning}".strip()
        if self._check and service in ("estop", "disarm") and accepted:
            self._check.start()
            message += UNCONFIRMED
        return accepted, message

    def _tell_of_clock(self) -> None:
        lead = 0.0 if self.simulated else self.clock.wall_lead()
        if abs(step := lead - self._wall_lead) > _CLOCK_STEP_S:
            self._wall_lead = lead
            message = (
                f"The computer's clock was set {'forward' if step > 0 else 'back'} by "
                f"{abs(step):.1f} s. seahold keeps its own time: add {lead:.1f} s to its stamps."
            )
            details = {"wall_lead_s": round(lead, 3)}
            self.announce([Event(self.now(), "clock_stepped", message, details)])

    def _check_heartbeats(self) -> None:
        self._watch_due, silent = time.monotonic() + _WATCH_S, self._watchlist.silent()
        if self.has_time:
            self.block.miss(self.now(), silent)
