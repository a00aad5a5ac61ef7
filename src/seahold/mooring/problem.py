"""The layout problem: scores layouts, counts them, and remembers the best."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from seahold.core.signals import Array
from seahold.mooring.layout import Layout
from seahold.mooring.limits import Gauge, Measure
from seahold.mooring.loads import Loads
from seahold.mooring.statics import Statics
from seahold.mooring.survey import States, Survey

RESERVE = 5e-5
"""The margin that a layout keeps, so that it is still within its limits once it is rounded."""
_CLOSE = 0.1
_PENALTY_DEPTHS = 2.0
_UNBALANCED_DEPTHS = 1e6


class Spent(Exception):
    """No evaluation is left."""


@dataclass(frozen=True)
class Score:
    """How good one layout is: its offset, its margins, and the merit that a search minimises."""

    values: Array
    states: States
    offset: float
    """Summed over the loads."""
    measures: list[Measure]
    excess: float
    """Zero within all limits, and infinite without an equilibrium."""
    merit: float
    """The offset, with a penalty for the excess."""

    @property
    def rank(self) -> tuple[bool, float]:
        return self.excess > 0, self.merit

    @property
    def margins(self) -> Array:
        """With a line broken only the worst load's is given, or there would be too many."""
        parts = (
            m.margins.min(axis=1) if m.axes[0] == "broken" else m.margins for m in self.measures
        )
        return np.concatenate([np.ones(1), *(part.ravel() for part in parts)])

    @property
    def deciding(self) -> list[list[int]]:
        """The conditions and loads on which the offset, or a margin that is nearly gone, rests."""
        needed = np.zeros(self.states.motion.shape[:2], bool)
        needed[0] = True
        for margins in (m.margins for m in self.measures if m.axes[0] == "broken"):
            close = (margins == margins.min(axis=1, keepdims=True)) & (margins < _CLOSE)
            needed[1:] |= close.reshape(*close.shape[:2], -1).any(axis=2)
        return list(np.argwhere(needed).tolist())


@dataclass
class Tally:
    """The work of a whole search."""

    report: Callable[[], None] | None = None
    evaluations: int = 0
    failures: int = 0
    history: list[tuple[int, float, bool]] = field(default_factory=list)
    """At each improvement: the evaluations so far, the summed offset, and if it is in limits."""

    def count(self, balanced: bool) -> None:
        self.evaluations += 1
        self.failures += not balanced
        if self.report and self.evaluations % 20 == 0:
            self.report()


class Problem:
    """A search sees the layout's free values only, each scaled to run from 0 to 1."""

    def __init__(self, layout: Layout, loads: Loads, tally: Tally | None = None) -> None:
        self.layout, self.loads, self.tally = layout, loads, tally or Tally()
        self.statics = Statics(layout.system())
        self.gauge = Gauge(layout, self.statics)
        self.free = np.flatnonzero(layout.high > layout.low)
        self.left = layout.case.search.evaluations
        self.best: Score | None = None
        self._survey = Survey(self.statics, loads.forces, layout.case.limits.breaks_lines)
        self._low, self._span = layout.low[self.free], (layout.high - layout.low)[self.free]

    def scaled(self, values: Array) -> Array:
        return np.asarray((values[self.free] - self._low) / self._span)

    def states(
        self, values: Array, near: States | None = None, only: Sequence[Sequence[int]] = ()
    ) -> States:
        self.layout.apply(values, self.statics)
        states = self._survey.run(near, only)
        return states if states.balanced or near is None else self._survey.run()

    def score(self, scaled: Array, near: States | None = None) -> Score:
        """A value outside its range counts as a limit that is broken."""
        score = self.probe(scaled, near)
        if self.best is None or score.rank < self.best.rank:
            self.best = score
            if score.states.balanced:
                self.tally.history.append((self.tally.evaluations, score.offset, not score.excess))
        return score

    def probe(
        self, scaled: Array, near: States | None, only: Sequence[Sequence[int]] = ()
    ) -> Score:
        """As `score`, but it may solve `only` some states, and so is never kept as the best."""
        if self.left <= 0:
            raise Spent
        values, depth = self.layout.low.copy(), self.layout.case.depth_m
        values[self.free] = self._low + scaled * self._span
        states = self.states(values, near, only)
        self.left -= 1
        self.tally.count(states.balanced)
        if not states.balanced:
            return Score(values, states, math.inf, [], math.inf, _UNBALANCED_DEPTHS * depth)
        measures = list(self.gauge.measures(values, states))
        excess = float(np.maximum(np.abs(scaled - 0.5) - 0.5 - 1e-9, 0.0).sum())
        excess += sum(math.log1p(max(RESERVE - each.margins.min(), 0.0)) for each in measures)
        offset = float(states.offsets[0].sum())
        merit = offset + _PENALTY_DEPTHS * depth * excess
        return Score(values, states, offset, measures, excess, merit)
