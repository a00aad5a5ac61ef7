"""`reference` and `odom` in, `cmd_vel` out."""

from __future__ import annotations

from seahold.core.signals import Estimate, Reference
from seahold.ros import messages
from seahold.ros.controller import Controller
from seahold.sim import parts


class Node(Controller):
    def __init__(self) -> None:
        super().__init__("kinematic_controller", "reference", messages.decode_reference, "current")
        self._law = parts.kinematic_controller(self.scenario)
        self.tunable(self._law, "bandwidth", "Of the path loop, rad/s. More follows closer.", 1e-4)
        self.tunable(self._law, "max_turn_rate", "The most turn rate commanded, rad/s.")
        self._publish = self.publisher("cmd_vel")
        self._middle = messages.middle(messages.TWIST, self.body)

    def forget(self) -> None:
        self._law.reset()

    def act(self, command: Reference, estimate: Estimate, t: float) -> None:
        velocity = self._law.update(command, estimate)
        velocity.t = t
        self._publish(messages.encode_velocity(self._middle, velocity))
