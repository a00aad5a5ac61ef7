"""What the nodes that meet hardware share."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from typing import Any

from rclpy.qos import QoSProfile, ReliabilityPolicy

from seahold.core.errors import InputError
from seahold.ros.node import BaseNode
from seahold.stack.topics import Topic

POLL_S = 0.01
"""Between looks at a line. A reading with no time of its own is stamped up to this late."""


class Driver(BaseNode):
    """A node that has the settings' `drivers` section."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        if (drivers := self.setup.settings.drivers) is None:
            raise InputError("it has no `drivers` section", self.request.world)
        self.drivers = drivers

    def steady(self) -> float:
        """A clock for time-outs, which nobody can set."""
        return self.now() if self.simulated else time.monotonic()

    def senders(self, topics: Iterable[Topic[Any]]) -> dict[type, Callable[[Any], None]]:
        """A function that publishes each kind of reading, by the reading's type."""
        return {topic.signal: self.sender(topic) for topic in topics}

    def hear(self, kind: Any, topic: str, callback: Callable[[Any], None]) -> Any:
        """Subscribe to a topic that is not seahold's. Best effort suits any publisher."""
        quality = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
        return self.ros.create_subscription(kind, topic, callback, quality)
