"""What every node shares: parameters, time, events and diagnostics."""

from __future__ import annotations

import functools
import json
import math
import time
from collections.abc import Callable
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rcl_interfaces.msg import FloatingPointRange, ParameterDescriptor, SetParametersResult
from rclpy.node import Node
from std_msgs.msg import String

from seahold.core.signals import Estimate, Event
from seahold.core.timing import command_timeout
from seahold.ros import messages
from seahold.ros.spin import take_turns
from seahold.ros.topics import TOPICS
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
Health = tuple[bytes, str, dict[str, Any]]
"""A level, a few words, and figures by name."""

SEES = "sees"

_DIAGNOSTICS_S = 1.0
_EPOCH_S = 1e8  # No simulation gets so far: a later time is a date.
_FLOWS = {"current": 0, "true_wind": 2, "slow_load": 4}  # Their places in an Estimate's tail.


def publisher(node: Any, topic: str) -> Callable[[Any], None]:
    """A function that publishes a message, or its serialised form."""
    kind = TOPICS[topic]
    publish: Callable[[Any], None] = node.create_publisher(kind.type, topic, kind.publish).publish
    return publish


def diagnostics(t: float, name: str, hardware: str, health: Health) -> Any:
    level, words, figures = health
    values = [KeyValue(key=key, value=str(value)) for key, value in figures.items()]
    status = DiagnosticStatus(
        level=level, name=name, message=words, hardware_id=hardware, values=values
    )
    message = DiagnosticArray(status=[status])
    messages.fill_time(message.header.stamp, t)
    return message


class Part:
    """The shell around one part of the loop. `ros` is its rclpy node."""

    reads_clock = True
    vital = True
    """Whether the supervisor is to act when this node dies."""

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
            self.setting("chart", "", "A chart to use in place of the world's."),
        )
        self.scenario = load_scenario(request)
        self.step = self.scenario.world.step_s
        self.timeout: float = self.setting(
            "timeout_s", command_timeout(self.step), "The age at which a command is stale.", 1e-3
        )
        self._prefix = f"{self.ros.get_namespace()}/".lstrip("/")
        self.body = self.frame("base_link")
        self._sim_time: float | None = None
        self.simulated = bool(self.ros.get_parameter("use_sim_time").value)
        self.has_time = not self.simulated
        if self.simulated:
            self._follow_clock()
            take_turns()
        self.ros.add_on_set_parameters_callback(self._on_parameters)
        self._events = self.publisher("events")
        self._diagnostics = self.publisher("/diagnostics")
        self._diagnostics_due = 0.0

    def reset(self) -> None:
        """The clock went back: forget the past."""

    def close(self) -> None:
        """The node is about to end."""

    def health(self) -> Health:
        raise NotImplementedError

    def tend(self) -> float:
        """Called between messages. Returns how many seconds may pass before the next call."""
        return 0.1

    def frame(self, name: str) -> str:
        """A vessel in a namespace has frames of its own."""
        return self._prefix + name

    def now(self) -> float:
        return time.time() if self._sim_time is None else self._sim_time

    def publisher(self, topic: str) -> Callable[[Any], None]:
        return publisher(self.ros, topic)

    def subscribe(self, topic: str, callback: Callable[[Any], None], raw: bool = True) -> Any:
        """`callback` gets the message in its serialised form, unless `raw` is false."""
        kind = TOPICS[topic]
        return self.ros.create_subscription(kind.type, topic, callback, kind.subscribe, raw=raw)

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
            self._events(String(data=json.dumps(event.to_json())))
            is_date = event.t > _EPOCH_S
            when = time.strftime("%X", time.localtime(event.t)) if is_date else f"{event.t:.1f} s"
            self.ros.get_logger().info(f"{when}: {event.message}")
        events.clear()

    def diagnose(self) -> None:
        """Publish the node's health, if it is due. This goes by the wall clock."""
        if time.monotonic() < self._diagnostics_due:
            return
        self._diagnostics_due = time.monotonic() + _DIAGNOSTICS_S
        name, vessel = self.ros.get_fully_qualified_name(), self.scenario.vessel.name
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
        if any(parameter.value != parameter.value for parameter in tuned):
            return SetParametersResult(successful=False, reason="NaN is not a gain")
        for parameter in tuned:
            self._tunable[parameter.name](parameter.value)
        return SetParametersResult(successful=True)

    def _follow_clock(self) -> None:
        """Read `/clock` here, as rclpy's own reading of it costs more than a control step."""
        self._sim_time = 0.0
        for subscription in list(self.ros.subscriptions):
            self.ros.destroy_subscription(subscription)
        if self.reads_clock:
            self.subscribe("/clock", self._on_clock)

    def _on_clock(self, data: bytes) -> None:
        before, self._sim_time = self._sim_time or 0.0, messages.CLOCK.decode(data)[0]
        self.has_time = True
        if self._sim_time < before:
            self.ros.get_logger().warning("The clock went back: starting afresh.")
            self.reset()


class EstimateFeed:
    """The newest estimate, from `odom` and those of navigation's other topics in `flows`."""

    def __init__(self, part: Part, arrived: Callable[[], None], *flows: str) -> None:
        self.estimate: Estimate | None = None
        self._part = part
        self._arrived = arrived
        self._flows = [0.0] * 7
        part.subscribe("odom", self._on_odometry)
        for topic in flows:
            part.subscribe(topic, functools.partial(self._on_flow, _FLOWS[topic]))

    def fresh(self, t: float) -> Estimate | None:
        """The estimate, unless it is too far from the time `t` to act on."""
        estimate = self.estimate
        return estimate if estimate and abs(t - estimate.t) <= self._part.timeout else None

    def _on_odometry(self, data: bytes) -> None:
        self.estimate = estimate = messages.decode_odometry(data, self._flows)
        estimate.t = estimate.t or self._part.now()
        self._arrived()

    def _on_flow(self, index: int, data: bytes) -> None:
        layout = messages.WRENCH if index == _FLOWS["slow_load"] else messages.VECTOR
        _, values = layout.decode(data)
        if math.isfinite(sum(values)):
            self._flows[index : index + len(values)] = values
