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

from seahold.core.signals import AZIMUTH, THRUST, Battery, GnssFix, ImuSample, Motion, Reading
from seahold.drivers.mounting import mounting_of
from seahold.drivers.thrust import at_rest
from seahold.ros import messages
from seahold.ros.cdr import message_class
from seahold.ros.driver import Driver
from seahold.sim.rehearsal.hardware import SimulatedHardware, StandIn
from seahold.sim.rehearsal.sitl import Sitl
from seahold.sim.scenario import load_scenario
from seahold.stack.block import Health, Level
from seahold.stack.topics import BATTERY, GNSS_FIX, GROUND_TRUTH, IMU, Topic


class Node(Driver):
    """Speaks to the drivers as the hardware in the settings would."""

    vital = False

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._folder = Path(self.setting("folder", "", "Where the pseudo-terminal appears."))
        port = self.setting("port", 0, "The loopback port on which the thruster driver listens.")
        self._truth = self.sender(GROUND_TRUTH)
        self._encode_battery = self.conversion(BATTERY).encode
        self._mounting, self._rest = mounting_of(self.drivers), at_rest(self.setup.vessel)
        topics = self.drivers.sensor_topics
        names: dict[Topic[Any], str | None] = {
            GNSS_FIX: topics.gnss,
            IMU: topics.imu,
            BATTERY: topics.battery,
        }
        self._send = {
            kind: self.ros.create_publisher(message_class(kind.ros_type), name, 10).publish
            for kind, name in names.items()
            if name
        }
        for name, given in (self.drivers.thruster_topics or {}).items():
            column = self.setup.vessel.thruster_names.index(name)
            for row, topic in ((THRUST, given.thrust), (AZIMUTH, given.azimuth)):
                if topic:
                    self.hear(Float64, topic, functools.partial(self._on_value, row, column))
        program = self.setting("sitl", "", "An ardurover program to be the board.")
        board = functools.partial(Sitl, program) if program else StandIn
        self._hardware = SimulatedHardware(
            load_scenario(self.request), self.drivers, self._folder, port, board
        )
        self._hardware.epoch = self.now()
        self._start = time.monotonic()
        self._battery_due = 0.0

    def close(self) -> None:
        self._hardware.close()
        with contextlib.suppress(OSError):
            if str(self._folder) == self.setup.settings.supervisor.progress_folder:
                for progress in self._folder.glob("progress-*"):
                    progress.unlink()
            self._folder.rmdir()

    def health(self) -> Health:
        return Level.OK, "running", {"battery_charge": round(self._hardware.plant.charge, 3)}

    def tend(self) -> float:
        plant, epoch = self._hardware.plant, self._hardware.epoch
        if time.monotonic() - self._start >= plant.t + self.step:
            for reading in self._hardware.step():
                self._publish(reading, epoch + reading.t)
            truth = Motion(epoch + plant.t, *plant.motion)
            self._truth(truth)
            if BATTERY in self._send and plant.t >= self._battery_due:
                self._battery_due += 1.0
                current = plant.power / (plant.voltage or 1.0)
                state = Battery(truth.t, plant.voltage, current, plant.charge)
                self._send[BATTERY](self._encode_battery(state, truth.t))
            for event in plant.events:
                event.t += epoch
            self.announce(plant.events)
        return max(self._start + plant.t + self.step - time.monotonic(), 0.0)

    def _on_value(self, row: int, column: int, message: Any) -> None:
        self._hardware.command[row, column] = self._rest[row, column] + message.data

    def _publish(self, reading: Reading, t: float) -> None:
        if isinstance(reading, GnssFix):
            fix = NavSatFix()
            messages.fill_fix(fix, GnssFix(t, reading.lat, reading.lon, reading.variance))
            self._send[GNSS_FIX](fix)
        elif isinstance(reading, ImuSample):
            imu, has_yaw = Imu(), math.isfinite(reading.yaw)
            messages.fill_time(imu.header.stamp, t)
            q, rates = imu.orientation, imu.angular_velocity
            rates.x, rates.y, rates.z = self._mounting.rates(reading.yaw_rate)
            q.x, q.y, q.z, q.w = self._mounting.orientation(reading.yaw if has_yaw else 0.0)
            imu.orientation_covariance[0] = 0.0 if has_yaw else -1.0
            self._send[IMU](imu)
