"""Finds the layout of least summed offset within a case's limits."""

from __future__ import annotations

import contextlib
import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from seahold.core.signals import Array
from seahold.formats.moorings.case import Case
from seahold.mooring import genetic, hybrid
from seahold.mooring.assessment import Assessment, assess
from seahold.mooring.layout import Layout
from seahold.mooring.loads import Loads
from seahold.mooring.problem import Problem, Score, Spent, Tally

METHODS = {"hybrid": hybrid.search, "genetic": genetic.search}

_DECIMALS = 5
_OUT_OF_RANGE = "An anchor is outside its range of distance or bearing."


@dataclass(frozen=True)
class Design:
    """The best layout that a search found, and how the search went."""

    case: Case
    """With the best values in place of its ranges."""
    assessment: Assessment
    """Of that case, solved afresh."""
    method: str
    seed: int
    tally: Tally
    by_count: list[tuple[int, float, bool]]
    """For each number of lines tried: the summed offset, and whether it is within limits."""

    def summary(self) -> dict[str, Any]:
        return {
            "method": self.method,
            "seed": self.seed,
            "evaluations": self.tally.evaluations,
            "not_converged": self.tally.failures,
            **self.assessment.summary(),
            "line_counts": [
                {
                    "lines": count,
                    "offset_sum_m": total if total < math.inf else None,
                    "feasible": ok,
                }
                for count, total, ok in self.by_count
            ],
        }


def optimize(
    case: Case,
    loads: Loads,
    method: str = "hybrid",
    seed: int = 0,
    progress: Callable[[float, str], None] | None = None,
) -> Design:
    """It starts with the most lines allowed, and takes away the least useful one at a time."""
    random, tally = np.random.default_rng(seed), Tally()
    found: list[tuple[Layout, Score]] = []
    rounds = 1 + sum(line.count[1] - line.count[0] for line in case.lines)
    step: tuple[Layout, Array | None] | None = Layout(case), None

    def report() -> None:
        if progress and problem.best:
            words = "outside limits" if problem.best.excess else f"{problem.best.offset:.2f} m"
            progress((len(found) + 1 - problem.left / case.search.evaluations) / rounds, words)

    tally.report = report
    while step:
        problem = Problem(step[0], loads, tally)
        if len(problem.free):
            with contextlib.suppress(Spent):
                METHODS[method](problem, random, step[1])
        best = problem.best or problem.score(np.zeros(0))
        found.append((problem.layout, best))
        step = _one_fewer(problem, best)

    def rank(entry: tuple[Layout, Score]) -> tuple[bool, float]:
        cost = 0.0 if entry[1].excess else case.search.line_cost_m * len(entry[0].lines)
        return entry[1].excess > 0, entry[1].merit + cost

    layout, best = min(found, key=rank)
    fixed = layout.fixed(
        np.where(layout.high > layout.low, best.values.round(_DECIMALS), layout.low)
    )
    assessment = assess(fixed, loads)
    if best.excess and not ((best.values >= layout.low) & (best.values <= layout.high)).all():
        assessment = dataclasses.replace(assessment, problems=[*assessment.problems, _OUT_OF_RANGE])
    by_count = [(len(each.lines), score.offset, not score.excess) for each, score in found]
    return Design(fixed, assessment, method, seed, tally, by_count)


def _one_fewer(problem: Problem, best: Score) -> tuple[Layout, Array] | None:
    """The layout without the line that is missed least, and the values of the lines left."""
    layout, options = problem.layout, []
    groups = np.repeat(np.arange(len(layout.counts)), layout.counts)
    for group, start, line in zip(groups, layout.starts, layout.lines, strict=True):
        if layout.counts[group] > line.count[0] and len(layout.lines) > 1:
            counts = [count - (index == group) for index, count in enumerate(layout.counts)]
            fewer = Problem(Layout(layout.case, counts), problem.loads)
            values = np.delete(best.values, range(start, start + 2 + len(line.segments)))
            values = values.clip(fewer.layout.low, fewer.layout.high)
            options.append((fewer.score(fewer.scaled(values)).merit, fewer.layout, values))
            problem.tally.evaluations += 1
            problem.tally.failures += fewer.tally.failures
    return min(options, key=lambda option: option[0])[1:] if options else None
