"""What an ArduPilot Rover board says of itself over MAVLink. Nothing here commands it."""

from __future__ import annotations

import math
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as mavlink

from seahold.drivers.parameters import ParameterReader
from seahold.drivers.radio import Radio
from seahold.drivers.rover import Rover
from seahold.drivers.rover_setup import OPTIONAL, SERIAL_PORTS, Fault, RoverSetup
from seahold.drivers.settings import Mavlink
from seahold.drivers.telemetry import Telemetry, is_sound
from seahold.vessel.description import Vessel

_VEHICLES = (mavlink.MAV_TYPE_GROUND_ROVER, mavlink.MAV_TYPE_SURFACE_BOAT)
_NMEA_OUTPUT = 20  # A serial port's protocol.
_RECEIVER = mavlink.MAV_SYS_STATUS_SENSOR_RC_RECEIVER
_OUTPUTS_LOST_S = 0.75
_REPORTS_LOST_S = 2.0


class BoardState:
    """All that has been heard since the board was last silent. Times are on a steady clock."""

    def __init__(self, settings: Mavlink, vessel: Vessel) -> None:
        self.rover = rover = Rover(settings, vessel)
        self._setup = RoverSetup(rover, settings, vessel)
        self.parameters = ParameterReader(rover.parameters, self._setup.wanted, OPTIONAL)
        self.radio = Radio(rover.parameters)
        usual_m = math.hypot(vessel.sensors.gnss.noise_m, vessel.sensors.gnss.drift_m)
        self.telemetry = Telemetry(settings.latency_s, rover.parameters, usual_m)
        self.heartbeat_at = self.outputs_at = self._status_at = -math.inf
        self.mode, self.is_armed, self.drives_itself = -1, False, False
        self.pulses: list[int] = []
        """On each thruster's output. One that is switched off has 0."""
        self._id = settings.board_id
        self._is_rover = self._is_safe = False
        self._faults: list[Fault] | None = None

    @property
    def is_heard(self) -> bool:
        return self.heartbeat_at > -math.inf

    def note(self, message: Any, now: float, steady: float, is_held: bool) -> None:
        """`is_held` says whether seahold's overrides may be in force."""
        kind = message.get_type()
        self.telemetry.note(message, now)
        if kind == "HEARTBEAT":
            self.heartbeat_at, self.mode = steady, message.custom_mode
            self.is_armed = bool(message.base_mode & mavlink.MAV_MODE_FLAG_SAFETY_ARMED)
            self.drives_itself = bool(message.base_mode & mavlink.MAV_MODE_FLAG_GUIDED_ENABLED)
            is_ardupilot = message.autopilot == mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA
            self._is_rover = is_ardupilot and message.type in _VEHICLES
        elif kind == "SERVO_OUTPUT_RAW" and message.port == 0:
            self.outputs_at = steady
            self.pulses = [getattr(message, f"servo{u.output}_raw") for u in self.rover.outputs]
        elif kind == "SYS_STATUS":
            self._status_at = steady
            self._is_safe = not is_sound(message, mavlink.MAV_SYS_STATUS_SENSOR_MOTOR_OUTPUTS)
            # Rover 4.5 says nothing of its radio, whose sticks must still be looked at.
            radio = message.onboard_control_sensors_present & _RECEIVER
            is_lost = bool(radio) and not is_sound(message, _RECEIVER)
            self.radio.note_failsafe(is_lost, steady)
        elif kind == "RC_CHANNELS":
            self.radio.note_channels(message, is_held, steady)
        elif kind == "PARAM_VALUE" and self.parameters.take(message.param_id, message.param_value):
            self._faults = None

    def why_unknown(self) -> str:
        """Why this cannot be taken for a Rover at all."""
        if not self.is_heard:
            return f"no heartbeat from an autopilot with system id {self._id}"
        return "" if self._is_rover else "the autopilot does not run ArduPilot Rover"

    def why_unread(self) -> str:
        if name := self.parameters.overdue:
            return f"the autopilot does not answer for its parameter {name}"
        return "the autopilot's parameters are being read" if self.parameters.unread else ""

    def faults(self) -> list[Fault]:
        """Call when the parameters have been read."""
        if self._faults is None:
            self._faults = self._setup.faults()
        return self._faults

    def why_unfit(self) -> str:
        """Why the board cannot be trusted with overrides."""
        if cause := self.why_unknown() or self.why_unread():
            return cause
        faults = self.faults()
        return f"on the autopilot, {'; '.join(map(str, faults))}" if faults else ""

    def shows_outputs(self, steady: float) -> bool:
        return steady - self.outputs_at <= _OUTPUTS_LOST_S

    def why_unseen(self, steady: float) -> str:
        """Which report is missing, of those in which a person's stop would show."""
        if not self.shows_outputs(steady):
            return "the autopilot does not report its outputs"
        if steady - min(self._status_at, self.radio.reported_at) > _REPORTS_LOST_S:
            return "the autopilot does not report its status and its radio's channels"
        return ""

    def stop(self) -> str:
        """How a person has stopped the motors, at the board or the radio. Empty if nobody has."""
        if self.why_unknown():
            return ""
        if self._is_safe:
            return "the autopilot's safety switch is on"
        return self.radio.stop() or ("" if self.is_armed else "the autopilot is disarmed")

    def talks_nmea(self) -> bool:
        return _NMEA_OUTPUT in map(self.rover.parameters.get, SERIAL_PORTS)

    def mode_name(self) -> str:
        known = mavlink.enums["ROVER_MODE"].get(self.mode)
        name = known.name.removeprefix("ROVER_MODE_") if known else str(self.mode)
        return name if name.endswith("RTL") else name.capitalize()
