"""A topic's quality of service."""

from __future__ import annotations

from typing import Any

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from seahold.stack.topics import Topic


def offered(topic: Topic[Any]) -> Any:
    """Every topic is published reliably, which suits a subscriber of either kind."""
    if topic.latched:
        return QoSProfile(depth=topic.latched, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    return QoSProfile(depth=10)


def requested(topic: Topic[Any], depth: int = 10) -> Any:
    """A stream is taken best-effort, which suits a publisher of either kind."""
    if topic.latched:
        return offered(topic)
    if topic.reliable:
        return QoSProfile(depth=max(depth, 50))
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)
