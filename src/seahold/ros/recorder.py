"""Listens to a simulation, and keeps what the in-process loop keeps."""

from __future__ import annotations

import json
import math
import struct
import time
from collections.abc import Callable
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile

from seahold.core.signals import Event
from seahold.ros import messages
from seahold.ros.node import OK, diagnostics, publisher
from seahold.ros.topics import TOPICS
from seahold.sim.recording import ENDINGS, Recording
from seahold.sim.scenario import Scenario

NAME = "scorekeeper"


class Recorder:
    def __init__(self, scenario: Scenario, limit: float) -> None:
        self.ros = Node(NAME, start_parameter_services=False)
        self.recording = recording = Recording(scenario.vessel.thruster_names)
        self.t = -math.inf
        self.end = limit
        self.heard = 0
        self.first_heard = self.last_heard = time.monotonic()
        self._step = scenario.world.step_s
        self._current: tuple[float, ...] = 0.0, 0.0
        self._row_size = 8 * len(recording.truth.names)
        self._listen("ground_truth/log", self._on_truth)
        self._listen("current", self._on_current)
        self._listen(
            "odom", lambda d: recording.signals(messages.decode_odometry(d, self._current))
        )
        self._listen("reference", lambda d: recording.signals(r=messages.decode_reference(d)))
        self._listen("cmd_wrench", lambda d: recording.signals(w=messages.decode_wrench(d)))
        self._listen("events", self._on_event, raw=False)
        self._listen("path", self._on_path, raw=False)
        self._diagnostics = publisher(self.ros, "/diagnostics")

    @property
    def done(self) -> bool:
        """A step past the end, every node has had its say."""
        return self.t > self.end + self._step

    def say_ready(self) -> None:
        self._diagnostics(diagnostics(0.0, f"/{NAME}", "", (OK, "listening", {})))

    def _listen(self, topic: str, callback: Callable[[Any], None], raw: bool = True) -> None:
        """Reliably and with a deep queue, as no row may be lost."""
        kind = TOPICS[topic]
        quality = QoSProfile(depth=5000, durability=kind.publish.durability)

        def arrived(message: Any) -> None:
            self.heard += 1
            callback(message)

        self.ros.create_subscription(kind.type, topic, arrived, quality, raw=raw)

    def _on_truth(self, data: bytes) -> None:
        row = data[-self._row_size :]
        (t,) = struct.unpack_from("<d", row)
        if t < self.end + self._step - 1e-6:
            self.recording.truth.write(row)
        if not self.done:
            self.last_heard = time.monotonic()
        if self.t < 0:
            self.first_heard = self.last_heard
        self.t = t

    def _on_current(self, data: bytes) -> None:
        _, self._current = messages.VECTOR.decode(data)

    def _on_path(self, message: Any) -> None:
        t = messages.seconds(message.header.stamp)
        self.recording.routes.append((t, messages.read_path(message)))

    def _on_event(self, message: Any) -> None:
        try:
            event = Event.from_json(json.loads(message.data))
        except (ValueError, KeyError, TypeError):
            return  # Someone else's words on this topic.
        self.recording.events.append(event)
        if event.kind in ENDINGS:
            self.end = min(self.end, event.t)
