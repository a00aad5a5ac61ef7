"""Dijkstra's search. scipy has one, but loading it would cost the guidance node 19 MB."""

from __future__ import annotations

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Array
from seahold.gnc.planning.visibility import Indices


def search(
    offsets: Indices, targets: Indices, weights: Array, first: Indices, opening: Array
) -> tuple[Array, Indices]:
    """The least cost of each node, and the node before it, which is -1 for those of `first`.

    The edges of node i run from `offsets[i]`. The search opens at `first`, at the costs `opening`.
    """
    count = len(offsets) - 1
    reached, previous, slots = np.full(count, np.inf), np.full(count, -1), np.full(count, -1)
    reached[first] = opening
    heap = np.zeros(count, np.int64)
    heap[: len(first)] = first[np.argsort(opening)]
    slots[heap[: len(first)]] = np.arange(len(first))
    _search(offsets, targets, weights, reached, previous, heap, slots, len(first))
    return reached, previous


@kernel
def _search(
    offsets: Indices,
    targets: Indices,
    weights: Array,
    reached: Array,
    previous: Indices,
    heap: Indices,
    slots: Indices,
    size: int,
) -> None:
    """`heap` is binary and holds `size` nodes. `slots` says where in it each is, or -1 if never."""
    while size > 0:
        node = heap[0]
        size -= 1
        _sink(heap, slots, reached, heap[size], size)
        for edge in range(offsets[node], offsets[node + 1]):
            other, cost = targets[edge], reached[node] + weights[edge]
            if cost < reached[other]:
                reached[other], previous[other] = cost, node
                if slots[other] < 0:
                    slots[other] = size
                    size += 1
                _rise(heap, slots, reached, other)


@kernel
def _sink(heap: Indices, slots: Indices, costs: Array, node: int, size: int) -> None:
    """From the top."""
    at = 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and costs[heap[child + 1]] < costs[heap[child]]:
            child += 1
        if costs[node] <= costs[heap[child]]:
            break
        heap[at], slots[heap[child]] = heap[child], at
        at = child
    heap[at], slots[node] = node, at


@kernel
def _rise(heap: Indices, slots: Indices, costs: Array, node: int) -> None:
    at = slots[node]
    while at > 0 and costs[node] < costs[heap[(at - 1) // 2]]:
        parent = (at - 1) // 2
        heap[at], slots[heap[parent]] = heap[parent], at
        at = parent
    heap[at], slots[node] = node, at
