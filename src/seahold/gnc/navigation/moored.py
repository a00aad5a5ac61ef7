"""Navigation on a mooring: tensions tell the filter at once how the lines' load changes."""

from __future__ import annotations

import cmath

import numpy as np

from seahold.core.signals import LineTensions
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.navigation import ekf
from seahold.gnc.navigation.navigator import Navigator
from seahold.mooring.spread import Spread
from seahold.vessel.description import Vessel


class MooredNavigator(Navigator):
    """The lines' load is part of the slow load. Without tensions, the filter learns it slowly."""

    def __init__(self, vessel: Vessel, frame: LocalFrame, spread: Spread) -> None:
        super().__init__(vessel, frame)
        self._spread = spread
        self._per_load = np.linalg.inv(self._model["mass"][0])
        self._handlers[LineTensions] = self._on_tensions

    def reset(self) -> None:
        super().reset()
        self._line_load: tuple[float, complex, float] | None = None

    def _on_tensions(self, reading: LineTensions) -> None:
        if not self._started or not reading.usable:
            return
        east, north, yaw = self._x[[ekf.EAST, ekf.NORTH, ekf.YAW]].tolist()
        force, moment = self._spread.wrench(
            self._spread.horizontal(reading.values), east, north, yaw
        )
        if self._line_load and not reading.is_stale(self._line_load[0]):
            change = (force - self._line_load[1]) * cmath.exp(-1j * yaw)
            load = change.real, change.imag, moment - self._line_load[2]
            self._x[ekf.LOAD : ekf.LOAD + 3] += self._per_load @ load
        self._line_load = reading.t, force, moment
