"""Where the thruster driver sends thrust: to an autopilot, or to a topic for each thruster."""

from __future__ import annotations

import time
from typing import Any, NamedTuple, Protocol

from std_msgs.msg import Float64

from seahold.core.angles import wrap
from seahold.core.signals import AZIMUTH, THRUST, Array, Event, Thrusters
from seahold.drivers.lines import Line
from seahold.drivers.settings import Mavlink, ThrusterTopics
from seahold.ros.driver import Driver
from seahold.stack.topics import BATTERY, GNSS_FIX, GNSS_VELOCITY, IMU

_READ_BACK = {"gnss": (GNSS_FIX, GNSS_VELOCITY), "attitude": (IMU,), "battery": (BATTERY,)}


class Sighting(NamedTuple):
    """What the hardware's outputs last showed, and when by `time.monotonic`."""

    seen_at: float
    still: bool
    words: str
    """A sentence if they are still, and else the reason that they are not."""
    warning: str = ""
    """For whoever arms the vessel."""


class Output(Protocol):
    """The hardware's end of the thruster driver."""

    def poll(self) -> None:
        """Take what has arrived."""

    def send(self, values: Array) -> None: ...

    def applied(self, sent: Array) -> Array:
        """What the drives are being given, as far as can be told."""

    def trouble(self) -> str:
        """Why there can be no thrust. Empty if there can."""

    def measured(self, modelled: Thrusters) -> Thrusters:
        """With whatever the hardware measures in place of the model's figure."""

    def strays(self) -> bool:
        """Whether the hardware's outputs have just ceased to follow what it is sent."""

    def stop(self) -> str:
        """How a person has stopped the motors at the hardware. Empty if nobody has."""

    def emergency_stop(self) -> None:
        """Do what more can be done than to send neutral."""

    def let_go(self) -> bool:
        """The driver is ending. Returns whether the hardware needs more time."""

    def sighting(self, sent: Array) -> Sighting: ...


class MavlinkOutput:
    """An ArduPilot board, which may also report its sensors."""

    def __init__(self, node: Driver, settings: Mavlink) -> None:
        from seahold.drivers.autopilot import UNWATCHED_RADIO, RoverLink

        self._node = node
        self._line = Line(settings)
        self._autopilot = RoverLink(settings, node.setup.vessel, self._line)
        self._send = node.senders(topic for name in settings.read for topic in _READ_BACK[name])
        self._radio_warning, self._warning = UNWATCHED_RADIO, ""

    def poll(self) -> None:
        node, data = self._node, self._line.read()
        for item in self._autopilot.feed(data, node.now(), node.steady()):
            self._send[type(item)](item)
        node.announce(self._line.news(node.now()))
        node.announce(self._autopilot.events)
        if self._autopilot.board.radio.has_receiver and not self._warning:
            self._warning = self._radio_warning
            node.announce([Event(node.now(), "radio_unwatched", self._warning)])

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

    def measured(self, modelled: Thrusters) -> Thrusters:
        return self._autopilot.shafts.measured(modelled, self._node.steady())

    def strays(self) -> bool:
        return self._autopilot.following.strays(self._node.steady())

    def stop(self) -> str:
        return self._autopilot.stop(self._node.steady())

    def emergency_stop(self) -> None:
        self._autopilot.emergency_stop(self._node.steady())

    def let_go(self) -> bool:
        return self._autopilot.let_go(self._node.steady())

    def sighting(self, sent: Array) -> Sighting:
        board, cause = self._autopilot.board, self._autopilot.why_not_still(self._node.steady())
        words = cause or "The autopilot's outputs are neutral."
        if not cause and self._autopilot.is_piloted(self._node.steady()):
            words += f" It is armed in {board.mode_name()} mode, so the radio can still drive."
        return Sighting(max(board.outputs_at, 0.0), not cause, words, self._warning)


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

    def measured(self, modelled: Thrusters) -> Thrusters:
        return modelled

    def strays(self) -> bool:
        return False

    def stop(self) -> str:
        return ""

    def emergency_stop(self) -> None:
        pass

    def let_go(self) -> bool:
        return False

    def sighting(self, sent: Array) -> Sighting:
        cause = self.trouble() or ("thrust is still being sent" if sent[THRUST].any() else "")
        words = cause or "Zero thrust has been sent, but topics cannot show that it was obeyed."
        return Sighting(time.monotonic(), not cause, words)
