"""One step of SQP: the wrench is linear, azimuths are quadratic, and power is exact.

Given the wrench's three multipliers λ, each unknown has its optimum in closed form. So the step
is a Newton iteration on λ alone, and its cost grows linearly with the number of thrusters.
"""

from __future__ import annotations

import math
from typing import Any

from seahold.core.jit import kernel
from seahold.core.signals import Records
from seahold.gnc.allocation.algebra import Symmetric, dot, plus_outer, solve, times
from seahold.gnc.allocation.problem import best_thrust, compliance, power, thrust_cost
from seahold.vessel.model import Triple

NEWTON_STEPS = 30
SEARCH_STEPS = 30
PRICE_STEPS = 25


@kernel
def solve_step(problem: Any, unknowns: Records, short: Triple) -> None:
    """Set each `new_t` and `turn` to make up the wrench that is `short`, within the power limit.

    Where the limit binds, the price of power rises until it is just met.
    """
    level = math.log(problem.price)
    low, high, over_low, over_high, stride = -1.0, -1.0, 0.0, 0.0, 0.05 if level else 4.0
    for _ in range(PRICE_STEPS):
        _maximise_dual(problem, unknowns, short)
        used = 0.0
        for i in range(len(unknowns)):
            used += power(unknowns[i], unknowns[i].new_t)
        over = used / problem.power_limit - 1
        if abs(over) < 1e-6 or (over < 0 and level == 0) or (over > 0 and level >= 30):
            return
        # Regula falsi, Illinois variant, once the level is bracketed.
        if over > 0:
            over_high *= 0.5 if low >= 0 and stride < 0 else 1.0
            low, over_low = level, over
        else:
            over_low *= 0.5 if high >= 0 and stride > 0 else 1.0
            high, over_high = level, over
        if low >= 0 and high >= 0:
            stride = -over
            level = (low * over_high - high * over_low) / (over_high - over_low)
        else:
            level = min(max(level + math.copysign(stride, over), 0.0), 30.0)
            stride *= 3
        rise = math.exp(level) / problem.price
        problem.price = math.exp(level)
        problem.lx, problem.ly, problem.ln = rise * problem.lx, rise * problem.ly, rise * problem.ln


@kernel
def _maximise_dual(problem: Any, unknowns: Records, short: Triple) -> None:
    at = (problem.lx, problem.ly, problem.ln)
    tolerance = (1e-8 * max(problem.size, problem.bias, 1e-4)) ** 2
    value, left, hessian = _dual(problem, unknowns, short, at)
    for _ in range(NEWTON_STEPS):
        if not dot(left, left) > tolerance:
            break
        way = solve(hessian, left)
        start, before, rise = at, value, dot(left, way)
        low, high, length = 0.0, 1.0, 1.0
        for _ in range(SEARCH_STEPS):
            at = (
                start[0] + length * way[0],
                start[1] + length * way[1],
                start[2] + length * way[2],
            )
            value, left, hessian = _dual(problem, unknowns, short, at)
            slope = dot(left, way)
            if slope >= 0:
                if length == 1 or slope < 0.3 * rise:
                    break
                low = length
            else:
                if value > before + 0.2 * length * rise or slope > -1e-3 * rise * length:
                    break
                high = length
            length += slope / dot(way, times(hessian, way))
            if not low + 0.01 * (high - low) < length < high - 0.1 * (high - low):
                length = math.sqrt(low * high) if low else high / 16
    problem.lx, problem.ly, problem.ln = at


@kernel
def _dual(
    problem: Any, unknowns: Records, short: Triple, at: Triple
) -> tuple[float, Triple, Symmetric]:
    """The dual's value and gradient at λ, and its negated Hessian."""
    hessian = compliance(problem)
    slack = times(hessian, at)
    x, y, n = short[0] - slack[0], short[1] - slack[1], short[2] - slack[2]
    value = dot(at, slack) / 2
    for i in range(len(unknowns)):
        one = unknowns[i]
        bx, by, bn, dx, dy, dn = one.bx, one.by, one.bn, one.dx, one.dy, one.dn
        t, by_t = best_thrust(one, dot(at, (bx, by, bn)) / problem.price)
        by_t /= problem.price
        free = dot(at, (dx, dy, dn)) / one.curvature
        turn = min(max(free, one.a_low - one.a, -one.reach), one.a_high - one.a, one.reach)
        by_a = 1 / one.curvature if turn == free else 0.0
        one.new_t, one.turn, more = t, turn, t - one.t
        value += problem.price * thrust_cost(one, t) + one.curvature * turn * turn / 2
        x, y, n = x - bx * more - dx * turn, y - by * more - dy * turn, n - bn * more - dn * turn
        hessian = plus_outer(plus_outer(hessian, by_t, (bx, by, bn)), by_a, (dx, dy, dn))
    return value + dot(at, (x, y, n)), (x, y, n), hessian
