"""The room that a vessel has: to its chart's edge, and to zones that were reported under way."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from seahold.core.signals import Array
from seahold.geo.areas import Area
from seahold.geo.currents import Points

if TYPE_CHECKING:
    from seahold.geo.shore import Shore


class Room:
    """Distances are negative beyond the edge, and infinite in open water."""

    def __init__(self, shore: Shore | None) -> None:
        self._chart = self._shores = [shore] if shore else []

    @property
    def is_bounded(self) -> bool:
        return bool(self._shores)

    def keep_out(self, zones: Sequence[Area]) -> None:
        """These zones, in place of any before."""
        from seahold.geo.shore import Shore

        self._shores = [*self._chart, Shore(zones)] if zones else self._chart

    def each(self, points: Points) -> Array:
        rooms = np.full(len(points), math.inf)
        for shore in self._shores:
            rooms = np.minimum(rooms, shore.rooms(points))
        return rooms

    def __call__(self, place: complex) -> float:
        return float(self.each(np.array([place]))[0]) if self._shores else math.inf
