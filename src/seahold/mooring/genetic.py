"""The genetic algorithm of Maffra and Pacheco, with their encoding and settings.

A chromosome is each anchor's x and y in binary, within a line's length of its fairlead. Any other
free value is a further gene. Layouts are ranked by the same merit as in the default search.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from seahold.core.signals import Array
from seahold.mooring.problem import Problem

POPULATION = 50
CROSSOVER = 0.6
MUTATION = 0.001
GENERATION_GAP = 0.95

Bits = NDArray[np.bool_]


def search(problem: Problem, random: np.random.Generator, start: Array | None) -> None:
    """Ends with `Spent`. It always begins at random, so `start` is not used."""
    length = len(problem.free) * problem.layout.case.search.bits

    def merits(members: Bits) -> Array:
        return np.array([problem.score(decode(problem, member)).merit for member in members])

    members = random.random((POPULATION, length)) < 0.5
    scores = merits(members)
    chances = np.arange(POPULATION, 0, -1) / (POPULATION * (POPULATION + 1) / 2)
    born = int(GENERATION_GAP * POPULATION)
    while True:
        order = np.argsort(scores, kind="stable")
        members, scores = members[order], scores[order]
        pairs = (born + 1) // 2
        mothers, fathers = members[random.choice(POPULATION, (2, pairs), p=chances)]
        cuts = np.where(random.random(pairs) < CROSSOVER, random.integers(1, length, pairs), length)
        head = np.arange(length) < cuts[:, None]
        children = np.vstack([np.where(head, mothers, fathers), np.where(head, fathers, mothers)])
        members[-born:] = children[:born] ^ (random.random((born, length)) < MUTATION)
        scores[-born:] = merits(members[-born:])


def decode(problem: Problem, chromosome: Bits) -> Array:
    """The scaled values that it stands for. An anchor may be outside its ranges."""
    layout, bits = problem.layout, problem.layout.case.search.bits
    genes = np.zeros(len(layout.low))
    genes[problem.free] = (
        chromosome.reshape(-1, bits) @ 2.0 ** np.arange(bits)[::-1] / (2**bits - 1)
    )
    values = layout.low + genes * (layout.high - layout.low)
    free = layout.high > layout.low
    roaming = free[layout.starts] & free[layout.starts + 1]
    distance, reach = layout.starts[roaming], layout.lengths(values)[roaming]
    east, north = (2 * genes[distance] - 1) * reach, (2 * genes[distance + 1] - 1) * reach
    centre = (layout.low + layout.high)[distance + 1] / 2
    values[distance] = np.hypot(east, north)
    values[distance + 1] = centre + (np.degrees(np.arctan2(east, north)) - centre + 180) % 360 - 180
    return problem.scaled(values)
