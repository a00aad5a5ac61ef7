"""A current that varies from place to place. Places and velocities are east + i north."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seahold.core.signals import Array

Points = NDArray[np.complex128]


@dataclass(frozen=True)
class CurrentField:
    """Bilinear between the nodes of a square lattice. Beyond it, the edge's value holds."""

    corner: complex
    """The south-west node."""
    step: float
    values: Points
    """A row for each northing, at least two by two."""

    @property
    def far_corner(self) -> complex:
        rows, columns = self.values.shape
        return self.corner + self.step * complex(columns - 1, rows - 1)

    def at(self, places: Points) -> Points:
        index = (places - self.corner) / self.step
        return bilinear(self.values, index.imag, index.real)

    def at_place(self, east: float, north: float) -> complex:
        """As `at`, for one place and at a twentieth of the cost."""
        rows, columns = self.values.shape
        x = min(max((east - self.corner.real) / self.step, 0.0), columns - 1.0)
        y = min(max((north - self.corner.imag) / self.step, 0.0), rows - 1.0)
        i, j = min(int(y), rows - 2), min(int(x), columns - 2)
        (a, b), (c, d) = self.values[i : i + 2, j : j + 2].tolist()
        south, north_side = a + (x - j) * (b - a), c + (x - j) * (d - c)
        return complex(south + (y - i) * (north_side - south))


def bilinear(table: Points, row: Array, column: Array) -> Points:
    """`table` at fractional indices, which are clipped to it."""
    row, column = row.clip(0, table.shape[0] - 1), column.clip(0, table.shape[1] - 1)
    i = np.minimum(row.astype(int), table.shape[0] - 2)
    j = np.minimum(column.astype(int), table.shape[1] - 2)
    low = table[i, j] + (column - j) * (table[i, j + 1] - table[i, j])
    high = table[i + 1, j] + (column - j) * (table[i + 1, j + 1] - table[i + 1, j])
    return np.asarray(low + (row - i) * (high - low))
