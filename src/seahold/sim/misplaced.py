"""Holds what guidance said of each place against where the simulated vessel truly was."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from seahold.core.signals import Array, Event
from seahold.stack.setup import Setup

SIGMAS = 4.5
"""Of the receiver's stated error. An honest one is off by more once in 25,000 fixes."""
_SLACK_M = 0.5
_PASS_S = 60.0  # A pass may be told this long after the vessel was nearest.


def misplaced(setup: Setup, track: dict[str, Array], events: Sequence[Event]) -> list[Event]:
    """An event for each place that counted as done, from further off than honest fixes explain."""
    gnss, t = setup.vessel.sensors.gnss, track["t_s"]
    allowed = SIGMAS * math.hypot(gnss.noise_m, gnss.drift_m) + _SLACK_M
    found, named = [], defaultdict(list)
    for place in setup.places:
        named[place.name].append(place)
    for event in events:
        name = event.details.get("name", "")
        if event.kind not in ("sample", "waypoint_reached", "home_reached"):
            continue
        begins = event.t - event.details["hold_s"] if event.kind == "sample" else event.t - _PASS_S
        first, last = np.searchsorted(t, [begins, event.t])
        rows = slice(min(first, len(t) - 1), last + 1)
        judge = np.max if event.kind == "sample" else np.min
        offs = [
            (judge(np.hypot(track["east_m"][rows] - p.east, track["north_m"][rows] - p.north)), p)
            for p in named[name]
        ]
        if offs and all(off > place.radius + allowed for off, place in offs):
            off = round(float(min(off for off, _ in offs)), 1)
            what = "The sample at" if event.kind == "sample" else "The pass of"
            message = f"{what} {name} was truly {off:g} m off. Only a simulation can tell."
            found.append(Event(event.t, "misplaced", message, {"name": name, "distance_m": off}))
    return found
