"""Listens to a simulation, and keeps what the in-process loop keeps."""

from __future__ import annotations

import json
import math
import time
from collections.abc import Callable
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.node import Node
from rclpy.qos import QoSProfile

from seahold.core.signals import Event
from seahold.ros import messages
from seahold.ros.node import Outlet
from seahold.ros.topics import TOPICS
from seahold.sim.recording import ENDINGS, Recording
from seahold.sim.scenario import Scenario

NAME = "recorder"


class Recorder:
    def __init__(self, scenario: Scenario, limit: float) -> None:
        self.ros = Node(NAME, start_parameter_services=False)
        self.recording = recording = Recording(scenario.vessel.thruster_names)
        self.t = -math.inf
        self.end = limit
        self.first_heard = self.last_heard = time.monotonic()
        self._step = scenario.world.step_s
        self._current = 0.0, 0.0
        self._listen("ground_truth/log", self._on_truth)
        self._listen("events", self._on_event)
        self._listen("current", self._on_current)
        self._stamped("odom", lambda m, t: recording.estimate(messages.read_odometry(m, t, self._current)))
        self._stamped("reference", lambda m, t: recording.reference(messages.read_reference(m, t)))
        self._stamped("cmd_wrench", lambda m, t: recording.demand(messages.read_wrench(m, t)))
        self._stamped("path", lambda m, t: recording.routes.append((t, messages.read_path(m))))
        self._diagnostics = Outlet(self.ros, "/diagnostics", "")

    @property
    def done(self) -> bool:
        """A step past the end, every node has had its say."""
        return self.t > self.end + self._step

    def say_ready(self) -> None:
        self._diagnostics.message.status = [DiagnosticStatus(name=f"/{NAME}", message="listening")]
        self._diagnostics.send(0.0)

    def _listen(self, topic: str, callback: Callable[[Any], None]) -> None:
        """Reliably and with a deep queue, as no row may be lost."""
        kind = TOPICS[topic]
        quality = QoSProfile(depth=5000, durability=kind.publish.durability)
        self.ros.create_subscription(kind.type, topic, callback, quality)

    def _stamped(self, topic: str, callback: Callable[[Any, float], None]) -> None:
        self._listen(topic, lambda m: callback(m, messages.seconds(m.header.stamp)))

    def _on_truth(self, message: Any) -> None:
        t = message.data[0]
        if t < self.end + self._step - 1e-6:
            self.recording.truth.write(message.data.tobytes())
        self.last_heard = time.monotonic()
        if self.t < 0:
            self.first_heard = self.last_heard
        self.t = t

    def _on_current(self, message: Any) -> None:
        self._current = message.vector.x, message.vector.y

    def _on_event(self, message: Any) -> None:
        try:
            event = Event.from_json(json.loads(message.data))
        except (ValueError, KeyError, TypeError):
            return  # Someone else's words on this topic.
        self.recording.events.append(event)
        if event.kind in ENDINGS:
            self.end = min(self.end, event.t)
