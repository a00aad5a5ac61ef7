"""`thrusters/command` in; sensors, the truth and `/clock` out.

The plant owns simulated time. It waits for the command that answers each step, so the result
does not depend on how fast the machine is. When none comes it sails on alone.
"""

from __future__ import annotations

import time
from typing import Any

from seahold.core.errors import SeaholdError
from seahold.ros.instruments import Instruments
from seahold.ros.joints import Joints
from seahold.ros.node import ERROR, OK, SEES, WARN, Health, Part
from seahold.sim import parts

_START_PATIENCE_S = 60.0
_SETTLE_S = 0.3  # For the other nodes to find each other too.


class Node(Part):
    reads_clock = vital = False

    def __init__(self) -> None:
        super().__init__("plant")
        self._rate = self.setting("rate", 1.0, "Times real time. 0 is as fast as can be.", 0.0)
        awaited = self.setting("wait_for", [""], "Nodes to hear from before the clock starts.")
        self._awaited = {"/" + self.frame(name) for name in awaited if name}
        self._company = frozenset(self._awaited)
        self._patience = 0.25 if self._rate else 2.0
        self._plant = parts.plant(self.scenario)
        self._plant.timeout = self.timeout
        self._joints = Joints(self.scenario.vessel, self.body)
        self._out = Instruments(self, self._joints)
        self.subscribe("thrusters/command", self._on_command)
        self.subscribe("/diagnostics", self._on_diagnostics, raw=False)

        self._running = False
        self._in_step = True
        self._answered = False
        self._command_t = 0.0
        self._sent_at = time.monotonic()
        self._due_at = self._sent_at + (_START_PATIENCE_S if self._awaited else _SETTLE_S)

    def now(self) -> float:
        return self._plant.t

    def health(self) -> Health:
        for info in self.ros.get_publishers_info_by_topic("/" + self.frame("thrusters/state")):
            if info.node_name not in (self.ros.get_name(), "_NODE_NAME_UNKNOWN_"):
                raise SeaholdError(
                    f"the node '{info.node_name}' also reports thrusters/state: a simulation must "
                    "not share a ROS domain with a real vessel"
                )
        figures = {"battery_charge": round(self._plant.charge, 3)}
        if not self._running:
            return WARN, f"waiting for {', '.join(sorted(self._awaited)) or 'discovery'}", figures
        if not self._plant.charge:
            return ERROR, "the battery is empty", figures
        return (OK, "running", figures) if self._in_step else (WARN, "no commands", figures)

    def tend(self) -> float:
        wall = time.monotonic()
        if self._running and self._in_step and not self._answered:
            if wall < self._sent_at + self._patience:
                return min(self._sent_at + self._patience - wall, 0.1)
            self._in_step = False
        if wall < self._due_at and not (self._answered and self._rate == 0):
            return min(self._due_at - wall, 0.1)
        if self._running:
            self._plant.step()
        self._running, self._answered = True, False
        if self._plant.events:
            self.announce(self._plant.events)
        self._out.publish(self._plant)
        # A little lateness is made up, so that the pace holds on average; a long wait is not.
        self._due_at = max(self._due_at, wall - 0.1) if self._rate else wall
        self._due_at += self.step / (self._rate or 1.0)
        self._sent_at = wall
        return 0.1 if self._in_step else 0.0

    def _on_diagnostics(self, message: Any) -> None:
        if self._awaited and not self._running:
            for status in message.status:
                seen = (pair.value.split() for pair in status.values if pair.key == SEES)
                if all(self._company <= set(names) for names in seen):
                    self._awaited.discard(status.name)
            if not self._awaited:
                self._due_at = time.monotonic() + _SETTLE_S

    def _on_command(self, data: bytes) -> None:
        plant, command = self._plant, self._joints.decode(data)
        t = (command and command.t) or plant.t
        if command is None:
            plant.stop(
                f"a command did not give one value for each of {', '.join(self._joints.names)}"
            )
        else:
            command.t = t
            plant.command(command)
        if self._running:
            self._answered = self._answered or t >= plant.t - 1e-6
            # Fresh stamps mean that the controllers are back, even if they are steps behind.
            self._in_step = self._in_step or self._answered or t > self._command_t
        self._command_t = t
