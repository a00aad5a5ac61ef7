"""What the simulated plant publishes."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from rclpy.serialization import serialize_message
from std_msgs.msg import Float64MultiArray, MultiArrayDimension

from seahold.core.signals import LineTensions, Motion, Thrusters
from seahold.ros import messages
from seahold.ros.joints import Joints
from seahold.ros.messages import MAP, middle
from seahold.ros.node import Part
from seahold.ros.readings import GNSS, Readings, battery_state
from seahold.ros.wire import encode_time
from seahold.sim.recording import truth_columns

if TYPE_CHECKING:
    from seahold.sim.plant.plant import Plant


class Instruments:
    def __init__(self, part: Part, joints: Joints) -> None:
        topics = [*GNSS, "imu/data", "wind", "thrusters/state", "battery"]
        topics += ["water_speed"] if part.scenario.actual_vessel.sensors.speed_log else []
        topics += ["ground_truth", "ground_truth/log", "/clock"]
        if part.scenario.mooring:
            from seahold.ros.tensions import Tensions

            self._tensions = Tensions(part.scenario.mooring)
            topics.append("mooring/tensions")
        self._part, self._joints = part, joints
        self._readings = Readings(part, topics)
        self._battery = part.scenario.actual_vessel.battery
        self._battery_due = 0.0
        self._truth = middle(messages.ODOMETRY, MAP, part.body)
        columns = truth_columns(joints.names)
        log = Float64MultiArray(data=[0.0] * len(columns))
        size = len(columns)
        log.layout.dim = [MultiArrayDimension(label=",".join(columns), size=size, stride=size)]
        self._log: bytes = serialize_message(log)[: -8 * size]

    def publish(self, plant: Plant) -> None:
        """The clock follows the readings, so that navigation has them when it acts."""
        send = self._readings.send
        for reading in plant.readings:
            if isinstance(reading, Thrusters):
                send["thrusters/state"](self._joints.encode(reading))
            elif isinstance(reading, LineTensions):
                send["mooring/tensions"](self._tensions.encode(reading))
            else:
                self._readings.publish(reading)
        send["/clock"](encode_time(plant.t))
        send["ground_truth"](messages.encode_odometry(self._truth, Motion(plant.t, *plant.motion)))
        send["ground_truth/log"](self._log + plant.truth.tobytes())
        if self._battery and plant.t >= self._battery_due - 1e-6:
            self._battery_due += 1.0
            current = plant.power / (plant.voltage or math.inf)
            send["battery"](
                battery_state(self._part, plant.t, plant.voltage, current, plant.charge)
            )
