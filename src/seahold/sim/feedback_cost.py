"""Measures what feedback adds to a forecast, by sailing a short sample of the route.

Answering noise and gusts can take as much energy as the drag does. It depends on the sensors, the
gains and the drives together, and the loop itself is the only model of that.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from seahold.core.angles import compass_from_yaw
from seahold.core.signals import Array, Event
from seahold.gnc.guidance.path import ARC, SPEED, YAW, places_of
from seahold.gnc.guidance.route import Stretch, duration, place_route
from seahold.gnc.guidance.task import Place
from seahold.gnc.planning.forecast import Allowance, forecast, holding, under_way
from seahold.gnc.planning.planner import Planner, spot
from seahold.gnc.planning.settings import Settings, Steering, Weather
from seahold.sim.loop import Loop
from seahold.sim.plant.conditions import Environment, Start
from seahold.sim.recording import ENDINGS
from seahold.sim.scenario import Scenario
from seahold.sim.world import World
from seahold.stack.chart_data import ChartData
from seahold.stack.request import Request
from seahold.stack.routing import expected_weather
from seahold.stack.setup import Setup

_SEED = 2**62  # Not the run's, so that a prediction has not seen the gusts that it is judged by.
_LEAST_LEGS, _MOST_LEGS = 4, 12
_LEG_S, _STEADY_S, _BRAKING_S = 130.0, 70.0, 8.0
_MOST_HOLD_S = 90.0
_ROUTE_S_PER_LEG = 150.0
_WATER_SPEEDS = 5

_measured: WeakKeyDictionary[ChartData, Steering] = WeakKeyDictionary()


def with_steering(setup: Setup) -> Setup:
    """The same setup, told what steering costs if its planner would weigh that."""
    planner, weather = setup.settings.planner, expected_weather(setup)
    if planner.steering or planner.cost != "energy" or not weather.grid or setup.vessel.dp:
        return setup
    measured = steering(setup, weather)
    pairs = [(float(v), float(w)) for v, w in zip(measured.speeds, measured.watts, strict=True)]
    told = {"planner": planner.model_copy(update={"steering": pairs})}
    return replace(setup, settings=setup.settings.model_copy(update=told))


def steering(setup: Setup, weather: Weather) -> Steering:
    """For a current that varies. With little way on, steering costs far more than with much."""
    if weather.grid is None:
        return Steering()
    if setup.charts not in _measured:
        model = Planner(setup.vessel, Settings((), setup.clearance))
        limits, strongest = model.limits, np.abs(weather.grid.values + weather.current).max()
        speed = float(np.median([model.speed_to(p) for p in setup.places or [setup.home]]))
        span = np.clip([speed - strongest, speed + strongest], limits.speeds[0], limits.top_speed)
        speeds, watts = np.unique(np.linspace(span[0], span[1], _WATER_SPEEDS)), []
        leg = Place(speed * _LEG_S, 0.0, "", setup.home.radius, speed, 1.0)
        for water in speeds.tolist():
            track, _ = _sailed(setup, Weather(current=speed - water + 0j), [leg])
            steady = model.powering.steady(np.array([water + 0j]), np.array([-speed + 0j]))[0]
            watts.append(_cruising(track, np.inf, speed / limits.acceleration) - float(steady[0]))
        _measured[setup.charts] = Steering(tuple(speeds), tuple(np.maximum(watts, 0.0)))
    return _measured[setup.charts]


def measured_allowance(setup: Setup, planner: Planner, route: Sequence[Stretch]) -> Allowance:
    legs, known = _legs(planner, route, setup.home.radius), planner.costs.weather
    line = np.concatenate([places_of(stretch.path) for stretch in route])
    weather = Weather(known.wind, complex(known.current_at(line).mean()))
    track, events = _sailed(setup, weather, legs)
    arrived = [e.t for e in events if e.kind in ("waypoint_reached", "waypoint_missed")]
    left = [event.t for event in events if event.kind == "sample"]
    if not len(arrived) == len(left) == len(legs):
        # The vessel could not keep to the trial, so all that it drew is allowed for.
        drawn = _power(track, 0.0, track["t_s"][-1])
        return Allowance(drawn, drawn)

    model = Planner(setup.vessel, Settings((), setup.clearance, weather))
    sample, varying = place_route((0.0, 0.0), legs, model.limits), steering(setup, known)
    on_way, held = [], []
    for leg, stretch, end, gone in zip(legs, sample, arrived, left, strict=True):
        watts = under_way(model, stretch.path, varying)[1]
        braking = model.speed_to(leg) / model.limits.acceleration
        on_way.append(_cruising(track, end, braking) - float(watts[len(watts) // 2]))
        held.append(_power(track, (end + gone) / 2, gone))
    lying = float(holding(model, np.array([spot(legs[0])]))[0])
    found = Allowance(float(np.mean(on_way)), float(np.mean(held)) - lying, steering=varying)
    expected = forecast(model, sample, found)
    stop_s = (left[-1] - expected.t_s[-1]) / len(legs)
    stop_j = (_power(track, 0.0, left[-1]) * left[-1] - 3600 * expected.energy_wh[-1]) / len(legs)
    return replace(found, stop_j=max(float(stop_j), 0.0), stop_s=max(float(stop_s), 0.0))


def _power(track: dict[str, Array], begin: float, end: float) -> float:
    before, after = np.interp([begin, end], track["t_s"], track["energy_j"])
    return float((after - before) / max(end - begin, 1e-9))


def _cruising(track: dict[str, Array], arrived: float, braking: float) -> float:
    """The mean power on the leg that ended then, up to where the vessel began to stop."""
    following = track["t_s"][(track["on_path"] == 1) & (track["t_s"] <= arrived)]
    until = float(following.max(initial=0.0)) - braking - _BRAKING_S
    return _power(track, until - _STEADY_S, until)


def _legs(planner: Planner, route: Sequence[Stretch], radius: float) -> list[Place]:
    """Legs with the headings and speeds found at even steps along the route, each to a station."""
    limits = planner.limits
    rows = np.concatenate([stretch.path for stretch in route])
    arcs = np.maximum(np.diff(rows[:, ARC], prepend=0.0), 0.0).cumsum()
    count = min(max(round(duration(route, limits) / _ROUTE_S_PER_LEG), _LEAST_LEGS), _MOST_LEGS)
    stations = [place for stretch in route for place in stretch.stops if place.hold]
    legs, at = [], 0j
    for index, row in enumerate(np.searchsorted(arcs, arcs[-1] * (np.arange(count) + 0.5) / count)):
        speed = max(float(rows[row, SPEED]), float(limits.speeds[0]))
        at += cmath.rect(speed * _LEG_S, rows[row, YAW])
        like = stations[index * len(stations) // count] if stations else None
        hold = min(max(like.hold, 1.0), _MOST_HOLD_S) if like else 1.0
        legs.append(Place(at.real, at.imag, "", like.radius if like else radius, speed, hold))
    return legs


def _sailed(
    setup: Setup, weather: Weather, legs: Sequence[Place]
) -> tuple[dict[str, Array], list[Event]]:
    """In open water, with no fault and no user's part, by the vessel as the stack knows it."""
    settings, vessel = setup.settings, setup.vessel
    flow = {
        "current_mps": abs(weather.current),
        "current_to_deg": compass_from_yaw(cmath.phase(weather.current)),
        "wind_mps": abs(weather.wind),
    }
    world = World.model_construct(
        format=1,
        name=settings.name,
        vessel=settings.vessel,
        environment=Environment().model_copy(update=setup.forecast.model_dump() | flow),
        start=Start(heading_deg=compass_from_yaw(cmath.phase(spot(legs[0])))),
        controller=settings.controller,
        allocator=settings.allocator,
        step_s=settings.step_s,
        seed=_SEED,
    )
    if vessel.battery:
        endless = vessel.battery.model_copy(update={"capacity_wh": 1e12})
        vessel = vessel.model_copy(update={"battery": endless})
    open_water = ChartData(setup.frame)
    plain = Setup(world.settings(), vessel, setup.frame, legs, setup.home, open_water)
    trial = Scenario(Request(""), plain, world, vessel, open_water)
    loop = Loop(trial)
    events = loop.recording.events
    for _ in range(math.ceil(3 * len(legs) * (_LEG_S + _MOST_HOLD_S) / world.step_s)):
        loop.control()
        if events and events[-1].kind in ENDINGS:
            break
        loop.plant.step()
    return loop.recording.track(), events
