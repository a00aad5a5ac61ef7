"""The cheapest order in which to visit places, where the way back may cost more or less."""

from __future__ import annotations

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Array
from seahold.gnc.planning.visibility import Indices

MAX_PLACES = 1_000
EXACT_UP_TO = 13

_WORK = 2e7  # Kicks times the square of the number of places.


def best_order(costs: Array) -> list[int]:
    """The places between the first, where the path starts, and the last, where it ends.

    Exact by Held and Karp's method for a few. For more, 2-opt and Or-opt moves with random kicks.
    """
    count = len(costs) - 2
    finite = np.isfinite(costs)
    costs = np.where(finite, costs, 4 * len(costs) * (np.abs(costs[finite]).max() + 1))
    if count <= EXACT_UP_TO:
        return _held_karp(costs) if count else []
    tour, left = [0], list(range(1, count + 1))
    while left:
        tour.append(left.pop(int(costs[tour[-1], left].argmin())))
    best = np.array([*tour, count + 1], np.int64)
    least = _improve(costs, best)
    random = np.random.default_rng(0)
    for _ in range(int(min(_WORK / count**2, 2000))):
        a, b, c, d = np.sort(random.choice(count + 1, 4, replace=False)) + 1
        kicked = np.concatenate([best[:a], best[c:d], best[b:c], best[a:b], best[d:]])
        if (total := _improve(costs, kicked)) <= least:
            best, least = kicked, total
    return [int(index) for index in best[1:-1]]


def _held_karp(costs: Array) -> list[int]:
    count = len(costs) - 2
    inner, bits = costs[1:-1, 1:-1], 1 << np.arange(count)
    # The least cost of visiting a set of places and ending at each of them.
    least = np.full((1 << count, count), np.inf)
    least[bits, np.arange(count)] = costs[0, 1:-1]
    for visited in range(1, 1 << count):
        new = np.flatnonzero(visited & bits == 0)
        least[visited | bits[new], new] = (least[visited, :, None] + inner[:, new]).min(axis=0)
    order, visited, onward = [], (1 << count) - 1, costs[1:-1, -1]
    while visited:
        last = int((least[visited] + onward).argmin())
        order.append(last + 1)
        visited, onward = visited ^ (1 << last), inner[:, last]
    return order[::-1]


@kernel
def _improve(costs: Array, tour: Indices) -> float:
    """Reverse runs, and move short ones, until neither helps. Returns the cost."""
    size, improved = len(tour), True
    while improved:
        improved = False
        for i in range(1, size - 1):
            turning = 0.0  # What it adds to sail the run from i to j backwards.
            for j in range(i, size - 1):
                before, first, last, after = tour[i - 1], tour[i], tour[j], tour[j + 1]
                if j > i:
                    turning += costs[last, tour[j - 1]] - costs[tour[j - 1], last]
                joints = costs[before, first] + costs[last, after]
                slack = 1e-9 * (abs(joints) + abs(turning) + 1.0)
                if costs[before, last] + costs[first, after] + turning < joints - slack:
                    _reverse(tour, i, j)
                    improved = True
                    break
                saved = joints - costs[before, after] - slack
                if j - i < 4 and _move(costs, tour, i, j, saved, turning):
                    improved = True
                    break
    total = 0.0
    for i in range(size - 1):
        total += costs[tour[i], tour[i + 1]]
    return total


@kernel
def _move(costs: Array, tour: Indices, i: int, j: int, saved: float, turning: float) -> bool:
    """Put the run from i to j, either way round, in the first gap where it costs under `saved`."""
    first, last = tour[i], tour[j]
    for k in range(len(tour) - 1):
        if i - 1 <= k <= j:
            continue
        a, b = tour[k], tour[k + 1]
        forward, backward = (
            costs[a, first] + costs[last, b],
            costs[a, last] + costs[first, b] + turning,
        )
        if min(forward, backward) - costs[a, b] < saved - 1e-9 * abs(costs[a, b]):
            if forward <= backward:
                _reverse(tour, i, j)
            if k > j:
                _reverse(tour, j + 1, k)
                _reverse(tour, i, k)
            else:
                _reverse(tour, k + 1, i - 1)
                _reverse(tour, k + 1, j)
            return True
    return False


@kernel
def _reverse(tour: Indices, i: int, j: int) -> None:
    while i < j:
        tour[i], tour[j] = tour[j], tour[i]
        i, j = i + 1, j - 1
