"""Least-power allocation that allows for losses (Arditti 2013 and 2019).

Each step updates a goal that is free of rate limits. Thrusters that are far from their goal turn
to it at full rate, and the rest make up for them within their own limits.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import AZIMUTH, SHAFT, THRUST, Array, Records
from seahold.gnc.allocation.algebra import dot, times
from seahold.gnc.allocation.base import Allocator
from seahold.gnc.allocation.descent import descend, shortfall
from seahold.gnc.allocation.goal import find_goal
from seahold.gnc.allocation.problem import compliance, pack_problem, pose
from seahold.gnc.allocation.sectors import free_span, nearest_allowed, wrapped
from seahold.vessel.description import Vessel
from seahold.vessel.model import Triple
from seahold.vessel.propulsion import Pair, bollard_shaft, bollard_thrust, thrust_wrench

FAR = 0.15  # Radians from its goal, beyond which a thruster turns at full rate.
SPOILT = 0.3  # A step that costs this share more than the goal has missed the demand.
HURRY = 0.1  # Missed by more than this share, the demand has moved on, and no thruster waits.
STEADY_S = 5.0  # How long a small demand must keep its direction before azimuths follow it.


class SqpAllocator(Allocator):
    """Minimises power plus weighted shortfall by sequential quadratic programming."""

    def __init__(self, vessel: Vessel, step_s: float) -> None:
        self._vessel = vessel
        self._scratch = np.zeros((3, len(vessel.thrusters)))
        super().__init__(vessel, step_s)

    def reset(self) -> None:
        super().reset()
        self._problem, self._unknowns = pack_problem(self._vessel, self._thrusters)

    def _solve(self, values: Array, demand: Triple, motion: Triple, dt: float) -> Triple:
        return _allocate(
            self._thrusters,
            self._problem,
            self._unknowns,
            values,
            self._scratch,
            *demand,
            *motion,
            dt,
        )


@kernel
def _allocate(
    thrusters: Records,
    problems: Records,
    unknowns: Records,
    values: Array,
    scratch: Array,
    x: float,
    y: float,
    moment: float,
    u: float,
    v: float,
    r: float,
    dt: float,
) -> Triple:
    problem, alone = problems[0], dt == math.inf
    pose(problem, (x, y, moment), (u, v, r))
    find_goal(thrusters, problem, unknowns, values, scratch, alone)
    if alone:
        for i in range(len(unknowns)):
            unknowns[i].t, unknowns[i].a = unknowns[i].goal_t, unknowns[i].goal_a
    else:
        _approach(thrusters, problem, unknowns, values, scratch, dt)
    for i in range(len(unknowns)):
        unit, one = thrusters[i], unknowns[i]
        if unit.steers or unit.helm:
            values[AZIMUTH, i] = wrapped(one.a)
        values[SHAFT, i] = bollard_shaft(unit, one.t * problem.scale)
        values[THRUST, i] = min(bollard_thrust(unit, values[SHAFT, i]), unit.max_thrust)
    return thrust_wrench(thrusters, values, u, v, r)


@kernel
def _approach(
    thrusters: Records, problem: Any, unknowns: Records, values: Array, scratch: Array, dt: float
) -> None:
    """Leave this step's best in `t` and `a`.

    Thrusters that are far from their goal all set off. If just that spoils a demand that could be
    met, as when several cross a dip together, only their leader goes on and the others wait.
    """
    turning_s = dt if _may_turn(problem, dt) else 0.0
    leader, far = _choose_leader(thrusters, unknowns, values)
    price, at = problem.price, (problem.goal_lx, problem.goal_ly, problem.goal_ln)
    excess = math.inf
    for queued in range(2):
        reached = True
        for i in range(len(unknowns)):
            one = unknowns[i]
            one.kept_t, one.kept_a, one.t = one.t, one.a, one.goal_t
            now, goes = (values[AZIMUTH, i], values[SHAFT, i]), not queued or i == leader
            reached &= _bound(thrusters[i], one, now, problem.scale, dt, turning_s, goes)
        if reached:
            return
        problem.lx, problem.ly, problem.ln = at
        before, excess = excess, descend(thrusters, problem, unknowns, scratch) - problem.goal_cost
        problem.price = price
        if queued and unknowns[leader].sector_count and excess > SPOILT * problem.goal_cost:
            # Its thrust cannot be spared yet, so another goes first.
            unknowns[leader].strikes, unknowns[leader].leads = unknowns[leader].strikes + 1, 0.0
        if queued and excess > before / 2:
            for i in range(len(unknowns)):
                unknowns[i].t, unknowns[i].a = unknowns[i].kept_t, unknowns[i].kept_a
        if queued or far < 2 or excess < SPOILT * problem.goal_cost:
            return
        short = shortfall(thrusters, problem, unknowns, scratch)
        unmet = times(compliance(problem), at)
        if math.sqrt(dot(short, short)) > math.sqrt(dot(unmet, unmet)) + HURRY * problem.size:
            return


@kernel
def _choose_leader(thrusters: Records, unknowns: Records, values: Array) -> tuple[int, int]:
    """The thruster that goes first, and how many are far from their goal.

    The farthest leads until it arrives. Others that stray to make up for it must not take over.
    """
    leader, highest, far = -1, -math.inf, 0
    for i in range(len(unknowns)):
        one = unknowns[i]
        away = abs(wrapped(one.goal_a - values[AZIMUTH, i]))
        rank = math.inf if one.leads else away - math.pi * one.strikes
        one.leads = 0.0
        if away > FAR and thrusters[i].working:
            far += 1
            if rank > highest:
                leader, highest = i, rank
        else:
            one.strikes = 0.0
    if far:
        unknowns[leader].leads = 1.0
    return leader, far


@kernel
def _may_turn(problem: Any, dt: float) -> bool:
    """False while a small demand wavers, which azimuths would only chase."""
    demand = (problem.x, problem.y, problem.n)
    share = dt / (dt + STEADY_S)
    problem.mean_x += share * (problem.x - problem.mean_x)
    problem.mean_y += share * (problem.y - problem.mean_y)
    problem.mean_n += share * (problem.n - problem.mean_n)
    mean = (problem.mean_x, problem.mean_y, problem.mean_n)
    steady = dot(mean, demand) > 0.7 * problem.size * math.sqrt(dot(mean, mean))
    problem.steady_s = problem.steady_s + dt if steady else 0.0
    return bool(problem.bias or problem.size > problem.hold_below or problem.steady_s > STEADY_S)


@kernel
def _bound(
    unit: Any, one: Any, now: Pair, scale: float, dt: float, turning_s: float, goes: bool
) -> bool:
    """Bound the unknowns by what `dt` allows. Returns whether the goal lies within the bounds."""
    azimuth, shaft = now
    if not unit.working:
        one.t = one.t_low = one.t_high = 0.0
        one.a = one.a_low = one.a_high = azimuth
        return True
    slowest = bollard_thrust(unit, max(shaft - unit.shaft_rate * dt, -unit.max_shaft)) / scale
    fastest = bollard_thrust(unit, min(shaft + unit.shaft_rate * dt, unit.max_shaft)) / scale
    low, high = one.least, one.most
    swing = unit.azimuth_rate * turning_s if unit.steers or unit.helm else 0.0
    away = wrapped(one.goal_a - azimuth)
    one.a = azimuth + away
    one.a_low, one.a_high = azimuth - swing, azimuth + swing
    if goes and abs(away) > FAR:
        one.a_low = one.a_high = azimuth + min(max(away, -swing), swing)
    if unit.helm:
        one.a_low, one.a_high = max(one.a_low, -unit.helm), min(one.a_high, unit.helm)
        if turning_s:
            low, high = (0.0, high) if one.goal_sense > 0 else (low, 0.0)
    elif one.sector_count:
        first, last = free_span(one, azimuth)
        inside = nearest_allowed(one, azimuth) != azimuth
        blocked = goes and not first - 1e-6 <= one.a <= last + 1e-6
        ahead = azimuth + min(max(away, -swing), swing)
        if inside or (blocked and not first <= ahead <= last):
            # It waits at the sector's edge until its shaft has stopped, and crosses without thrust.
            high = 0.0
            one.a_low = one.a_high = (
                ahead if inside or slowest <= 0 else min(max(ahead, first), last)
            )
        elif blocked:
            one.a_low = one.a_high = ahead
        else:
            one.a_low, one.a_high = max(one.a_low, first), min(one.a_high, last)
    one.t_low, one.t_high = min(max(low, slowest), fastest), max(min(high, fastest), slowest)
    return bool(one.t_low <= one.t <= one.t_high and one.a_low <= one.a <= one.a_high)
