"""The default search: differential evolution finds good layouts, and SLSQP refines them.

Both are scipy's. The best layouts lie on their limits, where evolution alone is slow.
"""

from __future__ import annotations

import warnings

import numpy as np
from scipy.optimize import differential_evolution, minimize

from seahold.core.signals import Array
from seahold.mooring.problem import RESERVE, Problem, Score

_EVOLUTION_SHARE = 0.15
_MEMBERS = 24
_DIFFERENCE = 1e-6
_ROUNDED_M = 1e-3  # An offset has a corner at zero, which is rounded over this distance.
_NO_OFFSET_M = 1e-3
_SAME = 1e-3
_AGREEING = 3


def search(problem: Problem, random: np.random.Generator, start: Array | None) -> None:
    """Ends when several refinements reach the same best offset, or with `Spent`."""
    size = len(problem.free)
    members = random.random((_MEMBERS, size))
    members[0] = problem.scaled(problem.layout.middle)
    if start is not None:
        members[1] = problem.scaled(start)
    found = differential_evolution(
        lambda scaled: problem.score(scaled).merit,
        [(0.0, 1.0)] * size,
        maxiter=int(_EVOLUTION_SHARE * problem.left / _MEMBERS),
        init=members,
        seed=random,
        polish=False,
        tol=0.0,
    )
    reached: list[float] = []
    while True:
        # The first start is the best, and later ones stray from it.
        stray = random.normal(0.0, 0.1 if reached else 0.0, size)
        reached.append(_Refinement(problem).run(np.clip(found.x + stray, 0.0, 1.0)))
        best = problem.best
        if best and not best.excess:
            found.x = problem.scaled(best.values)
            agreeing = sum(merit <= best.merit * (1 + _SAME) for merit in reached)
            if best.offset < _NO_OFFSET_M or agreeing >= _AGREEING:
                return


class _Unbalanced(Exception):
    """Ends a run of SLSQP that has reached a layout with no equilibrium."""


class _Refinement:
    """Shares each evaluation between the objective and the limits, and starts it from the last."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._last: Score | None = None
        self._at = self._sloped_at = self._figures = self._slopes = np.zeros(0)
        self._merit = np.inf

    def run(self, start: Array) -> float:
        """The least merit that was reached."""
        limits = {
            "type": "ineq",
            "fun": lambda x: self._value(x)[1:],
            "jac": lambda x: self._slope(x)[1:],
        }
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Values in x were outside bounds")
                minimize(
                    lambda x: self._value(x)[0],
                    start,
                    jac=lambda x: self._slope(x)[0].copy(),
                    method="SLSQP",
                    bounds=[(0.0, 1.0)] * len(start),
                    constraints=limits,
                    options={"maxiter": 100, "ftol": 1e-8},
                )
        except _Unbalanced:
            pass
        return self._merit

    def _figures_of(self, score: Score) -> Array:
        """The objective, and then the margins."""
        if not score.states.balanced:
            raise _Unbalanced
        offset = np.hypot(score.states.offsets[0], _ROUNDED_M).sum()
        depth = self._problem.layout.case.depth_m
        return np.append(offset / depth, score.margins - 2 * RESERVE)

    def _value(self, scaled: Array) -> Array:
        if not np.array_equal(scaled, self._at):
            near = self._last.states if self._last else None
            self._last = self._problem.score(scaled.clip(0.0, 1.0), near)
            self._at, self._figures = scaled.copy(), self._figures_of(self._last)
            self._merit = min(self._merit, self._last.merit)
        return self._figures

    def _slope(self, scaled: Array) -> Array:
        if not np.array_equal(scaled, self._sloped_at):
            here, inside = self._value(scaled), scaled.clip(0.0, 1.0)
            assert self._last is not None
            near, only = self._last.states, self._last.deciding
            steps = np.where(inside > 0.5, -_DIFFERENCE, _DIFFERENCE)
            probes = (self._problem.probe(inside + step, near, only) for step in np.diag(steps))
            moved = np.array([self._figures_of(probe) for probe in probes])
            self._slopes, self._sloped_at = (moved - here).T / steps, scaled.copy()
        return self._slopes
