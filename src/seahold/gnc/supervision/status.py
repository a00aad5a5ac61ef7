"""The vessel's state for an operator, as `seahold status --json` prints it."""

from __future__ import annotations

import math
from typing import Any

from seahold.core.angles import compass_from_yaw
from seahold.core.orders import Quality, Voyage
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.supervision.failsafes import Observation, is_sound
from seahold.gnc.supervision.supervisor import Supervisor


def status(supervisor: Supervisor, seen: Observation, frame: LocalFrame) -> dict[str, Any]:
    """What is not known is None."""
    order, quality, voyage = supervisor.order, seen.quality or Quality(), seen.voyage or Voyage()
    lat = lon = heading = speed = home = math.nan
    if (at := seen.estimate) and is_sound(at):
        lat, lon = frame.to_geodetic(at.east, at.north)
        heading, speed = compass_from_yaw(at.yaw), math.hypot(at.surge, at.sway)
        home = voyage.home_distance if seen.voyage else math.nan
    return {
        "t_s": _rounded(seen.t, 2),
        "mode": order.mode.value,
        "drifting": order.drifting,
        "reason": supervisor.reason,
        "failsafes": dict(supervisor.active),
        "missing": supervisor.missing(seen),
        "lat": _rounded(lat, 7),
        "lon": _rounded(lon, 7),
        "heading_deg": _rounded(heading, 1),
        "speed_mps": _rounded(speed, 2),
        "position_sigma_m": _rounded(quality.position_sigma, 2),
        "fix_age_s": _rounded(quality.fix_age, 1),
        "battery_percent": None if seen.charge is None else round(100 * seen.charge, 1),
        "home_distance_m": _rounded(home, 1),
        "places_done": voyage.done,
        "places_total": voyage.total,
        "next": voyage.next or None,
        "completed": voyage.complete,
    }


def _rounded(value: float, digits: int) -> float | None:
    return round(float(value), digits) if math.isfinite(value) else None
