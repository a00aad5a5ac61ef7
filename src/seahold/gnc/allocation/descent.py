"""SQP to the nearest local optimum, within the bounds on each thruster's unknowns."""

from __future__ import annotations

import math
from typing import Any

from seahold.core.jit import kernel
from seahold.core.signals import AZIMUTH, SHAFT, Array, Records
from seahold.gnc.allocation.algebra import dot
from seahold.gnc.allocation.problem import power, slack_cost, thrust_cost
from seahold.gnc.allocation.subproblem import solve_step
from seahold.vessel.model import Triple
from seahold.vessel.propulsion import bollard_shaft, delivered, jet, through_water

ITERATIONS = 16
REACH = 0.25  # The most that an azimuth moves in the first iterations, in radians.
NUDGE = 4e-3  # For finite differences, in radians. Wide enough to round off a jet's edge.
SETTLED = 1e-3


@kernel
def descend(thrusters: Records, problem: Any, unknowns: Records, scratch: Array) -> float:
    """Leave the cheapest iterate in `t` and `a`, and return its cost.

    Every step is taken. An azimuth's reach halves when it turns back, and all shrink in the later
    iterations, so the error of linearising dies away even on a kink.
    """
    for i in range(len(unknowns)):
        one = unknowns[i]
        one.best_t = one.t = min(max(one.t, one.t_low), one.t_high)
        one.best_a = one.a = min(max(one.a, one.a_low), one.a_high)
        one.reach, one.last_turn = REACH, 0.0
    best, settled = math.inf, False
    for iteration in range(ITERATIONS + 1):
        _limit_power(problem, unknowns)
        short = shortfall(thrusters, problem, unknowns, scratch)
        cost = slack_cost(problem, short)
        for i in range(len(unknowns)):
            cost += thrust_cost(unknowns[i], unknowns[i].t)
        if cost < best:
            best = cost
            for i in range(len(unknowns)):
                unknowns[i].best_t, unknowns[i].best_a = unknowns[i].t, unknowns[i].a
        if settled or iteration == ITERATIONS:
            break
        for i in range(len(unknowns)):
            _linearise(thrusters, problem, unknowns, i)
        before = abs(problem.lx) + abs(problem.ly) + abs(problem.ln)
        solve_step(problem, unknowns, short)
        after = abs(problem.lx) + abs(problem.ly) + abs(problem.ln)
        if not after < math.inf:
            problem.lx, problem.ly, problem.ln, problem.price = 0.0, 0.0, 0.0, 1.0
            break
        settled = before <= 2 * after  # Or the curvatures, which scale with λ, were too stiff.
        for i in range(len(unknowns)):
            one = unknowns[i]
            settled &= abs(one.turn) < SETTLED
            settled &= abs(one.new_t - one.t) <= SETTLED * (abs(one.t) + 0.01 * problem.size)
            if one.turn * one.last_turn < 0:
                one.reach = min(one.reach, max(abs(one.turn), abs(one.last_turn))) / 2
            elif iteration >= ITERATIONS - 8:
                one.reach = min(one.reach, REACH * 0.4 ** (iteration - ITERATIONS + 9))
            one.t, one.a, one.last_turn = one.new_t, one.a + one.turn, one.turn
    for i in range(len(unknowns)):
        unknowns[i].t, unknowns[i].a = unknowns[i].best_t, unknowns[i].best_a
    return best


@kernel
def shortfall(thrusters: Records, problem: Any, unknowns: Records, scratch: Array) -> Triple:
    """The demand less the wrench. It also notes each thruster's water, for `effect`."""
    for i in range(len(unknowns)):
        scratch[AZIMUTH, i] = unknowns[i].a
        scratch[SHAFT, i] = bollard_shaft(thrusters[i], unknowns[i].t * problem.scale)
    x, y, n = problem.x, problem.y, problem.n
    for i in range(len(unknowns)):
        unit, one, shaft = thrusters[i], unknowns[i], scratch[SHAFT, i]
        one.surge, one.sway = through_water(thrusters, scratch, i, problem.u, problem.v, problem.r)
        own = _wrench(unit, problem, one.a, shaft, one.surge, one.sway)
        x, y, n = x - own[0], y - own[1], n - own[2]
        if unit.jets:
            axis = 0.0 if unit.helm else one.a
            one.cos, one.sin = math.cos(axis), math.sin(axis)
            h = 0.01 * unit.max_shaft * unit.diameter / math.tau
            fast = _wrench(
                unit, problem, one.a, shaft, one.surge + h * one.cos, one.sway + h * one.sin
            )
            one.sx, one.sy, one.sn = (
                (fast[0] - own[0]) / h,
                (fast[1] - own[1]) / h,
                (fast[2] - own[2]) / h,
            )
    return x, y, n


@kernel
def effect(
    thrusters: Records, problem: Any, unknowns: Records, i: int, t: float, a: float
) -> Triple:
    """Thruster `i`'s wrench, with what its jet takes from the others to first order."""
    unit, one = thrusters[i], unknowns[i]
    shaft = bollard_shaft(unit, t * problem.scale)
    x, y, n = _wrench(unit, problem, a, shaft, one.surge, one.sway)
    for k in range(len(unknowns) if unit.jets else 0):
        stirred = jet(unit, thrusters[k], a, shaft, problem.u, problem.v, problem.r)
        other = unknowns[k]
        advance = -(stirred[0] * other.cos + stirred[1] * other.sin)
        x, y, n = x + advance * other.sx, y + advance * other.sy, n + advance * other.sn
    return x, y, n


@kernel
def _wrench(unit: Any, problem: Any, a: float, shaft: float, surge: float, sway: float) -> Triple:
    x, y = delivered(unit, a, shaft, surge, sway)
    x, y = x / problem.scale, y / problem.scale
    return x, y, (unit.x * y - unit.y * x) / problem.arm


@kernel
def _linearise(thrusters: Records, problem: Any, unknowns: Records, i: int) -> None:
    unit, one = thrusters[i], unknowns[i]
    here = effect(thrusters, problem, unknowns, i, one.t, one.a)
    # Towards zero, to stay within the rating; from near zero, outwards on the side that is allowed.
    step = -1e-3 * one.t
    if abs(one.t) < 1e-3 * one.most:
        step = 1e-3 * (one.least if one.t < 0 or one.t_high <= 0 > one.t_low else one.most)
    there = effect(thrusters, problem, unknowns, i, one.t + step, one.a)
    one.bx, one.by = (there[0] - here[0]) / step, (there[1] - here[1]) / step
    one.bn = (there[2] - here[2]) / step
    one.dx, one.dy, one.dn, one.curvature = 0.0, 0.0, 0.0, 1.0
    if one.a_low == one.a_high or one.t <= 1e-9 * one.most:
        return
    left = effect(thrusters, problem, unknowns, i, one.t, one.a + NUDGE)
    right = effect(thrusters, problem, unknowns, i, one.t, one.a - NUDGE)
    one.dx, one.dy = (left[0] - right[0]) / (2 * NUDGE), (left[1] - right[1]) / (2 * NUDGE)
    one.dn = (left[2] - right[2]) / (2 * NUDGE)
    at = (problem.lx, problem.ly, problem.ln)
    bend = (2 * dot(at, here) - dot(at, left) - dot(at, right)) / NUDGE**2
    along, across = local_multiplier(unit, problem)
    usual = max(math.sqrt(along**2 + across**2), 1.5 * one.cost * math.sqrt(one.t)) * one.t
    one.curvature = max(bend, 0.2 * usual)


@kernel
def local_multiplier(unit: Any, problem: Any) -> tuple[float, float]:
    """What a unit of force is worth at this thruster's place, along x and along y."""
    turning = problem.ln / problem.arm
    return problem.lx - unit.y * turning, problem.ly + unit.x * turning


@kernel
def _limit_power(problem: Any, unknowns: Records) -> None:
    """Draw every thrust towards its least until the limit holds. Power is convex on that line."""
    used = least = 0.0
    for i in range(len(unknowns) if problem.power_limit < math.inf else 0):
        one = unknowns[i]
        used += power(one, one.t)
        least += power(one, min(max(0.0, one.t_low), one.t_high))
    if used > problem.power_limit and used > least:
        share = max(problem.power_limit - least, 0.0) / (used - least)
        for i in range(len(unknowns)):
            one = unknowns[i]
            idle = min(max(0.0, one.t_low), one.t_high)
            one.t = idle + share * (one.t - idle)
