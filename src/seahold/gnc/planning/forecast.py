"""Predicts the time and energy of a route."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from seahold.core.angles import wrap
from seahold.core.signals import Array
from seahold.geo.currents import Points
from seahold.gnc.guidance.path import ARC, SPEED, YAW, places_of
from seahold.gnc.guidance.route import Stretch
from seahold.gnc.guidance.task import Place
from seahold.gnc.planning.planner import Planner, spot
from seahold.gnc.planning.settings import Steering

_PIVOT_SHARE = 0.8


@dataclass(frozen=True)
class Allowance:
    """What feedback adds to the steady model, as it answers noise, gusts and its own errors."""

    under_way_w: float = 0.0
    holding_w: float = 0.0
    stop_j: float = 0.0
    stop_s: float = 0.0
    steering: Steering = field(default_factory=Steering)
    """Adds to `under_way_w`, where the current varies."""


@dataclass(frozen=True)
class Visit:
    """The totals when the vessel leaves a place."""

    place: Place
    distance_m: float
    t_s: float
    energy_wh: float


@dataclass(frozen=True)
class Forecast:
    """The distance, time and energy that a route should take, along it and at each place."""

    visits: list[Visit]
    distance_m: Array
    t_s: Array
    energy_wh: Array
    """These three are running totals along the route."""


def forecast(planner: Planner, route: Sequence[Stretch], allowance: Allowance) -> Forecast:
    limits, powering, weather = planner.limits, planner.powering, planner.costs.weather
    rate = _PIVOT_SHARE * limits.pivot_rate
    pivoting = float(powering.steady(np.zeros(1, complex), np.array([weather.wind]), rate)[0][0])
    totals, visits = [np.zeros((1, 3))], []
    heading = float(route[0].path[0, YAW])
    for stretch in route:
        path = stretch.path
        if path[-1, ARC] > 0.01:
            pivot = abs(wrap(path[0, YAW] - heading)) / rate if len(totals) > 1 else 0.0
            heading = float(path[-1, YAW])
            stop = (0.0, pivot + allowance.stop_s, pivot * pivoting + allowance.stop_j)
            seconds, watts = under_way(planner, path, allowance.steering)
            steps = np.column_stack(
                [np.diff(path[:, ARC]), seconds, seconds * (watts + allowance.under_way_w)]
            )
            totals.append(totals[-1][-1] + np.cumsum(np.vstack([stop, steps]), axis=0))
        for arc, place in stretch.passes:
            row = min(int(np.searchsorted(path[:, ARC], arc)), len(totals[-1]) - 1)
            visits.append((place, totals[-1][row]))
        for place in stretch.stops:
            watts_held = holding(planner, np.array([spot(place)]))[0] + allowance.holding_w
            totals.append(totals[-1][-1:] + np.array([0.0, 1.0, watts_held]) * place.hold)
            visits.append((place, totals[-1][-1]))
    scale = np.array([1.0, 1.0, 1 / 3600])
    return Forecast(
        [Visit(place, *(row * scale).tolist()) for place, row in visits],
        *(np.concatenate(totals) * scale).T,
    )


def under_way(planner: Planner, path: Array, steering: Steering) -> tuple[Array, Array]:
    """The seconds and the watts for each segment of a path, from rest."""
    weather, gain = planner.costs.weather, 2 * planner.limits.acceleration
    reach = np.append(0.0, path[1:, SPEED] ** 2) - gain * path[:, ARC]
    speeds = np.sqrt(np.maximum(np.minimum.accumulate(reach) + gain * path[:, ARC], 0.0))
    places, ahead = places_of(path)[:-1], np.exp(0.5j * (path[1:, YAW] + path[:-1, YAW]))
    mean = np.maximum((speeds[1:] + speeds[:-1]) / 2, 0.15 * path[:, SPEED].max() + 1e-3)
    mean = planner.costs.with_steerage(places, ahead, mean)
    seconds = np.maximum(np.diff(path[:, ARC]), 1e-9) / mean
    water = mean * ahead - weather.current_at(places)
    watts, _ = planner.powering.steady(
        water,
        weather.wind - mean * ahead,
        np.diff(path[:, YAW]) / seconds,
        np.diff(speeds) / seconds,
    )
    return seconds, watts + steering.at(np.abs(water))


def holding(planner: Planner, places: Points) -> Array:
    """The steady model's watts to lie still at each place."""
    weather = planner.costs.weather
    return planner.powering.steady(-weather.current_at(places), np.array([weather.wind]))[0]
