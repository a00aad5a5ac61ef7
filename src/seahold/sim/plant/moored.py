"""A vessel on a mooring. Its lines are in static balance at every step."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from seahold.core.errors import InputError
from seahold.core.signals import LineTensions
from seahold.formats.moorings.system import System
from seahold.mooring.spread import Spread
from seahold.mooring.statics import Statics
from seahold.sim.plant import dynamics
from seahold.sim.plant.conditions import Fault, LineBreak
from seahold.sim.plant.noise import normals
from seahold.sim.plant.plant import Plant

NOISE = 0.01
"""Of a measured tension, as a share of it."""
_STEPS_A_PERIOD = 10


def broken_lines(faults: Sequence[Fault], t: float) -> list[str]:
    return [
        fault.line
        for fault in faults
        if isinstance(fault, LineBreak)
        and fault.at_s <= t + 1e-9 < fault.at_s + (fault.duration_s or math.inf)
    ]


class MooredPlant(Plant):
    """The last of its `readings` is always the tensions at the fairleads."""

    def __init__(self, system: System, faults: Sequence[Fault], seed: int, *others: Any) -> None:
        """`others` are the arguments of a plant."""
        self._lines, self._spread, self._breaks = Statics(system), Spread(system), faults
        self._tension_noise = normals(seed, "line tensions", len(self._spread.names))
        self._line_load = 0.0, 0.0, 0.0
        self._lines.hold(*system.pose)
        stiffness = self._lines.stiffness
        super().__init__(*others)
        self._check_step(stiffness.diagonal() / self._model["mass"][0].diagonal().clip(min=1e-9))
        self._measure()

    def step(self) -> None:
        super().step()
        self._measure()

    def _check_step(self, squared_frequencies: Any) -> None:
        period = math.tau / math.sqrt(max(squared_frequencies.max(), 1e-12))
        if period < _STEPS_A_PERIOD * self._step:
            cause = f"the vessel swings on this mooring every {period:.2g} s: give a step of "
            raise InputError(f"{cause}{period / _STEPS_A_PERIOD:.2g} s or less", "step_s")

    def _measure(self) -> None:
        errors = 1 + NOISE * np.array(next(self._tension_noise))
        self.readings.append(LineTensions(self.t, self._spread.tensions(self._lines) * errors))

    def _run_until(self, t: float) -> None:
        """The lines pull as they do half-way through, so that holding their load adds no energy."""
        half = (t - self.t) / 2
        east, north, yaw = self._state[: dynamics.U].tolist()
        if half:
            velocity = complex(*self.motion[3:5]) * cmath.exp(1j * yaw)
            east, north = east + half * velocity.real, north + half * velocity.imag
            yaw += half * self.motion[5]
        self._lines.hold(east, north, yaw)
        pull = self._lines.force
        force, old = complex(*pull[:2]) * cmath.exp(-1j * yaw), self._line_load
        self._weather.add_load(force.real - old[0], force.imag - old[1], pull[2] - old[2])
        self._line_load = force.real, force.imag, pull[2]
        super()._run_until(t)

    def _add_loads(self) -> None:
        self._line_load = 0.0, 0.0, 0.0  # A change of weather has cleared it.
        super()._add_loads()

    def _apply_faults(self) -> None:
        super()._apply_faults()
        self._lines.set_broken(broken_lines(self._breaks, self.t))
