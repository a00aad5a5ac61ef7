"""What every node shares: parameters, time, topics, events and diagnostics."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rcl_interfaces.msg import FloatingPointRange, ParameterDescriptor, SetParametersResult
from rclpy.clock import JumpThreshold
from rclpy.duration import Duration
from rclpy.node import Node

from seahold.core.signals import Event
from seahold.core.timing import command_timeout
from seahold.formats.terminal import printable
from seahold.ros import cdr, messages, qos
from seahold.ros.conversions import Conversion, conversion
from seahold.ros.spin import take_turns
from seahold.ros.steady_time import SteadyTime, wall_offset
from seahold.stack.block import Health
from seahold.stack.request import Request
from seahold.stack.setup import load_setup
from seahold.stack.topics import CLOCK, DIAGNOSTICS, EVENTS, Signal, Topic

SEES = "sees"

_DIAGNOSTICS_S = 1.0
_EPOCH_S = 1e8  # No simulation gets so far: a later time is a date.
_LOCKSTEP_DEPTH = 200  # A node that no other waits for may fall many steps behind.


def publisher(node: Any, topic: Topic[Any]) -> Callable[[Any], None]:
    """A function that publishes a ROS message, or its serialised form."""
    made = node.create_publisher(cdr.message_class(topic.ros_type), topic.name, qos.offered(topic))
    publish: Callable[[Any], None] = made.publish
    return publish


def diagnostics(t: float, name: str, hardware: str, health: Health) -> Any:
    level, words, figures = health
    values = [KeyValue(key=key, value=str(value)) for key, value in figures.items()]
    status = DiagnosticStatus(
        level=bytes([level]), name=name, message=words, hardware_id=hardware, values=values
    )
    message = DiagnosticArray(status=[status])
    messages.fill_time(message.header.stamp, t)
    return message


class BaseNode:
    """The shell around one job in the graph. `ros` is its rclpy node."""

    vital = True
    """Whether the supervisor is to act when this node dies."""

    def __init__(self, name: str) -> None:
        self.ros = Node(name)
        self._tunable: dict[str, object] = {}
        self.request = self._request()
        self.setup = load_setup(self.request)
        self.step = self.setup.settings.step_s
        self.timeout: float = self.setting(
            "timeout_s", command_timeout(self.step), "The age at which a command is stale.", 1e-3
        )
        meaning = "The simulated plant waits for each step's command, and so may the nodes."
        self.lockstep: bool = self.setting("lockstep", False, meaning)
        meaning = "POSIX time less the monotonic clock, the same for each node. 0 takes it now."
        self.clock = SteadyTime(self.setting("clock_offset_s", 0.0, meaning) or wall_offset())
        self._prefix = f"{self.ros.get_namespace()}/".lstrip("/")
        self.simulated = bool(self.ros.get_parameter("use_sim_time").value)
        self.has_time = not self.simulated
        self._sim_time, self._nanoseconds = 0.0, 0
        self._first_tick = None
        if self.simulated:
            # rclpy's clock reads 0 both before the first message and at a simulation's start.
            self._first_tick = self.subscribe(CLOCK, self._on_first_tick)
            tick, back = Duration(nanoseconds=1), Duration(nanoseconds=-1)
            any_change = JumpThreshold(min_forward=tick, min_backward=back)
            self._watch = self.ros.get_clock().create_jump_callback(
                any_change, post_callback=self._on_clock
            )
        if self.simulated or self.lockstep:
            take_turns()
        self.ros.add_on_set_parameters_callback(self._on_parameters)
        self._send_event = self.sender(EVENTS)
        self._diagnostics = self.publisher(DIAGNOSTICS)
        self._diagnostics_due = 0.0

    def reset(self) -> None:
        """The clock went back: forget the past."""

    def ticked(self) -> None:
        """Simulated time has moved on."""

    def close(self) -> None:
        """The node is about to end."""

    def health(self) -> Health:
        raise NotImplementedError

    def tend(self) -> float:
        """Do what goes by the wall clock. Returns the seconds until the next call."""
        return 0.1

    def turn(self) -> float:
        """`tend`, and publish the node's health if that is due."""
        if self._first_tick and self.has_time:
            self.ros.destroy_subscription(self._first_tick)
            self._first_tick = None
        wait = self.tend()
        if time.monotonic() >= self._diagnostics_due:
            self._diagnose()
        return wait

    def now(self) -> float:
        return self._sim_time if self.simulated else self.clock.now()

    def ours(self, stream: str, stamp: float) -> float:
        """A stamp on the clock of `now`, though the wall's may have been set. 0 stays 0."""
        return self.clock.ours(stream, stamp) if stamp and not self.simulated else stamp

    def exact(self, t: float) -> float:
        """In lock-step, a step's time as the plant has it, which a stamp has rounded."""
        if self.lockstep and math.isfinite(t):
            on_step = round(t / self.step) * self.step
            return on_step if abs(t - on_step) < 2e-9 else t
        return t

    def frame(self, name: str) -> str:
        """A vessel in a namespace has frames of its own."""
        return self._prefix + name

    def conversion(self, topic: Topic[Any]) -> Conversion:
        return conversion(topic, self.setup, self._prefix)

    def publisher(self, topic: Topic[Any]) -> Callable[[Any], None]:
        return publisher(self.ros, topic)

    def sender(self, topic: Topic[Signal]) -> Callable[[Signal], None]:
        """A function that publishes a signal."""
        publish, encode = self.publisher(topic), self.conversion(topic).encode
        return lambda signal: publish(encode(signal, self.now()))

    def subscribe(self, topic: Topic[Any], callback: Callable[[bytes], None]) -> Any:
        """`callback` gets each message in its serialised form."""
        quality = qos.requested(topic, _LOCKSTEP_DEPTH) if self.lockstep else qos.requested(topic)
        kind = cdr.message_class(topic.ros_type)
        return self.ros.create_subscription(kind, topic.name, callback, quality, raw=True)

    def listen(self, topic: Topic[Any], callback: Callable[[Any], None]) -> Any:
        """`callback` gets what the topic's conversion decodes of each usable message."""
        decode = self.conversion(topic).decode

        def arrived(data: bytes) -> None:
            if (signal := decode(data)) is not None:
                callback(signal)

        return self.subscribe(topic, arrived)

    def setting(self, name: str, default: Any, meaning: str, least: float | None = None) -> Any:
        """Declare a parameter that is read once."""
        return self._declare(name, default, meaning, least, read_only=True)

    def tunable(self, owner: object, attribute: str, meaning: str, least: float = 0.0) -> None:
        """Declare a parameter that sets `owner.attribute`, now and whenever it is changed."""
        self._tunable[attribute] = owner
        default = float(getattr(owner, attribute))
        setattr(owner, attribute, self._declare(attribute, default, meaning, least, False))

    def announce(self, events: list[Event]) -> None:
        """Publish and log `events`, and empty the list."""
        for event in events:
            self._send_event(event)
            when = time.strftime("%X") if event.t > _EPOCH_S else f"{event.t:.1f} s"
            self.ros.get_logger().info(printable(f"{when}: {event.message}"))
        events.clear()

    def _request(self) -> Request:
        seed = self.setting("seed", -1, "Seeds noise and gusts. -1 keeps the world's.")
        changes = self.setting("changes", [""], "Changes to the world, each as dotted.key=value.")
        parts = self.setting("parts", [""], "Users' parts, each as NAME=FILE.py:Class.")
        return Request(
            self.setting("world", "lake-survey", "A bundled world's name, or a world file."),
            self.setting("vessel", "", "A vessel to use in place of the world's."),
            self.setting("mission", "", "A mission file to use in place of the world's task."),
            self.setting("allocator", "", "An allocator to use in place of the world's."),
            None if seed < 0 else seed,
            tuple(filter(None, changes)),
            self.setting("chart", "", "A chart to use in place of the world's."),
            tuple(filter(None, parts)),
        )

    def _diagnose(self) -> None:
        self._diagnostics_due = time.monotonic() + _DIAGNOSTICS_S
        name, vessel = self.ros.get_fully_qualified_name(), self.setup.vessel.name
        level, words, figures = self.health()
        if not self.has_time:  # The plant starts the clock when the nodes have found each other.
            found = self.ros.get_node_names_and_namespaces()
            figures = {**figures, SEES: " ".join(f"{s.rstrip('/')}/{n}" for n, s in found)}
            self._diagnostics_due -= 0.8 * _DIAGNOSTICS_S
        self._diagnostics(diagnostics(self.now(), name, vessel, (level, words, figures)))

    def _declare(
        self, name: str, default: Any, meaning: str, least: float | None, read_only: bool
    ) -> Any:
        descriptor = ParameterDescriptor(description=meaning, read_only=read_only)
        if least is not None:
            descriptor.floating_point_range = [FloatingPointRange(from_value=least, to_value=1e15)]
        return self.ros.declare_parameter(name, default, descriptor).value

    def _on_parameters(self, parameters: list[Any]) -> Any:
        tuned = [parameter for parameter in parameters if parameter.name in self._tunable]
        if any(isinstance(each.value, float) and math.isnan(each.value) for each in tuned):
            return SetParametersResult(successful=False, reason="NaN is not a gain")
        for parameter in tuned:
            setattr(self._tunable[parameter.name], parameter.name, parameter.value)
        return SetParametersResult(successful=True)

    def _on_first_tick(self, data: bytes) -> None:
        if not (self.has_time or cdr.decode_time(data)):
            self.has_time = True
            self.ticked()

    def _on_clock(self, jump: Any) -> None:
        self._nanoseconds += (change := jump.delta.nanoseconds)
        self._sim_time, self.has_time = self.exact(self._nanoseconds / 1e9), True
        if change < 0:
            self.ros.get_logger().warning("The clock went back: starting afresh.")
            self.reset()
        self.ticked()
