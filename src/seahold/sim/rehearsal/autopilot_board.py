"""A stand-in for an ArduPilot Rover board, as MAVLink shows it. It is not ArduPilot."""

from __future__ import annotations

import math
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as mavlink

from seahold.core.angles import compass_from_yaw, wrap
from seahold.core.signals import GnssFix, GnssVelocity, ImuSample, Reading
from seahold.drivers.esc import message_name
from seahold.drivers.rover import OVERRIDE_CHANNELS, RTL
from seahold.drivers.settings import Mavlink
from seahold.drivers.telemetry import UNKNOWN
from seahold.sim.rehearsal.board_firmware import Firmware
from seahold.sim.rehearsal.board_parameters import right_parameters
from seahold.vessel.description import Vessel

_UNKNOWN_TEMPERATURE = 2**15 - 1
_RPM_LIFE_S = 1.0


class Board(Firmware):
    """It starts with the parameters that the driver asks for, and with no receiver."""

    def __init__(self, settings: Mavlink, vessel: Vessel, wire: Any) -> None:
        super().__init__(right_parameters(settings, vessel))
        self.voltage, self.current, self.used_mah = 0.0, 0.0, 0.0
        self.has_compass = True
        self.rpm: dict[int, float] = {}
        """By output, for each speed controller whose telemetry is arriving."""
        self._link = mavlink.MAVLink(wire, settings.board_id, mavlink.MAV_COMP_ID_AUTOPILOT1)
        self._link.robust_parsing = True
        self._periods = {mavlink.MAVLINK_MSG_ID_HEARTBEAT: 1.0}
        self._due: dict[int, float] = {}
        self._sensed: dict[type, Any] = {}
        self._controllers: dict[int, tuple[int, int, float]] = {}
        self._told_mode = self.mode

    def sense(self, reading: Reading) -> None:
        self._sensed[type(reading)] = reading

    def feed(self, data: bytes, t: float) -> None:
        """Take what has arrived, and send what is due."""
        for message in self._link.parse_buffer(data) or []:
            self._obey(message, t)
        self.run(t)
        if self.mode != self._told_mode:
            self._report(mavlink.MAVLINK_MSG_ID_HEARTBEAT, t)
        for number, period in self._periods.items():
            if t >= self._due.get(number, 0.0) - 1e-6:
                self._due[number] = max(self._due.get(number, t) + period, t)
                self._report(number, t)

    def _obey(self, message: Any, t: float) -> None:
        kind, has = message.get_type(), self.parameters
        is_station = message.get_srcSystem() == has["MAV_GCS_SYSID"]
        if kind == "RC_CHANNELS_OVERRIDE" and is_station:
            given = {n: getattr(message, f"chan{n}_raw") for n in range(1, OVERRIDE_CHANNELS + 1)}
            self.override({n: pulse for n, pulse in given.items() if pulse < UNKNOWN}, t)
        elif kind == "HEARTBEAT" and is_station:
            self.hear_station(t)
        elif kind == "PARAM_REQUEST_READ" and (name := message.param_id) in has:
            real = mavlink.MAV_PARAM_TYPE_REAL32
            self._link.param_value_send(name.encode(), has[name], real, len(has), UNKNOWN)
        elif kind == "COMMAND_LONG" and message.command == mavlink.MAV_CMD_SET_MESSAGE_INTERVAL:
            self._periods[round(message.param1)] = message.param2 / 1e6
        elif kind == "COMMAND_LONG" and message.command == mavlink.MAV_CMD_DO_SET_MODE:
            self.mode = round(message.param2)

    def _report(self, number: int, t: float) -> None:
        link, sensed = self._link, self._sensed
        if number == mavlink.MAVLINK_MSG_ID_HEARTBEAT:
            flags = mavlink.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED
            flags |= mavlink.MAV_MODE_FLAG_SAFETY_ARMED * self.armed
            flags |= mavlink.MAV_MODE_FLAG_GUIDED_ENABLED * (self.mode == RTL)
            kind = mavlink.MAV_TYPE_SURFACE_BOAT, mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA
            link.heartbeat_send(*kind, flags, self.mode, mavlink.MAV_STATE_ACTIVE)
            self._told_mode = self.mode
        elif number == mavlink.MAVLINK_MSG_ID_SERVO_OUTPUT_RAW:
            link.servo_output_raw_send(round(t * 1e6) % 2**32, 0, *self.pulses().values())
        elif number == mavlink.MAVLINK_MSG_ID_RC_CHANNELS:
            pulses = [self.channels.get(n, 0) for n in range(1, 19)]
            link.rc_channels_send(round(t * 1e3), max(self.received, default=0), *pulses, 255)
        elif number == mavlink.MAVLINK_MSG_ID_SYS_STATUS:
            self._report_status()
        elif number == mavlink.MAVLINK_MSG_ID_ATTITUDE and ImuSample in sensed:
            sample = sensed[ImuSample]
            has_yaw = self.has_compass and math.isfinite(sample.yaw)
            yaw = wrap(math.pi / 2 - sample.yaw) if has_yaw else 0.0
            link.attitude_send(round(sample.t * 1e3), 0, 0, yaw, 0, 0, -sample.yaw_rate)
        elif number == mavlink.MAVLINK_MSG_ID_GPS_RAW_INT and GnssVelocity in sensed:
            self._report_fix(sensed[GnssFix], sensed[GnssVelocity])
        elif number == mavlink.MAVLINK_MSG_ID_BATTERY_STATUS and self.voltage:
            cells = [min(round(self.voltage * 1e3), UNKNOWN - 1), *[UNKNOWN] * 9]
            amps = min(round(self.current * 100), 2**15 - 1)
            percent = max(int(100 - 100 * self.used_mah / self.parameters["BATT_CAPACITY"]), 0)
            link.battery_status_send(0, 0, 0, _UNKNOWN_TEMPERATURE, cells, amps, -1, -1, percent)
        elif number == mavlink.MAVLINK_MSG_ID_ESC_TELEMETRY_1_TO_4:
            self._report_controllers(t)

    def _report_status(self) -> None:
        motors = mavlink.MAV_SYS_STATUS_SENSOR_MOTOR_OUTPUTS
        radio = mavlink.MAV_SYS_STATUS_SENSOR_RC_RECEIVER * bool(self.channels)
        present = motors | radio | mavlink.MAV_SYS_STATUS_SENSOR_3D_MAG * self.has_compass
        enabled, healthy = present ^ motors * self.is_safe, present ^ radio * self.is_radio_lost
        self._link.sys_status_send(present, enabled, healthy, 0, UNKNOWN, -1, -1, *[0] * 6)

    def _report_controllers(self, t: float) -> None:
        """A silent controller's speed is repeated for a time, and is then 0. Its count stays."""
        known = self._controllers
        for n, rpm in self.rpm.items():
            count = known[n][1] + 1 if n in known else 1
            known[n] = min(round(abs(rpm)), UNKNOWN), count % 2**16, t
        for first in {n - (n - 1) % 4 for n in known}:
            group = [known.get(n, (0, 0, t)) for n in range(first, first + 4)]
            speeds = [rpm if t - at < _RPM_LIFE_S else 0 for rpm, _, at in group]
            send = getattr(self._link, f"{message_name(first).lower()}_send")
            send(*[[0] * 4] * 4, speeds, [count for _, count, _ in group])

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
