"""Where the thruster driver sends thrust: to an autopilot, or to a topic for each thruster."""

from __future__ import annotations

from typing import Any, Protocol

from std_msgs.msg import Float64

from seahold.core.angles import wrap
from seahold.core.signals import AZIMUTH, THRUST, Array
from seahold.drivers.lines import Line
from seahold.drivers.settings import Mavlink, ThrusterTopics
from seahold.ros.driver import Driver
from seahold.stack.topics import BATTERY, GNSS_FIX, GNSS_VELOCITY, IMU

_READ_BACK = {"gnss": (GNSS_FIX, GNSS_VELOCITY), "attitude": (IMU,), "battery": (BATTERY,)}


class Output(Protocol):
    """The hardware's end of the thruster driver."""

    def poll(self) -> None:
        """Take what has arrived."""

    def send(self, values: Array) -> None: ...

    def applied(self, sent: Array) -> Array:
        """What the drives are being given, as far as can be told."""

    def trouble(self) -> str:
        """Why there can be no thrust. Empty if there can."""


class MavlinkOutput:
    """An ArduPilot board, which may also report its sensors."""

    def __init__(self, node: Driver, settings: Mavlink) -> None:
        from seahold.drivers.autopilot import RoverLink

        self._node = node
        self._line = Line(settings)
        self._autopilot = RoverLink(settings, node.setup.vessel, self._line)
        self._send = node.senders(topic for name in settings.read for topic in _READ_BACK[name])

    def poll(self) -> None:
        node, data = self._node, self._line.read()
        for item in self._autopilot.feed(data, node.now(), node.steady()):
            self._send[type(item)](item)
        node.announce(self._line.news(node.now()))
        node.announce(self._autopilot.events)

    def send(self, values: Array) -> None:
        self._autopilot.send(values[THRUST].tolist(), self._node.steady())

    def applied(self, sent: Array) -> Array:
        values = sent.copy()
        values[THRUST] = self._autopilot.thrusts(self._node.steady())
        return values

    def trouble(self) -> str:
        if self._line.trouble:
            return f"{self._line.label}: {self._line.trouble}"
        return self._autopilot.trouble(self._node.steady())


class TopicOutput:
    """Newtons, and radians counter-clockwise from the thruster's own `azimuth_deg`."""

    def __init__(self, node: Driver, topics: dict[str, ThrusterTopics], rest: Array) -> None:
        self._rest = rest
        self._publishers: dict[tuple[int, int], Any] = {}
        for column, name in enumerate(node.setup.vessel.thruster_names):
            for row, topic in ((THRUST, topics[name].thrust), (AZIMUTH, topics[name].azimuth)):
                if topic:
                    self._publishers[row, column] = node.ros.create_publisher(Float64, topic, 10)

    def poll(self) -> None:
        pass

    def send(self, values: Array) -> None:
        for place, publisher in self._publishers.items():
            value = float(values[place] - self._rest[place])
            publisher.publish(Float64(data=wrap(value) if place[0] == AZIMUTH else value))

    def applied(self, sent: Array) -> Array:
        return sent

    def trouble(self) -> str:
        unheard = [
            p.topic_name for p in self._publishers.values() if not p.get_subscription_count()
        ]
        return f"nothing listens to {unheard[0]}" if unheard else ""
