"""The MAVLink driver with the plant behind a board, in the plant's time.

The board is the stand-in, or ArduPilot's own firmware: SEAHOLD_ARDUROVER names one or more
`ardurover` programs, parted by colons.
"""

import contextlib
import functools
import os
import socket
import struct

import pytest
from pymavlink.dialects.v20 import ardupilotmega as mavlink
from wires import HERE, until

from seahold.core.signals import SHAFT, THRUST
from seahold.drivers.autopilot import RoverLink
from seahold.drivers.lines import Line
from seahold.drivers.thrust import ShaftModel, at_rest
from seahold.sim.rehearsal.hardware import SimulatedHardware, StandIn, redirections
from seahold.sim.rehearsal.loopback import free_port
from seahold.sim.rehearsal.sitl import Sitl
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request
from seahold.stack.setup import whole_path

MANUAL, ACRO, HOLD, RTL = 0, 1, 4, 11
NEUTRAL = (1500, 1500)
CENTRED = dict.fromkeys(range(1, 9), 1500)

_NO_PROGRAM = pytest.mark.skip("SEAHOLD_ARDUROVER names no ardurover program")
FIRMWARE = [
    pytest.param(program, id=f"sitl{number}")
    for number, program in enumerate(os.environ.get("SEAHOLD_ARDUROVER", "").split(":"))
    if program
] or [pytest.param("", id="sitl", marks=_NO_PROGRAM)]
BOARDS = [pytest.param("", id="stand-in"), *FIRMWARE]

_RECEIVER_PORT, _RECEIVER = 2, 23


def ibus(channels):
    """One frame of FlySky's receivers."""
    frame = struct.pack("<2B14H", 0x20, 0x40, *(channels.get(n, 1500) for n in range(1, 15)))
    return frame + struct.pack("<H", 0xFFFF - sum(frame))


class Hardware:
    """The plant and a board, with a person's ways to the board. `radio` is None while it is off."""

    def __init__(self, program, scenario, folder, port, parameters=(), lines=()):
        self.program, self.radio, self._receiver = program, None, None
        kind, parameters = StandIn, dict(parameters)
        if program:
            # The mode is chosen over MAVLink, and not by a switch.
            parameters |= {f"SERIAL{_RECEIVER_PORT}_PROTOCOL": _RECEIVER, "MODE_CH": 0}
            self._receiver = socket.create_server((HERE, 0))
            address = f"tcpclient:{HERE}:{self._receiver.getsockname()[1]}"
            lines = {_RECEIVER_PORT: address, **dict(lines)}
            kind = functools.partial(Sitl, program, changes=parameters, lines=lines)
        self.stage = SimulatedHardware(scenario, scenario.world.drivers, folder, port, kind)
        self.board, self.plant = self.stage.board, self.stage.plant
        if program:
            with self._receiver as server:
                self._receiver = server.accept()[0]
            self._receiver.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        else:
            self.board.board.parameters.update(parameters)

    def step(self):
        if not self.program:
            self.board.board.radio = self.radio
        elif self.radio:
            self._receiver.sendall(ibus(self.radio))
        self.stage.step()

    def set(self, name, value):
        if self.program:
            self.board.set(name, value)
        else:
            self.board.board.parameters[name] = value

    def press_safety_switch(self):
        if self.program:
            self.board.station.set_mode_send(1, mavlink.MAV_MODE_FLAG_DECODE_POSITION_SAFETY, 1)
        else:
            self.board.board.is_safe = True

    def stop_motors_unseen(self):
        """As a ground station or a script can, with no switch on the radio."""
        if self.program:
            self.board.command(mavlink.MAV_CMD_DO_AUX_FUNCTION, 31, 2)
        else:
            self.board.board.is_stopped = True

    @property
    def outputs(self):
        pulses = self.board.pulses(self.plant.t)
        return pulses[1], pulses[3]

    def close(self):
        self.stage.close()
        if self._receiver:
            self._receiver.close()


def redirected(folder, port, changes):
    real = load_scenario(whole_path(Request("ardupilot", changes=changes))).world.drivers
    return (*changes, *redirections(real, folder, port))


class Boat(Hardware):
    """With the driver, too."""

    def __init__(self, program, folder, *changes, parameters=(), lines=()):
        port = free_port()
        self.changes = redirected(folder, port, changes)
        self.scenario = load_scenario(whole_path(Request("ardupilot", changes=self.changes)))
        super().__init__(program, self.scenario, folder, port, parameters, lines)
        self.readings, self.line = [], Line(self.scenario.world.drivers.mavlink)
        self.restart_driver()
        until(lambda: self.run(0.05, (0, 0)) and not self.line.trouble, "the line to open")

    def restart_driver(self):
        self.line.read()
        settings, vessel = self.scenario.world.drivers.mavlink, self.scenario.setup.vessel
        self.driver = RoverLink(settings, vessel, self.line)
        self._model = ShaftModel(vessel)

    def run(self, seconds, thrusts=(25, 25)):
        """With None for `thrusts`, the driver is dead. Returns the outputs at each step."""
        outputs = []
        for _ in range(round(seconds / 0.05)):
            self.step()
            if thrusts:
                self.readings += self.driver.feed(self.line.read(), self.t, self.t)
                self.driver.send(thrusts, self.t)
            outputs.append(self.outputs)
        return outputs

    def wait(self, condition, seconds, thrusts=(25, 25)):
        """Returns how long it took."""
        began = self.t
        while not condition():
            assert self.t - began < seconds, f"waited in vain. The driver says: {self.trouble}"
            self.run(0.05, thrusts)
        return self.t - began

    def switch_radio_on(self, **changes):
        """The firmware takes seconds to find the receiver's protocol."""
        self.radio = CENTRED | {int(name[2:]): pulse for name, pulse in changes.items()}
        self.stage.has_crew = False
        self.wait(lambda: self.driver.board.radio.has_receiver, 10, (0, 0))
        self.run(2, (0, 0))

    def get_under_way(self):
        self.stage.has_crew = True
        self.wait(lambda: not self.trouble, 40, (0, 0))
        self.stage.has_crew = False
        assert self.run(1)[-1] == pytest.approx((1712, 1712), abs=5)

    def shafts(self, seconds, thrusts=(25, 25)):
        """The speeds that the driver would publish, after so long."""
        for _ in range(round(seconds / 0.05)):
            self.run(0.05, thrusts)
            sent = at_rest(self.scenario.setup.vessel)
            sent[THRUST] = self.driver.thrusts(self.t)
            self.state = self.driver.shafts.measured(self._model.follow(self.t, sent), self.t)
        return self.state.values[SHAFT].tolist()

    @property
    def t(self):
        return self.plant.t

    @property
    def trouble(self):
        return self.driver.trouble(self.t)

    def close(self):
        super().close()
        self.line.close()


@contextlib.contextmanager
def boats(program, folder):
    """Yields a function that makes the one boat."""
    with contextlib.ExitStack() as ending:
        yield lambda *changes, **more: ending.enter_context(
            contextlib.closing(Boat(program, folder, *changes, **more))
        )
