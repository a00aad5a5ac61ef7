"""The thrust model as a witness: what the thrusters should do, beside what the motion took."""

from __future__ import annotations

import math

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Array, Records
from seahold.vessel.description import Vessel
from seahold.vessel.model import accelerate, pack_model, resistance, wind_load
from seahold.vessel.propulsion import pack_thrusters, thrust_wrench

FORCE, BY_GYRO, BY_COMPASS, HULL_FORCE, HULL_MOMENT, SLIP, PUSHES = range(7)
"""The entries of `Reckoning.loads`.

The first three are the surge force and the yaw moment that the thrusters must have given, if the
vessel moved as its sensors say. The next two are the sizes of the model's terms in those, by which
their error grows. SLIP is the moment that the hull would add, if it moved as the filter
believes. Each thruster's own force and moment follow, as its shaft should give them.
"""
_SURGE, _SWAY, _MEASURED, _GYRO, _COMPASS = range(5)
_LATEST, _SMOOTH, _HALFWAY, _BEFORE = range(4)
_LAG_S = 1.0  # Of each of two filters in a row, for a 6 m boat. They take out noise and chop.
_MOST_SPEED = 30.0


class Reckoning:
    """Runs the model's surge and sway on thrust and wind alone, at the measured turn rate."""

    def __init__(self, vessel: Vessel) -> None:
        self._model, self._thrusters = pack_model(vessel), pack_thrusters(vessel)
        self._lag = _LAG_S * max(math.sqrt(vessel.length_m / 6), 1.0)
        self._state = np.array([0.0, 0.0, math.nan, math.nan, math.nan])
        self._filters = np.zeros((4, PUSHES + 2 * len(self._thrusters)))
        self.latest: list[float]
        """As `loads`, but not smoothed."""
        self.loads: list[float]
        self.latest, self.loads = self._filters[:2].tolist()

    def get_under_way(self, speed: float) -> None:
        """The vessel is already making this way through the water."""
        self._state[_SURGE] = speed

    def warm_up(self) -> None:
        arrays = self._state.copy(), self._filters.copy(), np.zeros((1, 3, len(self._thrusters)))
        _step(self._model, self._thrusters, *arrays, 0j, 0j, 0j, 0.0, 0.0, 0.0, 1.0, 1.0)

    def step(
        self,
        shafts: Array,
        wind: complex,
        measured: complex,
        believed: complex,
        rate: float,
        by_gyro: float,
        by_compass: float,
        dt: float,
    ) -> complex:
        """The model's surge + i sway through the water. All are means over `dt`.

        `wind` is the apparent one. `measured` and `believed` are the velocities through the water
        that GNSS and the filter give.
        """
        water = _step(
            self._model, self._thrusters, self._state, self._filters, shafts,
            wind, measured, believed, rate, by_gyro, by_compass, dt, self._lag,
        )  # fmt: skip
        self.latest, self.loads = self._filters[:2].tolist()
        return water


@kernel
def _step(
    models: Records,
    thrusters: Records,
    state: Array,
    filters: Array,
    shafts: Array,
    wind: complex,
    measured: complex,
    believed: complex,
    rate: float,
    by_gyro: float,
    by_compass: float,
    dt: float,
    lag: float,
) -> complex:
    model, loads = models[0], np.zeros(filters.shape[1])
    u, v = state[_SURGE], state[_SWAY]
    surge = u if math.isnan(measured.real) else measured.real
    air = complex(-u, -v) if math.isnan(wind.real) else wind
    air_x, air_y, air_moment = wind_load(model, air.real, air.imag)
    x, y, moment = air_x, air_y, air_moment
    for i in range(len(thrusters)):
        for values in shafts:
            push = thrust_wrench(thrusters[i : i + 1], values[:, i : i + 1].copy(), u, v, rate)
            loads[PUSHES + 2 * i] += push[0] / len(shafts)
            loads[PUSHES + 2 * i + 1] += push[2] / len(shafts)
            y += push[1] / len(shafts)
        x, moment = x + loads[PUSHES + 2 * i], moment + loads[PUSHES + 2 * i + 1]

    steps, mean = math.ceil(dt / model.max_step), 0j
    for _ in range(steps):
        du, dv, _ = accelerate(model, u, v, rate, (x, y, moment))
        u, v = u + du * dt / steps, v + dv * dt / steps
        if not abs(u) + abs(v) < _MOST_SPEED:
            u = v = 0.0
        mean += complex(u, v) / steps
    state[_SURGE], state[_SWAY] = u, v

    drag = resistance(model, surge, mean.imag, rate)[0]
    loads[FORCE] = model.mass[0, 0] * (surge - state[_MEASURED]) / dt + drag - air_x
    loads[HULL_FORCE], state[_MEASURED] = abs(drag) + abs(air_x), measured.real
    for row, last, turning in ((BY_GYRO, _GYRO, by_gyro), (BY_COMPASS, _COMPASS, by_compass)):
        drag = resistance(model, mean.real, mean.imag, turning)[2]
        loads[row] = model.mass[2, 2] * (turning - state[last]) / dt + drag - air_moment
        state[last] = turning
    drag = resistance(model, mean.real, mean.imag, rate)[2]
    loads[HULL_MOMENT] = abs(drag) + abs(air_moment)
    loads[SLIP] = resistance(model, believed.real, believed.imag, rate)[2] - drag
    # A witness that is silent has nothing to hold against the thrusters.
    if not abs(loads[FORCE]) < 1e15:
        loads[FORCE] = x - air_x
    if not abs(loads[BY_GYRO]) < 1e15:
        loads[BY_GYRO] = loads[BY_COMPASS] if abs(loads[BY_COMPASS]) < 1e15 else moment - air_moment
    if not abs(loads[BY_COMPASS]) < 1e15:
        loads[BY_COMPASS] = loads[BY_GYRO]

    share = dt / (lag + dt)
    for k in range(len(loads)):
        if abs(loads[k]) < 1e15:
            # A change between two mean velocities is the work of both their spans.
            latest = (loads[k] + filters[_BEFORE, k]) / 2 if k >= PUSHES else loads[k]
            filters[_LATEST, k], filters[_BEFORE, k] = latest, loads[k]
            filters[_HALFWAY, k] += share * (latest - filters[_HALFWAY, k])
            filters[_SMOOTH, k] += share * (filters[_HALFWAY, k] - filters[_SMOOTH, k])
    return mean
