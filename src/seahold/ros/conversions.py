"""How each topic's signals become serialised ROS messages, and back. This needs no ROS.

A conversion is chosen by the topic's signal type, or else by its message type. So a new topic that
carries plain numbers in a vector, a twist or a wrench needs nothing here.
"""

from __future__ import annotations

import dataclasses
import json
import math
from collections.abc import Callable
from typing import Any, NamedTuple

from msgspec.structs import astuple

from seahold.core import commands, signals
from seahold.core.orders import Order, Quality, Voyage
from seahold.ros import cdr, messages
from seahold.ros.joints import Joints
from seahold.stack.setup import Setup
from seahold.stack.topics import BODY, Topic

_JUNK = (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError)


class Stamped(NamedTuple):
    """What is decoded for a signal that has no `t` of its own."""

    t: float
    content: Any


class Conversion:
    """`decode` gives None for a message that cannot be used, and a `t` of 0 for no stamp."""

    def __init__(self, topic: Topic[Any], setup: Setup, prefix: str) -> None:
        self.topic, self.setup = topic, setup
        self.frame = topic.frame if topic.frame in ("", commands.MAP) else prefix + topic.frame
        self.body = prefix + BODY
        self.prepare()

    def prepare(self) -> None:
        self.middle = cdr.pack_middle(self.frame)

    def encode(self, signal: Any, t: float) -> bytes:
        """`t` is the stamp for a signal that has none."""
        raise NotImplementedError

    def decode(self, data: bytes) -> Any:
        raise NotImplementedError

    def blank(self, t: float) -> Any:
        message = cdr.blank(self.topic.ros_type)
        message.header.frame_id = self.frame
        messages.fill_time(message.header.stamp, t)
        return message

    def parse(self, data: bytes) -> Any:
        return cdr.parse(data, self.topic.ros_type)


class _Numbers(Conversion):
    """A signal's fields after `t`, in order, or the fields of an estimate that the topic names."""

    def prepare(self) -> None:
        super().prepare()
        layouts = messages.VECTOR, messages.TWIST, messages.WRENCH
        self._layout = next(each for each in layouts if each.kind == self.topic.ros_type)

    def encode(self, signal: Any, t: float) -> bytes:
        numbers = [getattr(signal, name) for name in self.topic.fields] or astuple(signal)[1:]
        return self._layout.encode(signal.t, self.middle, numbers)

    def decode(self, data: bytes) -> Any:
        t, numbers = self._layout.decode(data)
        if not self.topic.fields:
            return self.topic.signal(t, *numbers)
        return Stamped(t, numbers) if math.isfinite(sum(numbers)) else None


class _Odometry(Conversion):
    """An estimate or a true motion."""

    def prepare(self) -> None:
        self.middle = cdr.pack_middle(self.frame, self.body)

    def encode(self, signal: signals.Motion, t: float) -> bytes:
        return messages.encode_odometry(self.middle, signal, getattr(signal, "covariance", None))

    def decode(self, data: bytes) -> signals.Estimate:
        return messages.decode_odometry(data)


class _Reference(Conversion):
    """A reference, as the odometry of a frame that moves as the vessel should."""

    def encode(self, signal: signals.Reference, t: float) -> bytes:
        return messages.encode_reference(signal)

    def decode(self, data: bytes) -> signals.Reference:
        return messages.decode_reference(data)


class _Imu(Conversion):
    """A heading and a turn rate."""

    def encode(self, signal: signals.ImuSample, t: float) -> bytes:
        return messages.encode_imu(self.middle, signal)

    def decode(self, data: bytes) -> signals.ImuSample:
        return messages.decode_imu(data)


class _GnssVelocity(Conversion):
    """The antenna's velocity."""

    def encode(self, signal: signals.GnssVelocity, t: float) -> bytes:
        return messages.encode_gnss_velocity(self.middle, signal)

    def decode(self, data: bytes) -> signals.GnssVelocity | None:
        return messages.decode_gnss_velocity(data)


class _Fix(Conversion):
    """A latitude and a longitude."""

    def prepare(self) -> None:
        self._message = self.blank(0.0)

    def encode(self, signal: signals.GnssFix, t: float) -> bytes:
        messages.fill_fix(self._message, signal)
        return cdr.serialise(self._message)

    def decode(self, data: bytes) -> signals.GnssFix | None:
        return messages.read_fix(self.parse(data))


class _Named(Conversion):
    """Values by the name of a thruster, or of a mooring line."""

    def prepare(self) -> None:
        self._joints: Any
        if self.topic.signal is signals.Thrusters:
            self._joints = Joints(self.setup.vessel, self.frame)
        else:
            from seahold.ros.tensions import Tensions

            assert self.setup.mooring is not None
            self._joints = Tensions(self.setup.mooring)

    def encode(self, signal: Any, t: float) -> bytes:
        return bytes(self._joints.encode(signal))

    def decode(self, data: bytes) -> Any:
        return self._joints.decode(data)


class _Battery(Conversion):
    """The capacity that is sent is the vessel file's."""

    def encode(self, signal: signals.Battery, t: float) -> bytes:
        battery, message = self.setup.vessel.battery, self.blank(signal.t)
        capacity = battery.capacity_wh / battery.voltage_v if battery else math.nan
        message.voltage, message.current = signal.voltage, -signal.current
        message.capacity = message.design_capacity = capacity
        message.percentage, message.charge = signal.charge, capacity * signal.charge
        message.temperature, message.present = math.nan, True
        message.power_supply_status = message.POWER_SUPPLY_STATUS_DISCHARGING
        return cdr.serialise(message)

    def decode(self, data: bytes) -> signals.Battery:
        message, share = self.parse(data), math.nan
        if 0 <= (given := message.percentage) <= 100:
            share = min(given, 1.0) if given < 1.1 else given / 100  # Some drivers give per cent.
        elif 0 <= message.charge <= message.capacity < math.inf and message.capacity > 0:
            share = message.charge / message.capacity
        t = messages.seconds(message.header.stamp)
        return signals.Battery(t, message.voltage, -message.current, share)


class _Path(Conversion):
    """A route. Its straights are thinned."""

    def encode(self, signal: signals.Route, t: float) -> bytes:
        message = self.blank(signal.t)
        for east, north, yaw in messages.thin_path(signal.points).tolist():
            stamped = cdr.blank("geometry_msgs/msg/PoseStamped")
            stamped.header = message.header
            stamped.pose.position.x, stamped.pose.position.y = east, north
            messages.fill_yaw(stamped.pose.orientation, yaw)
            message.poses.append(stamped)
        return cdr.serialise(message)

    def decode(self, data: bytes) -> signals.Route:
        message = self.parse(data)
        return signals.Route(messages.seconds(message.header.stamp), messages.read_path(message))


class _Text(Conversion):
    """Words as they are, or a dict as JSON."""

    def encode(self, signal: str | dict[str, Any], t: float) -> bytes:
        return cdr.encode_text(signal if isinstance(signal, str) else json.dumps(signal))

    def decode(self, data: bytes) -> Any:
        try:
            return self.read(cdr.decode_text(data))
        except _JUNK:
            return None  # Someone else's words on this topic.

    def read(self, text: str) -> Any:
        return Stamped(0.0, text if self.topic.signal is str else dict(json.loads(text)))


class _Event(_Text):
    """An event, as in a run's summary."""

    def encode(self, signal: Any, t: float) -> bytes:
        return super().encode(signal.to_json(), t)

    def read(self, text: str) -> signals.Event:
        return signals.Event.from_json(json.loads(text))


class _Report(_Text):
    """A dataclass as JSON. A number that is not finite is left out, and read as its default."""

    def encode(self, signal: Any, t: float) -> bytes:
        fields = ((field.name, getattr(signal, field.name)) for field in dataclasses.fields(signal))
        given = {name: x for name, x in fields if not isinstance(x, float) or math.isfinite(x)}
        return super().encode({"t_s": t, **given}, t)

    def read(self, text: str) -> Stamped:
        given, usual = json.loads(text), self.topic.signal()
        t = float(given.pop("t_s"))
        fields = {name: type(getattr(usual, name))(x) for name, x in given.items()}
        return Stamped(t, self.topic.signal(**fields))


class _Clock(Conversion):
    """Seconds."""

    def encode(self, signal: float, t: float) -> bytes:
        return cdr.encode_time(signal)

    def decode(self, data: bytes) -> Stamped:
        return Stamped(t := cdr.decode_time(data), t)


def _goal(message: Any) -> commands.Goal:
    at, q = message.pose.position, message.pose.orientation
    yaw = messages.yaw_of(q.x, q.y, q.z, q.w)
    return commands.Goal(0.0, at.x, at.y, yaw, message.header.frame_id)


_COMMANDS: dict[type, Callable[[Any], Any]] = {
    commands.Goal: _goal,
    commands.KeepOut: lambda m: commands.KeepOut(
        0.0, [complex(point.x, point.y) for point in m.polygon.points], m.header.frame_id
    ),
    commands.Gamepad: lambda m: commands.Gamepad(0.0, m.axes, m.buttons),
    commands.Teleop: lambda m: commands.Teleop(0.0, m.linear.x, m.linear.y, m.angular.z),
    commands.OperatorHeartbeat: lambda _: commands.OperatorHeartbeat(0.0),
}


class _Command(Conversion):
    """What an operator sends. Its stamp is from another machine's clock, and is not read."""

    def decode(self, data: bytes) -> Any:
        return _COMMANDS[self.topic.signal](self.parse(data))


_BY_SIGNAL: dict[type, type[Conversion]] = {
    signals.Reference: _Reference,
    signals.ImuSample: _Imu,
    signals.GnssVelocity: _GnssVelocity,
    signals.GnssFix: _Fix,
    signals.Battery: _Battery,
    signals.Route: _Path,
    signals.Event: _Event,
    **dict.fromkeys((Order, Quality, Voyage), _Report),
    **dict.fromkeys(_COMMANDS, _Command),
}
_BY_MESSAGE: dict[str, type[Conversion]] = {
    "geometry_msgs/Vector3Stamped": _Numbers,
    "geometry_msgs/TwistStamped": _Numbers,
    "geometry_msgs/WrenchStamped": _Numbers,
    "nav_msgs/Odometry": _Odometry,
    "sensor_msgs/JointState": _Named,
    "std_msgs/String": _Text,
    "rosgraph_msgs/Clock": _Clock,
}


def conversion(topic: Topic[Any], setup: Setup, prefix: str = "") -> Conversion:
    """`prefix` goes before the vessel's own frames, as in `boat/base_link`."""
    return (_BY_SIGNAL.get(topic.signal) or _BY_MESSAGE[topic.message])(topic, setup, prefix)
