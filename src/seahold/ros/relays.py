"""Other ROS drivers' sensors, passed on in the frames and on the clock that navigation expects."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from seahold.core.errors import InputError
from seahold.core.signals import ImuSample
from seahold.drivers.clocks import SensorClock
from seahold.drivers.mounting import mounting_of
from seahold.ros import messages
from seahold.ros.cdr import message_class
from seahold.ros.driver import Driver
from seahold.stack.topics import BATTERY, GNSS_FIX, IMU, Topic

_SAME_CLOCK_S = (-0.05, 1.5)  # A stamp that leads or lags by more is from another clock.
_QUIET_S = 5.0
_SET_BACK_S = 0.5


class Relays:
    """Republishes each of `drivers.sensor_topics`."""

    def __init__(self, node: Driver) -> None:
        self._node = node
        self._heard: dict[str, float] = {}
        self._mounting = mounting_of(node.drivers)
        topics = node.drivers.sensor_topics
        if topics.imu and self._relay(topics.imu, IMU, self._on_imu):
            self._send_imu = node.sender(IMU)
        elif topics.imu and not self._mounting.is_plain:
            cause = "seahold publishes the corrected IMU there. Remap the IMU's driver"
            raise InputError(cause, "drivers.sensor_topics.imu", topics.imu)
        for source, topic in ((topics.gnss, GNSS_FIX), (topics.battery, BATTERY)):
            if source and self._differs(source, topic):
                self._relay(source, topic, node.publisher(topic))

    def silent(self) -> list[str]:
        return [name for name, at in self._heard.items() if self._node.steady() - at > _QUIET_S]

    def _differs(self, source: str, topic: Topic[Any]) -> bool:
        """A driver that publishes under seahold's own name is heard directly."""
        resolve = self._node.ros.resolve_topic_name
        return bool(resolve(source) != resolve(topic.name))

    def _relay(self, source: str, topic: Topic[Any], send: Callable[[Any], None]) -> bool:
        node, clock, last = self._node, SensorClock(), -math.inf

        def arrived(message: Any) -> None:
            nonlocal clock, last
            self._heard[source] = node.steady()
            now = node.now()
            stamp = node.ours(source, messages.seconds(message.header.stamp)) or now
            if stamp < last - _SET_BACK_S:  # Another computer's clock has been set.
                clock = SensorClock()
            last = stamp
            ours = clock.ours(stamp, now)
            is_ours = _SAME_CLOCK_S[0] <= clock.offset <= _SAME_CLOCK_S[1]
            messages.fill_time(message.header.stamp, stamp if is_ours else max(ours, 0.0))
            send(message)

        if self._differs(source, topic):
            self._heard[source] = -math.inf
            node.hear(message_class(topic.ros_type), source, arrived)
        return source in self._heard

    def _on_imu(self, message: Any) -> None:
        """A covariance that starts with −1 marks its field as absent."""
        mounting, sample = self._mounting, ImuSample(0.0, math.nan, math.nan)
        sample.t = messages.seconds(message.header.stamp)
        if message.orientation_covariance[0] >= 0:
            q = message.orientation
            sample.yaw = mounting.yaw(q.x, q.y, q.z, q.w)
            sample.yaw_variance = float(message.orientation_covariance[8])
        if message.angular_velocity_covariance[0] >= 0:
            rates = message.angular_velocity
            sample.yaw_rate = mounting.yaw_rate((rates.x, rates.y, rates.z))
            sample.rate_variance = mounting.rate_variance(message.angular_velocity_covariance)
        self._send_imu(sample)
