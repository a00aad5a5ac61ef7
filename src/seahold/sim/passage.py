"""A scenario's route, checked against its chart, weather and battery before it is sailed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seahold.core.currents import Points
from seahold.core.errors import InputError, SeaholdError
from seahold.guidance.path import places_of
from seahold.guidance.planning.battery import shortfall, way_home
from seahold.guidance.planning.forecast import Forecast, forecast
from seahold.guidance.planning.planner import Planner, spot
from seahold.guidance.planning.stations import check_holding, check_places
from seahold.guidance.route import TURN, Stretch
from seahold.guidance.task import Place
from seahold.sim.routing import router
from seahold.sim.scenario import MAX_ROUTE_M, Scenario


@dataclass(frozen=True)
class Passage:
    scenario: Scenario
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

    def figures(self) -> dict[str, Any]:
        """As `seahold plan --json` prints them."""
        ahead, battery = self.forecast, self.scenario.vessel.battery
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
            "pivots": sum(not any(p.hold for p in stretch.stops) for stretch in self.route[:-1]),
        }


def planned(
    scenario: Scenario, planner: Planner, start: complex, places: Sequence[Place], reorder: bool
) -> Passage:
    """Raises an error that names what the chart, the weather or the battery does not allow."""
    setting_out = [] if start == spot(places[0]) else [_start(scenario, start)]
    check_places(planner.waters, scenario.frame, [*setting_out, *places], scenario.title)
    check_holding(planner, places)
    if reorder:
        places = planner.reordered(start, places)
    corners = planner.corners(start, places)
    length = np.abs(np.diff([start, *map(spot, corners)])).sum()
    if length > MAX_ROUTE_M:
        most = f"at most {MAX_ROUTE_M / 1000:g} km is planned"
        raise InputError(f"the route is {length / 1000:,.0f} km long; {most}", scenario.title)
    return _forecast(scenario, planner, start, corners, planner.smoothed(start, corners))


def as_sailed(scenario: Scenario) -> Passage:
    """The route that guidance will take through the scenario's places."""
    routes, places = router(scenario), scenario.places
    start = complex(scenario.world.start.east_m, scenario.world.start.north_m)
    if route := routes.drawn(start, places):
        open_water = Planner(scenario.vessel, replace(routes.settings, areas=()))
        return _forecast(scenario, open_water, start, places, route)
    return planned(scenario, routes.planner(), start, places, reorder=False)


def _forecast(
    scenario: Scenario,
    planner: Planner,
    start: complex,
    corners: Sequence[Place],
    route: Sequence[Stretch],
) -> Passage:
    ahead, home = forecast(planner, route), scenario.home
    home_wh = way_home(planner, corners[-1], home)
    notices = planner.waters.notices()
    if home_wh == math.inf:
        notices.append("There is no way home against the weather, so none is allowed for.")
    reserve = scenario.world.planner.reserve_percent
    if reserve is not None and (cause := shortfall(planner, ahead, home, home_wh, reserve)):
        raise SeaholdError(f"{scenario.title}: {cause}")
    return Passage(scenario, planner, start, corners, route, ahead, home_wh, notices)


def _start(scenario: Scenario, start: complex) -> Place:
    name = "home" if start == spot(scenario.home) else "the start"
    return replace(scenario.home, east=start.real, north=start.imag, name=name)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
