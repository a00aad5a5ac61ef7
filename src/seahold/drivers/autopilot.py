"""An ArduPilot Rover board over MAVLink: thrust out as RC overrides, and its sensors back."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from pymavlink.dialects.v20 import common as mavlink

from seahold.core.signals import Battery, Event, Reading
from seahold.drivers.curve import PulseCurve
from seahold.drivers.rover import LAPSE_S, OVERRIDE_CHANNELS, Rover
from seahold.drivers.settings import Mavlink
from seahold.drivers.telemetry import UNKNOWN, Telemetry
from seahold.vessel.description import Vessel

MANUAL = 0
"""The number of Rover's mode."""
_RATES_HZ = {"HEARTBEAT": 5, "SERVO_OUTPUT_RAW": 20, "GPS_RAW_INT": 10, "ATTITUDE": 20}
_RATES_HZ["BATTERY_STATUS"] = 1
_MESSAGES = {"gnss": "GPS_RAW_INT", "attitude": "ATTITUDE", "battery": "BATTERY_STATUS"}
_VEHICLES = (mavlink.MAV_TYPE_GROUND_ROVER, mavlink.MAV_TYPE_SURFACE_BOAT)
_HEARTBEAT_S = 1.0
_LOST_S = 2.5
_STREAMS_S = 5.0  # A ground station may change the rates, so they are asked for again.
_FIRST_ASK_S, _ASK_AGAIN_S = 0.02, 0.25  # Between requests for parameters.
_READING = "the autopilot's parameters are being read"
_MOST_ROUNDS = 20
_OUTPUTS_LOST_S = 0.75


class RoverLink:
    """`wire` has a `write` method. `steady` is a clock that cannot be set, and `now` is for stamps.

    It holds the sticks only while the board is in Manual mode and set up to stop by itself, so a
    pilot takes the boat by changing the mode. It never arms the board, or changes a parameter.
    """

    def __init__(self, settings: Mavlink, vessel: Vessel, wire: Any) -> None:
        self.events: list[Event] = []
        self._settings, self._vessel = settings, vessel
        self._link = mavlink.MAVLink(wire, settings.own_id, mavlink.MAV_COMP_ID_ONBOARD_COMPUTER)
        self._link.robust_parsing = True
        self._board = settings.board_id, mavlink.MAV_COMP_ID_AUTOPILOT1
        self._curves = [PulseCurve(settings.thrusters[u.name], u) for u in vessel.thrusters]
        telemetry = Telemetry(settings.latency_s)
        self._readers: dict[str, Callable[[Any, float], list[Any]]] = {
            _MESSAGES[name]: getattr(telemetry, name) for name in settings.read
        }
        self._neutral: dict[int, int] = {}
        self._held_at = self._beat_due = -math.inf
        self._forget()

    def feed(self, data: bytes, now: float, steady: float) -> list[Reading | Battery]:
        """Take what has arrived, and send the requests that are due. Call it often."""
        readings: list[Reading | Battery] = []
        for message in self._link.parse_buffer(data) or []:
            kind = message.get_type()
            if kind == "BAD_DATA":
                continue
            if (message.get_srcSystem(), message.get_srcComponent()) == self._board:
                self._note(kind, message, now, steady)
                readings += self._readers[kind](message, now) if kind in self._readers else []
        if self._heartbeat and steady - self._heartbeat_at > _LOST_S:
            self._forget()  # It may come back as another board, or with other parameters.
        self._request(steady)
        return readings

    def trouble(self, steady: float) -> str:
        """Why the board would not give thrust now. Empty if it would."""
        if cause := self._why_not_held():
            return cause
        if steady - self._outputs_at > _OUTPUTS_LOST_S:
            return "the autopilot does not report its outputs"
        is_armed = self._heartbeat.base_mode & mavlink.MAV_MODE_FLAG_SAFETY_ARMED
        return "" if is_armed else "the autopilot is disarmed"

    def send(self, thrusts: Sequence[float], steady: float) -> None:
        """Newtons, in the vessel file's order. The board must get this several times a second."""
        if not self._why_not_held():
            self._held_at, self._neutral = steady, self._rover.deflected(0.0, 0.0)
        if not self.trouble(steady):
            pulses = [c.pulse(thrust) for c, thrust in zip(self._curves, thrusts, strict=True)]
            self._override(self._rover.sticks(pulses))
        elif steady - self._held_at <= LAPSE_S:  # The last word before letting go is neutral.
            self._override(self._neutral)

    def thrusts(self, steady: float) -> list[float]:
        """What the pulses on the board's outputs mean, whoever is driving."""
        if steady - self._outputs_at > _OUTPUTS_LOST_S:
            return [0.0] * len(self._curves)
        return [
            curve.thrust(
                self._rover.mirrored(unit, getattr(self._outputs, f"servo{unit.output}_raw"))
            )
            for curve, unit in zip(self._curves, self._rover.outputs, strict=True)
        ]

    def _forget(self) -> None:
        self._rover = Rover(self._settings, self._vessel)
        self._setup = _READING
        self._to_ask, self._rounds = self._rover.wanted(), 0
        self._heartbeat: Any = None
        self._outputs: Any = None
        self._heartbeat_at = self._outputs_at = self._streams_due = self._ask_due = -math.inf

    def _why_not_held(self) -> str:
        beat = self._heartbeat
        if beat is None:
            return f"no heartbeat from an autopilot with system id {self._board[0]}"
        if beat.autopilot != mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA or beat.type not in _VEHICLES:
            return "the autopilot does not run ArduPilot Rover"
        if self._setup:
            return self._setup
        return "" if beat.custom_mode == MANUAL else "the autopilot is not in Manual mode"

    def _note(self, kind: str, message: Any, now: float, steady: float) -> None:
        if kind == "HEARTBEAT":
            self._heartbeat, self._heartbeat_at = message, steady
        elif kind == "SERVO_OUTPUT_RAW" and message.port == 0:
            self._outputs, self._outputs_at = message, steady
        elif kind == "PARAM_VALUE" and message.param_id in self._rover.wanted():
            self._learn(message.param_id, message.param_value)
        elif kind == "STATUSTEXT" and message.severity <= mavlink.MAV_SEVERITY_WARNING:
            words = "".join(filter(str.isprintable, message.text))
            self.events.append(Event(now, "autopilot_says", f"The autopilot says: {words}"))

    def _learn(self, name: str, value: float) -> None:
        rover = self._rover
        if not math.isfinite(value):  # Some versions answer so for a name that they lack.
            return
        rover.parameters[name] = value
        if rover.unread():
            self._setup = self._setup or _READING
        else:
            faults = rover.faults()
            self._setup = f"on the autopilot, {'; '.join(faults)}" if faults else ""

    def _request(self, steady: float) -> None:
        if steady >= self._beat_due:
            self._beat_due = steady + _HEARTBEAT_S
            kind, state = mavlink.MAV_TYPE_ONBOARD_CONTROLLER, mavlink.MAV_STATE_ACTIVE
            self._link.heartbeat_send(kind, mavlink.MAV_AUTOPILOT_INVALID, 0, 0, state)
        if self._heartbeat and steady >= self._streams_due:
            self._streams_due = steady + _STREAMS_S
            for name in ("HEARTBEAT", "SERVO_OUTPUT_RAW", *self._readers):
                number, interval = getattr(mavlink, f"MAVLINK_MSG_ID_{name}"), 1e6 / _RATES_HZ[name]
                command = mavlink.MAV_CMD_SET_MESSAGE_INTERVAL
                self._link.command_long_send(*self._board, command, 0, number, interval, *[0] * 5)
        if self._heartbeat and steady >= self._ask_due:
            self._ask(steady)

    def _ask(self, steady: float) -> None:
        """One parameter at a time, round and round, as someone may change one."""
        unread = self._rover.unread()
        if not self._to_ask:
            self._to_ask = unread.copy() or self._rover.wanted()
            self._rounds = self._rounds + 1 if unread else 0
        is_overdue = bool(unread) and self._rounds > _MOST_ROUNDS
        if is_overdue:
            self._setup = f"the autopilot does not answer for its parameter {unread[0]}"
        self._ask_due = steady + (_FIRST_ASK_S if unread and not is_overdue else _ASK_AGAIN_S)
        self._link.param_request_read_send(*self._board, self._to_ask.pop(0).encode(), -1)

    def _override(self, sticks: dict[int, int]) -> None:
        channels = [sticks.get(n + 1, UNKNOWN) for n in range(OVERRIDE_CHANNELS)]
        self._link.rc_channels_override_send(*self._board, *channels)
