"""A Kalman filter that also gives the slope of each innovation by each parameter.

It has navigation's states, so current, sensor biases and gusts are estimated along the way and
are not mistaken for the hull. An innovation is independent of all that went before it, so the
fit is not biased by a controller that was acting on the same noisy sensors.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Array, Records
from seahold.gnc.navigation.ekf import (
    CURRENT_EAST,
    CURRENT_NORTH,
    EAST,
    GYRO_BIAS,
    HEADING_BIAS,
    MOVING,
    NORTH,
    SIZE,
    YAW,
    R,
    U,
    V,
    antenna_position,
    antenna_velocity,
    transition,
)
from seahold.vessel.model import Triple, accelerate, wind_load
from seahold.vessel.propulsion import thrust_wrench

# The channels of a reading. One with two axes has the next number too.
HEADING, TURN_RATE, POSITION, VELOCITY, WATER_SPEED, CHANNELS = 0, 1, 2, 4, 6, 8

OUTLIER = 3.5
"""An innovation of more standard deviations than this is given the variance to be as many."""
_UPSET = 3  # So many outliers running on one channel mean that the vessel itself was knocked.
_UPSET_STATES = ((YAW, YAW), (R, R), (EAST, EAST), (NORTH, NORTH), (U, V), (U, V), (U, U), (V, V))


@kernel
def innovations(
    models: Records,
    winds: Array,
    thrusters: Records,
    noise: Array,
    mounts: Array,
    x: Array,
    p: Array,
    stretch: tuple[Array, Array, Array, Array, Array],
    rows: Array,
    states: Array,
) -> float:
    """Filter a stretch from `x` and `p` with the first of `models`. Returns −2 ln likelihood.

    A stretch is its times, the thrusters' values in each step, those for the last model, the
    measured wind and the readings.

    `winds` is each model's true wind, for where none was measured. `noise` is each state's rate of
    decay and density of noise, and `mounts` the places of the antenna and the anemometer. `rows`
    gets each reading's whitened innovation, and then its change under each other model. `states`
    gets u, v and r at the end of each step, and the apparent wind during it.
    """
    t, values, last_values, wind, readings = stretch
    shifts = np.zeros((len(models) - 1, SIZE))
    outliers = np.zeros(CHANNELS)
    air, cost, row = np.zeros((len(models), 2)), 0.0, 0
    for step in range(len(t)):
        if step:
            _apparent_wind(x, wind[step - 1], mounts[1], winds, air)
            dt = t[step] - t[step - 1]
            driven = values[step - 1], last_values[step - 1]
            _predict(models, thrusters, driven, air, x, p, shifts, dt)
            _wander(noise, x, p, shifts, dt)
        while row < len(readings) and readings[row, 0] <= t[step]:
            channel = int(readings[row, 1])
            residual, h = _residual(x, mounts[0], channel, readings[row, 2])
            if outliers[channel] >= _UPSET:
                for state in _UPSET_STATES[channel]:
                    p[state, state] += residual**2
            cost += _update(x, p, shifts, h, residual, readings[row, 3], rows[row])
            outliers[channel] = (outliers[channel] + 1) * (abs(rows[row, 0]) > 0.999 * OUTLIER)
            row += 1
        for axis in range(3):
            states[step, axis] = x[U + axis]
        states[step, 3], states[step, 4] = air[0, 0], air[0, 1]
    return cost


@kernel
def _apparent_wind(x: Array, measured: Array, mount: Array, winds: Array, air: Array) -> None:
    """Fill `air` with what each model feels at the vessel's centre."""
    cos, sin = math.cos(x[YAW]), math.sin(x[YAW])
    for k in range(len(air)):
        if math.isnan(measured[0]):
            east, north = winds[k, 0] - x[CURRENT_EAST], winds[k, 1] - x[CURRENT_NORTH]
            air[k, 0], air[k, 1] = cos * east + sin * north - x[U], cos * north - sin * east - x[V]
        else:
            air[k, 0], air[k, 1] = measured[0] - x[R] * mount[1], measured[1] + x[R] * mount[0]


@kernel
def _acceleration(model: Any, push: Triple, air: Array, x: Array) -> Triple:
    wind = wind_load(model, air[0], air[1])
    load = push[0] + wind[0], push[1] + wind[1], push[2] + wind[2]
    return accelerate(model, x[U], x[V], x[R], load)


@kernel
def _predict(
    models: Records,
    thrusters: Records,
    driven: tuple[Array, Array],
    air: Array,
    x: Array,
    p: Array,
    shifts: Array,
    dt: float,
) -> None:
    """`shifts` has a row for each other model: how much the state would differ under it."""
    values, last_values = driven
    push = thrust_wrench(thrusters, values, x[U], x[V], x[R])
    usual = _acceleration(models[0], push, air[0], x)
    for k in range(len(shifts)):
        if k == len(shifts) - 1:
            push = thrust_wrench(thrusters, last_values, x[U], x[V], x[R])
        other = _acceleration(models[k + 1], push, air[k + 1], x)
        for axis in range(3):
            shifts[k, U + axis] += (other[axis] - usual[axis]) * dt
    wind = wind_load(models[0], air[0, 0], air[0, 1])
    a = transition(models[0], thrusters, values, wind, x, dt)
    _carry(a, shifts, dt)
    _carry(a, p, dt)
    _carry(a, p.T, dt)


@kernel
def _carry(a: Array, rows: Array, dt: float) -> None:
    """Multiply each of `rows` by I + A dt."""
    change = np.empty(MOVING)
    for k in range(len(rows)):
        for i in range(MOVING):
            change[i] = 0.0
            for j in range(SIZE):
                change[i] += a[i, j] * rows[k, j]
        for i in range(MOVING):
            rows[k, i] += change[i] * dt


@kernel
def _wander(noise: Array, x: Array, p: Array, shifts: Array, dt: float) -> None:
    for i in range(SIZE):
        if noise[0, i]:
            keep = 1.0 / (1.0 + noise[0, i] * dt)
            x[i] *= keep
            for k in range(len(shifts)):
                shifts[k, i] *= keep
            for j in range(SIZE):
                p[i, j] *= keep
                p[j, i] *= keep
        p[i, i] += noise[1, i] * dt


@kernel
def _residual(x: Array, antenna: Array, channel: int, value: float) -> tuple[float, Array]:
    """The reading less what was expected, and the Jacobian of what was expected."""
    if POSITION <= channel < WATER_SPEED:
        if channel < VELOCITY:
            east, north, both = antenna_position(x, antenna[0], antenna[1], 0.0)
        else:
            east, north, both = antenna_velocity(x, antenna[0], antenna[1])
        return value - (north if channel % 2 else east), both[channel % 2]
    h = np.zeros(SIZE)
    if channel == HEADING:
        h[YAW] = h[HEADING_BIAS] = 1.0
        return (value - x[YAW] - x[HEADING_BIAS] + math.pi) % math.tau - math.pi, h
    if channel == TURN_RATE:
        h[R] = h[GYRO_BIAS] = 1.0
        return value - x[R] - x[GYRO_BIAS], h
    h[U + channel % 2] = 1.0
    return value - x[U + channel % 2], h


@kernel
def _update(
    x: Array, p: Array, shifts: Array, h: Array, residual: float, variance: float, out: Array
) -> float:
    ph = np.zeros(SIZE)
    for j in range(SIZE):
        if h[j]:
            for i in range(SIZE):
                ph[i] += p[j, i] * h[j]
    for i in range(SIZE):
        variance += h[i] * ph[i]
    variance = max(variance, (residual / OUTLIER) ** 2)
    spread = math.sqrt(variance)
    out[0] = residual / spread
    for k in range(len(shifts)):
        change = 0.0
        for j in range(SIZE):
            change -= h[j] * shifts[k, j]
        out[k + 1] = change / spread
        for i in range(SIZE):
            shifts[k, i] += ph[i] * change / variance
    for i in range(SIZE):
        x[i] += ph[i] * residual / variance
        for j in range(i + 1):
            p[i, j] = p[j, i] = p[i, j] - ph[i] * ph[j] / variance
    return math.log(variance) + float(out[0]) ** 2
