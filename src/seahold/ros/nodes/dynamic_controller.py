"""`cmd_vel` and `odom` in, `cmd_wrench` out. `achieved_wrench` stops wind-up."""

from __future__ import annotations

from typing import Any

from seahold.core.signals import Estimate, VelocityCommand
from seahold.ros import messages
from seahold.ros.controller import Controller
from seahold.sim import parts


class Node(Controller):
    def __init__(self) -> None:
        super().__init__("dynamic_controller", "cmd_vel", flows=False)
        self._law = parts.velocity_controller(self.scenario)
        self.tunable(self._law, "surge_p", "N for each m/s of speed error.")
        self.tunable(self._law, "surge_i", "N for each m of integrated speed error.")
        self.tunable(self._law, "yaw_p", "N·m for each rad/s of turn-rate error.")
        self.tunable(self._law, "yaw_i", "N·m for each rad of integrated turn-rate error.")
        self._out = self.outlet("cmd_wrench", self.body)
        self.subscribe("achieved_wrench", self._on_achieved)

    def forget(self) -> None:
        self._law.reset()

    def act(self, command: Any, estimate: Estimate, t: float) -> None:
        velocity = VelocityCommand(t, command.twist.linear.x, command.twist.angular.z)
        messages.fill_wrench(self._out.message, self._law.update(velocity, estimate))
        self._out.send(t)

    def _on_achieved(self, message: Any) -> None:
        if message.header.stamp == self._out.message.header.stamp:
            self._law.achieved(messages.read_wrench(message, 0.0))
