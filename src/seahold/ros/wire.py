"""The busiest messages, read and written in their serialised form (CDR).

rclpy turns a message into nested Python objects, which costs many times more than the control
step that uses it. These messages are a stamp, some strings, and then a run of numbers, so the
numbers can be reached from the end. rclpy still makes the templates and reads anything unusual.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Sequence
from typing import Any

from rclpy.serialization import deserialize_message, serialize_message

_LITTLE_ENDIAN = b"\x00\x01\x00\x00"
_STAMP = struct.Struct("<4xiI")
_HEAD = struct.Struct("<4siI")


def split_time(t: float) -> tuple[int, int]:
    whole = math.floor(t)
    carry, nanoseconds = divmod(round((t - whole) * 1e9), 10**9)
    return whole + carry, nanoseconds


def encode_time(t: float) -> bytes:
    """A Clock message, and also the start of any stamped message."""
    return _HEAD.pack(_LITTLE_ENDIAN, *split_time(t))


class Layout:
    """A message type that starts with a stamp and ends as the struct format `tail` says."""

    def __init__(self, kind: Any, tail: str) -> None:
        self.kind = kind
        self._tail = struct.Struct("<" + tail)

    def middle(self, message: Any) -> bytes:
        """What lies between the stamp and the numbers of `message`."""
        return self.middle_of(serialize_message(message))

    def middle_of(self, data: bytes) -> bytes:
        return data[_STAMP.size : len(data) - self._tail.size]

    def encode(self, t: float, middle: bytes, numbers: Sequence[float]) -> bytes:
        return encode_time(t) + middle + self._tail.pack(*numbers)

    def decode(self, data: bytes) -> tuple[float, tuple[float, ...]]:
        """The stamp in seconds, and the numbers."""
        if data[:4] != _LITTLE_ENDIAN or len(data) % 8 != 4:
            data = serialize_message(deserialize_message(data, self.kind))
        seconds, nanoseconds = _STAMP.unpack_from(data)
        return seconds + nanoseconds * 1e-9, self._tail.unpack_from(
            data, -self._tail.size or len(data)
        )
