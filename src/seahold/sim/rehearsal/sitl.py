"""ArduPilot Rover's own firmware as the rehearsal's board, in lock-step with seahold's plant."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

from pymavlink.dialects.v20 import ardupilotmega as mavlink

from seahold.core.errors import InputError, SeaholdError
from seahold.core.lifetime import signal_at_parents_death
from seahold.core.signals import Reading
from seahold.drivers.settings import LOOPBACK, Mavlink
from seahold.sim.plant.plant import Plant
from seahold.sim.rehearsal import sitl_physics
from seahold.sim.rehearsal.board_parameters import right_parameters
from seahold.sim.rehearsal.loopback import UdpLink, bound
from seahold.sim.scenario import Scenario

_BOOT_S = 45.0  # Of its own time, in which its receiver and its filter settle.
_SILENCE_S = 20.0
_GNSS_PORT = 3
_BOAT = 2  # A value of FRAME_CLASS.


def checked_program(path: str) -> str:
    """The whole path of an `ardurover` that the user has named."""
    program = Path(path).expanduser().absolute()
    if not (program.is_file() and os.access(program, os.X_OK)):
        raise InputError("this should be the program ardurover, built for SITL", path)
    return str(program)


class Sitl:
    """The driver listens on `port`. A second line, `station`, is for the person at the launch.

    `changes` are parameters. `lines` has devices for more of its serial ports, by their numbers.
    """

    def __init__(
        self,
        program: str,
        scenario: Scenario,
        settings: Mavlink,
        plant: Plant,
        port: int,
        changes: Mapping[str, float] | None = None,
        lines: Mapping[int, str] | None = None,
    ) -> None:
        self.mode, self.armed = -1, False
        self._program, self._id = program, settings.board_id
        self._physics = sitl_physics.Physics(scenario.setup.frame, plant.motion)
        self._pulses: dict[int, int] = {}
        self._t, self._volts, self._frame = plant.t, 0.0, -1
        with contextlib.ExitStack() as ending:
            folder = Path(ending.enter_context(tempfile.TemporaryDirectory(prefix="seahold-sitl-")))
            self._log = folder / "log"
            self._socket = ending.enter_context(bound())
            self._socket.settimeout(0.1)
            self._line = ending.enter_context(contextlib.closing(UdpLink()))
            own_id = next(n for n in (254, 253, 252) if n not in (settings.own_id, self._id))
            self.station = mavlink.MAVLink(self._line, own_id, mavlink.MAV_COMP_ID_MISSIONPLANNER)
            self.station.robust_parsing = True
            has = _parameters(scenario, settings, plant) | dict(changes or {})
            (folder / "defaults").write_text("".join(f"{k} {v:.9g}\n" for k, v in has.items()))
            # It would listen for a simulated radio on every interface, if its port were free.
            taken = ending.enter_context(bound()).getsockname()[1]
            ours = {n: f"udpclient:{LOOPBACK}:{to}" for n, to in enumerate((port, self._line.port))}
            self._start(folder, taken, {**ours, **(lines or {})})
            ending.callback(self._process.wait)
            ending.callback(self._process.kill)
            self._await_outputs()
            for _ in range(round(_BOOT_S)):
                self._advance([*plant.motion[:3], 0.0, 0.0, 0.0], 1.0)
            self.close = ending.pop_all().close

    def pulses(self, t: float) -> dict[int, int]:
        return self._pulses

    def sense(self, reading: Reading) -> None:
        """It simulates its own sensors."""

    def follow(self, plant: Plant) -> None:
        if abs(plant.voltage - self._volts) > 0.02:
            self._volts = plant.voltage
            self.set("SIM_BATT_VOLTAGE", plant.voltage)
        self._advance(plant.motion, plant.t - self._t)
        self._t = plant.t

    def set(self, name: str, value: float) -> None:
        self.station.param_set_send(self._id, 0, name.encode(), value, 0)

    def choose(self, mode: int) -> None:
        self.command(mavlink.MAV_CMD_DO_SET_MODE, mavlink.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED, mode)

    def arm(self, armed: bool = True) -> None:
        self.command(mavlink.MAV_CMD_COMPONENT_ARM_DISARM, armed)

    def command(self, number: int, first: float, second: float = 0.0) -> None:
        self.station.command_long_send(self._id, 0, number, 0, first, second, *[0] * 5)

    def _start(self, folder: Path, radio_port: int, lines: Mapping[int, str]) -> None:
        serial = dict.fromkeys(range(9), "none") | {_GNSS_PORT: "GPS1", **lines}
        options = {
            "model": "JSON",
            "home": "{:.9f},{:.9f},0,0".format(*self._physics.home),
            "defaults": "defaults",
            "sim-address": LOOPBACK,
            "sim-port-out": self._socket.getsockname()[1],
            "rc-in-port": radio_port,
            **{f"serial{n}": device for n, device in serial.items()},
        }
        words = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        try:
            with self._log.open("wb") as log:
                self._process = subprocess.Popen(
                    [self._program, *words],
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    cwd=folder,
                    start_new_session=True,  # Ctrl-C is for the driver first.
                    preexec_fn=lambda: signal_at_parents_death(signal.SIGKILL),
                )
        except OSError as error:
            raise InputError(f"cannot be run: {error.strerror}", self._program) from None

    def _advance(self, motion: Sequence[float], duration: float) -> None:
        for frame in self._physics.frames(motion, duration):
            self._socket.sendto(frame, self._address)
            self._await_outputs()
        for message in self.station.parse_buffer(self._line.read()) or []:
            if message.get_type() == "HEARTBEAT" and message.get_srcSystem() == self._id:
                self.mode = message.custom_mode
                self.armed = bool(message.base_mode & mavlink.MAV_MODE_FLAG_SAFETY_ARMED)

    def _await_outputs(self) -> None:
        """It sends a frame's outputs again if the answer is slow to come."""
        deadline = time.monotonic() + _SILENCE_S
        while self._process.poll() is None and time.monotonic() < deadline:
            with contextlib.suppress(TimeoutError):
                packet, address = self._socket.recvfrom(1024)
                if (found := sitl_physics.outputs(packet)) and found[0] != self._frame:
                    (self._frame, self._pulses), self._address = found, address
                    return
        what = "is silent" if self._process.poll() is None else "has ended"
        said = self._log.read_text(errors="replace").splitlines()[-5:]
        raise SeaholdError("\n  ".join([f"{self._program} {what}", *said]))


def _parameters(scenario: Scenario, settings: Mavlink, plant: Plant) -> dict[str, float]:
    """It passes over the names that are for other versions."""
    has = right_parameters(settings, scenario.setup.vessel)
    has.update(SYSID_MYGCS=settings.own_id, FRAME_CLASS=_BOAT, LOG_BACKEND_TYPE=0)
    has.update(MAV_SYSID=settings.board_id, SYSID_THISMAV=settings.board_id)
    has.update(SIM_RATE_HZ=sitl_physics.RATE_HZ, SIM_BATT_VOLTAGE=plant.voltage)
    has.update(SIM_RC_FAIL=1, SIM_RC_CHANCOUNT=0)  # Or 4.5 makes up a radio of its own.
    has = {"SERVO1_FUNCTION": 0, "SERVO3_FUNCTION": 0} | has
    sensors = scenario.actual_vessel.sensors
    for prefix in ("SIM_GPS", "SIM_GPS1"):
        has.update({f"{prefix}_POS_X": sensors.gnss.x_m, f"{prefix}_POS_Y": -sensors.gnss.y_m})
    has["COMPASS_ENABLE"] = sensors.imu.compass
    return has
