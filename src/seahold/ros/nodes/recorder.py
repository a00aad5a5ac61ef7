"""Every topic of the graph in; an MCAP file out. No trouble with the disk ends this node."""

from __future__ import annotations

import contextlib
import functools
import itertools
import os
import struct
import time
from collections import deque
from pathlib import Path
from typing import Any

from rclpy.qos import QoSProfile, ReliabilityPolicy

from seahold.core.errors import InputError
from seahold.core.signals import Event
from seahold.ros import messages, qos
from seahold.ros.bag import Bag
from seahold.ros.cdr import decode_time, message_class
from seahold.ros.node import BaseNode
from seahold.stack.block import Health, Level
from seahold.stack.topics import ODOM, TOPICS, Topic

_FLUSH_S = 1.0
_QUEUE = 2000  # Messages of each topic that may wait while the disk is slow.
_CLOCK_STEP_S = 2.0  # A wall clock that is set back by more starts a new file.


class Node(BaseNode):
    """Records each topic that the table marks as recorded."""

    vital = False

    def __init__(self, name: str) -> None:
        super().__init__(name)
        meaning = "The .mcap file to write, or a folder in which to start one named by the time."
        self._path = Path(self.setting("path", "recordings", meaning)).expanduser()
        self._topics = [topic for topic in TOPICS.values() if topic.recorded]
        for topic in self._topics:
            self._listen(topic)
        self._kept = {t.name: deque[bytes](maxlen=t.latched) for t in self._topics if t.latched}
        self._bag: Bag | None = None
        self._trouble = ""
        self._due = self._last_t = 0.0

    def reset(self) -> None:
        self.close()
        self._open()

    def close(self) -> None:
        for notice in self._bag.close() if self._bag else ():
            self.ros.get_logger().warning(notice)
        self._bag = None

    def health(self) -> Health:
        figures = {}
        if self._bag:
            writer = self._bag.writer
            figures = {"file": writer.path, "bytes": writer.size, "messages_lost": writer.lost}
        if self._trouble:
            return Level.WARN, f"not recording: {self._trouble}", figures
        return Level.OK, "recording", figures

    def tend(self) -> float:
        if time.monotonic() >= self._due:
            if self._bag:
                self._bag.writer.flush(sync=not self.simulated)
                self._report(self._bag.writer.trouble)
            else:
                self._open()
            self._due = time.monotonic() + _FLUSH_S
        return 0.1

    def _open(self) -> None:
        self._last_t = self.now()
        try:
            path = _unused(self._path)
            self._bag = Bag(path, self.setup, self._topics, self.simulated, self.frame(""))
        except InputError as error:
            self._report(str(error))
            return
        self.ros.get_logger().info(f"Recording to {path}")
        for topic, kept in self._kept.items():
            for data in kept:
                self._bag.add(topic, self.now(), data)

    def _report(self, trouble: str) -> None:
        if trouble and not self._trouble:
            self.announce([Event(self.now(), "recording_paused", f"Not recording: {trouble}.")])
        elif self._trouble and not trouble:
            self.announce([Event(self.now(), "recording_resumed", "Recording again.")])
        self._trouble = trouble

    def _listen(self, topic: Topic[Any]) -> None:
        """On board, streams are taken best-effort: any driver fits, and none waits for the disk."""
        usual, kind = qos.requested(topic), message_class(topic.ros_type)
        reliability = ReliabilityPolicy.RELIABLE if self.simulated else usual.reliability
        quality = QoSProfile(depth=_QUEUE, durability=usual.durability, reliability=reliability)
        stamped = self.simulated and hasattr(kind, "header")
        arrived = functools.partial(self._on_message, topic.name, stamped)
        self.ros.create_subscription(kind, topic.name, arrived, quality, raw=True)

    def _on_message(self, topic: str, by_stamp: bool, data: bytes) -> None:
        """Simulated time may outrun this node, so there a message is logged at its stamp."""
        t = self.now()
        if t < self._last_t - _CLOCK_STEP_S:
            self.reset()
        self._last_t = t
        if topic in self._kept:
            self._kept[topic].append(data)
        if self._bag is None:
            return
        if by_stamp and abs((stamp := decode_time(data)) - t) < _QUEUE * self.step:
            t = stamp or t
        self._bag.add(topic, t, data)
        if topic == ODOM.name:
            with contextlib.suppress(RuntimeError, struct.error):
                self._bag.add_pose(t, messages.decode_odometry(data))


def _unused(path: Path) -> Path:
    if path.suffix != ".mcap":
        path /= time.strftime("%Y%m%d-%H%M%SZ.mcap", time.gmtime())
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(name for name in itertools.chain([path], numbered) if not os.path.lexists(name))
