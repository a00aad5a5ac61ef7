"""What guidance says of the places that it reaches."""

from __future__ import annotations

import math

from seahold.core.signals import Estimate, Event
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance.task import Place


def arrival(t: float, place: Place, distance: float) -> Event:
    """`distance` is the nearest that the vessel came."""
    kind, message = f"{place.kind}_reached", f"Reached {place.name}."
    if distance > place.radius:
        kind = f"{place.kind}_missed"
        message = f"Passed {distance:.1f} m from {place.name}, outside its {place.radius:g} m."
    return Event(t, kind, message, {"name": place.name, "distance_m": round(distance, 3)})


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
