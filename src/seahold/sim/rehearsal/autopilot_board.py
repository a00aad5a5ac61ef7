"""A stand-in for an ArduPilot Rover board, written from its source. It is not ArduPilot.

It has what the driver meets: parameters, message rates, overrides that lapse, the radio failsafe,
and Manual mode's path from the sticks to two outputs. No receiver is fitted.
"""

from __future__ import annotations

import math
from typing import Any

from pymavlink.dialects.v20 import common as mavlink

from seahold.core.angles import compass_from_yaw, wrap
from seahold.core.signals import GnssFix, GnssVelocity, ImuSample, Reading
from seahold.drivers.autopilot import MANUAL
from seahold.drivers.rover import (
    LAPSE_S,
    OVERRIDE_CHANNELS,
    PLAIN,
    STEER_AND_THROTTLE,
    THROTTLE_LEFT,
    THROTTLE_RIGHT,
    TWO_PADDLES,
    Rover,
)
from seahold.drivers.settings import Mavlink
from seahold.drivers.telemetry import UNKNOWN
from seahold.vessel.description import Vessel

_OUTPUTS = range(1, 17)
_UNKNOWN_TEMPERATURE = 2**15 - 1


class Board:
    """It starts armed, in Manual mode, and with the parameters that the driver asks for."""

    def __init__(self, settings: Mavlink, vessel: Vessel, wire: Any) -> None:
        self.parameters = _parameters(settings, vessel)
        self.armed, self.mode = True, MANUAL
        self.voltage, self.current, self.charge = 0.0, 0.0, 1.0
        self._link = mavlink.MAVLink(wire, settings.board_id, mavlink.MAV_COMP_ID_AUTOPILOT1)
        self._link.robust_parsing = True
        self._sticks: dict[int, int] = {}
        self._sticks_t = -math.inf
        self._periods = {mavlink.MAVLINK_MSG_ID_HEARTBEAT: 1.0}
        self._due: dict[int, float] = {}
        self._sensed: dict[type, Any] = {}

    def sense(self, reading: Reading) -> None:
        self._sensed[type(reading)] = reading

    def feed(self, data: bytes, t: float) -> None:
        """Take what has arrived, and send what is due."""
        for message in self._link.parse_buffer(data) or []:
            self._obey(message, t)
        for number, period in self._periods.items():
            if t >= self._due.get(number, 0.0) - 1e-6:
                self._due[number] = max(self._due.get(number, t) + period, t)
                self._report(number, t)

    def pulses(self, t: float) -> dict[int, int]:
        """Of each output. The sticks keep their last values until the radio failsafe acts."""
        has = self.parameters
        steering = throttle = 0.0
        failsafe = has["FS_THR_ENABLE"] and t - self._sticks_t > has["RC_FS_TIMEOUT"]
        if self.armed and self.mode == MANUAL and not failsafe:
            steering, throttle = self._stick("RCMAP_ROLL"), self._stick("RCMAP_THROTTLE")
            if has["PILOT_STEER_TYPE"] == TWO_PADDLES:
                steering, throttle = (steering - throttle) / 2, (steering + throttle) / 2
            else:
                throttle = math.trunc(100 * throttle) / 100
        excess = max(abs(steering) + abs(throttle), 1.0)
        shares = {THROTTLE_LEFT: throttle + steering, THROTTLE_RIGHT: throttle - steering}
        used = {n: shares.get(round(has.get(f"SERVO{n}_FUNCTION", 0))) for n in _OUTPUTS}
        return {n: 0 if x is None else self._pulse(n, x / excess) for n, x in used.items()}

    def _stick(self, name: str) -> float:
        channel = round(self.parameters[name])
        low, trim, high, sign = self._range(f"RC{channel}")
        pulse, zone = self._sticks.get(channel, trim), self.parameters[f"RC{channel}_DZ"]
        above = max(pulse - trim - zone, 0) / (high - trim - zone)
        below = max(trim - zone - pulse, 0) / (trim - zone - low)
        return sign * min(max(above - below, -1.0), 1.0)

    def _pulse(self, output: int, share: float) -> int:
        low, trim, high, sign = self._range(f"SERVO{output}")
        share *= sign
        return round(trim) + math.trunc(share * (high - trim if share > 0 else trim - low))

    def _range(self, prefix: str) -> tuple[float, float, float, float]:
        low, trim, high = (self.parameters[f"{prefix}_{key}"] for key in ("MIN", "TRIM", "MAX"))
        return low, trim, high, -1.0 if self.parameters[f"{prefix}_REVERSED"] else 1.0

    def _obey(self, message: Any, t: float) -> None:
        kind, has = message.get_type(), self.parameters
        if kind == "RC_CHANNELS_OVERRIDE" and message.get_srcSystem() == has["MAV_GCS_SYSID"]:
            given = {n: getattr(message, f"chan{n}_raw") for n in range(1, OVERRIDE_CHANNELS + 1)}
            self._sticks.update({n: pulse for n, pulse in given.items() if 0 < pulse < UNKNOWN})
            self._sticks_t = t
        elif kind == "PARAM_REQUEST_READ" and (name := message.param_id) in has:
            real = mavlink.MAV_PARAM_TYPE_REAL32
            self._link.param_value_send(name.encode(), has[name], real, len(has), UNKNOWN)
        elif kind == "COMMAND_LONG" and message.command == mavlink.MAV_CMD_SET_MESSAGE_INTERVAL:
            self._periods[round(message.param1)] = message.param2 / 1e6

    def _report(self, number: int, t: float) -> None:
        link, sensed = self._link, self._sensed
        if number == mavlink.MAVLINK_MSG_ID_HEARTBEAT:
            flags = mavlink.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED
            flags |= mavlink.MAV_MODE_FLAG_SAFETY_ARMED * self.armed
            kind = mavlink.MAV_TYPE_SURFACE_BOAT, mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA
            link.heartbeat_send(*kind, flags, self.mode, mavlink.MAV_STATE_ACTIVE)
        elif number == mavlink.MAVLINK_MSG_ID_SERVO_OUTPUT_RAW:
            link.servo_output_raw_send(round(t * 1e6) % 2**32, 0, *self.pulses(t).values())
        elif number == mavlink.MAVLINK_MSG_ID_ATTITUDE and ImuSample in sensed:
            sample = sensed[ImuSample]
            yaw = wrap(math.pi / 2 - sample.yaw)
            link.attitude_send(round(sample.t * 1e3), 0, 0, yaw, 0, 0, -sample.yaw_rate)
        elif number == mavlink.MAVLINK_MSG_ID_GPS_RAW_INT and GnssVelocity in sensed:
            self._report_fix(sensed[GnssFix], sensed[GnssVelocity])
        elif number == mavlink.MAVLINK_MSG_ID_BATTERY_STATUS and self.voltage:
            cells = [min(round(self.voltage * 1e3), UNKNOWN - 1), *[UNKNOWN] * 9]
            amps, percent = min(round(self.current * 100), 2**15 - 1), int(100 * self.charge)
            link.battery_status_send(0, 0, 0, _UNKNOWN_TEMPERATURE, cells, amps, -1, -1, percent)

    def _report_fix(self, fix: GnssFix, velocity: GnssVelocity) -> None:
        self._link.gps_raw_int_send(
            *(round(fix.t * 1e6), mavlink.GPS_FIX_TYPE_3D_FIX),
            *(round(fix.lat * 1e7), round(fix.lon * 1e7), 0, UNKNOWN, UNKNOWN),
            vel=round(100 * math.hypot(velocity.east, velocity.north)),
            cog=int(100 * compass_from_yaw(math.atan2(velocity.north, velocity.east))),
            satellites_visible=12,
            h_acc=round(1e3 * math.sqrt(fix.variance)),
            vel_acc=round(1e3 * math.sqrt(velocity.variance)),
        )


def _parameters(settings: Mavlink, vessel: Vessel) -> dict[str, float]:
    has: dict[str, float] = {**PLAIN, "RC_OVERRIDE_TIME": LAPSE_S, "RC_FS_TIMEOUT": LAPSE_S}
    has.update(RC_OPTIONS=0, FS_THR_ENABLE=1, PILOT_STEER_TYPE=STEER_AND_THROTTLE)
    has.update(MAV_GCS_SYSID=settings.own_id, RCMAP_ROLL=1, RCMAP_THROTTLE=3)
    stick = {"MIN": 1100, "TRIM": 1500, "MAX": 1900, "DZ": 30, "REVERSED": 0}
    has.update({f"RC{n}_{key}": value for n in (1, 3) for key, value in stick.items()})
    rover = Rover(settings, vessel)
    for index, unit in enumerate(rover.outputs):
        output = {"MIN": unit.min_us, "TRIM": unit.trim_us, "MAX": unit.max_us, "REVERSED": 0}
        output["FUNCTION"] = THROTTLE_LEFT if index == rover.left else THROTTLE_RIGHT
        has.update({f"SERVO{unit.output}_{key}": value for key, value in output.items()})
    return has
