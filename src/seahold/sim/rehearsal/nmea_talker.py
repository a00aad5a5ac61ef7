"""Readings as NMEA 0183 sentences, and a pseudo-terminal to say them on."""

from __future__ import annotations

import contextlib
import math
import os
import time
import tty
from pathlib import Path

from seahold.core.angles import compass_from_yaw
from seahold.core.signals import ApparentWind, GnssFix, GnssVelocity, ImuSample, Reading, WaterSpeed
from seahold.formats.nmea.fields import KNOT
from seahold.formats.nmea.sentences import checksum


def sentences(reading: Reading, epoch: float) -> bytes:
    """`epoch` is the POSIX time at which the reading's `t` is zero."""
    bodies = []
    match reading:
        case GnssFix(t, lat, lon, variance):
            seconds, hundredths = divmod(round((epoch + t) * 100), 100)
            utc = time.strftime(f"%H%M%S.{hundredths:02}", time.gmtime(seconds))
            place = f"{_angle(lat, 2, 'NS')},{_angle(lon, 3, 'EW')}"
            quality = 4 if 0 < variance < 1 else 1  # RTK, or a plain fix.
            bodies.append(f"GNGGA,{utc},{place},{quality},12,0.8,0.0,M,0.0,M,,")
        case GnssVelocity(_, east, north):
            course, speed = compass_from_yaw(math.atan2(north, east)), math.hypot(east, north)
            bodies.append(f"GNVTG,{course:.2f},T,,M,{speed / KNOT:.3f},N,{speed * 3.6:.3f},K,A")
        case ImuSample(_, yaw, rate):
            if math.isfinite(yaw):
                bodies.append(f"HEHDT,{compass_from_yaw(yaw):.2f},T")
            if math.isfinite(rate):
                bodies.append(f"HEROT,{-60 * math.degrees(rate):.1f},A")
        case ApparentWind(_, x, y):
            angle = math.degrees(math.atan2(y, -x)) % 360
            bodies.append(f"WIMWV,{angle:.1f},R,{math.hypot(x, y):.2f},M,A")
        case WaterSpeed(_, surge, sway):
            bodies.append(f"VDVBW,{surge / KNOT:.3f},{-sway / KNOT:.3f},A,,,V")
    return "".join(f"${body}*{checksum(body.encode()):02X}\r\n" for body in bodies).encode()


def _angle(degrees: float, width: int, sides: str) -> str:
    whole, minutes = divmod(round(abs(degrees) * 60e6), 60_000_000)
    return f"{whole:0{width}}{minutes / 1e6:09.6f},{sides[degrees < 0]}"


class Terminal:
    """A serial port that appears at `link`, as a USB adapter does when it is plugged in."""

    def __init__(self, link: Path) -> None:
        self._link = link
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        link.symlink_to(os.ttyname(self._far))

    def write(self, data: bytes) -> None:
        with contextlib.suppress(BlockingIOError):  # Nobody is listening.
            os.write(self._near, data)

    def close(self) -> None:
        self._link.unlink(missing_ok=True)
        os.close(self._near)
        os.close(self._far)
