"""Publishes readings on the sensor topics, for the plant and the drivers alike."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from sensor_msgs.msg import BatteryState, NavSatFix

from seahold.core.signals import ApparentWind, GnssFix, GnssVelocity, ImuSample, Reading, WaterSpeed
from seahold.ros import messages
from seahold.ros.messages import MAP, middle
from seahold.ros.node import Part

GNSS = ("gnss/fix", "gnss/velocity")


class Readings:
    def __init__(self, part: Part, topics: Iterable[str]) -> None:
        self.send = {topic: part.publisher(topic) for topic in topics}
        self._fix = NavSatFix()
        self._fix.header.frame_id = part.frame("gnss")
        self._velocity = middle(messages.GNSS_VELOCITY, MAP)
        self._imu = middle(messages.IMU, part.frame("imu"))
        self._wind = middle(messages.VECTOR, part.frame("anemometer"))
        self._log = middle(messages.VECTOR, part.body)

    def publish(self, reading: Reading) -> None:
        send = self.send
        match reading:
            case ImuSample():
                send["imu/data"](messages.encode_imu(self._imu, reading))
            case GnssFix():
                messages.fill_fix(self._fix, reading)
                send["gnss/fix"](self._fix)
            case GnssVelocity():
                send["gnss/velocity"](messages.encode_gnss_velocity(self._velocity, reading))
            case ApparentWind(t, x, y):
                send["wind"](messages.VECTOR.encode(t, self._wind, (x, y)))
            case WaterSpeed(t, x, y):
                send["water_speed"](messages.VECTOR.encode(t, self._log, (x, y)))


def battery_state(part: Part, t: float, voltage: float, current: float, charge: float) -> Any:
    """`current` is positive in discharge, and `charge` is from 0 to 1."""
    battery, message = part.scenario.actual_vessel.battery, BatteryState()
    message.header.frame_id = part.body
    messages.fill_time(message.header.stamp, t)
    message.voltage, message.current, message.percentage = voltage, -current, charge
    capacity = battery.capacity_wh / battery.voltage_v if battery else math.nan
    message.capacity = message.design_capacity = capacity
    message.charge, message.temperature = capacity * charge, math.nan
    message.power_supply_status = message.POWER_SUPPLY_STATUS_DISCHARGING
    message.present = True
    return message
