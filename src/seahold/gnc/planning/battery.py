"""Holds a forecast against the battery."""

from __future__ import annotations

import math

import numpy as np

from seahold.gnc.guidance.task import Place
from seahold.gnc.planning.forecast import Allowance, Forecast, forecast
from seahold.gnc.planning.planner import NoRoute, Planner, spot


def way_home(planner: Planner, place: Place, home: Place, allowance: Allowance) -> float:
    """Watt-hours. Infinite if the weather leaves no way."""
    if spot(place) == spot(home):
        return 0.0
    try:
        route = planner.route(spot(place), [home])
    except NoRoute:
        return math.inf
    return float(forecast(planner, route, allowance).energy_wh[-1])


def shortfall(
    planner: Planner, ahead: Forecast, home: Place, allowance: Allowance, reserve_percent: float
) -> str:
    """Why the battery will not do, and how far it would. Empty if it will."""
    battery = planner.vessel.battery
    if battery is None:
        return ""
    usable = battery.capacity_wh * (1 - reserve_percent / 100)
    home_wh = way_home(planner, ahead.visits[-1].place, home, allowance)
    # Where there is no way back, as down a swift river, the boat is fetched.
    needed = ahead.energy_wh[-1] + (home_wh if home_wh < math.inf else 0.0)
    if needed <= usable:
        return ""
    visits = ahead.visits
    low, high = -1, len(visits) - 1
    while high - low > 1:
        visit = visits[middle := (low + high) // 2]
        fits = visit.energy_wh + way_home(planner, visit.place, home, allowance) <= usable
        low, high = (middle, high) if fits else (low, middle)
    cause = (
        f"the mission needs {needed:,.0f} Wh with the way home, and the battery gives "
        f"{usable:,.0f} Wh before its reserve of {reserve_percent:g} %. "
    )
    if low < 0 or visits[low].distance_m < visits[low].place.radius:
        cause += f"The boat could not finish at {visits[low + 1].place.name} and still get home"
    else:
        cause += (
            f"The boat could go as far as {visits[low].place.name}, number {low + 1} of "
            f"{len(visits)} and {visits[low].distance_m:,.0f} m along, and still get home"
        )
    if ahead.energy_wh[-1] > usable:
        reach = np.interp(usable, ahead.energy_wh, ahead.distance_m)
        cause += f". Sailing on, it would meet the reserve after {reach:,.0f} m"
    return cause
