"""The plant behind a pseudo-terminal and a loopback socket."""

from __future__ import annotations

import contextlib
import json
import socket
import time
from collections import deque
from pathlib import Path

from seahold.core.signals import THRUST, GnssFix, GnssVelocity, Reading, Thrusters
from seahold.drivers.curve import PulseCurve
from seahold.drivers.settings import LOOPBACK, Drivers
from seahold.drivers.thrust import at_rest
from seahold.sim.rehearsal.autopilot_board import Board
from seahold.sim.rehearsal.nmea_talker import Terminal, sentences
from seahold.sim.scenario import Scenario

_TERMINAL = "nmea"
_CHUNK = 65_536


def free_port() -> int:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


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


class _UdpLink:
    """The simulated board's end of a loopback UDP line to the driver. It never blocks."""

    def __init__(self, port: int) -> None:
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.bind((LOOPBACK, 0))
        self._socket.setblocking(False)
        self._driver = LOOPBACK, port

    def read(self) -> bytes:
        data = b""
        with contextlib.suppress(OSError):
            while True:
                data += self._socket.recv(_CHUNK)
        return data

    def write(self, data: bytes) -> None:
        with contextlib.suppress(OSError):
            self._socket.sendto(data, self._driver)

    def close(self) -> None:
        self._socket.close()


class SimulatedHardware:
    """Each reading goes the way that the drivers expect it, and a fix as late as they expect it.

    `command` is what the thrusters are given. Like real ones, they keep it until it is changed.
    """

    def __init__(self, scenario: Scenario, drivers: Drivers, folder: Path, port: int) -> None:
        self.plant = scenario.plant()
        self.command = at_rest(scenario.setup.vessel)
        self.epoch = time.time()
        self._terminal = Terminal(folder / _TERMINAL) if drivers.nmea else None
        self._wire = _UdpLink(port)
        self._board = drivers.mavlink and Board(drivers.mavlink, scenario.setup.vessel, self._wire)
        self._has_battery = scenario.actual_vessel.battery is not None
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
        self._listen()
        if self._board:
            pulses = self._board.pulses(plant.t)
            self.command[THRUST] = [curve.thrust(pulses[n]) for n, curve in self._controllers]
        plant.command(Thrusters(plant.t, self.command.copy()))
        plant.step()
        ready: list[Reading] = []
        for reading in plant.readings:
            (self._fixes if isinstance(reading, GnssFix | GnssVelocity) else ready).append(reading)
        while self._fixes and self._fixes[0].t + self._latency <= plant.t + 1e-6:
            ready.append(self._fixes.popleft())
        for reading in ready:
            if self._board and isinstance(reading, self._by_board):
                self._board.sense(reading)
            elif self._terminal and not isinstance(reading, self._by_topic):
                self._terminal.write(sentences(reading, self.epoch))
        if self._board and self._has_battery:
            self._board.voltage, self._board.charge = plant.voltage, plant.charge
            self._board.current = plant.power / (plant.voltage or 1.0)
        self._listen()
        return [reading for reading in ready if isinstance(reading, self._by_topic)]

    def _listen(self) -> None:
        if self._board:
            self._board.feed(self._wire.read(), self.plant.t)

    def close(self) -> None:
        self._wire.close()
        if self._terminal:
            self._terminal.close()
