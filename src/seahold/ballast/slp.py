"""Sequential linear programming: the fills that balance a vessel at an attitude.

Each pass linearises balance and limits about the present fills, and solves within move limits. A
limit halves when its unknown turns back, which ends the cycles that frozen centres fall into.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from seahold.ballast import clipping as c
from seahold.ballast import objectives
from seahold.ballast.case import Objective
from seahold.ballast.linear import Held, Scales
from seahold.ballast.objectives import TIE, Unknowns
from seahold.ballast.program import Program
from seahold.ballast.ship import SEA
from seahold.core.signals import Array

_MOST_PASSES = 80
_FREE_PASSES = 10
"""After these, every move limit shrinks."""
_TOLERANCE = 1e-8
_ROWS = 1e3
"""Rows are scaled up by this, so that HiGHS's tolerance is well within ours."""
_BALANCE_FIRST = 1e3
_INSIDE = 1e-5
"""The share by which a plan keeps clear of a limit."""


@dataclass(frozen=True)
class Problem:
    """Where a search for fills starts, the bounds on its unknowns, its objective and limits."""

    scales: Scales
    start: Array
    """The present fills, and the target attitude."""
    low: Array
    high: Array
    objective: Objective = "transfer"
    together: bool = False
    strength: tuple[float | None, float | None] = (None, None)
    """Limits on shear and bending."""
    gm: float | None = None
    charged: Array | None = None
    """With `gm`: 1 for each tank that may be slack. Without it the programme chooses them."""

    @property
    def turning(self) -> bool:
        """The attitude is free, and the objective is to keep it near the target."""
        return bool((self.low[-3:] < self.high[-3:]).any())


@dataclass(frozen=True)
class Solution:
    """The unknowns at which a search ended, with their cost and how far they break the limits."""

    unknowns: Array
    cost: float
    violation: float
    passes: int = 0

    @property
    def feasible(self) -> bool:
        return bool(self.violation < _TOLERANCE)

    @property
    def fills(self) -> Array:
        return self.unknowns[:-3]

    @property
    def rank(self) -> tuple[float, float]:
        return 0.0 if self.feasible else self.violation, self.cost


def solve(problem: Problem, first: Array) -> Solution:
    """The best point that the passes reach, from `first`. It may not be feasible."""
    point = np.clip(first, problem.low, problem.high)
    held = Held(problem.scales, point, problem.turning)
    reach = np.append(np.ones(len(point) - 3), np.full(3, 0.1))
    last_step, last_cost, violation = np.zeros(len(point)), math.inf, math.inf
    best = Solution(point, math.inf, math.inf)
    for passes in range(1, _MOST_PASSES + 1):
        low, high = np.maximum(problem.low, point - reach), np.minimum(problem.high, point + reach)
        found = one_pass(problem, held, low, high)
        if found is None:
            break
        step, point, before = found.unknowns - point, found.unknowns, violation
        held = Held(problem.scales, point, problem.turning)
        violation = _violation(problem, held)
        reached = Solution(point, found.cost, violation)
        best = min(best, reached, key=lambda solution: solution.rank)
        settled = abs(found.cost - last_cost) <= 1e-5 * abs(found.cost) + 1e-9
        if reached.feasible and (settled or np.abs(step).max() < 1e-6):
            break
        stuck = found.violation > 0.9999 * before and violation < 1.001 * found.violation
        if stuck and not reached.feasible:
            break
        reach = np.where(step * last_step < 0, np.minimum(reach, np.abs(step)) / 2, reach)
        if not found.feasible or passes <= _FREE_PASSES:
            reach[(step * last_step > 0) & (np.abs(step) > 0.99 * reach)] *= 2
        else:
            reach = np.minimum(reach, 0.7 * np.abs(step).max())
        reach = np.maximum(reach, 0.02 * np.abs(step).max() + 1e-9)
        last_step, last_cost = np.where(step != 0, step, last_step), found.cost
    return Solution(best.unknowns, best.cost, best.violation, passes)


def one_pass(problem: Problem, held: Held, low: Array, high: Array) -> Solution | None:
    """The linear programme's optimum, or else the point that it finds least infeasible."""
    for elastic in (False, True):
        program, u = _program(problem, held, low, high, elastic)
        if (found := program.solve()) is None:
            continue
        point = np.clip(found[u.every], low, high)
        for exact in (problem.start, problem.low, problem.high):
            point = np.where(np.abs(point - exact) < 1e-10, exact, point)
        cost = float(program.cost @ found)
        if not elastic:
            return Solution(point, cost, 0.0)
        moved = program.cost[u.gained] @ found[u.gained] + program.cost[u.lost] @ found[u.lost]
        return Solution(point, math.inf, float(cost - moved) / _ROWS)
    return None


def _violation(problem: Problem, held: Held) -> float:
    """As the elastic programme weighs it. Balance counts once it is outside the tolerance."""
    total = _BALANCE_FIRST * float(np.maximum(np.abs(held.imbalance) - _TOLERANCE, 0).sum())
    for kind, limit in enumerate(problem.strength):
        if limit is not None:
            allowed = limit * (1 - _INSIDE / 2) / problem.scales.strength[kind]
            total += max(float(np.abs(held.loads[kind]).max()) - allowed, 0.0)
    if problem.gm is not None and problem.charged is not None:
        gm = problem.gm + _INSIDE / 2 * problem.scales.pose[0]
        total += max(-float(held.stiffness(gm, problem.charged).min()), 0.0)
    return total


def _program(
    problem: Problem, held: Held, low: Array, high: Array, elastic: bool
) -> tuple[Program, Unknowns]:
    program, ship, start = Program(), held.ship, problem.start[:-3]
    every = program.variables(len(low), low, high)
    u = Unknowns(every, program.variables(len(start)), program.variables(len(start)))
    program.require((1, u.fills), (-1, u.gained), (1, u.lost), low=start, high=start)
    for liquid, tanks in ship.liquids.items():
        if liquid != SEA:
            shares = _ROWS * ship.capacities[tanks] / ship.capacities[tanks].sum()
            total = shares @ start[tanks]
            program.require((shares[None], u.fills[tanks]), low=total, high=total)

    def excess(count: int, weight: float = 1.0) -> c.Indices:
        variables = program.variables(count, high=math.inf if elastic else 0.0)
        program.cost[variables] = weight * elastic
        return variables

    balance = held.balance()
    rest = _ROWS * (balance.slopes @ held.unknowns - balance.values)
    over, under = excess(3, _BALANCE_FIRST), excess(3, _BALANCE_FIRST)
    program.require((_ROWS * balance.slopes, every), (-1, over), (1, under), low=rest, high=rest)

    optimising = not elastic and not problem.turning
    for kind, limit in enumerate(problem.strength):
        if limit is not None:
            allowed = limit * (1 - _INSIDE) / problem.scales.strength[kind]
            _bound_strength(program, u, held, kind, allowed, excess(1))
        if optimising and problem.objective == ("shear", "bending")[kind]:
            peak = program.variables(1)
            program.cost[peak] = 1 / _ROWS
            _bound_strength(program, u, held, kind, 0.0, peak)
    if problem.gm is not None:
        slack = _bound_gm(program, u, problem, held, excess(1))
        if optimising and problem.objective == "free-surface" and slack is not None:
            areas = held.surfaces[:, c.AREA]
            program.cost[slack] = 10 * areas / areas.mean()

    transfer = optimising and problem.objective == "transfer"
    objectives.least_transfer(program, u, held, 1.0 if transfer else TIE)
    if optimising and problem.objective == "time":
        objectives.least_time(program, u, ship, problem.together)
    elif optimising and problem.objective == "free-surface":
        objectives.lowest_liquid(program, u, held)
    elif optimising and problem.objective == "even":
        objectives.most_even(program, u, ship)
    elif problem.turning and not elastic:
        away, target = program.variables(6), problem.start[-3:]
        program.cost[away] = 1
        program.require((1, every[-3:]), (-1, away[:3]), (1, away[3:]), low=target, high=target)
    if not elastic:
        # HiGHS takes a cost of 1e-7 for none, which would leave ties undecided.
        program.cost *= _ROWS
    return program, u


def _bound_strength(
    program: Program, u: Unknowns, held: Held, kind: int, allowed: float, beyond: c.Indices
) -> None:
    slopes = held.strength.slopes[kind]
    rest = held.strength.values[kind] - slopes @ held.unknowns
    for sign in (1, -1):
        terms = (sign * _ROWS * slopes, u.every), (-np.ones(len(rest)), beyond)
        program.require(*terms, high=_ROWS * (allowed - sign * rest))


def _bound_gm(
    program: Program, u: Unknowns, problem: Problem, held: Held, short: c.Indices
) -> c.Indices | None:
    """Both metacentric heights. Gives the variables that choose the slack tanks, if it made any.

    A free surface costs as much with a drop as with a tankful, so that choice is in whole numbers.
    """
    assert problem.gm is not None
    gm, count = problem.gm + _INSIDE * problem.scales.pose[0], len(held.fills)
    heights = program.variables(count, low=-math.inf)
    for fills in (held.fills, *(np.full(count, fill) for fill in np.linspace(0, 1, 6))):
        tangent = held.heights(fills)
        floor = _ROWS * (tangent.values - tangent.slopes * fills)
        program.require((1, heights), (-_ROWS * tangent.slopes, u.fills), low=floor)

    charged = np.zeros(count) if problem.charged is None else problem.charged
    around = np.clip([held.fills - 0.01, held.fills + 0.01], 0, 1)
    growth = held.surface_moments(around[1]) - held.surface_moments(around[0])
    by_fill = -growth / (around[1] - around[0]) * charged
    slopes = np.hstack([by_fill, held.stiffness_by_pose(gm, charged)])
    rest = held.stiffness(gm, charged) + held.heights(held.fills).values.sum()
    terms = [(_ROWS * slopes, u.every), (-np.ones((2, count)), heights), (np.ones(2), short)]
    slack = None
    if problem.charged is None:
        slack, full = (program.variables(count, high=1, whole=True) for _ in range(2))
        program.require((1, u.fills), (-1, full), low=0)
        program.require((1, u.fills), (-1, full), (-1, slack), high=0)
        program.require((1, full), (1, slack), high=1)
        typical = np.where((held.fills > 0.01) & (held.fills < 0.99), held.fills, 0.5)
        terms.append((-_ROWS * held.surface_moments(typical), slack))
    program.require(*terms, low=_ROWS * (slopes @ held.unknowns - rest))
    return slack
