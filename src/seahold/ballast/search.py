"""What linear programmes cannot decide alone: which tanks are left slack."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from seahold.ballast import clipping as c
from seahold.ballast.linear import Held
from seahold.ballast.ship import slack
from seahold.ballast.slp import Problem, Solution, one_pass, solve
from seahold.core.signals import Array

_CHOICES = 4
_MOST_TRIALS = 60
_GAIN = 0.005
"""The least share by which a choice must improve, for another to be worth trying."""
_POSE_REACH = 0.2


class Search:
    """Counts the passes of all that it solves."""

    def __init__(self) -> None:
        self.passes = 0

    def best(self, problem: Problem, first: Array) -> Solution:
        """The limit on GM joins the problem only if the plan without it falls short."""
        plain = replace(problem, gm=None)
        found = self._solve(plain, first)
        if found.feasible and problem.objective == "free-surface" and not problem.turning:
            found = self._press_up(plain, found)
        if problem.gm is None or not found.feasible:
            return found
        held = Held(problem.scales, found.unknowns)
        if held.stiffness(problem.gm, slack(found.fills).astype(float)).min() > 1e-7:
            return found
        return self._stiffen(problem, found)

    def _solve(self, problem: Problem, first: Array) -> Solution:
        found = solve(problem, first)
        self.passes += found.passes
        return found

    def _stiffen(self, problem: Problem, found: Solution) -> Solution:
        """Choose the slack tanks about the last point, then solve with that choice."""
        tried: list[Solution] = []
        choices: list[bytes] = []
        for _ in range(_CHOICES):
            held = Held(problem.scales, found.unknowns, problem.turning)
            low, high = problem.low.copy(), problem.high.copy()
            low[-3:] = np.maximum(low, found.unknowns - _POSE_REACH)[-3:]
            high[-3:] = np.minimum(high, found.unknowns + _POSE_REACH)[-3:]
            chosen = one_pass(problem, held, low, high) or found
            self.passes += 1
            charged = slack(chosen.fills)
            pinned = np.append(~charged & problem.scales.ship.free, [False] * 3)
            ends = np.where(pinned, np.rint(chosen.unknowns), np.nan)
            if ends.tobytes() in choices:
                break
            choices.append(ends.tobytes())
            fixed = replace(_pinned(problem, ends), charged=charged.astype(float))
            found = self._solve(fixed, chosen.unknowns)
            gains = all(_gains(found, earlier) for earlier in tried)
            tried.append(found)
            foreseen = found.feasible and found.cost <= (1 + _GAIN) * chosen.cost
            if not gains or (foreseen and not problem.turning):
                break
        return min(tried, key=lambda solution: solution.rank)

    def _press_up(self, problem: Problem, found: Solution) -> Solution:
        """Fill or empty one slack tank after another, while that leaves less free surface."""

        def areas(solution: Solution) -> Array:
            return Held(problem.scales, solution.unknowns).contents[:, c.AREA]

        def moves(solution: Solution) -> list[tuple[int, float]]:
            """The one to try first comes last: the widest tank, to its nearer end."""
            return [
                (k, end)
                for k in np.argsort(areas(solution), kind="stable")
                if slack(solution.fills)[k]
                for end in sorted((0.0, 1.0), key=lambda end: -abs(end - solution.fills[k]))
                if problem.low[k] <= end <= problem.high[k]
            ]

        left = moves(found)
        for _ in range(_MOST_TRIALS):
            if not left:
                break
            tank, end = left.pop()
            ends = np.full(len(problem.low), np.nan)
            ends[tank] = end
            narrower = _pinned(problem, ends)
            trial = self._solve(narrower, found.unknowns)
            if trial.feasible and areas(trial).sum() < 0.999 * areas(found).sum():
                problem, found, left = narrower, trial, moves(trial)
        return found


def _gains(new: Solution, old: Solution) -> bool:
    if old.feasible:
        return new.feasible and new.cost < (1 - _GAIN) * old.cost
    return new.violation < (1 - _GAIN) * old.violation


def _pinned(problem: Problem, values: Array) -> Problem:
    """With each unknown held at its value, where that is a number."""
    values, loose = np.clip(values, problem.low, problem.high), np.isnan(values)
    low, high = (np.where(loose, bound, values) for bound in (problem.low, problem.high))
    return replace(problem, low=low, high=high)
