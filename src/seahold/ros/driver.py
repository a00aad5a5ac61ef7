"""What the nodes that meet hardware share."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from rclpy.qos import QoSProfile, ReliabilityPolicy

from seahold.core.errors import InputError
from seahold.ros.node import Part

POLL_S = 0.01
"""Between looks at a line. A reading with no time of its own is stamped up to this late."""


class Driver(Part):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        world = self.scenario.world
        if world.drivers is None:
            raise InputError("it has no `drivers` section", self.scenario.request.world)
        self.drivers = world.drivers

    def steady(self) -> float:
        """A clock for time-outs, which nobody can set."""
        return self.now() if self.simulated else time.monotonic()

    def hear(self, kind: Any, topic: str, callback: Callable[[Any], None]) -> Any:
        """Subscribe to a topic that is not seahold's. Best effort suits any publisher."""
        quality = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
        return self.ros.create_subscription(kind, topic, callback, quality)
