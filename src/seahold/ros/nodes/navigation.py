"""Sensors in; `odom`, `current`, `true_wind`, `origin` and `/tf` out."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from seahold.core.signals import AZIMUTH, ApparentWind, GnssFix, Reading
from seahold.ros import messages
from seahold.ros.node import ERROR, OK, WARN, Health, Part
from seahold.ros.transforms import Transforms
from seahold.sim import parts

_FLOW_PERIOD_S = 0.25
_MAX_LEAD_S = 1.0  # A reading stamped further ahead than this comes from another clock.


class Node(Part):
    def __init__(self) -> None:
        super().__init__("navigation")
        vessel, frame = self.scenario.vessel, self.scenario.frame
        self._navigator = parts.navigator(self.scenario)
        self._navigator.warm_up()
        self._odometry = self.outlet("odom", messages.MAP)
        self._odometry.message.child_frame_id = self.body
        self._current = self.outlet("current", messages.MAP)
        self._wind = self.outlet("true_wind", messages.MAP)
        self._transforms = Transforms(self)
        self._origin = self.outlet("origin", messages.MAP)
        messages.fill_fix(self._origin.message, GnssFix(0.0, float(frame.lat), float(frame.lon)))
        self._origin.send(self.now())
        self.reset()

        names = vessel.thruster_names
        at_rest = np.zeros((3, len(names)))
        at_rest[AZIMUTH] = [math.radians(thruster.azimuth_deg) for thruster in vessel.thrusters]
        self._sense("gnss/fix", messages.read_fix)
        self._sense("gnss/velocity", messages.read_gnss_velocity)
        self._sense("imu/data", messages.read_imu)
        self._sense("wind", lambda m, t: ApparentWind(t, m.vector.x, m.vector.y))
        self._sense("thrusters/state", lambda m, t: messages.read_thrusters(m, t, names, at_rest))

    def reset(self) -> None:
        self._navigator.reset()
        self._started = False
        self._due = self._flows_due = 0.0
        self._mistimed = 0

    def health(self) -> Health:
        figures: dict[str, Any] = {"readings_from_the_future": self._mistimed}
        if not self._started:
            return ERROR, "waiting for a fix and a heading", figures
        spread = np.sqrt(np.diag(self._navigator.covariance()))
        figures["position_sigma_m"] = round(math.hypot(spread[0], spread[1]), 3)
        figures["heading_sigma_deg"] = round(math.degrees(spread[2]), 2)
        figures["gyro_bias_radps"] = round(self._navigator.gyro_bias, 5)
        if self._navigator.dead_reckoning:
            return WARN, "dead reckoning", figures
        return OK, "running", figures

    def tend(self) -> float:
        """Publish once a step, by the clock and not by any one sensor."""
        now = self.now()
        if now >= self._due - 1e-6 and (estimate := self._navigator.estimate(now)):
            self._started = True
            self._due = max(self._due + self.step, now + self.step / 2)
            messages.fill_odometry(self._odometry.message, estimate, self._navigator.covariance())
            if now >= self._flows_due - 1e-6:
                self._flows_due = now + _FLOW_PERIOD_S
                current, wind = self._current.message.vector, self._wind.message.vector
                current.x, current.y = estimate.current_east, estimate.current_north
                wind.x, wind.y = estimate.wind_east, estimate.wind_north
                self._current.send(now)
                self._wind.send(now)
            self._odometry.send(now)
            self._transforms.send(estimate)
            if self._navigator.events:
                self.announce(self._navigator.events)
        return min(max(self._due - now, 0.0), self.step) if self._started else self.step

    def _sense(self, topic: str, read: Callable[[Any, float], Reading | None]) -> None:
        def arrived(message: Any) -> None:
            t = self.time_of(message)
            if t > self._due + _MAX_LEAD_S and t > self.now() + _MAX_LEAD_S:
                self._mistimed += 1
            elif (reading := read(message, t)) is not None:
                self._navigator.observe(reading)

        self.subscribe(topic, arrived)
