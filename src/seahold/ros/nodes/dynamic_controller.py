"""`cmd_vel` and `odom` in, `cmd_wrench` out. `achieved_wrench` stops wind-up."""

from __future__ import annotations

from seahold.ros import messages
from seahold.ros.controller import WrenchController
from seahold.sim import parts


class Node(WrenchController):
    def __init__(self) -> None:
        super().__init__("dynamic_controller", "cmd_vel", messages.decode_velocity)
        self._law = parts.velocity_controller(self.scenario)
        self.tunable(self._law, "surge_p", "N for each m/s of speed error.")
        self.tunable(self._law, "surge_i", "N for each m of integrated speed error.")
        self.tunable(self._law, "yaw_p", "N·m for each rad/s of turn-rate error.")
        self.tunable(self._law, "yaw_i", "N·m for each rad of integrated turn-rate error.")
        self.drive(self._law)
