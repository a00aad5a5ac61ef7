"""Where the thruster driver sends thrust: to an autopilot, or to a topic for each thruster."""

from __future__ import annotations

from typing import Any, Protocol

from std_msgs.msg import Float64

from seahold.core.angles import wrap
from seahold.core.signals import AZIMUTH, THRUST, Array, Battery
from seahold.drivers.lines import Line
from seahold.drivers.settings import Mavlink, ThrusterTopics
from seahold.ros.driver import Driver
from seahold.ros.readings import GNSS, Readings, battery_state

_READ_BACK = {"gnss": GNSS, "attitude": ("imu/data",), "battery": ("battery",)}


class Outlet(Protocol):
    def poll(self) -> None:
        """Take what has arrived."""

    def send(self, values: Array) -> None: ...

    def applied(self, sent: Array) -> Array:
        """What the drives are being given, as far as can be told."""

    def trouble(self) -> str:
        """Why there can be no thrust. Empty if there can."""


class MavlinkOutlet:
    def __init__(self, part: Driver, settings: Mavlink) -> None:
        from seahold.drivers.autopilot import Autopilot

        self._part = part
        self._line = Line(settings)
        self._autopilot = Autopilot(settings, part.scenario.vessel, self._line)
        self._readings = Readings(part, [t for name in settings.read for t in _READ_BACK[name]])

    def poll(self) -> None:
        part, data = self._part, self._line.read()
        for item in self._autopilot.feed(data, part.now(), part.steady()):
            if isinstance(item, Battery):
                state = battery_state(part, item.t, item.voltage, item.current, item.charge)
                self._readings.send["battery"](state)
            else:
                self._readings.publish(item)
        part.announce(self._line.news(part.now()))
        part.announce(self._autopilot.events)

    def send(self, values: Array) -> None:
        self._autopilot.send(values[THRUST].tolist(), self._part.steady())

    def applied(self, sent: Array) -> Array:
        values = sent.copy()
        values[THRUST] = self._autopilot.thrusts(self._part.steady())
        return values

    def trouble(self) -> str:
        if self._line.trouble:
            return f"{self._line.label}: {self._line.trouble}"
        return self._autopilot.trouble(self._part.steady())


class TopicOutlet:
    """Newtons, and radians counter-clockwise from the thruster's own `azimuth_deg`."""

    def __init__(self, part: Driver, topics: dict[str, ThrusterTopics], rest: Array) -> None:
        self._rest = rest
        self._publishers: dict[tuple[int, int], Any] = {}
        for column, name in enumerate(part.scenario.vessel.thruster_names):
            for row, topic in ((THRUST, topics[name].thrust), (AZIMUTH, topics[name].azimuth)):
                if topic:
                    self._publishers[row, column] = part.ros.create_publisher(Float64, topic, 10)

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
