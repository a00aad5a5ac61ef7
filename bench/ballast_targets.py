"""Plans for seeded targets that are known to be feasible, and how near each one floats.

    python bench/ballast_targets.py [COUNT]

A target is where a vessel floats with a random filling, which the planner never sees. Three
vessels in four have tanks that are not boxes. The objectives take turns.
"""

from __future__ import annotations

import functools
import math
import sys
from dataclasses import replace
from typing import get_args

import numpy as np
from scipy.spatial import ConvexHull

from seahold.ballast import solids
from seahold.ballast.case import Objective
from seahold.ballast.floating import Lost, settle
from seahold.ballast.loading import load_case
from seahold.ballast.planner import plan
from seahold.ballast.repair import repaired
from seahold.ballast.ship import SEA, Ship, Tank, Weight

Row = tuple[str, str, str, str]
OBJECTIVES = get_args(Objective)
VESSELS = ("semisub", "round semisub", "tanker with hoppers", "model")


def convex(points):
    return repaired(points[ConvexHull(points).simplices], "points", [])


def reshaped(tank, kind, random):
    """A cylinder on one of three axes, a wedge or a random polyhedron, within the tank's bounds."""
    low, high = tank.solid.bounds
    if kind < 3:
        return replace(tank, solid=solids.cylinder(low, high, kind))
    wedge = [(x, y, z) for x in (0, 1) for y, z in ((0.5, 0), (0, 1), (1, 1))]
    corners = np.array(wedge) if kind == 3 else random.random((30, 3))
    return replace(tank, solid=convex(low + corners * (high - low)))


@functools.cache
def vessel(name):
    random = np.random.default_rng(0)
    if name == "model":
        # 2 m long, with a raked and flared hull and tanks of a few litres.
        corners = [(x * s, y * s, z) for x in (-1, 1) for y in (-0.35, 0.35) for s, z in
                   ((0.8, 0), (1, 0.3))]  # fmt: skip
        places = [(x, y) for x in (-0.75, -0.35, 0.05, 0.45) for y in (-0.25, 0.02)]
        boxes = [solids.box((x, y, 0.01), (x + 0.3, y + 0.23, 0.2)) for x, y in places]
        tanks = [reshaped(Tank(f"t{k}", box), k % 5, random) for k, box in enumerate(boxes)]
        tanks[2:5] = [replace(tank, liquid="fuel", density=0.84) for tank in tanks[2:5]]
        return Ship(convex(np.array(corners)), [Weight(0.1, (0, 0, 0.12), 1.6)], tanks)
    ship = load_case("tanker" if "tanker" in name else "semisub").ship
    if name == "round semisub":
        tanks = [reshaped(t, k % 5, random) if k % 2 else t for k, t in enumerate(ship.tanks)]
        return replace(ship, tanks=tanks, weights=[Weight(33_000, (-1, 1, 23), 81)])
    if name == "semisub":
        return replace(ship, weights=[Weight(33_000, (-1, 1, 23), 81)])
    tanks = [reshaped(t, 3 + k % 2, random) if k % 3 else t for k, t in enumerate(ship.tanks)]
    return replace(ship, tanks=tanks)


def task(seed):
    """A ship with locked, limited and damaged tanks and an outside moment; its fills; a target."""
    random = np.random.default_rng(seed)
    base = vessel(VESSELS[seed // len(OBJECTIVES) % len(VESSELS)])
    while True:
        tanks = []
        for tank in base.tanks:
            state = random.choice(["free", "locked", "damaged"], p=[0.88, 0.1, 0.02])
            least, most = (0.1, 0.9) if random.random() < 0.2 else (0.0, 1.0)
            state = "free" if state == "damaged" and tank.liquid != SEA else state
            tanks.append(replace(tank, state=state, least=least, most=most))
        couple = tuple(random.normal(0, 1e-3 * base.dry_mass * base.hull.size[1], 2))
        ship = replace(base, tanks=tanks, couple=couple)
        low, high = np.transpose([(tank.least, tank.most) for tank in tanks])
        start, hidden = np.clip(random.uniform(-0.2, 1.2, (2, len(tanks))), low, high)
        start[[tank.state == "damaged" for tank in tanks]] = 0
        hidden[~ship.free] = start[~ship.free]
        for liquid, group in ship.liquids.items():
            if liquid != SEA:
                excess = ship.capacities[group] @ (hidden - start)[group]
                room = ((low if excess > 0 else high) - hidden)[group]
                hidden[group] -= room * excess / ((ship.capacities[group] @ room) or 1.0)
        try:
            state = settle(ship, hidden)
        except Lost:
            continue
        tilt = math.degrees(max(abs(state.heel), abs(state.trim)))
        if tilt < 12 and min(state.gm, state.gm_longitudinal) > 0.15:
            return ship, start, state.attitude


def misses(seed):
    """Of draft in m, of angle in degrees, and the share of a liquid that was gained or lost."""
    ship, start, target = task(seed)
    fills = plan(ship, start, target, OBJECTIVES[seed % len(OBJECTIVES)]).afloat.fills
    reached = settle(ship, fills).attitude
    angle = max(abs(reached.heel - target.heel), abs(reached.trim - target.trim))
    kept = [group for liquid, group in ship.liquids.items() if liquid != SEA]
    lost = [ship.capacities[g] @ (fills - start)[g] / ship.capacities[g].sum() for g in kept]
    return abs(reached.draft - target.draft), math.degrees(angle), max(map(abs, lost), default=0)


def measure(count: int = 48) -> list[Row]:
    found = np.array([misses(seed) for seed in range(count)])
    good = (found <= (1e-3, 0.01, 1e-9)).all(axis=1).sum()
    worst = "{:.1e} m, {:.1e}°, {:.1e} of a liquid".format(*found.max(axis=0))
    return [(f"Ballast, worst of {count} targets", worst, "", f"{good} within 1 mm and 0.01°")]


if __name__ == "__main__":
    for row in measure(*map(int, sys.argv[1:2])):
        print("{:<34}{:<48}{}{}".format(*row))
