"""What a fix is worth, from its kind and its satellites, where the receiver states no error."""

from __future__ import annotations

import math

PLAIN, DIFFERENTIAL, RTK_FLOAT, RTK_FIXED = 1.0, 0.5, 0.2, 0.01
"""A good receiver's error on each axis, in metres for each unit of HDOP."""
ORDINARY_M = 2.0

_FEWEST_SATELLITES = 4
_WORST_HDOP = 20.0


def variance(grade: float, satellites: float, hdop: float, usual_m: float) -> float:
    """0 if the fix may be as good as usual, and infinite if it is of no use.

    A count or an HDOP of 0 is unknown.
    """
    if 0 < satellites < _FEWEST_SATELLITES or hdop > _WORST_HDOP:
        return math.inf
    error = grade * (hdop or 1.0)
    return error**2 if error > usual_m else 0.0
