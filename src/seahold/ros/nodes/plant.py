"""`thrusters/command` in; sensors, the truth and `/clock` out.

The plant owns simulated time. It waits for the command that answers each step, so the result
does not depend on how fast the machine is. When none comes it sails on alone.
"""

from __future__ import annotations

import math
import time
from typing import Any

from std_msgs.msg import MultiArrayDimension

from seahold.core.errors import SeaholdError
from seahold.core.signals import (
    SHAFT,
    THRUST,
    ApparentWind,
    GnssFix,
    GnssVelocity,
    ImuSample,
    Motion,
    Thrusters,
)
from seahold.ros import messages
from seahold.ros.node import ERROR, OK, WARN, Health, Part
from seahold.sim import parts
from seahold.sim.recording import truth_columns

_START_PATIENCE_S = 60.0
_SETTLE_S = 0.3  # For the other nodes to find each other too.


class Node(Part):
    def __init__(self) -> None:
        super().__init__("plant")
        self._rate = self.setting("rate", 1.0, "Times real time. 0 is as fast as can be.", 0.0)
        awaited = self.setting("wait_for", [""], "Nodes to hear from before the clock starts.")
        self._awaited = {"/" + self.frame(name) for name in awaited if name}
        self._patience = 0.25 if self._rate else 2.0
        self._plant = parts.plant(self.scenario)
        self._plant.timeout = self.timeout
        self._names = self.scenario.vessel.thruster_names
        self._fix = self.outlet("gnss/fix", self.frame("gnss"))
        self._velocity = self.outlet("gnss/velocity", messages.MAP)
        self._imu = self.outlet("imu/data", self.frame("imu"))
        self._wind = self.outlet("wind", self.frame("anemometer"))
        self._thrusters = self.outlet("thrusters/state", self.body)
        self._battery = self.outlet("battery", self.body) if self.scenario.vessel.battery else None
        self._truth = self.outlet("ground_truth", messages.MAP)
        self._truth.message.child_frame_id = self.body
        self._log = self.outlet("ground_truth/log")
        columns = truth_columns(self._names)
        self._log.message.layout.dim = [
            MultiArrayDimension(label=",".join(columns), size=len(columns), stride=len(columns))
        ]
        self._time = self.outlet("/clock")
        self.subscribe("thrusters/command", self._on_command)
        self.subscribe("/diagnostics", self._on_diagnostics)

        self._running = False
        self._in_step = True
        self._answered = False
        self._command_t = self._battery_due = 0.0
        self._sent_at = time.monotonic()
        self._due_at = self._sent_at + (_START_PATIENCE_S if self._awaited else _SETTLE_S)

    def now(self) -> float:
        return self._plant.t

    def health(self) -> Health:
        for info in self.ros.get_publishers_info_by_topic(self._thrusters.publisher.topic_name):
            if info.node_name not in (self.ros.get_name(), "_NODE_NAME_UNKNOWN_"):
                raise SeaholdError(
                    f"the node '{info.node_name}' also reports thrusters/state: a simulation must "
                    "not share a ROS domain with a real vessel"
                )
        figures = {"battery_charge": round(self._plant.charge, 3)}
        if not self._running:
            return WARN, f"waiting for {', '.join(sorted(self._awaited)) or 'discovery'}", figures
        if not self._plant.charge:
            return ERROR, "the battery is empty", figures
        return (OK, "running", figures) if self._in_step else (WARN, "no commands", figures)

    def tend(self) -> float:
        wall = time.monotonic()
        if self._running and self._in_step and not self._answered:
            if wall < self._sent_at + self._patience:
                return min(self._sent_at + self._patience - wall, 0.1)
            self._in_step = False
        if wall < self._due_at and not (self._answered and self._rate == 0):
            return min(self._due_at - wall, 0.1)
        if self._running:
            self._plant.step()
        self._running, self._answered = True, False
        self._publish()
        # A little lateness is made up, so that the pace holds on average; a long wait is not.
        self._due_at = max(self._due_at, wall - 0.1) if self._rate else wall
        self._due_at += self.step / (self._rate or 1.0)
        self._sent_at = wall
        return 0.1 if self._in_step else 0.0

    def _on_diagnostics(self, message: Any) -> None:
        if self._awaited and not self._running:
            self._awaited -= {status.name for status in message.status}
            if not self._awaited:
                self._due_at = time.monotonic() + _SETTLE_S

    def _on_command(self, message: Any) -> None:
        plant, t = self._plant, self.time_of(message)
        unsaid = plant.thruster_state.copy()
        unsaid[SHAFT], unsaid[THRUST] = 0.0, math.nan
        command = messages.read_thrusters(message, t, self._names, unsaid)
        if command is None:
            plant.stop(f"a command did not give one value for each of {', '.join(self._names)}")
        else:
            plant.command(command)
        if self._running:
            self._answered = self._answered or t >= plant.t - 1e-6
            # Fresh stamps mean that the controllers are back, even if they are steps behind.
            self._in_step = self._in_step or self._answered or t > self._command_t
        self._command_t = t

    def _publish(self) -> None:
        plant = self._plant
        for reading in plant.readings:
            match reading:
                case Thrusters():
                    outlet = self._thrusters
                    messages.fill_thrusters(outlet.message, reading, self._names)
                case ImuSample():
                    outlet = self._imu
                    messages.fill_imu(outlet.message, reading)
                case GnssFix():
                    outlet = self._fix
                    messages.fill_fix(outlet.message, reading)
                case GnssVelocity():
                    outlet = self._velocity
                    messages.fill_gnss_velocity(outlet.message, reading)
                case ApparentWind():
                    outlet = self._wind
                    outlet.message.vector.x, outlet.message.vector.y = reading.x, reading.y
            outlet.send(reading.t)
        if plant.events:
            self.announce(plant.events)
        messages.fill_time(self._time.message.clock, plant.t)
        self._time.publisher.publish(self._time.message)

        messages.fill_odometry(self._truth.message, Motion(plant.t, *plant.motion))
        self._truth.send(plant.t)
        thrusters = plant.thruster_state.ravel().tolist()
        self._log.message.data = [plant.t, *plant.motion, *plant.effort, *thrusters]
        self._log.publisher.publish(self._log.message)
        if self._battery and plant.t >= self._battery_due - 1e-6:
            self._battery_due += 1.0
            self._fill_battery(self._battery.message)
            self._battery.send(plant.t)

    def _fill_battery(self, message: Any) -> None:
        plant, battery = self._plant, self.scenario.actual_vessel.battery
        assert battery is not None
        message.voltage, message.percentage = plant.voltage, plant.charge
        message.current = -plant.effort[3] / plant.voltage if plant.voltage else 0.0
        message.capacity = message.design_capacity = battery.capacity_wh / battery.voltage_v
        message.charge, message.temperature = message.capacity * plant.charge, math.nan
        message.power_supply_status = message.POWER_SUPPLY_STATUS_DISCHARGING
        message.present = True
