"""`odom` and `thrusters/state` in, `markers` out. No other node depends on it."""

from __future__ import annotations

import math
import time

import numpy as np
from rclpy.serialization import deserialize_message

from seahold.ros import markers, messages
from seahold.ros.node import OK, Health, Part
from seahold.ros.topics import TOPICS

_PERIOD_S = 0.1
_MOST_POINTS = 1000


class Node(Part):
    def __init__(self) -> None:
        super().__init__("visualizer")
        self._vessel = self.scenario.vessel
        self._places = markers.place_markers(self._vessel, self.scenario.places)
        self._out = self.outlet("markers")
        self._due_at = 0.0
        self.reset()
        # Only the few messages that are drawn are worth decoding.
        self.subscribe("odom", lambda data: self._newest.update(odom=data), raw=True)
        self.subscribe("thrusters/state", lambda data: self._newest.update(state=data), raw=True)

    def reset(self) -> None:
        self._newest: dict[str, bytes] = {}
        self._track: list[complex] = []
        self._spacing = self._vessel.length_m / 20

    def health(self) -> Health:
        return OK, "running", {"track_points": len(self._track)}

    def tend(self) -> float:
        if time.monotonic() >= self._due_at and "odom" in self._newest:
            self._due_at = time.monotonic() + _PERIOD_S
            self._draw()
        return _PERIOD_S

    def _draw(self) -> None:
        at = messages.read_odometry(deserialize_message(self._newest["odom"], TOPICS["odom"].type), 0)
        if not math.isfinite(at.east + at.north + at.yaw):
            return
        here = complex(at.east, at.north)
        if not self._track or abs(here - self._track[-1]) >= self._spacing:
            self._track.append(here)
        if len(self._track) > _MOST_POINTS:
            self._track, self._spacing = self._track[::2], 2 * self._spacing
        if self._out.message.markers and not self._out.publisher.get_subscription_count():
            return
        values = np.zeros((3, len(self._vessel.thrusters)))
        if "state" in self._newest:
            state = deserialize_message(self._newest["state"], TOPICS["thrusters/state"].type)
            read = messages.read_thrusters(state, 0.0, self._vessel.thruster_names, values)
            values = read.values if read else values
        self._out.message.markers = [
            *markers.vessel_markers(self._vessel, at, values),
            markers.track_marker(self._vessel, [*self._track, here]),
            *self._places,
        ]
        self._out.publisher.publish(self._out.message)
