"""One layout under all its loads, against all its limits."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from seahold.core.signals import Array
from seahold.formats.moorings.case import Case
from seahold.mooring.layout import Layout
from seahold.mooring.limits import Measure
from seahold.mooring.loads import Loads
from seahold.mooring.problem import Problem
from seahold.mooring.survey import States


@dataclass(frozen=True)
class Check:
    """One limit beside the worst figure found for it, and where that arises."""

    key: str
    limit: float
    worst: float
    ok: bool
    where: str


@dataclass(frozen=True)
class Assessment:
    """A layout's equilibria and checks, from which follows whether it is feasible."""

    problem: Problem
    states: States
    checks: list[Check]
    problems: list[str]
    """What is wrong besides the checks."""

    @property
    def feasible(self) -> bool:
        return not self.problems and all(check.ok for check in self.checks)

    @property
    def utilisation(self) -> Array:
        return self.problem.gauge.utilisation(self.states)

    def summary(self) -> dict[str, Any]:
        problem, offsets = self.problem, self.states.offsets[0].tolist()
        layout, known = problem.layout, self.states.balanced
        values = layout.middle.tolist()
        anchors = [
            {
                "name": line.name,
                "x_m": at[0],
                "y_m": at[1],
                "fairlead_x_m": top[0],
                "fairlead_y_m": top[1],
                "distance_m": values[start],
                "bearing_deg": values[start + 1] % 360,
                "lengths_m": values[start + 2 : start + 2 + len(line.segments)],
            }
            for line, start, at, top in zip(
                layout.lines,
                layout.starts,
                layout.anchors(layout.middle).tolist(),
                layout.fairleads.tolist(),
                strict=True,
            )
        ]
        loads = zip(problem.loads.names, problem.loads.forces.tolist(), strict=True)
        return {
            "feasible": self.feasible,
            "offsets_m": offsets if known else None,
            "offset_sum_m": sum(offsets) if known else None,
            "loads": [{"name": name, "load": force} for name, force in loads],
            "anchors": anchors,
            "checks": [vars(check) for check in self.checks],
            "problems": self.problems,
        }


def assess(case: Case, loads: Loads) -> Assessment:
    """A range counts as its middle."""
    problem = Problem(Layout(case), loads)
    values = problem.layout.middle
    states = problem.states(values)
    legs, lines = [leg.name for leg in problem.statics.legs], problem.layout.lines
    names = {
        "broken": [f"{name} broken" for name in legs],
        "load": [f"load {name}" for name in loads.names],
        "leg": [f"line {name}" for name in legs],
        "line": [f"line {line.name}" for line in lines],
        "neighbour": [f"line {line.name}" for line in lines],
        "zone": [zone.name for zone in case.limits.keep_out],
    }
    if not states.balanced:
        condition, load = states.last
        damage = f", with {names['broken'][condition - 1]}" if condition else ""
        return Assessment(
            problem, states, [], [f"No equilibrium under {names['load'][load]}{damage}."]
        )
    checks = [_check(measure, names) for measure in problem.gauge.measures(values, states)]
    return Assessment(problem, states, checks, [])


def _check(measure: Measure, names: dict[str, list[str]]) -> Check:
    at = np.unravel_index(measure.margins.argmin(), measure.margins.shape)
    where = [names[axis][index] for axis, index in zip(measure.axes, at, strict=True)]
    limit = np.broadcast_to(measure.limit, measure.margins.shape)[at]
    ok = bool(measure.margins[at] >= -1e-12)
    return Check(measure.key, float(limit), float(measure.figures[at]), ok, ", ".join(where[::-1]))
