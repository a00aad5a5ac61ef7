"""`thrusters/command` in; thrust to the hardware, and `thrusters/state` out.

It sends neutral unless `mode` is an armed one, when no fresh command comes, and as it ends.
After a person has stopped the motors at the hardware, it does so until the vessel is armed anew.
"""

from __future__ import annotations

import math
import time

from seahold.core.errors import InputError
from seahold.core.orders import Mode
from seahold.core.signals import THRUST, Array, Event, Thrusters
from seahold.drivers.thrust import ShaftModel, Watchdog, at_rest
from seahold.ros.conversions import Stamped
from seahold.ros.driver import POLL_S, Driver
from seahold.ros.thrust_outputs import MavlinkOutput, Output, TopicOutput
from seahold.stack.block import Health, Level
from seahold.stack.topics import MODE, THRUSTERS_COMMAND, THRUSTERS_OUTPUTS, THRUSTERS_STATE

_REPEAT_S = 0.1  # The longest between two sendings, so that the hardware knows we are alive.
_LAST_WORDS = 5  # Neutrals sent on the way out, as one may be lost.
_LETTING_GO_S = 1.0
_BLAMELESS_S = 1.5
_ARMED = [mode.value for mode in Mode if mode.armed]


class Node(Driver):
    """The last guard before the hardware."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        vessel, drivers = self.setup.vessel, self.drivers
        self._output: Output
        if drivers.mavlink:
            self._output = MavlinkOutput(self, drivers.mavlink)
        elif drivers.thruster_topics:
            self._output = TopicOutput(self, drivers.thruster_topics, at_rest(vessel))
        else:
            raise InputError("give mavlink or thruster_topics", self.setup.settings.name, "drivers")
        self._decode = self.conversion(THRUSTERS_COMMAND).decode
        self._state = self.sender(THRUSTERS_STATE)
        self._sighting = self.sender(THRUSTERS_OUTPUTS)
        self._stopped_by = ""
        self._told_cut = True
        self._told_trouble: str | None = None
        self._is_armed = False
        self.reset()
        self.subscribe(THRUSTERS_COMMAND, self._on_command)
        self.listen(MODE, self._on_mode)

    def reset(self) -> None:
        self._watchdog = Watchdog(self.setup.vessel, self.timeout)
        self._shafts = ShaftModel(self.setup.vessel)
        self._sent = at_rest(self.setup.vessel)
        self._sent_at = self._state_due = self._sighting_due = self._obeyed_at = -math.inf

    def close(self) -> None:
        self._watchdog.cut("the driver is ending")
        for _ in range(_LAST_WORDS):
            self._send()
            time.sleep(2 * POLL_S)
        deadline = time.monotonic() + _LETTING_GO_S
        while self._output.let_go() and time.monotonic() < deadline:
            time.sleep(2 * POLL_S)
            self._output.poll()
            self._send()

    def health(self) -> Health:
        if trouble := self._trouble():
            return Level.ERROR, trouble, {}
        if self._watchdog.trouble and self._is_armed:
            return Level.WARN, f"neutral: {self._watchdog.trouble}", {}
        return Level.OK, "running", {}

    def tend(self) -> float:
        self._output.poll()
        if self._is_armed and not self._stopped_by and (cause := self._output.stop()):
            self._stop(cause)
        steady = self.steady()
        has_lapsed = (self._allowed() != self._sent).any()
        if has_lapsed or time.monotonic() - self._sent_at >= _REPEAT_S:
            self._send()
        if steady >= self._state_due and self.has_time:
            self._state_due = max(self._state_due + self.step, steady)
            self._state(self._thrusters(steady))
            self._tell()
        if not self._is_armed and time.monotonic() >= self._sighting_due:
            self._sighting_due = time.monotonic() + _REPEAT_S
            self._sighting(self._output.sighting(self._sent)._asdict())
        return POLL_S

    def _on_command(self, data: bytes) -> None:
        if self._is_armed:
            if command := self._decode(data):
                command.t = self.ours(THRUSTERS_COMMAND.name, command.t)
            self._watchdog.take(command, self.now(), self.steady())
            self._send()

    def _on_mode(self, mode: Stamped) -> None:
        self._is_armed = mode.content in _ARMED
        if not self._is_armed:
            self._watchdog.cut("the vessel is not armed")
            self._told_cut, self._stopped_by = True, ""
            self._send()
        if mode.content == Mode.EMERGENCY_STOP.value:
            self._output.emergency_stop()

    def _stop(self, cause: str) -> None:
        self._stopped_by = cause
        self._send()
        self._tell()  # First, so that a supervisor that disarms for this cannot be armed again.
        message = f"The motors have been stopped: {cause}."
        self.announce([Event(self.now(), "motors_stopped", message, {"cause": cause})])

    def _trouble(self) -> str:
        if self._stopped_by and not self._output.stop():
            return "the motors were stopped, and stay so until the vessel is disarmed and armed"
        return self._output.trouble()

    def _thrusters(self, steady: float) -> Thrusters:
        """Shafts that fell behind their command would be taken for failed. So if the board is the
        cause, they are shown to follow it for as long as the supervisor needs to withdraw it.
        """
        asked = self._watchdog.values(steady)
        if not (self._output.strays() or self._trouble()):
            self._obeyed_at = steady
        elif steady - self._obeyed_at < _BLAMELESS_S and asked[THRUST].any():
            return self._shafts.follow(self.now(), asked)
        state = self._shafts.follow(self.now(), self._output.applied(self._sent))
        return self._output.measured(state)

    def _allowed(self) -> Array:
        values = self._watchdog.values(self.steady())
        if self._stopped_by:
            values[THRUST] = 0.0
        return values

    def _send(self) -> None:
        self._sent, self._sent_at = self._allowed(), time.monotonic()
        self._output.send(self._sent)

    def _tell(self) -> None:
        cut, trouble, t = self._watchdog.trouble, self._trouble(), self.now()
        if cut and not self._told_cut:
            self.announce([Event(t, "thrust_cut", f"Thrust is zero: {cut}.")])
        self._told_cut = bool(cut)
        if trouble == self._told_trouble:
            return
        self._told_trouble = trouble
        if trouble:
            message, details = f"No thrust: {trouble}.", {"cause": trouble}
            self.announce([Event(t, "thrusters_not_ready", message, details)])
        else:
            self.announce([Event(t, "thrusters_ready", "The thrusters are ready.")])
