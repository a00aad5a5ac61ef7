"""What guidance says of the places that it reaches."""

from __future__ import annotations

import math

from seahold.core.signals import Estimate, Event
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance.task import Place


def arrival(t: float, place: Place, distance: float) -> Event:
    """`distance` is the nearest that the vessel came."""
    details = {"name": place.name, "distance_m": round(distance, 3)}
    return Event(t, f"{place.kind}_reached", f"Reached {place.name}.", details)


def missed(t: float, place: Place, distance: float) -> Event:
    why = f"the vessel stays {distance:.1f} m off, outside its {place.radius:g} m"
    if distance <= place.radius:
        why = f"without fixes the vessel cannot tell that it is within {place.radius:g} m"
    details = {"name": place.name, "distance_m": round(distance, 3)}
    return Event(t, f"{place.kind}_missed", f"Gave up {place.name}: {why}.", details)


def sample(at: Estimate, place: Place, farthest: float, frame: LocalFrame) -> Event:
    distance = math.hypot(place.east - at.east, place.north - at.north)
    lat, lon = frame.to_geodetic(at.east, at.north)
    details = {
        "name": place.name,
        "lat": round(lat, 8),
        "lon": round(lon, 8),
        "east_m": round(at.east, 3),
        "north_m": round(at.north, 3),
        "hold_s": place.hold,
        "distance_m": round(distance, 3),
        "distance_max_m": round(farthest, 3),
    }
    message = f"Sample at {place.name} after {place.hold:g} s, {distance:.1f} m from the station."
    return Event(at.t, "sample", message, details)
