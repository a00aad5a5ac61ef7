"""A task's route, checked against the chart, the forecast and battery before it is sailed."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seahold.core.errors import InputError, SeaholdError
from seahold.geo.currents import Points
from seahold.gnc.guidance.path import ARC, places_of
from seahold.gnc.guidance.route import TURN, Stretch, duration
from seahold.gnc.guidance.task import Place
from seahold.gnc.planning.battery import shortfall, way_home
from seahold.gnc.planning.forecast import Allowance, Forecast, forecast
from seahold.gnc.planning.planner import Planner, spot
from seahold.gnc.planning.stations import check_holding, check_places
from seahold.stack.routing import router
from seahold.stack.setup import Setup
from seahold.stack.tasks import MAX_ROUTE_M

Allowing = Callable[[Setup, Planner, Sequence[Stretch]], Allowance]
"""Finds what feedback adds to the steady model's energy and time along a route."""

_MOST_FEEDBACK = 0.2  # Of full power. Trials of the bundled boats give from 1 to 17 %.


@dataclass(frozen=True)
class Passage:
    """A checked route, with the time and energy that it should take."""

    setup: Setup
    planner: Planner
    start: complex
    corners: Sequence[Place]
    """The places in the order of sailing, with the turns between them."""
    route: Sequence[Stretch]
    forecast: Forecast
    home_wh: float
    """For the way home from the route's end. Infinite if the weather leaves none."""
    notices: Sequence[str]

    @property
    def line(self) -> Points:
        return np.concatenate([places_of(stretch.path) for stretch in self.route])

    @property
    def places(self) -> list[Place]:
        return [place for place in self.corners if place.kind != TURN]

    @property
    def pivots(self) -> list[Stretch]:
        """The stretches that end in a stop only because there is no room to turn under way."""
        under_way = (stretch for stretch in self.route[:-1] if stretch.path[-1, ARC] > 0.01)
        return [stretch for stretch in under_way if not any(p.hold for p in stretch.stops)]

    def figures(self) -> dict[str, Any]:
        """As `seahold plan --json` prints them."""
        ahead, battery = self.forecast, self.setup.vessel.battery
        waters, energy = self.planner.waters, float(ahead.energy_wh[-1])
        home_wh = _finite(self.home_wh)
        left = 100 * (1 - (energy + (home_wh or 0.0)) / battery.capacity_wh) if battery else None
        return {
            "length_m": float(ahead.distance_m[-1]),
            "duration_s": float(ahead.t_s[-1]),
            "energy_wh": energy,
            "way_home_wh": home_wh,
            "battery_left_percent": left,
            "clearance_m": waters.clearance,
            "min_clearance_m": _finite(waters.clearance_of(self.line)),
            "pivots": len(self.pivots),
        }

    def visits(self) -> list[dict[str, Any]]:
        """Each place in the order of sailing, with the totals on leaving it."""
        rows = []
        for visit in self.forecast.visits:
            place = visit.place
            lat, lon = self.setup.frame.to_geodetic(place.east, place.north)
            rows.append(
                {"name": place.name, "lat": round(lat, 8), "lon": round(lon, 8)}
                | {"hold_s": place.hold, "distance_m": visit.distance_m}
                | {"t_s": visit.t_s, "energy_wh": visit.energy_wh}
            )
        return rows


def planned(
    setup: Setup,
    planner: Planner,
    start: complex,
    places: Sequence[Place],
    allowance: Allowing,
    reorder: bool = False,
) -> Passage:
    """Raises an error that names what the chart, the weather or the battery does not allow."""
    if setup.vessel.dp:
        raise InputError(f"'{setup.vessel.name}' is a DP vessel, for which no route is planned")
    corners = _corners(setup, planner, start, places, reorder)
    route = planner.smoothed(start, corners)
    ahead, home_wh = _within_battery(setup, planner, route, allowance)
    notices = [*setup.notices, *setup.charts.read(), *planner.waters.notices()]
    if not setup.charts.areas:
        notices.append("There is no chart, so the route may cross land.")
    if home_wh == math.inf:
        notices.append("There is no way home against the weather, so none is allowed for.")
    return Passage(setup, planner, start, corners, route, ahead, home_wh, notices)


def checked_route(
    setup: Setup, start: complex, allowance: Allowing | None, notices: list[str]
) -> Sequence[Stretch]:
    """The route that guidance will take through the setup's places, or an error as above."""
    routes, places = router(setup), setup.places
    if route := routes.drawn(start, places):
        planner = Planner(setup.vessel, replace(routes.settings, areas=()))
    else:
        planner = routes.planner()
        route = planner.smoothed(start, _corners(setup, planner, start, places, False))
        notices += planner.waters.notices()
    battery, reserve = setup.vessel.battery, setup.settings.planner.reserve_percent
    if battery and reserve is not None:
        # A mission that fits at full power, there and back, needs no trial.
        seconds = duration(route, planner.limits) * (1 if places[-1].kind == "home" else 2)
        if planner.powering.full * seconds / 3600 > battery.capacity_wh * (1 - reserve / 100):
            if allowance:
                _within_battery(setup, planner, route, allowance)
            else:
                notices += _battery_without_trial(setup, planner, route)
    return route


def _battery_without_trial(setup: Setup, planner: Planner, route: Sequence[Stretch]) -> list[str]:
    """A boat has no simulator to measure feedback's cost with, so it takes the least and the most.

    A route that cannot fit is refused, and one that may not fit gets a notice.
    """
    _within_battery(setup, planner, route, lambda *_: Allowance())
    watts = _MOST_FEEDBACK * planner.powering.full
    try:
        _within_battery(setup, planner, route, lambda *_: Allowance(watts, watts))
    except SeaholdError:
        return [
            "The battery may not last this mission: that depends on what steering costs, which "
            "cannot be measured on board. `seahold plan` measures it."
        ]
    return []


def _corners(
    setup: Setup, planner: Planner, start: complex, places: Sequence[Place], reorder: bool
) -> list[Place]:
    name = "home" if start == spot(setup.home) else "the start"
    setting_out = replace(setup.home, east=start.real, north=start.imag, name=name)
    checked = places if start == spot(places[0]) else [setting_out, *places]
    check_places(planner.waters, setup.frame, checked, setup.title)
    check_holding(planner, places)
    corners = planner.corners(start, planner.reordered(start, places) if reorder else places)
    length = np.abs(np.diff([start, *map(spot, corners)])).sum()
    if length > MAX_ROUTE_M:
        most = f"at most {MAX_ROUTE_M / 1000:g} km is planned"
        raise InputError(f"the route is {length / 1000:,.0f} km long; {most}", setup.title)
    return corners


def _within_battery(
    setup: Setup, planner: Planner, route: Sequence[Stretch], allowance: Allowing
) -> tuple[Forecast, float]:
    """The forecast, and the watt-hours of the way home from its end."""
    extra, home = allowance(setup, planner, route), setup.home
    ahead, reserve = forecast(planner, route, extra), setup.settings.planner.reserve_percent
    if reserve is not None and (cause := shortfall(planner, ahead, home, extra, reserve)):
        raise SeaholdError(f"{setup.title}: {cause}")
    return ahead, way_home(planner, ahead.visits[-1].place, home, extra)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
