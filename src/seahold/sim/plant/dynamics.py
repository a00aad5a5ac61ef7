"""Integrates the vessel's motion."""

from __future__ import annotations

import math
from typing import Any

from seahold.core.jit import kernel
from seahold.core.signals import Array, Records
from seahold.sim.plant.weather import (
    CURRENT_EAST,
    CURRENT_NORTH,
    LOAD_MOMENT,
    LOAD_X,
    LOAD_Y,
    WIND_EAST,
    WIND_NORTH,
)
from seahold.vessel.drives import run_drives
from seahold.vessel.model import Triple, accelerate, wind_load
from seahold.vessel.propulsion import thrust_wrench

# The indices of `state`. U, V and R are through the water.
EAST, NORTH, YAW, U, V, R = range(6)
# The rest is a row of the run's log: the time, the motion over ground, the thrusters' wrench,
# power and energy, and the thrusters' own values.
TIME, MOTION = 6, 7
FX, FY, MZ, POWER, ENERGY, THRUSTERS = range(MOTION + 6, MOTION + 12)

Six = tuple[float, float, float, float, float, float]


@kernel
def advance(
    models: Records,
    thrusters: Records,
    drives: Records,
    state: Array,
    command: Array,
    weather: Array,
    supply: float,
    hotel_load: float,
    t: float,
) -> Six:
    """Move on to time `t`. Returns the pose with the velocity over ground."""
    model, duration = models[0], t - state[TIME]
    thruster_state = state[THRUSTERS:].reshape((3, len(thrusters)))
    steps = math.ceil(duration / model.max_step - 1e-9)
    for _ in range(steps):
        dt = duration / steps
        u, v, r = state[U], state[V], state[R]
        before = thrust_wrench(thrusters, thruster_state, u, v, r)
        power = run_drives(thrusters, drives, command, thruster_state, supply, (u, v, r), dt)
        after = thrust_wrench(thrusters, thruster_state, u, v, r)
        state[FX], state[FY], state[MZ] = after
        state[POWER] = power + hotel_load if supply > 0 else 0.0
        state[ENERGY] += state[POWER] * dt

        cos, sin = math.cos(state[YAW]), math.sin(state[YAW])
        air_east = weather[WIND_EAST] - weather[CURRENT_EAST]
        air_north = weather[WIND_NORTH] - weather[CURRENT_NORTH]
        wind = wind_load(
            model, cos * air_east + sin * air_north - u, cos * air_north - sin * air_east - v
        )
        load = (
            (before[0] + after[0]) / 2 + wind[0] + weather[LOAD_X],
            (before[1] + after[1]) / 2 + wind[1] + weather[LOAD_Y],
            (before[2] + after[2]) / 2 + wind[2] + weather[LOAD_MOMENT],
        )
        _runge_kutta(model, state, load, dt)
        state[EAST] += weather[CURRENT_EAST] * dt
        state[NORTH] += weather[CURRENT_NORTH] * dt

    cos, sin = math.cos(state[YAW]), math.sin(state[YAW])
    surge = state[U] + cos * weather[CURRENT_EAST] + sin * weather[CURRENT_NORTH]
    sway = state[V] - sin * weather[CURRENT_EAST] + cos * weather[CURRENT_NORTH]
    motion = state[EAST], state[NORTH], state[YAW], surge, sway, state[R]
    state[TIME] = t
    for i in range(6):
        state[MOTION + i] = motion[i]
    return motion


@kernel
def _runge_kutta(model: Any, state: Array, load: Triple, dt: float) -> None:
    rest = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    k1 = _rates(model, state, rest, 0.0, load)
    k2 = _rates(model, state, k1, dt / 2, load)
    k3 = _rates(model, state, k2, dt / 2, load)
    k4 = _rates(model, state, k3, dt, load)
    for i in range(6):
        state[i] += dt / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i])
    state[YAW] = (state[YAW] + math.pi) % math.tau - math.pi


@kernel
def _rates(model: Any, state: Array, slope: Six, dt: float, load: Triple) -> Six:
    """The rates of pose and velocity at `state + slope · dt`."""
    yaw = state[YAW] + slope[YAW] * dt
    u, v, r = state[U] + slope[U] * dt, state[V] + slope[V] * dt, state[R] + slope[R] * dt
    du, dv, dr = accelerate(model, u, v, r, load)
    cos, sin = math.cos(yaw), math.sin(yaw)
    return cos * u - sin * v, sin * u + cos * v, r, du, dv, dr
