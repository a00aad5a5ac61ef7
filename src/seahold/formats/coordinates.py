"""Latitudes and longitudes as people write them.

The functions here raise ValueError with a cause; the caller knows the file and the place.
"""

from __future__ import annotations

import math
import re
from typing import Literal

from seahold.formats.quantities import plain
from seahold.formats.text import quoted

Axis = Literal["latitude", "longitude"]

_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
# Spanish and Portuguese keyboards offer º for °, and word processors curl quotes.
_MARKS = str.maketrans("º˚′’‘´`″”“", "°°" + "'" * 5 + '"' * 3)
_PART = r"[0-9]+(?:\.[0-9]*)?"
_DECIMAL = re.compile(rf"[-+]?(?:{_PART}|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])? ?(?P<sign>[-+])? ?(?P<degrees>{_PART})"
    rf"(?:(?: ?[°:-] ?| )(?P<minutes>{_PART})"
    rf"(?:(?: ?[':-] ?| )(?P<seconds>{_PART}) ?\"?| ?')?| ?°)?"
    r" ?(?P<after>[NSEW])?"
)


def parse_coordinate(text: str, axis: Axis) -> float:
    """Degrees north or east, from -8.5, 8,5 W, W8°30.0', 8 30 00 W, 8:30:00W or 8d30m00sW.

    The range is left to `check_position`, which sees both values.
    """
    if not text.strip():
        raise ValueError(f"the {axis} is missing")
    spelling = " ".join(plain(text[:61].translate(_MARKS)).replace(",", ".").split())
    if len(text) > 60:
        spelling = ""
    if re.match(r"[-+NSEW ]*0[0-9]{3}", spelling):
        raise ValueError(f"{quoted(text)} runs degrees and minutes together. Part them by a space")
    if _DECIMAL.fullmatch(spelling):
        return float(spelling)
    match = _ANGLE.fullmatch(_with_symbols(spelling))
    if not match or (match["before"] and match["after"]):
        raise ValueError(
            f"{quoted(text)} is not a {axis}, such as -8.5 or 8°30'{_HEMISPHERES[axis][1]}"
        )
    letter = match["before"] or match["after"]
    if letter and letter not in _HEMISPHERES[axis]:
        raise ValueError(f"{quoted(text)} is not a {axis}. Are latitude and longitude swapped?")
    if letter and match["sign"]:
        raise ValueError(f"{quoted(text)} has both a sign and a hemisphere. Keep one")
    parts = [part for part in match.group("degrees", "minutes", "seconds") if part]
    if any("." in part for part in parts[:-1]):
        raise ValueError(f"{quoted(text)} has a fraction before its last part")
    if any(float(part) >= 60 for part in parts[1:]):
        raise ValueError(f"{quoted(text)} has 60 or more minutes or seconds")
    degrees = sum(float(part) / 60**power for power, part in enumerate(parts))
    return -degrees if match["sign"] == "-" or letter in ("S", "W") else degrees


def check_position(lat: float, lon: float) -> tuple[float, float]:
    """The position itself, if it is one on earth."""
    for axis, value in (("latitude", lat), ("longitude", lon)):
        if not math.isfinite(value):
            raise ValueError(f"the {axis} is missing or not a finite number")
    if abs(lat) <= 90 and abs(lon) <= 180:
        return lat, lon
    if abs(lat) > 90:
        cause = f"latitude {lat:.10g} is outside ±90°"
    else:
        cause = f"longitude {lon:.10g} is outside ±180°"
    if abs(lon) <= 90 and abs(lat) <= 180:
        cause += ". Are latitude and longitude swapped?"
    elif max(abs(lat), abs(lon)) > 360:
        cause += (
            ". Positions must be WGS84 degrees, not projected metres, DDMM.mm or scaled integers"
        )
    raise ValueError(cause)


def _with_symbols(spelling: str) -> str:
    """In capitals, with symbols for words. An s after an m is seconds, unless it is a capital."""
    spelling = re.sub(r"(m ?[0-9.]+ ?)s(?![a-z])", r'\1"', spelling).upper()
    spelling = re.sub(r"(NOR|SOU)TH|(EA|WE)ST", lambda word: word[0][0], spelling)
    spelling = re.sub(r"DEG(REES)?|D", "°", spelling)
    return re.sub(r"MIN|M", "'", spelling.replace("SEC", '"')).replace("''", '"')
