"""Lines of sight among the edges of the free water, and the lines that a taut string can take."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seahold.core.errors import InputError
from seahold.core.jit import kernel
from seahold.core.signals import Array
from seahold.geo.currents import Points

Indices = NDArray[np.int64]

MAX_TURNS = 2_000
"""The corners' angles may add up to so many full turns: one for each round island."""
MAX_CORNERS = 100_000

_OFF_M = 1e-3  # Corners stand this far off the edge, so that no line from one grazes it.
_SLACK = 1e-6
_PAIRS_AT_ONCE = 1_000_000


class Visibility:
    """`corners` are the vertices that jut into the water: a shortest path bends nowhere else."""

    def __init__(self, rings: Sequence[Points]) -> None:
        nothing = [np.zeros(0, complex)]
        starts = np.concatenate(nothing + [ring[:-1] for ring in rings])
        ends = np.concatenate(nothing + [ring[1:] for ring in rings])
        before = np.concatenate(nothing + [np.roll(ring[:-1], 1) for ring in rings])
        coming, going = _unit(starts - before), _unit(ends - starts)
        turn = -np.angle(going * coming.conj())
        # A line touches a corner if its direction, either way, is within `_width` of `_first`.
        first = (np.angle(going) - _SLACK) % math.pi
        jutting = np.flatnonzero(turn > 1e-9)
        jutting = jutting[np.argsort(first[jutting])]
        self._first, self._width = first[jutting], turn[jutting] + 2 * _SLACK
        self._exact, self._coming, self._going = starts[jutting], coming[jutting], going[jutting]
        self.corners: Points = self._exact + _OFF_M * 1j * _unit(self._coming + self._going)
        turns = self._width.sum() / math.tau
        if turns > MAX_TURNS or len(jutting) > MAX_CORNERS:
            raise InputError(
                f"the chart is too intricate: it has {len(jutting):,} corners that turn as much as "
                f"{turns:,.0f} round islands, and the limits are {MAX_CORNERS:,} and "
                f"{MAX_TURNS:,}. Cut it down to the mission's area, or simplify it"
            )
        self._grid = _grid(starts, ends)

    def sees(self, starts: Points, ends: Points) -> NDArray[np.bool_]:
        """Whether each line crosses no edge."""
        starts, ends = (np.array(side, complex) for side in np.broadcast_arrays(starts, ends))
        seen = np.empty(len(starts), np.bool_)
        _see_all(self._grid, starts, ends, seen)
        return seen

    def touches(self, corners: Indices, places: Points) -> NDArray[np.bool_]:
        """Whether the line from each place to its corner would go on past it, and not ashore."""
        line = (self._exact[corners] - places).conj()
        sides = (line * self._coming[corners]).imag * (line * self._going[corners]).imag
        # A place just off the edge may be between it and the corners that stand for it.
        return np.asarray((sides <= _SLACK * np.abs(line) ** 2) | (np.abs(line) < 0.5))

    def bitangents(self) -> tuple[Indices, Indices]:
        """The pairs of corners that see each other along a line that touches both."""
        count, found = len(self.corners), [np.zeros((2, 0), np.int64)]
        sides = (self._exact, self._coming, self._going, self._first, self._width)
        # A few corners at a time, as a kernel keeps the interpreter from the control loop.
        step = min(_PAIRS_AT_ONCE // (count + 1), count) + 1
        pairs = np.empty((2, step * count), np.int64)
        for low in range(0, count, step):
            size = _bitangents(self._grid, self.corners, *sides, low, min(low + step, count), pairs)
            found.append(pairs[:, :size].copy())
        one, other = np.concatenate(found, axis=1)
        return one, other


def _unit(vectors: Points) -> Points:
    return np.asarray(vectors / np.maximum(np.abs(vectors), 1e-300))


def spread(counts: Indices) -> tuple[Indices, Indices]:
    """For items with so many parts each: every part's item, and its number within the item."""
    item = np.repeat(np.arange(len(counts)), counts)
    return item, np.arange(len(item)) - (np.cumsum(counts) - counts)[item]


def _grid(starts: Points, ends: Points) -> tuple[Any, ...]:
    """Square cells, and the edges that may cross each."""
    both = np.append(starts, ends) if len(starts) else np.zeros(1, complex)
    low = complex(both.real.min() - 1, both.imag.min() - 1)
    width, height = np.ptp(both.real) + 2, np.ptp(both.imag) + 2
    cell = float(max(math.sqrt(width * height / (2 * len(starts) + 1)), max(width, height) / 2000))
    columns, rows = int(width / cell) + 1, int(height / cell) + 1
    counts = (np.abs(ends - starts) / (0.9 * cell)).astype(np.int64) + 1
    edge, part = spread(counts)
    step = ((ends - starts) / counts)[edge]
    a, b = ((starts[edge] + (part + k) * step - low) / cell for k in (0, 1))
    # A piece shorter than a cell lies in the cells of its box's corners.
    cells = [
        x.real.astype(np.int64) * rows + y.imag.astype(np.int64) for x in (a, b) for y in (a, b)
    ]
    keys = np.unique(np.concatenate([index * (len(starts) + 1) + edge for index in cells]))
    index, edge = np.divmod(keys, len(starts) + 1)
    offsets = np.searchsorted(index, np.arange(columns * rows + 1))
    return low, cell, columns, rows, offsets, starts[edge], ends[edge]


@kernel
def _cross(a: complex, b: complex) -> float:
    return a.real * b.imag - a.imag * b.real


@kernel
def _sees(grid: Any, a: complex, b: complex) -> bool:
    """Walks the cells from `a` to `b`, a column at a time."""
    low, cell, columns, rows, offsets, starts, ends = grid
    line = b - a
    x0, y0 = (a.real - low.real) / cell, (a.imag - low.imag) / cell
    x1, y1 = (b.real - low.real) / cell, (b.imag - low.imag) / cell
    first, last = int(min(max(x0, 0.0), columns - 1.0)), int(min(max(x1, 0.0), columns - 1.0))
    across, up = (1 if last >= first else -1), (1 if y1 >= y0 else -1)
    entry = y0
    for column in range(first, last + across, across):
        leave = y1
        if column != last:
            leave = y0 + (y1 - y0) * (column + (across > 0) - x0) / (x1 - x0)
        bottom, top = int(min(max(entry, 0.0), rows - 1.0)), int(min(max(leave, 0.0), rows - 1.0))
        for index in range(column * rows + bottom, column * rows + top + up, up):
            for k in range(offsets[index], offsets[index + 1]):
                p, q = starts[k], ends[k]
                if (_cross(line, p - a) > 0) == (_cross(line, q - a) > 0):
                    continue
                if (_cross(q - p, a - p) > 0) != (_cross(q - p, b - p) > 0):
                    return False
        entry = leave
    return True


@kernel
def _see_all(grid: Any, starts: Points, ends: Points, seen: NDArray[np.bool_]) -> None:
    for k in range(len(starts)):
        seen[k] = _sees(grid, starts[k], ends[k])


@kernel
def _bitangents(
    grid: Any,
    corners: Points,
    exact: Points,
    coming: Points,
    going: Points,
    first: Array,
    width: Array,
    low: int,
    high: int,
    pairs: Indices,
) -> int:
    """Stores and counts those from some corners. Only overlapping directions are tried."""
    count, found = len(corners), 0
    for i in range(low, high):
        for later in range(i + 1, i + count):
            j = later if later < count else later - count
            if first[j] + (math.pi if later >= count else 0.0) > first[i] + width[i]:
                break
            line = exact[j] - exact[i]
            slack = _SLACK * (line.real**2 + line.imag**2)
            if _cross(line, coming[i]) * _cross(line, going[i]) > slack:
                continue
            if _cross(line, coming[j]) * _cross(line, going[j]) > slack:
                continue
            if _sees(grid, corners[i], corners[j]):
                pairs[0, found], pairs[1, found] = i, j
                found += 1
    return found
