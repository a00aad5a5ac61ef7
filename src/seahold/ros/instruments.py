"""What the simulated plant publishes."""

from __future__ import annotations

import math
import struct
from typing import TYPE_CHECKING, Any

from rclpy.serialization import serialize_message
from sensor_msgs.msg import BatteryState, NavSatFix
from std_msgs.msg import Float64MultiArray, MultiArrayDimension

from seahold.core.signals import (
    ApparentWind,
    GnssFix,
    GnssVelocity,
    ImuSample,
    Motion,
    Thrusters,
    WaterSpeed,
)
from seahold.ros import messages
from seahold.ros.joints import Joints
from seahold.ros.messages import MAP, middle
from seahold.ros.node import Part
from seahold.ros.wire import encode_time
from seahold.sim.recording import TRUTH, truth_columns

if TYPE_CHECKING:
    from seahold.plant.plant import Plant

_pack_truth = struct.Struct(f"<{len(TRUTH)}d").pack


class Instruments:
    def __init__(self, part: Part, joints: Joints) -> None:
        topics = ["gnss/fix", "gnss/velocity", "imu/data", "wind", "thrusters/state", "battery"]
        topics += ["water_speed"] if part.scenario.actual_vessel.sensors.speed_log else []
        topics += ["ground_truth", "ground_truth/log", "/clock"]
        self._send = {topic: part.publisher(topic) for topic in topics}
        self._joints = joints
        self._body = part.body
        self._battery = part.scenario.actual_vessel.battery
        self._battery_due = 0.0
        self._fix = NavSatFix()
        self._fix.header.frame_id = part.frame("gnss")
        self._velocity = middle(messages.GNSS_VELOCITY, MAP)
        self._imu = middle(messages.IMU, part.frame("imu"))
        self._wind = middle(messages.VECTOR, part.frame("anemometer"))
        self._log_middle = middle(messages.VECTOR, part.body)
        self._truth = middle(messages.ODOMETRY, MAP, part.body)
        columns = truth_columns(joints.names)
        log = Float64MultiArray(data=[0.0] * len(columns))
        size = len(columns)
        log.layout.dim = [MultiArrayDimension(label=",".join(columns), size=size, stride=size)]
        self._log: bytes = serialize_message(log)[: -8 * size]

    def publish(self, plant: Plant) -> None:
        """The clock follows the readings, so that navigation has them when it acts."""
        send = self._send
        for reading in plant.readings:
            match reading:
                case Thrusters():
                    send["thrusters/state"](self._joints.encode(reading))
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
                    send["water_speed"](messages.VECTOR.encode(t, self._log_middle, (x, y)))
        send["/clock"](encode_time(plant.t))
        send["ground_truth"](messages.encode_odometry(self._truth, Motion(plant.t, *plant.motion)))
        row = _pack_truth(plant.t, *plant.motion, *plant.effort) + plant.thruster_state.tobytes()
        send["ground_truth/log"](self._log + row)
        if self._battery and plant.t >= self._battery_due - 1e-6:
            self._battery_due += 1.0
            send["battery"](self._battery_state(plant))

    def _battery_state(self, plant: Plant) -> Any:
        battery, message = self._battery, BatteryState()
        message.header.frame_id = self._body
        messages.fill_time(message.header.stamp, plant.t)
        assert battery is not None
        message.voltage, message.percentage = plant.voltage, plant.charge
        message.current = -plant.effort[3] / plant.voltage if plant.voltage else 0.0
        message.capacity = message.design_capacity = battery.capacity_wh / battery.voltage_v
        message.charge, message.temperature = message.capacity * plant.charge, math.nan
        message.power_supply_status = message.POWER_SUPPLY_STATUS_DISCHARGING
        message.present = True
        return message
