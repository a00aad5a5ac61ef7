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
from seahold.sim.surroundings import Surroundings
from seahold.sim.world import World

_SEED = 2**62  # Not the run's, so that a prediction has not seen the gusts that it is judged by.
_LEAST_LEGS, _MOST_LEGS = 4, 12
_LEG_S, _STEADY_S, _BRAKING_S = 130.0, 70.0, 8.0
_MOST_HOLD_S = 90.0
_ROUTE_S_PER_LEG = 150.0
_WATER_SPEEDS = 5

_measured: WeakKeyDictionary[Surroundings, Steering] = WeakKeyDictionary()


def steering(scenario: Scenario, weather: Weather) -> Steering:
    """For a current that varies. With little way on, steering costs far more than with much."""
    if weather.grid is None:
        return Steering()
    if scenario.surroundings not in _measured:
        model = Planner(scenario.vessel, Settings((), scenario.clearance))
        limits, strongest = model.limits, np.abs(weather.grid.values + weather.current).max()
        speed = float(np.median([model.speed_to(p) for p in scenario.places or [scenario.home]]))
        span = np.clip([speed - strongest, speed + strongest], limits.speeds[0], limits.top_speed)
        speeds, watts = np.unique(np.linspace(span[0], span[1], _WATER_SPEEDS)), []
        leg = Place(speed * _LEG_S, 0.0, "", scenario.home.radius, speed, 1.0)
        for water in speeds.tolist():
            track, _ = _sailed(scenario, Weather(current=speed - water + 0j), [leg])
            steady = model.powering.steady(np.array([water + 0j]), np.array([-speed + 0j]))[0]
            watts.append(_cruising(track, np.inf, speed / limits.acceleration) - float(steady[0]))
        _measured[scenario.surroundings] = Steering(tuple(speeds), tuple(np.maximum(watts, 0.0)))
    return _measured[scenario.surroundings]


def allowance(scenario: Scenario, planner: Planner, route: Sequence[Stretch]) -> Allowance:
    legs, known = _legs(planner, route, scenario.home.radius), planner.costs.weather
    line = np.concatenate([places_of(stretch.path) for stretch in route])
    weather = Weather(known.wind, complex(known.current_at(line).mean()))
    track, events = _sailed(scenario, weather, legs)
    arrived = [e.t for e in events if e.kind in ("waypoint_reached", "waypoint_missed")]
    left = [event.t for event in events if event.kind == "sample"]
    if not len(arrived) == len(left) == len(legs):
        # The vessel could not keep to the trial, so all that it drew is allowed for.
        drawn = _power(track, 0.0, track["t_s"][-1])
        return Allowance(drawn, drawn)

    model = Planner(scenario.vessel, Settings((), scenario.clearance, weather))
    sample, varying = place_route((0.0, 0.0), legs, model.limits), steering(scenario, known)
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
    scenario: Scenario, weather: Weather, legs: Sequence[Place]
) -> tuple[dict[str, Array], list[Event]]:
    """In open water, with no fault, by the vessel as the controllers know it."""
    world, vessel = scenario.world, scenario.vessel
    environment = world.environment if world.planner.knows_weather else Environment()
    flow = {
        "current_mps": abs(weather.current),
        "current_to_deg": compass_from_yaw(cmath.phase(weather.current)),
        "wind_mps": abs(weather.wind),
    }
    plain = World.model_construct(
        format=1,
        name=world.name,
        vessel=world.vessel,
        environment=environment.model_copy(update=flow),
        start=Start(heading_deg=compass_from_yaw(cmath.phase(spot(legs[0])))),
        controller=world.controller,
        allocator=world.allocator,
        step_s=world.step_s,
        seed=_SEED,
    )
    if vessel.battery:
        endless = vessel.battery.model_copy(update={"capacity_wh": 1e12})
        vessel = vessel.model_copy(update={"battery": endless})
    trial = replace(
        scenario,
        world=plain,
        vessel=vessel,
        actual_vessel=vessel,
        task=legs,
        surroundings=Surroundings(scenario.frame),
    )
    loop = Loop(trial)
    events = loop.recording.events
    for _ in range(math.ceil(3 * len(legs) * (_LEG_S + _MOST_HOLD_S) / world.step_s)):
        loop.control()
        if events and events[-1].kind in ENDINGS:
            break
        loop.plant.step()
    return loop.recording.track(), events
