"""The simulated plant on the far side of the drivers, on the wall clock. `ground_truth` out."""

from __future__ import annotations

import contextlib
import functools
import math
import time
from pathlib import Path
from typing import Any

from sensor_msgs.msg import Imu, NavSatFix
from std_msgs.msg import Float64

from seahold.core.signals import AZIMUTH, THRUST, GnssFix, ImuSample, Motion, Reading
from seahold.drivers.mounting import mounting_of
from seahold.drivers.thrust import at_rest
from seahold.ros import messages
from seahold.ros.driver import Driver
from seahold.ros.node import OK, Health
from seahold.ros.readings import battery_state
from seahold.ros.topics import TOPICS
from seahold.sim.rehearsal.stage import Stage


class Node(Driver):
    vital = False

    def __init__(self) -> None:
        super().__init__("rehearsal")
        self._folder = Path(self.setting("folder", "", "Where the pseudo-terminal appears."))
        port = self.setting("port", 0, "The loopback port on which the thruster driver listens.")
        self._truth = self.publisher("ground_truth")
        self._middle = messages.middle(messages.ODOMETRY, messages.MAP, self.body)
        self._mounting, self._rest = mounting_of(self.drivers), at_rest(self.scenario.vessel)
        topics = self.drivers.sensor_topics
        names = {"gnss/fix": topics.gnss, "imu/data": topics.imu, "battery": topics.battery}
        self._send = {
            kind: self.ros.create_publisher(TOPICS[kind].type, name, 10).publish
            for kind, name in names.items()
            if name
        }
        for name, given in (self.drivers.thruster_topics or {}).items():
            column = self.scenario.vessel.thruster_names.index(name)
            for row, topic in ((THRUST, given.thrust), (AZIMUTH, given.azimuth)):
                if topic:
                    self.hear(Float64, topic, functools.partial(self._on_value, row, column))
        self._stage = Stage(self.scenario, self.drivers, self._folder, port)
        self._start = time.monotonic()
        self._battery_due = 0.0

    def close(self) -> None:
        self._stage.close()
        with contextlib.suppress(OSError):
            if str(self._folder) == self.scenario.world.supervisor.progress_folder:
                for progress in self._folder.glob("progress-*"):
                    progress.unlink()
            self._folder.rmdir()

    def health(self) -> Health:
        return OK, "running", {"battery_charge": round(self._stage.plant.charge, 3)}

    def tend(self) -> float:
        plant, epoch = self._stage.plant, self._stage.epoch
        if time.monotonic() - self._start >= plant.t + self.step:
            for reading in self._stage.step():
                self._publish(reading, epoch + reading.t)
            truth = Motion(epoch + plant.t, *plant.motion)
            self._truth(messages.encode_odometry(self._middle, truth))
            if "battery" in self._send and plant.t >= self._battery_due:
                self._battery_due += 1.0
                current = plant.power / (plant.voltage or 1.0)
                state = battery_state(self, truth.t, plant.voltage, current, plant.charge)
                self._send["battery"](state)
            for event in plant.events:
                event.t += epoch
            self.announce(plant.events)
        return max(self._start + plant.t + self.step - time.monotonic(), 0.0)

    def _on_value(self, row: int, column: int, message: Any) -> None:
        self._stage.command[row, column] = self._rest[row, column] + message.data

    def _publish(self, reading: Reading, t: float) -> None:
        if isinstance(reading, GnssFix):
            fix = NavSatFix()
            messages.fill_fix(fix, GnssFix(t, reading.lat, reading.lon, reading.variance))
            self._send["gnss/fix"](fix)
        elif isinstance(reading, ImuSample):
            imu, has_yaw = Imu(), math.isfinite(reading.yaw)
            messages.fill_time(imu.header.stamp, t)
            q, rates = imu.orientation, imu.angular_velocity
            rates.x, rates.y, rates.z = self._mounting.rates(reading.yaw_rate)
            q.x, q.y, q.z, q.w = self._mounting.orientation(reading.yaw if has_yaw else 0.0)
            imu.orientation_covariance[0] = 0.0 if has_yaw else -1.0
            self._send["imu/data"](imu)
