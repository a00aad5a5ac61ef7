"""A case worked through: the plan, its pump operations, its stability, and all that as JSON."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from seahold.ballast import clipping as c
from seahold.ballast.floating import Afloat
from seahold.ballast.hydrostatics import Attitude
from seahold.ballast.loading import Loading
from seahold.ballast.objectives import spreads
from seahold.ballast.planner import Plan, plan
from seahold.ballast.sequence import LIMITED, Operation, Passage, pump
from seahold.ballast.ship import slack
from seahold.ballast.stability import Stability, stability
from seahold.ballast.strength import Girder
from seahold.core.signals import Array


@dataclass(frozen=True)
class Outcome:
    """All that `seahold ballast` finds for one case, for the summary and the report."""

    loading: Loading
    target: Attitude
    plan: Plan
    passage: Passage
    stability: Stability

    @cached_property
    def summary(self) -> dict[str, Any]:
        ship, before, end = self.loading.ship, self.loading.fills, self.plan.afloat
        start = self.passage.checks[0].state
        worst = np.array([check.values for check in self.passage.checks])
        extremes = np.nanmax(worst, axis=0)
        extremes[LIMITED.index("gm_min_m")] = np.nanmin(worst[:, LIMITED.index("gm_min_m")])
        tanks = tank_figures(end)
        masses = before * ship.capacities if start is None else _liquids(start)[:, 0]
        for index, tank in enumerate(tanks):
            tank["mass_before_t"] = float(masses[index])
            tank["fill_before"] = float(masses[index] / ship.capacities[index])
        spread, step = spreads(ship, end.fills)
        return {
            "name": self.loading.case.name,
            "objective": self.loading.case.objective,
            "converged": not self.plan.stopped_by,
            "stopped_by": self.plan.stopped_by,
            "within_limits": self.plan.within_limits,
            "target": self.target.figures(),
            **condition_figures(end),
            "moved_t": float(np.abs(end.fills - before) @ ship.capacities),
            "pumping_time_s": self.passage.duration,
            "fill_spread": spread,
            "neighbour_fill_spread": step,
            "passes": self.plan.passes,
            "start": start and condition_figures(start),
            "tanks": tanks,
            "operations": [self._operation(each) for each in self.passage.operations],
            "on_the_way": {
                **dict(zip(LIMITED, extremes.tolist(), strict=True)),
                "breaches": self.passage.breaches,
            },
            **self.stability.figures(),
            "notices": self.loading.file.notices,
        }

    def _operation(self, operation: Operation) -> dict[str, Any]:
        tanks = self.loading.ship.tanks
        source, sink = (None if k is None else tanks[k] for k in (operation.source, operation.sink))
        tank, end = source or sink, operation.start + operation.duration
        assert tank is not None
        after = min(self.passage.checks, key=lambda check: abs(check.t - end)).state
        reached = dict.fromkeys(("draft_m", "heel_deg", "trim_deg", "gm_m"))
        return {
            "start_s": operation.start,
            "end_s": end,
            "from": source and source.name,
            "to": sink and sink.name,
            "liquid": tank.liquid,
            "mass_t": operation.volume * tank.density,
            "volume_m3": operation.volume,
            "rate_m3ph": 3600 * operation.volume / operation.duration,
            **({**after.attitude.figures(), "gm_m": after.gm} if after else reached),
        }


def work_through(
    loading: Loading, show: Callable[[float, str], None] = lambda fraction, words: None
) -> Outcome:
    case, ship, fills = loading.case, loading.ship, loading.fills
    loading.require_weights()
    if not case.tanks:
        raise loading.file.error("there are no tanks to plan", ("tanks",))
    target = loading.target()
    points = sum(weight.mass for weight in ship.weights if weight.aboard and not weight.length)
    limited = case.limits.shear_max_t or case.limits.bending_max_tm
    if (limited or case.objective in ("shear", "bending")) and points > ship.dry_mass / 2:
        loading.file.notices.append(
            "Most of the weight has no length_m, so shear and bending take it as point loads."
        )
    show(0.05, "planning")
    found = plan(ship, fills, target, case.objective, case.limits, case.pumps.together)
    ship.hull.require_tight(found.afloat.axes[2], found.afloat.level)
    show(0.6, "ordering the pumps")
    passage = pump(ship, fills, found.afloat, case.on_the_way, case.pumps.together)
    if start := passage.checks[0].state:
        ship.hull.require_tight(start.axes[2], start.level)
    show(0.9, "stability")
    curves = stability(ship, found.afloat.fills)
    loading.file.notices += curves.notices()
    return Outcome(loading, target, found, passage, curves)


def condition_figures(state: Afloat) -> dict[str, Any]:
    shear, bending = np.abs(Girder(state.ship).afloat(state)).max(axis=1).tolist()
    return {
        **state.attitude.figures(),
        "displacement_t": state.mass,
        "gravity_centre_m": (state.gravity @ state.axes).tolist(),
        "gm_m": state.gm,
        "gm_solid_m": state.gm + state.free_surface_correction,
        "gm_longitudinal_m": state.gm_longitudinal,
        "slack_tanks": int(slack(state.fills).sum()),
        "free_surface_m2": state.free_surface,
        "shear_max_t": shear,
        "bending_max_tm": bending,
    }


def _liquids(state: Afloat) -> Array:
    """Each tank's mass and its moments. A damaged tank holds the sea up to the waterline."""
    sums = state.contents.copy()
    for index, tank in enumerate(state.ship.tanks):
        if tank.state == "damaged":
            sums[index] = tank.solid.cut(state.axes, state.level)
    return sums[:, c.VOLUME : c.Z + 1] * state.ship.densities[:, None]


def tank_figures(state: Afloat) -> list[dict[str, Any]]:
    """Centres are the liquid's, in the hull's frame. An empty tank gives its own."""
    ship, figures = state.ship, []
    for index, (mass, *moment) in enumerate(_liquids(state).tolist()):
        tank, capacity = ship.tanks[index], float(ship.capacities[index])
        centre = np.array(moment) @ state.axes / mass if mass > 0 else ship.centres[index]
        fill = mass / capacity if tank.state == "damaged" else float(state.fills[index])
        figures.append(
            {
                "name": tank.name,
                "liquid": tank.liquid,
                "state": tank.state,
                "capacity_t": capacity,
                "mass_t": fill * capacity,
                "fill": fill,
                "centre_m": centre.tolist(),
            }
        )
    return figures
