"""Solves a mooring under each of its loads, intact and with each line broken in turn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seahold.core.signals import Array, Records
from seahold.mooring.catenary import SEGMENT
from seahold.mooring.equilibrium import BALANCED
from seahold.mooring.statics import Statics


@dataclass(frozen=True)
class States:
    """The first axis is the condition: intact, then each leg broken. The second is the load."""

    coordinates: Array
    lines: Records
    motion: Array
    """The vessel's east, north and yaw, from where it was drawn."""
    balanced: bool
    """If not, the rest is not to be used."""
    last: tuple[int, int]
    """The condition and the load that were solved last, or that failed."""

    @property
    def offsets(self) -> Array:
        return np.asarray(np.hypot(self.motion[..., 0], self.motion[..., 1]))


class Survey:
    """Finds the equilibrium for every pair of a load and a condition of the lines."""

    def __init__(self, statics: Statics, forces: Array, break_lines: bool) -> None:
        self._statics = statics
        self._forces = forces / (1.0, 1.0, statics.arm)
        self._conditions = []
        for broken in [[], *([leg.name] for leg in statics.legs if break_lines)]:
            statics.set_broken(broken)
            self._conditions.append(
                (statics.lines["intact"].copy(), statics.points["carried"].copy())
            )
        statics.set_broken([])

    def run(self, near: States | None = None, only: Sequence[Sequence[int]] = ()) -> States:
        """Each load starts from the vessel at rest, and each break from the loaded vessel.

        It is much quicker to start each from the states of a layout `near` this one. Then `only`
        may name the conditions and loads to solve, and the others stay as they were.
        """
        statics, shape = self._statics, (len(self._conditions), len(self._forces))
        values, record = statics.state["value"], statics.lines.view(np.float64)
        intact, carried = statics.lines["intact"], statics.points["carried"]
        if near:
            coordinates, records = near.coordinates.copy(), near.lines.view(np.float64).copy()
        else:
            intact[:], carried[:] = self._conditions[0]
            statics.reset()
            statics.settle(None)
            coordinates, records = np.tile(values, (*shape, 1)), np.tile(record, (*shape, 1))
        lines = records.view(SEGMENT)
        tension, tensions = statics.lines["h"], lines["h"]
        for condition, load in only or np.ndindex(shape):
            intact[:], carried[:] = self._conditions[condition]
            start = (condition if near else 0), load
            values[:], tension[:] = coordinates[start], tensions[start]
            if not (balanced := statics.settle(self._forces[load]) == BALANCED):
                break
            coordinates[condition, load], records[condition, load] = values, record
        motion = coordinates[..., -3:] / (1.0, 1.0, statics.arm) - statics.system.pose
        return States(coordinates, lines, motion, balanced, (condition, load))
