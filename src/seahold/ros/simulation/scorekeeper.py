"""Listens to a simulation, and keeps what the in-process loop keeps."""

from __future__ import annotations

import math
import struct
import time
from collections.abc import Callable
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile

from seahold.core.signals import Estimate, Event
from seahold.ros import cdr, qos
from seahold.ros.conversions import Stamped, conversion
from seahold.ros.node import diagnostics, publisher
from seahold.sim.recording import ENDINGS, Recording
from seahold.stack import topics
from seahold.stack.block import Level
from seahold.stack.setup import Setup

NAME = "scorekeeper"


class Scorekeeper:
    """A node in the process of `seahold run --ros`."""

    def __init__(self, setup: Setup, limit: float, linger: float) -> None:
        self.ros = Node(NAME, start_parameter_services=False)
        self.recording = recording = Recording(setup.vessel.thruster_names)
        self.t = -math.inf
        self.end, self._linger, self._ended = limit, linger, math.inf
        self.heard = 0
        self.first_heard = self.last_heard = time.monotonic()
        self._step = setup.settings.step_s
        self._current: tuple[float, ...] = 0.0, 0.0
        self._row_size = 8 * len(recording.truth.names)
        self._setup = setup
        self._subscribe(topics.TRUTH_LOG, self._on_truth)
        self._listen(topics.CURRENT, self._on_current)
        self._listen(topics.ODOM, self._on_estimate)
        self._listen(topics.REFERENCE, lambda reference: recording.signals(r=reference))
        self._listen(topics.CMD_WRENCH, lambda demand: recording.signals(w=demand))
        self._listen(topics.EVENTS, self._on_event)
        self._listen(topics.PATH, recording.routes.append)
        self._diagnostics = publisher(self.ros, topics.DIAGNOSTICS)

    @property
    def done(self) -> bool:
        """A step past the end, every node has had its say."""
        return self.t > self.end + self._step

    def say_ready(self) -> None:
        self._diagnostics(diagnostics(0.0, f"/{NAME}", "", (Level.OK, "listening", {})))

    def _listen(self, topic: topics.Topic[Any], callback: Callable[[Any], None]) -> None:
        decode = conversion(topic, self._setup).decode

        def arrived(data: bytes) -> None:
            if (signal := decode(data)) is not None:
                callback(signal)

        self._subscribe(topic, arrived)

    def _subscribe(self, topic: topics.Topic[Any], callback: Callable[[bytes], None]) -> None:
        """Reliably and with a deep queue, as no row may be lost."""
        quality = QoSProfile(depth=5000, durability=qos.offered(topic).durability)

        def arrived(data: bytes) -> None:
            self.heard += 1
            callback(data)

        kind = cdr.message_class(topic.ros_type)
        self.ros.create_subscription(kind, topic.name, arrived, quality, raw=True)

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

    def _on_current(self, current: Stamped) -> None:
        self._current = current.content

    def _on_estimate(self, estimate: Estimate) -> None:
        estimate.current_east, estimate.current_north = self._current
        self.recording.signals(estimate)

    def _on_event(self, event: Event) -> None:
        self.recording.events.append(event)
        if event.kind in ENDINGS and event.t < min(self._ended, self.end + 1e-3):
            self._ended, self.end = event.t, event.t + self._linger
