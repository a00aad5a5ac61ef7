"""Plans the tanks for a target attitude, and verifies the plan by floating the vessel with it."""

from __future__ import annotations

import contextlib
import math
from dataclasses import dataclass, replace

import numpy as np

from seahold.ballast import clipping as c
from seahold.ballast.case import Limits, Objective
from seahold.ballast.floating import Afloat, Lost, incline, settle
from seahold.ballast.hydrostatics import Attitude
from seahold.ballast.linear import Held, Scales
from seahold.ballast.search import Search
from seahold.ballast.ship import SEA, Ship
from seahold.ballast.slp import Problem, Solution
from seahold.ballast.wording import number
from seahold.core.errors import SeaholdError
from seahold.core.signals import Array
from seahold.formats.text import listed

DRAFT_TOLERANCE_M = 1e-3
ANGLE_TOLERANCE = math.radians(0.01)


@dataclass(frozen=True)
class Plan:
    """The planned fills as the vessel floats with them, and what kept it from its target."""

    afloat: Afloat
    """Floating freely with the planned fills: at the target, or as near as it can be brought."""
    stopped_by: dict[str, str]
    """Each limit that keeps it from the target, with a sentence on it. Empty if it gets there."""
    passes: int
    within_limits: bool = True
    """False if no attitude was found at which the limits hold."""


def plan(
    ship: Ship,
    fills: Array,
    target: Attitude,
    objective: Objective = "transfer",
    limits: Limits | None = None,
    together: bool = False,
) -> Plan:
    """`together` is whether the pumps all run at once, which matters for the least time."""
    limits = limits or Limits()
    displaced = ship.density * ship.buoyant.cut(*target.plane())[c.VOLUME]
    scales = Scales(ship, max(displaced, ship.dry_mass))
    start = scales.unknowns(fills, target)
    low, high = start.copy(), start.copy()
    for k in np.flatnonzero(ship.free).tolist():
        low[k], high[k] = ship.tanks[k].least, ship.tanks[k].most
    _check_liquids(ship, fills, low, high)
    strength = (limits.shear_max_t, limits.bending_max_tm)
    problem = Problem(scales, start, low, high, objective, together, strength, limits.gm_min_m)
    search = Search()
    if not ship.hull.is_cut_by(*target.plane()):
        span = "z = {:.5g} to {:.5g} m".format(*ship.hull.bounds[:, 2])
        stopped_by = {"hull": f"the waterline would miss it: it spans {span}"}
        closest = Solution(start, math.inf, math.inf)
    elif (found := search.best(problem, start)).feasible:
        # From upright, so that nothing of the target or of the linear model enters.
        state = settle(ship, found.fills)
        if _reaches(state.attitude, target):
            return Plan(state, {}, search.passes)
        stopped_by = {"stability": "it balances at the target, but comes to rest elsewhere"}
        return Plan(state, stopped_by, search.passes, within_limits=False)
    else:
        stopped_by, closest = _diagnose(search, problem)
    nearest = _nearest(search, problem, closest)
    try:
        state = settle(ship, (nearest if nearest.feasible else closest).fills)
    except Lost as fate:
        causes = " ".join(f"Stopped by {key}: {cause}." for key, cause in stopped_by.items())
        raise Lost(f"with the best plan that was found, {fate}. {causes}") from None
    if nearest.feasible and _reaches(state.attitude, target):
        stopped_by = {}
    return Plan(state, stopped_by, search.passes, nearest.feasible)


def _reaches(attitude: Attitude, target: Attitude) -> bool:
    turned = max(abs(attitude.heel - target.heel), abs(attitude.trim - target.trim))
    return abs(attitude.draft - target.draft) <= DRAFT_TOLERANCE_M and turned <= ANGLE_TOLERANCE


def _check_liquids(ship: Ship, fills: Array, low: Array, high: Array) -> None:
    for liquid, tanks in ship.liquids.items():
        least, now, most = (float(ship.capacities[tanks] @ f[tanks]) for f in (low, fills, high))
        if liquid != SEA and not least * (1 - 1e-12) <= now <= most * (1 + 1e-12):
            raise SeaholdError(
                f"no plan keeps the {number(now)} t of {liquid}: min_fill and max_fill let its "
                f"free tanks hold {number(least)} to {number(most)} t"
            )


def _diagnose(search: Search, problem: Problem) -> tuple[dict[str, str], Solution]:
    """Tries the tanks alone, then each limit alone. Also gives a plan that comes close."""
    scales = problem.scales
    bare = replace(problem, objective="transfer", strength=(None, None), gm=None)
    closest = search.best(bare, problem.start)
    if not closest.feasible:
        return {"tanks": _tank_shortfall(bare, closest)}, closest
    causes, given = {}, ["limits.gm_min_m"]
    found = search.best(replace(bare, gm=problem.gm), closest.unknowns)
    if not found.feasible:
        target = scales.attitude(problem.start)
        state = incline(scales.ship, found.fills, target.heel, target.trim, None)
        gm = min(state.gm, state.gm_longitudinal)
        causes[given[0]] = f"the greatest GM that was found at the target is {gm:.3f} m"
        closest = found
    for kind, (key, unit) in enumerate((("shear_max_t", "t"), ("bending_max_tm", "t·m"))):
        if (limit := problem.strength[kind]) is None:
            continue
        given.append(f"limits.{key}")
        alone = (None, limit) if kind else (limit, None)
        found = search.best(replace(bare, strength=alone), closest.unknowns)
        if not found.feasible:
            least = np.abs(Held(scales, found.unknowns).loads[kind]).max() * scales.strength[kind]
            name = key.partition("_")[0]
            causes[given[-1]] = f"the least {name} at the target is {number(least)} {unit}"
            closest = found
    together = "it can be met alone, but no plan was found that also meets the others"
    return causes or dict.fromkeys(given, together), closest


def _tank_shortfall(problem: Problem, closest: Solution) -> str:
    scales, ship = problem.scales, problem.scales.ship
    weight, trim, heel = Held(scales, closest.unknowns).imbalance * scales.mass
    sea = ship.liquids.get(SEA, np.zeros(0, np.int64))
    needed = float(ship.capacities[sea] @ closest.fills[sea] - weight)
    least, most = (float(ship.capacities[sea] @ f[sea]) for f in (problem.low, problem.high))
    if needed < least - 1e-7 * scales.mass:
        cause = f"with all the ballast out that may go, it is {number(least - needed)} t too heavy"
    elif needed > most + 1e-7 * scales.mass:
        cause = f"with all the ballast in that fits, it is {number(needed - most)} t too light"
    else:
        lacks = [
            f"{number(abs(moment) * scales.size)} t·m to put {ends[int(moment > 0)]} down"
            for moment, ends in ((heel, ("port", "starboard")), (trim, ("the bow", "the stern")))
            if abs(moment) > 1e-8 * scales.mass
        ]
        cause = f"within their limits the tanks lack {' and '.join(lacks) or 'the weight'}"
    fixed = [tank.name for tank in ship.tanks if tank.state != "free"]
    return cause + f" (not pumped: {listed(fixed)})" * bool(fixed)


def _nearest(search: Search, problem: Problem, closest: Solution) -> Solution:
    """The attitude joins the unknowns. Nearness is how far the waterline moves at side and end."""
    scales, ship = problem.scales, problem.scales.ship
    keel, top = ship.hull.bounds[:, 2]
    margin, tilt = 1e-3 * (top - keel), math.radians(45)
    low = scales.unknowns(problem.low[:-3], Attitude(keel + margin, -tilt, -tilt))
    high = scales.unknowns(problem.high[:-3], Attitude(top - margin, tilt, tilt))
    first = closest.unknowns
    with contextlib.suppress(Lost):
        first = scales.unknowns(closest.fills, settle(ship, closest.fills).attitude)
    nearest = search.best(replace(problem, low=low, high=high), first)
    if not nearest.feasible:
        return nearest
    # Several fillings may give that attitude, and the objective chooses among them.
    start, low, high = (
        np.append(values[:-3], nearest.unknowns[-3:])
        for values in (problem.start, problem.low, problem.high)
    )
    chosen = search.best(replace(problem, start=start, low=low, high=high), nearest.unknowns)
    return chosen if chosen.feasible else nearest
