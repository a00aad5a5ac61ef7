"""The manoeuvre that `seahold identify` is meant for, as places to sail through."""

from __future__ import annotations

import cmath

from seahold.gnc.guidance.task import Place, default_radius
from seahold.vessel.description import Vessel

_UNIT_S = 3.0  # A unit is the vessel's length, or how far it cruises in this time if that is more.
# Units ahead and to starboard of the start, and the speed of the leg over cruise speed.
_LEGS = (
    # Out and back at four speeds. Opposite runs tell drag from current, and each end is a pivot.
    (4, 0, 0.5),
    (18, 0, 1.5),
    (0, 0, 2.2),
    (7, 0, 1.0),
    # Turns both ways, under way.
    (11, 4, 1.0),
    (15, 0, 1.0),
    (18, 5, 1.5),
    (14, 10, 1.5),
    (9, 6, 1.8),
    (4, 10, 1.8),
    (0, 7, 1.0),
    # Short legs that double back: stops, and pivots both ways.
    (2.5, 4, 0.7),
    (2, 7, 0.7),
    (4, 3.5, 1.2),
)


def trial_places(vessel: Vessel, east: float, north: float, yaw: float) -> list[Place]:
    """From a start at `east` and `north`, with the first leg along `yaw`."""
    cruise, radius = vessel.cruise_speed_mps, default_radius(vessel.length_m)
    ahead = cmath.rect(max(vessel.length_m, _UNIT_S * cruise), yaw)
    places = []
    for number, (along, across, pace) in enumerate(_LEGS, 1):
        at = complex(east, north) + ahead * complex(along, -across)
        places.append(Place(at.real, at.imag, f"trial mark {number}", radius, pace * cruise))
    return places
