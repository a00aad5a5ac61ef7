"""The busiest messages, read and written in their serialised form (CDR).

rclpy turns a message into nested Python objects, which costs many times more than the control
step that uses it. These messages are a stamp, some strings, and then a run of numbers, so the
numbers can be reached from the end. Anything unusual is left to a full deserialiser.

Recordings are written and read with this module too, so it imports nothing of ROS until that is
needed.
"""

from __future__ import annotations

import importlib
import math
import struct
import sys
from collections.abc import Sequence
from typing import Any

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


def decode_time(data: bytes) -> float:
    """The stamp that a message starts with."""
    seconds, nanoseconds = struct.unpack_from("<4xiI" if data[1] else ">4xiI", data)
    return float(seconds + nanoseconds * 1e-9)


def pack_middle(*fields: str | int) -> bytes:
    """Strings and lengths that follow a stamp, padded for the numbers that follow them."""
    packed = b""
    for field in fields:
        text = field.encode() + b"\0" if isinstance(field, str) else None
        packed += bytes(-len(packed) % 4) + struct.pack("<I", len(text) if text else field)
        packed += text or b""
    return packed + bytes(-len(packed) % 8)


def encode_text(text: str) -> bytes:
    """A String message."""
    encoded = text.encode(errors="replace") + b"\0"
    return _LITTLE_ENDIAN + struct.pack("<I", len(encoded)) + encoded


def decode_text(data: bytes) -> str:
    length = int.from_bytes(data[4:8], "little" if data[1] else "big")
    return data[8 : 7 + length].decode()


def message_class(kind: str) -> Any:
    """rclpy's class for a type such as `sensor_msgs/msg/Imu`."""
    package, _, name = kind.split("/")
    return getattr(importlib.import_module(f"{package}.msg"), name)


# Whole messages are rclpy's in a node, and the `rosbags` library's where there is no ROS.


def blank(kind: str) -> Any:
    if sys.modules.get("rclpy"):
        return message_class(kind)()
    from seahold.formats.rosbag import interfaces

    return interfaces.blank(kind)


def parse(data: bytes, kind: str) -> Any:
    if sys.modules.get("rclpy"):
        from rclpy.serialization import deserialize_message

        return deserialize_message(data, message_class(kind))
    from seahold.formats.rosbag import interfaces

    return interfaces.deserialise(data, kind)


def serialise(message: Any) -> bytes:
    if sys.modules.get("rclpy"):
        from rclpy.serialization import serialize_message

        return bytes(serialize_message(message))
    from seahold.formats.rosbag import interfaces

    return interfaces.serialise(message)


class Layout:
    """A message type that starts with a stamp and ends as the struct format `tail` says.

    Its middle is what lies between the stamp and those numbers.
    """

    def __init__(self, kind: str, tail: str) -> None:
        self.kind = kind
        self._tail = struct.Struct("<" + tail)

    def middle_of(self, data: bytes) -> bytes:
        return data[_STAMP.size : len(data) - self._tail.size]

    def encode(self, t: float, middle: bytes, numbers: Sequence[float]) -> bytes:
        return encode_time(t) + middle + self._tail.pack(*numbers)

    def decode(self, data: bytes) -> tuple[float, tuple[float, ...]]:
        """The stamp in seconds, and the numbers."""
        if data[:4] != _LITTLE_ENDIAN or len(data) % 8 != 4:
            data = serialise(parse(data, self.kind))  # Little-endian, with nothing after its end.
        seconds, nanoseconds = _STAMP.unpack_from(data)
        return seconds + nanoseconds * 1e-9, self._tail.unpack_from(
            data, -self._tail.size or len(data)
        )
