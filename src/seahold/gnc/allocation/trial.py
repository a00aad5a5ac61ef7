"""Runs a table of demands through an allocator, and scores the result against the true losses."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from seahold.core.signals import Array
from seahold.gnc.allocation.methods import Method
from seahold.gnc.allocation.standalone import ThrustAllocator
from seahold.vessel.description import Vessel

MET = 0.01
"""The error up to which a demand counts as met."""

METHODS: tuple[Method, ...] = get_args(Method)

Progress = Callable[[float, str], None]

_EQUAL = 0.002
_EQUAL_ROWS = 400


@dataclass(frozen=True)
class Trial:
    """Each array has a row a demand."""

    vessel: Vessel
    method: Method
    dt_s: float | None
    demands: Array
    thrust_n: Array
    azimuth_rad: Array
    achieved: Array
    expected: Array
    power_w: Array
    solve_s: Array

    @property
    def errors(self) -> Array:
        return wrench_errors(self.vessel, self.demands, self.achieved)

    @property
    def beyond_capacity(self) -> NDArray[np.bool_]:
        """The demands that the allocator knew it could not meet."""
        return wrench_errors(self.vessel, self.demands, self.expected) > MET

    def summary(self) -> dict[str, float]:
        errors = self.errors
        return {
            "error_median": float(np.median(errors)),
            "error_max": float(errors.max()),
            "demands_unmet": int((errors > MET).sum()),
            "power_mean_w": float(self.power_w.mean()),
            "solve_median_s": float(np.median(self.solve_s)),
        }


def wrench_errors(vessel: Vessel, demands: Array, achieved: Array) -> Array:
    """The size of each miss over that of its demand, with moments over half the length."""
    weights = np.array([1.0, 1.0, 2.0 / vessel.length_m])
    least = 1e-3 * sum(thruster.max_thrust_n for thruster in vessel.thrusters)
    size = np.maximum(np.linalg.norm(demands * weights, axis=-1), least)
    return np.asarray(np.linalg.norm((achieved - demands) * weights, axis=-1) / size)


def run_trial(
    vessel: Vessel,
    method: Method,
    demands: Array,
    dt_s: float | None = None,
    progress: Progress | None = None,
) -> Trial:
    """With `dt_s` the rows are a time series, which starts from rest."""
    allocator = ThrustAllocator(vessel, method)
    count, shape = len(demands), (len(demands), len(vessel.thrusters))
    thrust, azimuth = np.zeros(shape), np.zeros(shape)
    achieved, expected = np.zeros((count, 3)), np.zeros((count, 3))
    power, seconds = np.zeros(count), np.zeros(count)
    for row, (x, y, n) in enumerate(demands.tolist()):
        if progress and not row % 1000:
            progress(row / count, method)
        started = time.perf_counter()
        result = allocator.solve(x, y, n) if dt_s is None else allocator.step(x, y, n, dt_s)
        seconds[row] = time.perf_counter() - started
        thrust[row], azimuth[row] = result.thrust_n, result.azimuth_rad
        achieved[row], expected[row], power[row] = result.achieved, result.expected, result.power_w
    return Trial(vessel, method, dt_s, demands, thrust, azimuth, achieved, expected, power, seconds)


def compare_methods(done: Trial, progress: Progress | None = None) -> list[dict[str, Any]]:
    """The summary of every method on the demands of one trial, with its power at equal force."""
    powers, count = _power_at_equal_force(done.vessel, done.demands)
    rows = []
    for method in METHODS:
        trial = done
        if method != done.method:
            trial = run_trial(done.vessel, method, done.demands, done.dt_s, progress)
        equal = {"power_equal_force_w": powers.get(method), "equal_force_demands": count}
        rows.append({"allocator": method, **trial.summary(), **equal})
    return rows


def _power_at_equal_force(vessel: Vessel, demands: Array) -> tuple[dict[Method, float], int]:
    """Each method's mean power for really delivering the demands, and over how many of them.

    An allocator that falls short draws less, so each is asked for more until it delivers, as a
    controller's integral would ask. Only demands that every method then meets are counted.
    """
    sample = demands[:: -(-len(demands) // _EQUAL_ROWS)]
    powers = np.full((len(METHODS), len(sample)), np.nan)
    for index, method in enumerate(METHODS):
        allocator = ThrustAllocator(vessel, method)
        for row, demand in enumerate(sample):
            asked = demand.copy()
            for _ in range(40):
                result = allocator.solve(*asked)
                if wrench_errors(vessel, demand, np.array(result.achieved)) < _EQUAL / 4:
                    break
                asked += 0.7 * (demand - result.achieved)
            if wrench_errors(vessel, demand, np.array(result.achieved)) < _EQUAL:
                powers[index, row] = result.power_w
    met = np.isfinite(powers).all(axis=0)
    if not met.any():
        return {}, 0
    return dict(zip(METHODS, powers[:, met].mean(axis=1).tolist(), strict=True)), int(met.sum())
