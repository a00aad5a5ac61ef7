"""The goal: the cheapest allocation that rate limits would allow in the end.

SQP alone stays on its side of an efficiency dip. At a local optimum the multipliers price force
at each thruster, so each can look round the circle for an azimuth that earns more. By duality
the sum of those gains bounds what any other allocation saves, so the search stops when it is small.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import AZIMUTH, Array, Records
from seahold.gnc.allocation.algebra import dot, plus_thruster, solve
from seahold.gnc.allocation.descent import descend, effect, local_multiplier, shortfall
from seahold.gnc.allocation.problem import best_thrust, power, thrust_cost
from seahold.gnc.allocation.sectors import free_span, nearest_allowed, wrapped

GRID = 72
WORTH_A_TURN = 2e-3  # The share of the cost that a change of sides must save.
WORTH_A_STOP = 0.05  # The same where a shaft may have to stop, to cross a forbidden sector.
JUMP = 0.3  # A demand that changes by this share is solved afresh.
FRESH_TRIALS = 3
_COS, _SIN = np.cos(np.arange(GRID) * math.tau / GRID), np.sin(np.arange(GRID) * math.tau / GRID)


@kernel
def find_goal(
    thrusters: Records, problem: Any, unknowns: Records, values: Array, scratch: Array, alone: bool
) -> None:
    """Update each `goal_t` and `goal_a`. `alone` forgets the last goal and searches for longer."""
    change = (problem.x - problem.goal_x, problem.y - problem.goal_y, problem.n - problem.goal_n)
    afresh = alone or not problem.price
    jumped = afresh or dot(change, change) > (JUMP * max(problem.size, problem.bias)) ** 2
    problem.goal_x, problem.goal_y, problem.goal_n = problem.x, problem.y, problem.n
    # Biasing fades out once the demand alone would load the thrusters as much.
    fade = min(max(2 - problem.size / problem.bias, 0.0), 1.0) if problem.bias else 0.0
    for i in range(len(unknowns)):
        one = unknowns[i]
        one.floor = one.bias * fade * thrusters[i].working
        if afresh or not thrusters[i].working or not (problem.size or fade):
            one.goal_t, one.goal_a, one.goal_sense = 0.0, values[AZIMUTH, i], 1.0
    if not (problem.size or fade):
        problem.price, problem.goal_cost = 1.0, 0.0
        return
    cost, margin = math.inf, 0.0
    trials = FRESH_TRIALS if alone else 1
    # Trial -1 starts from the last goal or from least squares; the others try the offers.
    for trial in range(-1, trials):
        for i in range(len(unknowns)):
            one = unknowns[i]
            one.t, one.a, one.sense = one.goal_t, one.goal_a, one.goal_sense
        problem.lx, problem.ly, problem.ln = problem.goal_lx, problem.goal_ly, problem.goal_ln
        if trial < 0:
            if jumped:
                _seed(thrusters, problem, unknowns)
        elif not _take_offers(thrusters, problem, unknowns, scratch, margin, alone):
            break
        for i in range(len(unknowns)):
            _bound(thrusters[i], unknowns[i])
        found = descend(thrusters, problem, unknowns, scratch)
        if found < cost - margin:
            # λ · τ / 1.5 is the power until thrusters saturate. Then it is what force is worth.
            worth = dot((problem.lx, problem.ly, problem.ln), (problem.x, problem.y, problem.n))
            cost, margin = found, WORTH_A_TURN * max(found, 0.0 if alone else worth / 1.5)
            problem.goal_lx, problem.goal_ly, problem.goal_ln = problem.lx, problem.ly, problem.ln
            problem.goal_cost = cost
            problem.failures = 0.0 if jumped or trial >= 0 else problem.failures
            for i in range(len(unknowns)):
                one = unknowns[i]
                one.goal_t, one.goal_a, one.goal_sense = one.t, wrapped(one.a), one.sense
                if problem.has_sectors and not jumped:
                    margin += WORTH_A_STOP * power(one, one.t)
        else:
            problem.failures += 1


@kernel
def _bound(unit: Any, one: Any) -> None:
    """The bounds without rate limits. Ahead and astern of a rudder are separate problems."""
    one.t_low, one.t_high = one.least * unit.working, one.most * unit.working
    one.a_low = one.a_high = one.a
    if not unit.working:
        return
    if unit.steers:
        one.a = nearest_allowed(one, one.a)
        one.a_low, one.a_high = free_span(one, one.a)
    elif unit.helm and one.sense > 0:
        one.t_low, one.a_low, one.a_high = 0.0, -unit.helm, unit.helm
    elif unit.helm:
        one.t_high = one.a_low = one.a_high = 0.0


@kernel
def _seed(thrusters: Records, problem: Any, unknowns: Records) -> None:
    """Start from least squares without losses, or from a fan of opposed thrusters for biasing."""
    gram = (1e-3, 1e-3, 1e-3), (0.0, 0.0, 0.0)
    for i in range(len(unknowns)):
        unit = thrusters[i]
        weight = unit.working * unknowns[i].most
        gram = plus_thruster(gram, unit, unit.mounting, unit.steers != 0, weight, problem.arm)
    at = solve(gram, (problem.x, problem.y, problem.n))
    problem.lx, problem.ly, problem.ln = at
    spent = 0.0
    for i in range(len(unknowns)):
        unit, one = thrusters[i], unknowns[i]
        x, y = local_multiplier(unit, problem)
        if not unit.working:
            continue
        if unit.steers:
            x, y = x * one.most, y * one.most
            x, y = x + one.floor * math.cos(one.fan), y + one.floor * math.sin(one.fan)
            one.t, one.a = math.sqrt(x * x + y * y), math.atan2(y, x)
        else:
            one.t = one.most * (x * math.cos(unit.mounting) + y * math.sin(unit.mounting))
            one.a, one.sense = unit.mounting, -1.0 if one.t < 0 and one.least else 1.0
        spent += power(one, min(max(one.t, one.least), one.most))
    # At an optimum, λ · τ is 1.5 times the power.
    worth = dot(at, (problem.x, problem.y, problem.n))
    factor = 1.5 * spent / worth if worth > 1e-6 * spent else 0.0
    problem.lx, problem.ly, problem.ln = factor * at[0], factor * at[1], factor * at[2]
    problem.price = 1.0


@kernel
def _take_offers(
    thrusters: Records, problem: Any, unknowns: Records, scratch: Array, margin: float, once: bool
) -> bool:
    """Move thrusters to azimuths that earn more: all at first, then one by one as that fails."""
    shortfall(thrusters, problem, unknowns, scratch)
    total, offers = 0.0, 0
    for i in range(len(unknowns)):
        _look_round(thrusters, problem, unknowns, i)
        total += unknowns[i].gain
        offers += unknowns[i].gain > 0
    ways = offers + 1 if offers > 1 else 1
    if not total > margin or (once and problem.failures >= ways):
        return False
    chosen = int(problem.failures) % ways
    rank = 0
    for i in range(len(unknowns)):
        one = unknowns[i]
        if one.gain > 0:
            rank += 1
            if chosen in (0, rank):
                one.t = one.offer_sense * max(abs(one.t), 0.01 * problem.size / problem.count)
                one.a, one.sense = one.offer_a, one.offer_sense
    return True


@kernel
def _look_round(thrusters: Records, problem: Any, unknowns: Records, i: int) -> None:
    """Set the thruster's best other azimuth or sense as its offer, with what that would gain."""
    unit, one = thrusters[i], unknowns[i]
    one.gain, one.offer_a, one.offer_sense = 0.0, one.a, one.sense
    if not (unit.working and (unit.steers or unit.helm)):
        return
    at = (problem.lx, problem.ly, problem.ln)
    t = max(abs(one.t), 0.05 * one.most)
    now = best = dot(at, effect(thrusters, problem, unknowns, i, one.sense * t, one.a)) / t
    x, y = local_multiplier(unit, problem)
    if unit.steers:
        for k in range(GRID):
            # Losses only take away, so most of the circle needs no closer look.
            if x * _COS[k] + y * _SIN[k] > best:
                a = nearest_allowed(one, k * math.tau / GRID)
                worth = dot(at, effect(thrusters, problem, unknowns, i, t, a)) / t
                if worth > best:
                    best, one.offer_a = worth, a
        if abs(wrapped(one.offer_a - one.a)) < 0.05 and one.t > 0:
            return
    else:
        a = y * unit.rudder_lift / (2 * x * unit.rudder_drag) if x > 0 else math.copysign(1.0, y)
        a = min(max(a, -unit.helm), unit.helm)
        if one.sense < 0 or one.t == 0:
            worth = dot(at, effect(thrusters, problem, unknowns, i, t, a)) / t
            if worth > best:
                best, one.offer_a, one.offer_sense = worth, a, 1.0
        if one.sense > 0 and one.least and -x > best:
            best, one.offer_a, one.offer_sense = -x, 0.0, -1.0
    one.t_low, one.t_high = 0.0, one.most
    one.gain = _earnings(one, best / problem.price) - _earnings(one, now / problem.price)
    one.gain *= problem.price


@kernel
def _earnings(one: Any, worth: float) -> float:
    t = best_thrust(one, worth)[0]
    return worth * t - thrust_cost(one, t)
