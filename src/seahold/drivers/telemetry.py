"""An autopilot's MAVLink reports as readings. MAVLink's frames are north-east-down."""

from __future__ import annotations

import math
from typing import Any

from seahold.core.angles import wrap
from seahold.core.signals import Battery, GnssFix, GnssVelocity, ImuSample, Reading
from seahold.drivers.clocks import SensorClock

UNKNOWN = 2**16 - 1
_MEASURED_FIXES = range(3, 7)  # From 3D to RTK. A static fix is typed in.
_PRECISE_POINT = 8


class Telemetry:
    """Converts the board's GNSS, attitude and battery messages to seahold's frames and units."""

    def __init__(self, latency: float) -> None:
        self._latency = latency
        self._fix_clock, self._attitude_clock = SensorClock(), SensorClock()
        self._fix_usec = -1

    def gnss(self, message: Any, now: float) -> list[Reading]:
        """GPS_RAW_INT is the receiver's own fix, sent again and again until there is a new one."""
        is_measured = message.fix_type in _MEASURED_FIXES or message.fix_type == _PRECISE_POINT
        if not is_measured or message.time_usec == self._fix_usec:
            return []
        self._fix_usec = message.time_usec
        t = self._fix_clock.ours(message.time_usec / 1e6, now) - self._latency
        spread = getattr(message, "h_acc", 0) / 1e3
        readings: list[Reading] = [GnssFix(t, message.lat / 1e7, message.lon / 1e7, spread**2)]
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
        return [ImuSample(t, wrap(math.pi / 2 - message.yaw), -message.yawspeed)]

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
