"""`reference` and `odom` in, `cmd_vel` out."""

from __future__ import annotations

from typing import Any

from seahold.core.signals import Estimate
from seahold.ros import messages
from seahold.ros.controller import Controller
from seahold.sim import parts


class Node(Controller):
    def __init__(self) -> None:
        super().__init__("kinematic_controller", "reference", flows=True)
        self._law = parts.kinematic_controller(self.scenario)
        self.tunable(self._law, "bandwidth", "Of the path loop, rad/s. More follows closer.", 1e-4)
        self.tunable(self._law, "max_turn_rate", "The most turn rate commanded, rad/s.")
        self._out = self.outlet("cmd_vel", self.body)

    def forget(self) -> None:
        self._law.reset()

    def act(self, command: Any, estimate: Estimate, t: float) -> None:
        velocity = self._law.update(messages.read_reference(command, t), estimate)
        twist = self._out.message.twist
        twist.linear.x, twist.angular.z = velocity.surge, velocity.yaw_rate
        self._out.send(t)
