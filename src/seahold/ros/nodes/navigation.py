"""Sensors in; `odom`, `current`, `true_wind`, `origin` and `/tf` out."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from sensor_msgs.msg import NavSatFix

from seahold.core.signals import Estimate, GnssFix, ImuSample, Reading, Wrench
from seahold.ros import messages, reports
from seahold.ros.joints import Joints
from seahold.ros.node import ERROR, OK, WARN, Health, Part
from seahold.ros.transforms import Transforms
from seahold.sim import parts

_FLOW_PERIOD_S = 0.5
# On the wall clock a step may come this share early, or late, to follow an IMU's reading at once.
_EARLY, _LATE = 0.25, 0.15
_MAX_LEAD_S = 1.0  # A reading stamped further ahead than this comes from another clock.


class Node(Part):
    def __init__(self) -> None:
        super().__init__("navigation")
        vessel, frame = self.scenario.vessel, self.scenario.frame
        self._navigator = parts.navigator(self.scenario)
        self._navigator.warm_up()
        self._odometry = self.publisher("odom")
        self._current = self.publisher("current")
        self._wind = self.publisher("true_wind")
        self._quality = self.publisher("navigation/quality")
        self._odometry_middle = messages.middle(messages.ODOMETRY, messages.MAP, self.body)
        self._flow_middle = messages.middle(messages.VECTOR, messages.MAP)
        self._load = self.publisher("slow_load") if vessel.dp else None
        self._load_middle = messages.middle(messages.WRENCH, self.body)
        self._transforms = Transforms(self)
        origin = NavSatFix()
        origin.header.frame_id = messages.MAP
        messages.fill_fix(origin, GnssFix(self.now(), float(frame.lat), float(frame.lon)))
        self.publisher("origin")(origin)
        self.reset()
        self._sense("gnss/fix", messages.read_fix, raw=False)
        self._sense("gnss/velocity", messages.decode_gnss_velocity)
        self._sense("imu/data", messages.decode_imu)
        self._sense("wind", messages.decode_wind)
        self._sense("water_speed", messages.decode_water_speed)
        self._sense("thrusters/state", Joints(vessel).decode)
        if self.scenario.mooring:
            from seahold.ros.tensions import Tensions

            self._sense("mooring/tensions", Tensions(self.scenario.mooring).decode)

    def reset(self) -> None:
        self._navigator.reset()
        self._started = False
        self._due = self._flows_due = self._quality_due = 0.0
        self._mistimed = 0
        self._imu_t = -math.inf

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
        """Publish once a step: with an IMU's reading if one comes about then, else by the clock."""
        now = self.now()
        grace = _LATE * self.step if abs(now - self._imu_t) < 2 * self.step else 0.0
        if self.has_time and now >= self._due + grace - 1e-6:
            self._due += grace  # The steps slide until they meet the IMU's readings.
            self._publish(now)
        if self.has_time and not 1e-6 < self._quality_due - now <= _FLOW_PERIOD_S + 1e-6:
            self._quality_due = now + _FLOW_PERIOD_S
            self._quality(reports.encode(now, self._navigator.quality(now)))
        # In simulation, `/clock` wakes the node.
        wait = max(self._due + grace - now, 0.0)
        return wait if self._started and not self.simulated else 0.05

    def _publish(self, now: float) -> None:
        if (estimate := self._navigator.estimate(now)) is None:
            return
        self._started = True
        self._due = max(self._due + self.step, now + self.step / 2)
        if now >= self._flows_due - 1e-6:
            self._publish_flows(estimate)
        covariance = self._navigator.covariance()
        self._odometry(messages.encode_odometry(self._odometry_middle, estimate, covariance))
        self._transforms.send(estimate)
        if self._navigator.events:
            self.announce(self._navigator.events)

    def _publish_flows(self, e: Estimate) -> None:
        self._current(
            messages.VECTOR.encode(e.t, self._flow_middle, (e.current_east, e.current_north))
        )
        self._wind(messages.VECTOR.encode(e.t, self._flow_middle, (e.wind_east, e.wind_north)))
        if self._load:  # A DP controller acts on it directly, so it goes out every step.
            load = Wrench(e.t, e.load_x, e.load_y, e.load_moment)
            self._load(messages.encode_wrench(self._load_middle, load))
        else:
            self._flows_due = e.t + _FLOW_PERIOD_S

    def _sense(self, topic: str, read: Callable[[Any], Reading | None], raw: bool = True) -> None:
        def arrived(message: Any) -> None:
            if (reading := read(message)) is None:
                return
            now = self.now()
            reading.t = reading.t or now
            if reading.t > now + self.step + _MAX_LEAD_S:
                self._mistimed += 1
            else:
                self._navigator.observe(reading)
                if isinstance(reading, ImuSample) and not self.simulated:
                    self._imu_t = now
                    if now >= self._due - _EARLY * self.step:
                        self._due = now
                        self._publish(now)

        self.subscribe(topic, arrived, raw)
