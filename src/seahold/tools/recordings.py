"""A recording as the loop's own signals, in the order of their stamps."""

from __future__ import annotations

import heapq
import json
import math
import struct
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any

from seahold.core.errors import InputError
from seahold.core.signals import Event
from seahold.formats.rosbag.reader import BagReader
from seahold.geo.geodesy import LocalFrame
from seahold.ros import messages
from seahold.ros.cdr import parse
from seahold.ros.joints import JOINT_STATE, Joints
from seahold.vessel.description import Vessel

SENSORS = ("gnss/fix", "gnss/velocity", "imu/data", "wind", "water_speed", "thrusters/state")

_STRING = "std_msgs/msg/String"
_LATE_S = 5.0  # How long after its stamp a message may be logged, and still be put in its place.
_MOST_WAITING = 100_000
_OTHER_CLOCK_S = 300.0
_UNREADABLE = (ValueError, KeyError, TypeError, RuntimeError, RecursionError, struct.error)

Decoder = Callable[[bytes], Any]


class Recorded:
    """`vessel` replaces the recording's own. Both it and `frame` may be None in another's bag."""

    def __init__(self, path: Path, vessel: Vessel | None = None) -> None:
        self.path = path
        self.notices: list[str] = []
        self.unreadable = 0
        self._reader = BagReader(path)
        self.label = label = self._reader.label
        self.vessel = vessel or (label.vessel(path) if label else None)
        self.frame = LocalFrame(label.origin_lat, label.origin_lon) if label else None

    @property
    def progress(self) -> float:
        return self._reader.progress

    def signals(self, topics: Collection[str]) -> Iterator[tuple[str, Any]]:
        """Each has its time as `t`. A mode comes as an Event of that kind."""
        waiting: list[tuple[float, int, str, Any]] = []
        for count, (topic, signal) in enumerate(self._decoded(topics)):
            heapq.heappush(waiting, (signal.t, count, topic, signal))
            while waiting[0][0] < signal.t - _LATE_S or len(waiting) > _MOST_WAITING:
                yield heapq.heappop(waiting)[2:]
        yield from (entry[2:] for entry in sorted(waiting))

    def _decoded(self, topics: Collection[str]) -> Iterator[tuple[str, Any]]:
        decoders = {name: known for name, known in self._decoders().items() if name in topics}
        names: dict[str, str | None] = {}
        mistimed: set[str] = set()
        for recorded, kind, logged, data in self._reader.messages():
            if recorded not in names:
                names[recorded] = self._match(recorded, kind, decoders, names.values())
            if (topic := names[recorded]) is None:
                continue
            try:
                signal = decoders[topic][1](data)
            except _UNREADABLE:
                self.unreadable += 1
                continue
            if signal is None:
                continue
            if not signal.t:
                signal.t = logged if self.label or kind != _STRING else math.nan
            elif self.label and not abs(signal.t - logged) < _OTHER_CLOCK_S:
                mistimed.add(topic)
                signal.t = logged
            if math.isfinite(signal.t):
                yield topic, signal
        self.notices += self._reader.notices
        for topic in sorted(mistimed):
            self.notices.append(f"{topic} is stamped by another clock: its arrival is used.")
        if self.unreadable:
            self.notices.append(f"Messages that could not be read: {self.unreadable:,}.")

    def _match(
        self,
        recorded: str,
        kind: str,
        decoders: dict[str, tuple[str, Decoder]],
        taken: Collection[str | None],
    ) -> str | None:
        """A topic is known by how its name ends. In another's bag, a fix or an IMU by its type."""
        for topic, (expected, _) in decoders.items():
            if kind != expected or topic in taken:
                continue
            if f"/{recorded}".endswith(f"/{topic}"):
                return topic
            by_type = topic in ("gnss/fix", "imu/data") and not recorded.endswith("/origin")
            if by_type and not self.label:
                self.notices.append(f"{recorded} is taken as {topic}.")
                return topic
        return None

    def _decoders(self) -> dict[str, tuple[str, Decoder]]:
        known: dict[str, tuple[str, Decoder]] = {
            "gnss/fix": (messages.FIX, lambda data: messages.read_fix(parse(data, messages.FIX))),
            "gnss/velocity": (messages.GNSS_VELOCITY.kind, messages.decode_gnss_velocity),
            "imu/data": (messages.IMU.kind, messages.decode_imu),
            "wind": (messages.VECTOR.kind, messages.decode_wind),
            "water_speed": (messages.VECTOR.kind, messages.decode_water_speed),
            "odom": (messages.ODOMETRY.kind, messages.decode_odometry),
            "ground_truth": (messages.ODOMETRY.kind, messages.decode_odometry),
            "events": (_STRING, _event),
            "mode": (_STRING, lambda data: Event(0.0, parse(data, _STRING).data, "")),
        }
        if self.vessel:
            for topic in ("thrusters/state", "thrusters/command"):
                known[topic] = JOINT_STATE, _thrusters(Joints(self.vessel))
        return known

    def require_vessel(self) -> Vessel:
        if self.vessel is None:
            raise InputError("seahold did not record this, so give its --vessel", self.path)
        return self.vessel


def _event(data: bytes) -> Event:
    event = Event.from_json(json.loads(parse(data, _STRING).data))
    return Event(event.t, str(event.kind), str(event.message))


def _thrusters(joints: Joints) -> Decoder:
    def decode(data: bytes) -> Any:
        if (thrusters := joints.decode(data)) is None:
            raise ValueError("these are another vessel's thrusters")
        return thrusters

    return decode
