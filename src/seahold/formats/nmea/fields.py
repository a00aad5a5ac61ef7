"""The values in a sentence's fields. One that cannot be raises ValueError."""

from __future__ import annotations

import datetime
import math
import re

KNOT = 1852 / 3600
DAY_S = 86_400
_MINUTE_M = 1852.0

_NUMBER = re.compile(r"[-+]?(\d{1,12}\.?\d{0,20}|\.\d{1,20})", re.ASCII)
_ANGLE = re.compile(r"(\d{0,3})([0-5]\d(?:\.(\d{0,20}))?)", re.ASCII)
_TIME = re.compile(r"([01]\d|2[0-3])([0-5]\d)((?:[0-5]\d|60)(?:\.\d{0,9})?)", re.ASCII)


def number(text: str, least: float, most: float) -> float:
    if not _NUMBER.fullmatch(text) or not least <= float(text) <= most:
        raise ValueError(text)
    return float(text)


def bearing(text: str) -> float:
    """Some receivers give −180° to 180°."""
    return number(text, -180, 360)


def easterly(text: str, side: str) -> float | None:
    """A deviation or a variation in degrees, which is added to a heading. None if not given."""
    if not text or (not side and number(text, -180, 180) == 0):
        return None
    return number(text, 0, 180) * _sign(side, "EW")


def position(lat: str, north: str, lon: str, east: str) -> tuple[float, float]:
    return _degrees(lat, 90) * _sign(north, "NS"), _degrees(lon, 180) * _sign(east, "EW")


def resolution_m(lat: str) -> float:
    """What the last digit of a latitude is worth."""
    return _MINUTE_M * math.pow(10, -len(lat.partition(".")[2]))


def time_of_day(text: str) -> float:
    if not (parts := _TIME.fullmatch(text)):
        raise ValueError(text)
    return 3600 * int(parts[1]) + 60 * int(parts[2]) + float(parts[3])


def midnight(text: str) -> float | None:
    """The POSIX time at which the day `ddmmyy` began. A fix is good without it."""
    try:
        day = datetime.datetime.strptime(text, "%d%m%y")
    except ValueError:
        return None
    return day.replace(tzinfo=datetime.timezone.utc).timestamp()


def _degrees(text: str, most: float) -> float:
    parts = _ANGLE.fullmatch(text)
    if not parts or (value := int(parts[1] or 0) + float(parts[2]) / 60) > most:
        raise ValueError(text)
    return value


def _sign(side: str, sides: str) -> int:
    return 1 - 2 * list(sides).index(side)
