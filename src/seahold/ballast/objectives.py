"""What a plan is chosen for, as the cost of a linear programme."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from seahold.ballast.clipping import Indices
from seahold.ballast.linear import Held
from seahold.ballast.program import Program
from seahold.ballast.ship import SEA, Ship
from seahold.core.signals import Array

TIE = 1e-4
"""The weight of the liquid moved, which decides between plans that are otherwise as good."""


@dataclass(frozen=True)
class Unknowns:
    """Their numbers in the programme."""

    every: Indices
    gained: Indices
    lost: Indices

    @property
    def fills(self) -> Indices:
        return self.every[:-3]


def least_transfer(program: Program, u: Unknowns, held: Held, weight: float) -> None:
    shares = weight * held.ship.capacities / held.scales.mass
    program.cost[u.gained] += shares
    program.cost[u.lost] += shares


def least_time(program: Program, u: Unknowns, ship: Ship, together: bool) -> None:
    """Pumps that run together take the longest of their times, and in turn the sum of them."""
    paces = np.array([1 / tank.rate for tank in ship.tanks])
    paces /= (paces * ship.volumes)[ship.free].mean()
    times = paces * ship.volumes
    if together:
        longest = program.variables(1)
        program.cost[longest] = 1
        program.require((times, u.gained), (times, u.lost), (-np.ones(len(times)), longest), high=0)
        return
    for liquid, tanks in ship.liquids.items():
        if liquid == SEA:
            program.cost[u.gained[tanks]] += times[tanks] / len(times)
            program.cost[u.lost[tanks]] += times[tanks] / len(times)
            continue
        # A transfer runs at the slower of its two pumps. With slow paired to slow, each step
        # down in pace is paid on what leaves or enters the tanks that slow, whichever is more.
        steps = np.unique(paces[tanks])
        paid = program.variables(len(steps))
        program.cost[paid] = 1 / len(times)
        charges = np.outer(np.diff(steps, prepend=0), ship.volumes[tanks])
        charges *= paces[tanks] >= steps[:, None]
        for side in (u.gained, u.lost):
            program.require((charges, side[tanks]), (-1, paid), high=0)


def lowest_liquid(program: Program, u: Unknowns, held: Held) -> None:
    """A cost that is linear in the fills, so that few tanks are left between their limits."""
    ship = held.ship
    heights = (ship.centres[:, 2] - ship.hull.bounds[0, 2]) / ship.hull.size[2]
    program.cost[u.fills] += heights * ship.capacities / held.scales.mass


def most_even(program: Program, u: Unknowns, ship: Ship) -> None:
    """The spread of fill among all tanks of a liquid, and after that among neighbours."""
    spread, step = program.variables(1), program.variables(1)
    program.cost[spread], program.cost[step] = 100, 0.1
    for tanks in ship.liquids.values():
        floor, ones = program.variables(1), np.ones(len(tanks))
        program.require((1, u.fills[tanks]), (-ones, floor), low=0)
        program.require((1, u.fills[tanks]), (-ones, floor), (-ones, spread), high=0)
    one, other = u.fills[neighbours(ship)].T
    for sign in (1, -1):
        program.require((sign, one), (-sign, other), (-np.ones(len(one)), step), high=0)


def neighbours(ship: Ship) -> Indices:
    """Pairs of free tanks of one liquid that face each other, within a tenth of their size."""
    pairs = [np.zeros((0, 2), np.int64)]
    for tanks in ship.liquids.values():
        low, high = np.stack([ship.tanks[k].solid.bounds for k in tanks], axis=1)
        gaps = np.maximum(low[:, None], low) - np.minimum(high[:, None], high)
        gaps /= np.minimum((high - low)[:, None], high - low)
        near = (gaps.max(axis=2) <= 0.1) & ((gaps < -1e-6).sum(axis=2) >= 2)
        pairs.append(tanks[np.argwhere(np.triu(near, 1))])
    return np.concatenate(pairs)


def spreads(ship: Ship, fills: Array) -> tuple[float, float]:
    """The two tolerances of even filling that `fills` keep to."""
    overall = max((np.ptp(fills[tanks]) for tanks in ship.liquids.values()), default=0.0)
    return float(overall), float(np.abs(np.diff(fills[neighbours(ship)])).max(initial=0.0))
