"""`cmd_vel` and `odom` in, `cmd_wrench` out. `achieved_wrench` stops wind-up."""

from __future__ import annotations

from seahold.core.signals import Estimate, VelocityCommand, Wrench
from seahold.ros import messages
from seahold.ros.controller import Controller
from seahold.sim import parts


class Node(Controller):
    def __init__(self) -> None:
        super().__init__("dynamic_controller", "cmd_vel", messages.decode_velocity)
        self._law = parts.velocity_controller(self.scenario)
        self.tunable(self._law, "surge_p", "N for each m/s of speed error.")
        self.tunable(self._law, "surge_i", "N for each m of integrated speed error.")
        self.tunable(self._law, "yaw_p", "N·m for each rad/s of turn-rate error.")
        self.tunable(self._law, "yaw_i", "N·m for each rad of integrated turn-rate error.")
        self._publish = self.publisher("cmd_wrench")
        self._middle = messages.middle(messages.WRENCH, self.body)
        self._sent_t = 0.0
        self.subscribe("achieved_wrench", self._on_achieved)

    def forget(self) -> None:
        self._law.reset()

    def act(self, command: VelocityCommand, estimate: Estimate, t: float) -> None:
        wanted = self._law.update(command, estimate)
        demand = Wrench(t, wanted.x, wanted.y, wanted.moment)
        self._sent_t = t
        self._publish(messages.encode_wrench(self._middle, demand))

    def _on_achieved(self, data: bytes) -> None:
        wrench = messages.decode_wrench(data)
        if abs(wrench.t - self._sent_t) < 1e-6:
            self._law.achieved(wrench)
