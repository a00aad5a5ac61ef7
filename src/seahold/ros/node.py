"""What every node shares: parameters, time, events and diagnostics."""

from __future__ import annotations

import json
import time
from collections.abc import Callable
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from rcl_interfaces.msg import FloatingPointRange, ParameterDescriptor, SetParametersResult
from rclpy.clock import JumpThreshold
from rclpy.duration import Duration
from rclpy.node import Node

from seahold.core.signals import Estimate, Event
from seahold.core.timing import command_timeout
from seahold.ros import messages
from seahold.ros.topics import TOPICS
from seahold.sim.request import Request
from seahold.sim.scenario import load_scenario

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
Health = tuple[bytes, str, dict[str, Any]]
"""A level, a few words, and figures by name."""

_DIAGNOSTICS_S = 1.0


class Outlet:
    """A publisher, and the one message that it sends again and again."""

    def __init__(self, node: Any, topic: str, frame: str) -> None:
        self.message = TOPICS[topic].type()
        self.publisher = node.create_publisher(TOPICS[topic].type, topic, TOPICS[topic].publish)
        if frame:
            self.message.header.frame_id = frame

    def send(self, t: float) -> None:
        messages.fill_time(self.message.header.stamp, t)
        self.publisher.publish(self.message)


class Part:
    """The shell around one part of the loop. `ros` is its rclpy node."""

    def __init__(self, name: str) -> None:
        self.ros = Node(name)
        self._tunable: dict[str, Callable[[float], None]] = {}
        seed = self.setting("seed", -1, "Seeds noise and gusts. -1 keeps the world's.")
        changes = self.setting("changes", [""], "Changes to the world, each as dotted.key=value.")
        request = Request(
            self.setting("world", "lake-survey", "A bundled world's name, or a world file."),
            self.setting("vessel", "", "A vessel to use in place of the world's."),
            self.setting("mission", "", "A mission file to use in place of the world's task."),
            self.setting("allocator", "", "An allocator to use in place of the world's."),
            None if seed < 0 else seed,
            tuple(filter(None, changes)),
        )
        self.scenario = load_scenario(request)
        self.step = self.scenario.world.step_s
        self.timeout: float = self.setting(
            "timeout_s", command_timeout(self.step), "The age at which a command is stale.", 1e-3
        )
        self._prefix = f"{self.ros.get_namespace()}/".lstrip("/")
        self.body = self.frame("base_link")
        self._clock = self.ros.get_clock()
        backwards = JumpThreshold(min_forward=None, min_backward=Duration(nanoseconds=-1))
        self._jump = self._clock.create_jump_callback(backwards, post_callback=self._on_jump)
        self.ros.add_on_set_parameters_callback(self._on_parameters)
        self._events = self.outlet("events")
        self._diagnostics = self.outlet("/diagnostics")
        self._diagnostics_due = 0.0

    def reset(self) -> None:
        """The clock went back: forget the past."""

    def health(self) -> Health:
        raise NotImplementedError

    def tend(self) -> float:
        """Called between messages. Returns how many seconds may pass before the next call."""
        return 0.1

    def frame(self, name: str) -> str:
        """A vessel in a namespace has frames of its own."""
        return self._prefix + name

    def now(self) -> float:
        return float(self._clock.now().nanoseconds * 1e-9)

    def time_of(self, message: Any) -> float:
        """A message with no stamp is taken as sent now."""
        return messages.seconds(message.header.stamp) or self.now()

    def outlet(self, topic: str, frame: str = "") -> Outlet:
        return Outlet(self.ros, topic, frame)

    def subscribe(self, topic: str, callback: Callable[[Any], None], raw: bool = False) -> None:
        kind = TOPICS[topic]
        self.ros.create_subscription(kind.type, topic, callback, kind.subscribe, raw=raw)

    def setting(self, name: str, default: Any, meaning: str, least: float | None = None) -> Any:
        """Declare a parameter that is read once."""
        return self._declare(name, default, meaning, least, read_only=True)

    def tunable(self, owner: object, attribute: str, meaning: str, least: float = 0.0) -> None:
        """Declare a parameter that sets `owner.attribute`, now and whenever it is changed."""
        self._tunable[attribute] = lambda value: setattr(owner, attribute, value)
        default = float(getattr(owner, attribute))
        setattr(owner, attribute, self._declare(attribute, default, meaning, least, False))

    def announce(self, events: list[Event]) -> None:
        """Publish and log `events`, and empty the list."""
        for event in events:
            self._events.message.data = json.dumps(event.to_json())
            self._events.publisher.publish(self._events.message)
            self.ros.get_logger().info(f"{event.t:.1f} s: {event.message}")
        events.clear()

    def diagnose(self) -> None:
        """Publish the node's health, if it is due. This goes by the wall clock."""
        if time.monotonic() < self._diagnostics_due:
            return
        self._diagnostics_due = time.monotonic() + _DIAGNOSTICS_S
        level, words, figures = self.health()
        self._diagnostics.message.status = [
            DiagnosticStatus(
                level=level,
                name=self.ros.get_fully_qualified_name(),
                message=words,
                hardware_id=self.scenario.vessel.name,
                values=[KeyValue(key=key, value=str(value)) for key, value in figures.items()],
            )
        ]
        self._diagnostics.send(self.now())

    def _declare(
        self, name: str, default: Any, meaning: str, least: float | None, read_only: bool
    ) -> Any:
        descriptor = ParameterDescriptor(description=meaning, read_only=read_only)
        if least is not None:
            descriptor.floating_point_range = [FloatingPointRange(from_value=least, to_value=1e15)]
        return self.ros.declare_parameter(name, default, descriptor).value

    def _on_parameters(self, parameters: list[Any]) -> Any:
        tuned = [parameter for parameter in parameters if parameter.name in self._tunable]
        if any(parameter.value != parameter.value for parameter in tuned):
            return SetParametersResult(successful=False, reason="NaN is not a gain")
        for parameter in tuned:
            self._tunable[parameter.name](parameter.value)
        return SetParametersResult(successful=True)

    def _on_jump(self, jump: Any) -> None:
        if jump.delta.nanoseconds < 0:
            self.ros.get_logger().warning("The clock went back: starting afresh.")
            self.reset()


class EstimateFeed:
    """The newest estimate, put together from navigation's topics."""

    def __init__(self, part: Part, arrived: Callable[[], None], flows: bool = True) -> None:
        self.estimate: Estimate | None = None
        self._part = part
        self._arrived = arrived
        self._flows = [0.0] * 4
        part.subscribe("odom", self._on_odometry)
        if flows:
            part.subscribe("current", lambda message: self._on_flow(0, message.vector))
            part.subscribe("true_wind", lambda message: self._on_flow(2, message.vector))

    def fresh(self, t: float) -> Estimate | None:
        """The estimate, unless it is too far from the time `t` to act on."""
        estimate = self.estimate
        return estimate if estimate and abs(t - estimate.t) <= self._part.timeout else None

    def _on_odometry(self, message: Any) -> None:
        self.estimate = messages.read_odometry(message, self._part.time_of(message), self._flows)
        self._arrived()

    def _on_flow(self, index: int, vector: Any) -> None:
        if abs(vector.x) + abs(vector.y) < 1e3:
            self._flows[index : index + 2] = vector.x, vector.y
