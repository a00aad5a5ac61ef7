"""`odom`, `thrusters/state` and `keep_out` in; `markers` and `chart` out. No node needs it."""

from __future__ import annotations

import contextlib
import functools
import math
import time
from typing import Any

import numpy as np
from visualization_msgs.msg import MarkerArray

from seahold.core.commands import MAP, KeepOut
from seahold.geo.areas import Area
from seahold.gnc.guidance.zones import with_zone
from seahold.ros import markers, messages
from seahold.ros.joints import Joints
from seahold.ros.node import BaseNode
from seahold.stack.block import Health, Level
from seahold.stack.topics import CHART, KEEP_OUT, MARKERS, ODOM, TENSIONS, THRUSTERS_STATE, Topic

_PERIOD_S = 0.1
_MOST_POINTS = 1000


class Node(BaseNode):
    """It listens to the loop only while something listens to it, and so costs nothing unseen."""

    vital = False

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._vessel = self.setup.vessel
        self._joints = Joints(self._vessel)
        self._places = markers.place_markers(self._vessel, self.setup.places)
        self._topics: list[Topic[Any]] = [ODOM, THRUSTERS_STATE]
        self._lines = None
        if self.setup.mooring:
            from seahold.ros.line_markers import LineMarkers

            self._lines = LineMarkers(self.setup.mooring, self._vessel.length_m / 50)
            self._topics.append(TENSIONS)
        self._publish = self.publisher(MARKERS)
        self._subscriptions: list[Any] = []
        self._newest: dict[Topic[Any], bytes] = {}
        self._due_at = self._t = 0.0
        self._chart = self.publisher(CHART)
        self._zones: tuple[Area, ...] = ()
        self.listen(KEEP_OUT, self._on_zone)
        self._draw_chart()
        self.reset()

    def reset(self) -> None:
        self._track: list[complex] = []
        self._spacing = self._vessel.length_m / 20

    def now(self) -> float:
        return self._t

    def health(self) -> Health:
        return Level.OK, "drawing" if self._subscriptions else "nothing listens to markers", {}

    def tend(self) -> float:
        if time.monotonic() >= self._due_at:
            self._due_at = time.monotonic() + _PERIOD_S
            self._listen(self.ros.count_subscribers(MARKERS.name) > 0)
            if ODOM in self._newest:
                self._draw(self._newest.pop(ODOM))
        return _PERIOD_S

    def _on_zone(self, zone: KeepOut) -> None:
        before = self._zones
        with contextlib.suppress(ValueError):  # Guidance says what is wrong with it.
            if zone.frame in ("", MAP):
                self._zones = with_zone(before, np.array(zone.corners, complex))
        if self._zones is not before:
            self._draw_chart()

    def _draw_chart(self) -> None:
        areas = self.setup.charts.areas + self._zones
        self._chart(MarkerArray(markers=markers.chart_markers(self._vessel, areas)))

    def _listen(self, watched: bool) -> None:
        if watched and not self._subscriptions:
            for topic in self._topics:
                keep = functools.partial(self._newest.__setitem__, topic)
                self._subscriptions.append(self.subscribe(topic, keep))
        while self._subscriptions and not watched:
            self.ros.destroy_subscription(self._subscriptions.pop())

    def _draw(self, odometry: bytes) -> None:
        at = messages.decode_odometry(odometry)
        if not math.isfinite(at.east + at.north + at.yaw):
            return
        if at.t < self._t:
            self.reset()
        self._t, here = at.t, complex(at.east, at.north)
        if not self._track or abs(here - self._track[-1]) >= self._spacing:
            self._track.append(here)
        if len(self._track) > _MOST_POINTS:
            self._track, self._spacing = self._track[::2], 2 * self._spacing
        state = self._newest.get(THRUSTERS_STATE)
        thrusters = self._joints.decode(state) if state else None
        values = thrusters.values if thrusters else np.zeros((3, len(self._vessel.thrusters)))
        drawn = markers.vessel_markers(self._vessel, at, np.nan_to_num(values))
        drawn += [markers.track_marker(self._vessel, [*self._track, here]), *self._places]
        if self._lines:
            drawn += self._lines.markers(at, self._newest.get(TENSIONS))
        self._publish(MarkerArray(markers=drawn))
