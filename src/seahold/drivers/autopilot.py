"""An ArduPilot Rover board over MAVLink: thrust out as RC overrides, and its sensors back."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as mavlink

from seahold.core.signals import Battery, Event, Reading
from seahold.drivers.board import BoardState
from seahold.drivers.curve import PulseCurve
from seahold.drivers.esc import ShaftTelemetry
from seahold.drivers.following import Following
from seahold.drivers.gauge import Gauge
from seahold.drivers.rover import HOLD, LAPSE_S, MANUAL, OVERRIDE_CHANNELS, RTL
from seahold.drivers.settings import Mavlink
from seahold.drivers.telemetry import UNKNOWN
from seahold.vessel.description import Vessel

UNWATCHED_RADIO = (
    "While seahold holds the sticks, the autopilot's radio failsafe is blind: "
    "switching the transmitter off does not stop the boat."
)

_RATES_HZ = {"HEARTBEAT": 5, "SERVO_OUTPUT_RAW": 20, "SYS_STATUS": 5, "RC_CHANNELS": 10}
_READ_HZ = {
    "gnss": {"GPS_RAW_INT": 10},
    "attitude": {"ATTITUDE": 20, "GPS_RAW_INT": 10},  # The second has the antennas' heading.
    "battery": {"BATTERY_STATUS": 1},
}
_ESC_HZ = 10
_HEARTBEAT_S = 0.5
_LOST_S = 2.5
_STREAMS_S = 5.0  # A ground station may change the rates, so they are asked for again.
_HIDDEN_S = LAPSE_S + 0.25  # For so long after an override, a report may still show it.
_LOOK_S = 2.0  # Between looks for a transmitter that has been lost.
_UNDER_WAY_S = 10.0  # A transmitter that is switched on so soon after thrust does not end it.
_INSIST_S, _HOLD_AGAIN_S = 2.0, 0.1
_STOPPING_S = 0.3  # The outputs have this long to obey neutral sticks.


class RoverLink:
    """`wire` has a `write` method. `steady` is a clock that cannot be set, and `now` is for stamps.

    It gives thrust only while the board is in Manual mode and set up to stop by itself, so a pilot
    takes the boat by changing the mode. It never arms the board or changes a parameter, and the
    only mode that it asks for is Hold. One that only `listens` does not pose as a ground station.
    """

    def __init__(self, settings: Mavlink, vessel: Vessel, wire: Any, listens: bool = False) -> None:
        self.events: list[Event] = []
        self.board = BoardState(settings, vessel)
        self.shafts = ShaftTelemetry(settings, vessel)
        self._settings, self._vessel = settings, vessel
        self._link = mavlink.MAVLink(wire, settings.own_id, mavlink.MAV_COMP_ID_ONBOARD_COMPUTER)
        self._link.robust_parsing = True
        self._target = settings.board_id, mavlink.MAV_COMP_ID_AUTOPILOT1
        outputs = self.board.rover.outputs
        self._curves = [PulseCurve(*pair) for pair in zip(outputs, vessel.thrusters, strict=True)]
        self.following = Following([unit.dead_band_us for unit in outputs])
        self._gauge = vessel.battery and Gauge(vessel.battery, self.events)
        self._rates = _RATES_HZ | dict.fromkeys(self.shafts.messages, _ESC_HZ)
        for name in settings.read:
            self._rates |= _READ_HZ[name]
        self._neutral: dict[int, int] = {}
        self._held_at = self._sent_at = self._thrust_at = self._streams_due = -math.inf
        self._stopped_at = self._hold_until = self._hold_due = -math.inf
        self._beat_due = math.inf if listens else -math.inf
        self._is_driving = False
        self._no_heading = ""

    def feed(self, data: bytes, now: float, steady: float) -> list[Reading | Battery]:
        """Take what has arrived, and send the requests that are due. Call it often."""
        readings: list[Reading | Battery] = []
        for message in self._link.parse_buffer(data) or []:
            is_whole = message.get_type() != "BAD_DATA"
            if is_whole and (message.get_srcSystem(), message.get_srcComponent()) == self._target:
                self.board.note(message, now, steady, steady - self._sent_at < _HIDDEN_S)
                readings += self._read(message, now, steady)
        if self.board.is_heard and steady - self.board.heartbeat_at > _LOST_S:
            # It may come back as another board, or with other parameters.
            self.board, self._streams_due = BoardState(self._settings, self._vessel), -math.inf
        self._request(steady)
        return readings

    def stop(self, steady: float) -> str:
        """How the motors have been taken from seahold, by a person. Empty if they have not."""
        if cause := self.board.stop():
            return cause
        if self.following.fails(steady):
            return "the autopilot's outputs do not follow seahold, as when its motor stop is on"
        return ""

    def trouble(self, steady: float) -> str:
        """Why the board would not give thrust now. Empty if it would."""
        board = self.board
        if cause := board.why_unfit():
            return cause
        if board.mode != MANUAL:
            return f"the autopilot is not in Manual mode, but in {board.mode_name()}"
        if cause := board.why_unseen(steady) or self.stop(steady):
            return cause
        if stick := board.radio.off_centre():
            return (
                f"the radio's {stick} stick is not centred, and would drive the boat if seahold "
                "died. Centre it with the autopilot in Hold"
            )
        if board.radio.is_unseen and steady - self._thrust_at > _UNDER_WAY_S:
            return "the radio's sticks have not been seen. Put the autopilot in Hold for a moment"
        return ""

    def send(self, thrusts: Sequence[float], steady: float) -> None:
        """Newtons, in the vessel file's order. The board must get this several times a second."""
        board = self.board
        if not self._holds_sticks(steady):
            if board.mode in (MANUAL, -1) and not board.radio.bars_overrides:
                self.let_go(steady)
            self._is_driving = False
            if steady - self._held_at <= LAPSE_S:  # The last word before letting go is neutral.
                self._override(self._neutral, steady)
            return
        self._held_at, self._neutral = steady, board.rover.deflected(0.0, 0.0)
        self._is_driving = board.mode == MANUAL and board.is_armed
        if self.trouble(steady):
            thrusts = [0.0] * len(self._curves)
        elif any(thrusts):
            self._thrust_at = steady
        pulses = [c.pulse(thrust) for c, thrust in zip(self._curves, thrusts, strict=True)]
        self._override(board.rover.sticks(pulses), steady)
        if self._is_driving:
            self.following.sent(pulses, steady)

    def let_go(self, steady: float) -> bool:
        """A board that is left in Manual obeys sticks that nobody has seen, or its own failsafe.

        So it is asked for Hold. Returns whether it has yet to answer.
        """
        if self._is_driving and (self.board.is_armed or not self.board.is_heard):
            self._hold_until, self._is_driving = steady + _INSIST_S, False
        return self._ask_for_hold(steady)

    def emergency_stop(self, steady: float) -> None:
        """If neutral sticks do not stop the motors, Hold is asked for, whoever is driving."""
        self._stopped_at = steady

    def thrusts(self, steady: float) -> list[float]:
        """What the pulses on the board's outputs mean, whoever is driving."""
        if not self.board.shows_outputs(steady):
            return [0.0] * len(self._curves)
        return [c.thrust(pulse) for c, pulse in zip(self._curves, self._pulses(), strict=True)]

    def why_not_still(self, steady: float) -> str:
        """Why the motors cannot be said to have been stopped. Empty if the outputs show it."""
        board = self.board
        if cause := board.why_unknown():
            return cause
        if not board.shows_outputs(steady):
            return "the autopilot does not report its outputs"
        if self._is_running(steady):
            pulses = " and ".join(map(str, board.pulses))
            return f"the autopilot's outputs are at {pulses} µs, in {board.mode_name()} mode"
        if board.is_armed and board.drives_itself:
            return f"the autopilot is in {board.mode_name()} mode, and drives the boat itself"
        return ""

    def is_piloted(self, steady: float) -> bool:
        """Whether the motors are free to obey someone else."""
        is_ours = self.board.mode == MANUAL and steady - self._held_at <= LAPSE_S
        return self.board.is_armed and self.board.mode != HOLD and not is_ours

    def _is_running(self, steady: float) -> bool:
        if not self.board.shows_outputs(steady):
            return False
        pairs = zip(self.board.rover.outputs, self._pulses(), strict=True)
        return any(abs(pulse - unit.trim_us) > unit.dead_band_us for unit, pulse in pairs)

    def _pulses(self) -> list[float]:
        """On the outputs, as the thrust curves take them."""
        rover = self.board.rover
        pairs = zip(rover.outputs, self.board.pulses, strict=True)
        return [rover.mirrored(unit, pulse) or unit.trim_us for unit, pulse in pairs]

    def _holds_sticks(self, steady: float) -> bool:
        board, radio = self.board, self.board.radio
        if board.why_unfit() or radio.bars_overrides or radio.reported_at == -math.inf:
            return False
        if board.mode == MANUAL and board.is_armed:
            return True
        # Here the sticks move nothing, so a radio keeps them, and they can be seen. With no radio,
        # a failsafe would grow old unnoticed, and act at the moment that Manual was chosen.
        is_silent = not radio.has_receiver or steady - radio.lost_at < _LOOK_S
        return board.mode in (MANUAL, HOLD, RTL) and is_silent

    def _read(self, message: Any, now: float, steady: float) -> Sequence[Reading | Battery]:
        kind, read, telemetry = message.get_type(), self._settings.read, self.board.telemetry
        if kind == "GPS_RAW_INT" and "gnss" in read:
            return telemetry.gnss(message, now)
        if kind == "ATTITUDE" and "attitude" in read and not self.board.parameters.unread:
            self._tell_of_heading(telemetry.why_no_heading(now), now)
            return telemetry.attitude(message, now)
        if kind == "BATTERY_STATUS" and "battery" in read:
            found = telemetry.battery(message, now)
            return [*map(self._gauge.corrected, found)] if self._gauge else found
        if kind == "SERVO_OUTPUT_RAW" and message.port == 0:
            self.following.seen(self._pulses(), steady)
        elif kind in self.shafts.messages:
            self.shafts.note(message, steady)
        elif kind == "STATUSTEXT" and message.severity <= mavlink.MAV_SEVERITY_WARNING:
            words = "".join(filter(str.isprintable, message.text))
            self.events.append(Event(now, "autopilot_says", f"The autopilot says: {words}"))
        return []

    def _tell_of_heading(self, cause: str, now: float) -> None:
        if cause and cause != self._no_heading and self._vessel.sensors.imu.compass:
            message = f"The autopilot's heading is not used: {cause}."
            self.events.append(Event(now, "heading_unusable", message, {"cause": cause}))
        self._no_heading = cause

    def _request(self, steady: float) -> None:
        board, link = self.board, self._link
        if steady >= self._beat_due:
            self._beat_due = steady + _HEARTBEAT_S
            kind, state = mavlink.MAV_TYPE_ONBOARD_CONTROLLER, mavlink.MAV_STATE_ACTIVE
            link.heartbeat_send(kind, mavlink.MAV_AUTOPILOT_INVALID, 0, 0, state)
        if steady - self._stopped_at < _INSIST_S and not board.why_unknown():
            is_late = steady - self._stopped_at > _STOPPING_S and self._is_running(steady)
            if self.is_piloted(steady) or (is_late and board.mode != HOLD):
                self._hold_until, self._stopped_at = steady + _INSIST_S, -math.inf
        self._ask_for_hold(steady)
        if not board.is_heard:
            return
        if steady >= self._streams_due:
            self._streams_due = steady + _STREAMS_S
            for name, rate in self._rates.items():
                number = getattr(mavlink, f"MAVLINK_MSG_ID_{name}")
                if name in self.shafts.messages:  # The board sends all of them under this one.
                    number = mavlink.MAVLINK_MSG_ID_ESC_TELEMETRY_1_TO_4
                self._command(mavlink.MAV_CMD_SET_MESSAGE_INTERVAL, number, 1e6 / rate)
        for name in board.parameters.requests(steady):
            link.param_request_read_send(*self._target, name.encode(), -1)

    def _ask_for_hold(self, steady: float) -> bool:
        if self.board.mode == HOLD:  # From here on, a pilot may choose again.
            self._hold_until = -math.inf
        if self._hold_due <= steady < self._hold_until:
            self._hold_due = steady + _HOLD_AGAIN_S
            custom = mavlink.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED
            self._command(mavlink.MAV_CMD_DO_SET_MODE, custom, HOLD)
        return steady < self._hold_until

    def _command(self, command: int, first: float, second: float) -> None:
        self._link.command_long_send(*self._target, command, 0, first, second, *[0] * 5)

    def _override(self, sticks: dict[int, int], steady: float) -> None:
        self._sent_at = steady
        channels = [sticks.get(n + 1, UNKNOWN) for n in range(OVERRIDE_CHANNELS)]
        self._link.rc_channels_override_send(*self._target, *channels)
