"""The standard ROS 2 message types, from the `rosbags` library's copy of Jazzy's.

A type is named in full, such as `sensor_msgs/msg/Imu`.
"""

from __future__ import annotations

import functools
from typing import Any

import numpy as np
from rosbags.interfaces import Nodetype
from rosbags.serde import SerdeError
from rosbags.typesys import Stores, get_typestore

_store = functools.cache(lambda: get_typestore(Stores.ROS2_JAZZY))


def definition(kind: str) -> str:
    """The text of its `.msg` file, followed by those of the types within it."""
    return _store().generate_msgdef(kind, ros_version=2)[0]


def type_hash(kind: str) -> str:
    return _store().hash_rihs01(kind)


def blank(kind: str) -> Any:
    """A message of zeros, with the attributes that rclpy's would have."""
    store = _store()
    fields = {name: _zero(*shape) for name, shape in store.fielddefs[kind][1]}
    return store.types[kind](**fields)


def serialise(message: Any) -> bytes:
    return bytes(_store().serialize_cdr(message, message.__msgtype__, little_endian=True))


def deserialise(data: bytes, kind: str) -> Any:
    """Raises ValueError if `data` is not such a message."""
    try:
        return _store().deserialize_cdr(data, kind)
    except (SerdeError, AssertionError, IndexError) as error:
        raise ValueError(f"not a {kind}") from error


def _zero(node: Nodetype, detail: Any) -> Any:
    if node == Nodetype.NAME:
        return blank(detail)
    if node == Nodetype.BASE:
        return "" if detail[0] == "string" else 0
    (inner, element), size = detail
    count = size if node == Nodetype.ARRAY else 0
    if inner == Nodetype.BASE and element[0] != "string":
        return np.zeros(count, element[0])
    return [_zero(inner, element) for _ in range(count)]
