"""The simulated vessel: thruster commands in, sensor readings out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from seahold.core.angles import yaw_from_compass
from seahold.core.errors import SeaholdError
from seahold.core.finite import all_finite
from seahold.core.signals import AZIMUTH, SHAFT, THRUST, Array, Event, Reading, Thrusters
from seahold.core.timing import command_timeout
from seahold.geo.currents import CurrentField
from seahold.geo.geodesy import LocalFrame
from seahold.sim.plant import dynamics, instruments
from seahold.sim.plant.assumed_shafts import AssumedShafts
from seahold.sim.plant.conditions import (
    BatteryLoss,
    Environment,
    ExtraPull,
    Fault,
    GnssLoss,
    HeadingLoss,
    SensorFault,
    Start,
    ThrusterFault,
    ThrustersSwapped,
)
from seahold.sim.plant.faults import Schedule
from seahold.sim.plant.lies import Lie
from seahold.sim.plant.sea import Sea
from seahold.sim.plant.weather import CURRENT_EAST, CURRENT_NORTH, Weather
from seahold.vessel.description import Vessel
from seahold.vessel.drives import pack_drives
from seahold.vessel.model import pack_model
from seahold.vessel.propulsion import pack_thrusters

if TYPE_CHECKING:
    from seahold.sim.plant.grounding import Grounding

_TICK = 1e-9


class Plant:
    """Call `command` and `step` in turn. `readings` holds what the sensors gave in the last step.

    `motion` (pose and velocity over ground), `power` and `truth` (a row of the run's log) are for
    scoring only.
    """

    def __init__(
        self,
        vessel: Vessel,
        frame: LocalFrame,
        environment: Environment,
        start: Start,
        faults: Sequence[Fault] = (),
        step: float = 0.05,
        seed: int = 0,
        current_grid: CurrentField | None = None,
        grounding: Grounding | None = None,
        assumed: Vessel | None = None,
    ) -> None:
        """`assumed` is the vessel as its driver knows it, if that must stand in for feedback."""
        self.t = 0.0
        self.events: list[Event] = []
        self.timeout = command_timeout(step)
        self._step = float(step)
        self._steps = 0
        self._names = vessel.thruster_names
        self._model = pack_model(vessel)
        self._thrusters = pack_thrusters(vessel)
        self._drives = pack_drives(vessel)
        self._weather = Weather(environment, vessel.length_m, seed)
        self._current_grid, self._grounding = current_grid, grounding
        self._stuck_at: tuple[float, ...] | None = None
        if current_grid:
            self._weather.add_current(current_grid.at_place(start.east_m, start.north_m))

        battery = vessel.battery
        self._capacity = battery.capacity_wh * 3600.0 if battery else math.inf
        self._nominal_voltage = battery.voltage_v if battery else 1.0
        self._hotel_load = battery.hotel_load_w if battery else 0.0
        self.charge = self._first_charge = 1.0
        self.voltage = 1.1 * self._nominal_voltage

        self._state = np.zeros(dynamics.THRUSTERS + 3 * len(self._names))
        self._state[: dynamics.V] = (
            *(start.east_m, start.north_m),
            *(yaw_from_compass(start.heading_deg), start.speed_mps),
        )
        if vessel.dp:
            self._stem_current()
        self.truth = self._state[dynamics.TIME :].data
        self.thruster_state = self._state[dynamics.THRUSTERS :].reshape(3, -1)
        self.thruster_state[AZIMUTH] = self._thrusters["mounting"]
        self._command = self.thruster_state.copy()
        self._command_expires = math.inf
        self._refusing = False

        self._gnss = instruments.Gnss(vessel.sensors.gnss, frame, seed)
        self._imu = instruments.Imu(vessel.sensors.imu, seed)
        others = instruments.optional(vessel.sensors, self._weather, seed)
        self._instruments = [self._imu, self._gnss, *others]
        self._sea = Sea(vessel, environment, seed) if environment.wave_height_m else None
        self._steady_pulls = [environment.pull] if environment.pull else []
        self._azimuth_rates = self._thrusters["azimuth_rate"].copy()
        self._miswired: list[ThrusterFault | ThrustersSwapped] = []
        self._frame, self._lies = frame, dict[int, Lie]()
        self._assumed = AssumedShafts(assumed) if assumed else None
        self._faults = Schedule(faults)
        self._between_steps = [
            each for each in self._instruments if abs(math.remainder(each.period, step)) > 1e-15
        ]
        self.readings: list[Reading] = []
        self._run_until(0.0)

    @property
    def current(self) -> tuple[float, float]:
        """East and north. This too is the truth."""
        east, north = self._weather.values[CURRENT_EAST : CURRENT_NORTH + 1].tolist()
        return east, north

    @property
    def power(self) -> float:
        return self._state.item(dynamics.POWER)

    def command(self, command: Thrusters) -> None:
        """Take thrust and azimuth from `command`. One that is not finite stops the thrusters."""
        if all_finite(command.values):
            self._command = command.values
            self._command_expires = min(self.t, command.t) + self.timeout - _TICK
            self._refusing = False
        else:
            self.stop("a thruster command was not finite")

    def stop(self, reason: str) -> None:
        """Command zero thrust until the next good command."""
        self._command = self.thruster_state.copy()
        self._command[THRUST] = 0.0
        self._command_expires = math.inf
        if not self._refusing:
            self.events.append(Event(self.t, "thrust_cut", f"Thrust is zero: {reason}."))
        self._refusing = True

    def step(self) -> None:
        if self.t >= self._command_expires:
            self.stop(f"no fresh thruster command for {self.timeout:g} s")
        self.readings = []
        self._steps += 1
        end = self._steps * self._step
        while self._between_steps and (due := self._next_reading()) < end - _TICK:
            self._run_until(due)
        self._run_until(end)

    def _next_reading(self) -> float:
        return min(instrument.due for instrument in self._between_steps)

    def _stem_current(self) -> None:
        (east, north), yaw = self.current, self._state[dynamics.YAW]
        self._state[dynamics.U] -= math.cos(yaw) * east + math.sin(yaw) * north
        self._state[dynamics.V] -= math.cos(yaw) * north - math.sin(yaw) * east

    def _run_until(self, t: float) -> None:
        weather = self._weather
        self.motion = motion = dynamics.advance(
            self._model,
            self._thrusters,
            self._drives,
            self._state,
            self._received() if self._miswired else self._command,
            weather.values,
            self.voltage,
            self._hotel_load,
            t,
        )
        dt, self.t = t - self.t, t
        if not -1e3 < motion[3] + motion[4] + motion[5] < 1e3:
            raise SeaholdError(
                f"the vessel's motion diverged at {t:.2f} s: check its mass, damping and thrust"
            )
        now = t + _TICK
        if self._faults.due <= now:
            self._apply_faults()
        while weather.next_change <= now:
            weather.change()
            self._add_loads()
            self._meet_surroundings()
            self._discharge()

        readings = self.readings
        first, assumed = len(readings), self._assumed
        shafts = assumed.follow(self._command, dt) if assumed else self.thruster_state.copy()
        readings.append(Thrusters(t, shafts))
        felt = self._sea.shaken(t, motion) if self._sea else motion
        for instrument in self._instruments:
            if instrument.due <= now:
                instrument.read(t, felt if instrument.feels_waves else motion, readings)
                instrument.count += 1
                instrument.due = instrument.count * instrument.period
        for lie in self._lies.values():
            effort = np.mean(np.abs(self.thruster_state[SHAFT] / self._thrusters["max_shaft"]) ** 3)
            readings[first:] = [lie.told(reading, float(effort)) for reading in readings[first:]]

    def _received(self) -> Array:
        """The command, as faulty drives and wiring take it."""
        command = self._command.copy()
        for fault in self._miswired:
            if isinstance(fault, ThrustersSwapped):
                pair = [self._names.index(name) for name in fault.thrusters]
                command[:, pair] = command[:, pair[::-1]]
                continue
            i = self._names.index(fault.thruster)
            if fault.kind == "thruster_runaway":
                command[THRUST, i] = self._thrusters["max_thrust"][i]
            elif astern := self._thrusters["astern"][i]:  # The same shaft speed, the other way.
                command[THRUST, i] *= -astern if command[THRUST, i] > 0 else -1 / astern
            else:
                command[THRUST, i] = 0.0
        return command

    def _discharge(self) -> None:
        charge = self._first_charge - self._state.item(dynamics.ENERGY) / self._capacity
        self.charge = max(charge, 0.0)
        if self.charge:
            self.voltage = self._nominal_voltage * (0.9 + 0.2 * self.charge)
        elif self.voltage:
            self.voltage = 0.0
            self.events.append(Event(self.t, "battery_empty", "The battery is empty."))

    def _meet_surroundings(self) -> None:
        east, north, yaw, _, _, _ = self.motion
        if self._current_grid:
            self._weather.add_current(self._current_grid.at_place(east, north))
        if self._stuck_at:
            self._state[: dynamics.TIME] = (*self._stuck_at, 0.0, 0.0, 0.0)
            self._weather.values[CURRENT_EAST : CURRENT_NORTH + 1] = 0.0
        elif self._grounding and self._grounding.touches(east, north, yaw):
            self._stuck_at = east, north, yaw
            self.events.append(Event(self.t, "grounded", "The vessel has run aground."))

    def _add_loads(self) -> None:
        yaw = self.motion[2]
        if self._sea:
            self._weather.add_load(*self._sea.drift(self.t, yaw))
        for pull in self._pulls:
            began = pull.at_s if isinstance(pull, ExtraPull) else 0.0
            self._weather.add_pull(pull, yaw, max(self.t - began, 0.0))

    def _apply_faults(self) -> None:
        self._gnss.lost = self._imu.heading_lost = False
        lies, self._lies = self._lies, {}
        self._drives["working"], self._thrusters["azimuth_rate"] = 1.0, self._azimuth_rates
        self._pulls, self._miswired = list(self._steady_pulls), []
        for fault in self._faults.update(self.t, self.events):
            match fault:
                case GnssLoss():
                    self._gnss.lost = True
                case HeadingLoss():
                    self._imu.heading_lost = True
                case SensorFault():
                    self._lies[id(fault)] = lies.get(id(fault)) or Lie(fault, self._frame)
                case BatteryLoss(left_percent=left):
                    self._first_charge -= max(self.charge - left / 100, 0.0)
                    self._discharge()
                case ExtraPull():
                    self._pulls.append(fault)
                case ThrusterFault(kind="thruster_loss", thruster=name):
                    self._drives["working"][self._names.index(name)] = 0.0
                case ThrusterFault(kind="thruster_stuck", thruster=name):
                    self._thrusters["azimuth_rate"][self._names.index(name)] = 0.0
                case ThrusterFault() | ThrustersSwapped():
                    self._miswired.append(fault)
