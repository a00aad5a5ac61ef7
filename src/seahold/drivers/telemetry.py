"""An autopilot's MAVLink reports as readings. MAVLink's frames are north-east-down."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as mavlink

from seahold.core.angles import wrap
from seahold.core.signals import Battery, GnssFix, GnssVelocity, ImuSample, Reading
from seahold.drivers.clocks import SensorClock
from seahold.formats.nmea import dilution

UNKNOWN = 2**16 - 1
_MEASURED_FIXES = range(3, 7)  # From 3D to RTK. A static fix is typed in.
_PRECISE_POINT = 8
_GRADES = {4: dilution.DIFFERENTIAL, 5: dilution.RTK_FLOAT, 6: dilution.RTK_FIXED}
_UNKNOWN_SATELLITES = 255
_FRESH_S = 2.0

HEADING_PARAMETERS = ["EK3_SRC1_YAW", "COMPASS_USE"]
_COMPASS, _ANTENNAS, _ANTENNAS_OR_COMPASS = 1, 2, 3  # Values of the first.


def is_sound(status: Any, sensor: int) -> bool:
    """Whether a SYS_STATUS says that a sensor is present, enabled and healthy."""
    fitted = status.onboard_control_sensors_present & status.onboard_control_sensors_enabled
    return bool(fitted & status.onboard_control_sensors_health & sensor)


class Telemetry:
    """Converts the board's GNSS, attitude and battery messages to seahold's frames and units.

    `has` is the board's parameters, and `usual_m` the error of a fix in the vessel file.
    """

    def __init__(self, latency: float, has: Mapping[str, float], usual_m: float) -> None:
        self._latency, self._has, self._usual = latency, has, usual_m
        self._fix_clock, self._attitude_clock = SensorClock(), SensorClock()
        self._fix_usec = -1
        self._status: Any = None
        self._status_t = self._antennas_t = -math.inf

    def note(self, message: Any, now: float) -> None:
        """Take any message, for what it says of the board's sensors."""
        if message.get_type() == "SYS_STATUS":
            self._status, self._status_t = message, now
        elif message.get_type() == "GPS_RAW_INT" and 0 < getattr(message, "yaw", 0) <= 36_000:
            self._antennas_t = now

    def why_no_heading(self, now: float) -> str:
        """ATTITUDE always has a yaw, which with nothing to steer it starts at north and drifts."""
        if now - self._status_t > _FRESH_S:
            return "it does not report the health of its sensors"
        source = self._has.get("EK3_SRC1_YAW", _COMPASS)
        if source not in (_COMPASS, _ANTENNAS, _ANTENNAS_OR_COMPASS):
            return f"EK3_SRC1_YAW is {source:g}, which is neither a compass nor two antennas"
        has_antennas = now - self._antennas_t <= _FRESH_S
        if source != _COMPASS and has_antennas:
            is_aligned = is_sound(self._status, mavlink.MAV_SYS_STATUS_AHRS)
            return "" if is_aligned else "its own filter is not healthy"
        if source == _ANTENNAS:
            return "its GNSS receiver gives no heading"
        if not is_sound(self._status, mavlink.MAV_SYS_STATUS_SENSOR_3D_MAG):
            return "it has no healthy compass"
        return "" if self._has.get("COMPASS_USE", 1) else "COMPASS_USE is 0"

    def gnss(self, message: Any, now: float) -> list[Reading]:
        """GPS_RAW_INT is the receiver's own fix, sent again and again until there is a new one."""
        is_measured = message.fix_type in _MEASURED_FIXES or message.fix_type == _PRECISE_POINT
        if not is_measured or message.time_usec == self._fix_usec:
            return []
        self._fix_usec = message.time_usec
        t = self._fix_clock.ours(message.time_usec / 1e6, now) - self._latency
        variance = dilution.variance(
            _GRADES.get(message.fix_type, dilution.PLAIN),
            message.satellites_visible % _UNKNOWN_SATELLITES,
            message.eph % UNKNOWN / 100,
            self._usual,
        )
        if variance == math.inf:
            return []
        variance = (getattr(message, "h_acc", 0) / 1e3) ** 2 or variance
        readings: list[Reading] = [GnssFix(t, message.lat / 1e7, message.lon / 1e7, variance)]
        if UNKNOWN not in (message.vel, message.cog):
            speed, course = message.vel / 100, math.radians(message.cog / 100)
            variance = (getattr(message, "vel_acc", 0) / 1e3) ** 2
            east, north = speed * math.sin(course), speed * math.cos(course)
            readings.append(GnssVelocity(t, east, north, variance))
        return readings

    def attitude(self, message: Any, now: float) -> list[Reading]:
        """The board has applied its own mounting and declination."""
        if not math.isfinite(message.yaw + message.yawspeed):
            return []
        t = self._attitude_clock.ours(message.time_boot_ms / 1e3, now)
        yaw = math.nan if self.why_no_heading(now) else wrap(math.pi / 2 - message.yaw)
        return [ImuSample(t, yaw, -message.yawspeed)]

    def battery(self, message: Any, now: float) -> list[Battery]:
        """The first battery's. Its voltage is the sum of the fields that are in use."""
        if message.id != 0:
            return []
        cells = [cell for cell in message.voltages if cell != UNKNOWN]
        volts = (sum(cells) + sum(message.voltages_ext)) / 1e3 if cells else math.nan
        amps = math.nan if message.current_battery == -1 else message.current_battery / 100
        is_known = 0 <= message.battery_remaining <= 100
        return [
            Battery(now, volts, amps, message.battery_remaining / 100 if is_known else math.nan)
        ]
