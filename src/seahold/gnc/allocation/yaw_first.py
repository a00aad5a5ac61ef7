"""Least-squares allocation within the thrusters' limits, which gives up yaw last."""

from __future__ import annotations

import math

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import AZIMUTH, SHAFT, THRUST, Array, Records
from seahold.gnc.allocation.algebra import column, plus_thruster, solve
from seahold.gnc.allocation.base import Allocator
from seahold.vessel.description import Vessel
from seahold.vessel.model import Triple
from seahold.vessel.propulsion import bollard_thrust, inflow, shaft_for, thrust, thrust_wrench

_YAW_WEIGHT = 1e3
_DAMPING = 1e-6  # Keeps the solution bounded along an axis that no thruster acts on.


class YawFirstAllocator(Allocator):
    """For any layout. It allows for inflow to the propellers, but not for rate limits.

    A demand of zero stops every shaft.
    """

    def __init__(self, vessel: Vessel, step_s: float = 0.05) -> None:
        super().__init__(vessel, step_s)
        self._length = vessel.length_m

    def _solve(self, values: Array, demand: Triple, motion: Triple, dt: float) -> Triple:
        x, y, moment = demand
        u, v, r = motion
        return _allocate(self._thrusters, values, self._length, x, y, moment, u, v, r)


@kernel
def _allocate(
    thrusters: Records,
    values: Array,
    length: float,
    x: float,
    y: float,
    moment: float,
    u: float,
    v: float,
    r: float,
) -> Triple:
    """Solve for the free thrusters, pin the most overloaded at its limit, and solve again."""
    count = len(thrusters)
    if x == 0 and y == 0 and moment == 0:
        for i in range(count):
            values[SHAFT, i] = values[THRUST, i] = 0.0
        return 0.0, 0.0, 0.0
    lever = _YAW_WEIGHT / length
    left = (x, y, moment * lever)
    free = np.empty(count, np.bool_)
    for i in range(count):
        free[i] = thrusters[i].working != 0
    for _ in range(count):
        multiplier = _multiplier(thrusters, values, free, left, lever)
        worst, worst_excess, worst_force = -1, 0.0, 0.0
        for i in range(count):
            if not free[i]:
                continue
            unit = thrusters[i]
            along = multiplier[0] - unit.y * lever * multiplier[2]
            across = multiplier[1] + unit.x * lever * multiplier[2]
            if unit.steers and (along != 0.0 or across != 0.0):
                values[AZIMUTH, i] = math.atan2(across, along)
            azimuth = values[AZIMUTH, i]
            wanted = unit.max_thrust * (along * math.cos(azimuth) + across * math.sin(azimuth))
            advance = inflow(unit, azimuth, u, v, r)
            values[SHAFT, i] = shaft_for(unit, wanted, advance)
            force = thrust(unit, values[SHAFT, i], advance)
            excess = abs(wanted - force) / unit.max_thrust
            if excess > max(worst_excess, 1e-9):
                worst, worst_excess, worst_force = i, excess, force
        if worst < 0:
            break
        free[worst] = False
        x, y, n = column(thrusters[worst], values[AZIMUTH, worst], 1 / lever)
        left = (left[0] - worst_force * x, left[1] - worst_force * y, left[2] - worst_force * n)
    for i in range(count):
        values[THRUST, i] = bollard_thrust(thrusters[i], values[SHAFT, i])
    return thrust_wrench(thrusters, values, u, v, r)


@kernel
def _multiplier(
    thrusters: Records, values: Array, free: Records, left: Triple, lever: float
) -> Triple:
    """λ in (B W Bᵀ + δ I) λ = τ, over the free thrusters. W holds their ratings."""
    damping = 0.0
    for i in range(len(thrusters)):
        damping += _DAMPING * thrusters[i].max_thrust
    gram = (damping, damping, damping), (0.0, 0.0, 0.0)
    for i in range(len(thrusters)):
        unit = thrusters[i]
        if free[i]:
            turns = unit.steers != 0
            gram = plus_thruster(gram, unit, values[AZIMUTH, i], turns, unit.max_thrust, 1 / lever)
    return solve(gram, left)
