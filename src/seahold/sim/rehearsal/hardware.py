"""The plant behind a pseudo-terminal and a loopback socket."""

from __future__ import annotations

import json
import math
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

from seahold.core.signals import SHAFT, THRUST, GnssFix, GnssVelocity, Reading, Thrusters
from seahold.drivers.curve import PulseCurve
from seahold.drivers.rover import HOLD, MANUAL
from seahold.drivers.settings import Drivers, Mavlink
from seahold.drivers.thrust import at_rest
from seahold.sim.plant.plant import Plant
from seahold.sim.rehearsal.autopilot_board import Board
from seahold.sim.rehearsal.loopback import UdpLink
from seahold.sim.rehearsal.nmea_talker import Terminal, sentences
from seahold.sim.scenario import Scenario

_TERMINAL = "nmea"
_CREW_S = 1.0


def redirections(drivers: Drivers, folder: Path, port: int) -> tuple[str, ...]:
    """The changes that point every driver at a stage, and none at the real thing."""
    new = drivers.model_dump(mode="json", exclude_none=True)
    new["use_sim_time"] = False
    if drivers.nmea:
        line = {"serial": str(folder / _TERMINAL), "baud": 115_200}
        new["nmea"] = [{**line, "latency_s": drivers.nmea[0].latency_s}]
    if drivers.mavlink:
        new["mavlink"].update(serial=None, baud=None, tcp=None, udp=port)
    for number, topics in enumerate(new.get("thruster_topics", {}).values()):
        topics.update({key: f"rehearsal/{key}{number}" for key in topics})
    sensors = new["sensor_topics"]
    sensors.update(
        {key: f"rehearsal/{key}" for key in ("gnss", "imu", "battery") if key in sensors}
    )
    return (f"drivers={json.dumps(new)}",)


class Autopilot(Protocol):
    """The board between the driver and the plant."""

    @property
    def mode(self) -> int: ...
    @property
    def armed(self) -> bool: ...
    def pulses(self, t: float) -> dict[int, int]: ...
    def sense(self, reading: Reading) -> None: ...
    def follow(self, plant: Plant) -> None: ...
    def choose(self, mode: int) -> None: ...
    def arm(self, armed: bool = True) -> None: ...
    def close(self) -> None: ...


class StandIn:
    """The stand-in board, wired to the plant and to a driver that listens on `port`."""

    def __init__(self, scenario: Scenario, settings: Mavlink, plant: Plant, port: int) -> None:
        vessel = scenario.actual_vessel
        self._wire = UdpLink(port)
        self.board = Board(settings, scenario.setup.vessel, self._wire)
        self.board.has_compass = vessel.sensors.imu.compass
        self._battery, self._first_charge = vessel.battery, plant.charge
        self._outputs = [settings.thrusters[name].output for name in vessel.thruster_names]
        self.measures_shafts = bool(vessel.sensors.shaft_feedback)

    @property
    def mode(self) -> int:
        return self.board.mode

    @property
    def armed(self) -> bool:
        return self.board.armed

    def pulses(self, t: float) -> dict[int, int]:
        self.board.feed(self._wire.read(), t)
        return self.board.pulses()

    def sense(self, reading: Reading) -> None:
        self.board.sense(reading)

    def follow(self, plant: Plant) -> None:
        board = self.board
        if battery := self._battery:
            board.voltage, board.current = plant.voltage, plant.power / (plant.voltage or 1.0)
            used = self._first_charge - plant.charge
            board.used_mah = 1e3 * used * battery.capacity_wh / battery.voltage_v
        speeds = zip(self._outputs, plant.thruster_state[SHAFT].tolist(), strict=True)
        board.rpm = {n: 60 * speed / math.tau for n, speed in speeds if self.measures_shafts}
        board.feed(self._wire.read(), plant.t)

    def choose(self, mode: int) -> None:
        self.board.mode = mode

    def arm(self, armed: bool = True) -> None:
        self.board.armed = armed

    def close(self) -> None:
        self._wire.close()


class SimulatedHardware:
    """Each reading goes the way that the drivers expect it, and a fix as late as they expect it.

    `command` is what the thrusters are given. Like real ones, they keep it until it is changed.
    While it `has_crew`, someone arms the board and takes it from Hold to Manual.
    """

    def __init__(
        self,
        scenario: Scenario,
        drivers: Drivers,
        folder: Path,
        port: int,
        board: Callable[[Scenario, Mavlink, Plant, int], Autopilot] = StandIn,
    ) -> None:
        self.plant = scenario.plant()
        self.command = at_rest(scenario.setup.vessel)
        self.board = board(scenario, drivers.mavlink, self.plant, port) if drivers.mavlink else None
        self.has_crew, self._crew_due = True, 0.0
        self.epoch = time.time()
        self._terminal = Terminal(folder / _TERMINAL) if drivers.nmea else None
        outputs = drivers.mavlink.thrusters if drivers.mavlink else {}
        units = [unit for unit in scenario.setup.vessel.thrusters if unit.name in outputs]
        self._controllers = [
            (outputs[u.name].output, PulseCurve(outputs[u.name], u)) for u in units
        ]

        self._by_board, self._by_topic = drivers.from_board(), drivers.from_topics()
        line = drivers.mavlink if GnssFix in self._by_board else next(iter(drivers.nmea), None)
        self._latency = line.latency_s if line and GnssFix not in self._by_topic else 0.0
        self._fixes: deque[Reading] = deque()

    def step(self) -> list[Reading]:
        """Returns the readings that another ROS driver would publish."""
        plant = self.plant
        if self.board:
            pulses = self.board.pulses(plant.t)
            self.command[THRUST] = [curve.thrust(pulses[n]) for n, curve in self._controllers]
        plant.command(Thrusters(plant.t, self.command.copy()))
        plant.step()
        ready: list[Reading] = []
        for reading in plant.readings:
            (self._fixes if isinstance(reading, GnssFix | GnssVelocity) else ready).append(reading)
        while self._fixes and self._fixes[0].t + self._latency <= plant.t + 1e-6:
            ready.append(self._fixes.popleft())
        for reading in ready:
            if self.board and isinstance(reading, self._by_board):
                self.board.sense(reading)
            elif self._terminal and not isinstance(reading, self._by_topic):
                self._terminal.write(sentences(reading, self.epoch))
        if self.board:
            self.board.follow(plant)
            self._tend(self.board)
        return [reading for reading in ready if isinstance(reading, self._by_topic)]

    def _tend(self, board: Autopilot) -> None:
        if self.has_crew and self.plant.t >= self._crew_due:
            self._crew_due = self.plant.t + _CREW_S
            if board.mode == HOLD:
                board.choose(MANUAL)
            if not board.armed:
                board.arm()

    def close(self) -> None:
        if self.board:
            self.board.close()
        if self._terminal:
            self._terminal.close()
