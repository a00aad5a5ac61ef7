"""Thruster assistance: the mooring holds the vessel, and the thrusters help it.

    damping   F = −2ζω M v                     in surge and sway, over ground
    heading   N = I (ω² ψ̃ − 2ζω r) + (ω/10) (Iω² + 3K) ∫ψ̃,   K being the lines' stiffness in yaw
    relief    fᵢ = eᵢ + (ω/2) ∫eᵢ ≥ 0,         eᵢ = Tᵢ − T_relief

Each fᵢ acts as if at line i's fairlead, towards its anchor, and so takes that much of its load.
There is no pull towards a position: in mild weather the thrusters do next to nothing.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Collection

import numpy as np

from seahold.core.angles import wrap
from seahold.core.signals import Aim, Array, Estimate, LineTensions, Reference, Wrench
from seahold.mooring.spread import Spread
from seahold.vessel.description import Vessel
from seahold.vessel.hydrodynamics import hydrodynamics
from seahold.vessel.positioning import pace

RELIEF_PRETENSIONS = 1.5
"""Where no tension is given, relief begins at this many times a line's pretension."""

_MAX_STEP_S = 3.0
_RELIEF_GAIN = 1.0
_RELIEF_RATE = 0.5  # Of the bandwidth.
_MOST_RELIEF = 0.8  # Of what the thrusters can give. The rest is for damping and heading.
_MOST_INTEGRAL = 0.5
_AGAINST_LINES = 3.0


class MooringAssistance:
    """Stands in place of the DP controller. Give it each set of measured tensions by `observe`."""

    def __init__(
        self,
        vessel: Vessel,
        spread: Spread,
        modes: Collection[str],
        relief_above: float | None = None,
        integral: bool = True,
    ) -> None:
        self._pace, self._spread, self._modes = pace(vessel), spread, modes
        self.bandwidth, self.damping_ratio = self._pace.bandwidth, self._pace.damping_ratio
        self.integral_ratio = 0.1 if integral else 0.0
        self._mass = hydrodynamics(vessel).mass_matrix.diagonal().tolist()
        self._relief_above = relief_above or RELIEF_PRETENSIONS * spread.pretensions
        self._tensions: LineTensions | None = None
        self.reset()

    def reset(self) -> None:
        self._demand: Wrench | None = None
        self._heading_integral = 0.0
        self._relief = np.zeros(len(self._spread.names))
        self._short = False

    def observe(self, tensions: LineTensions) -> None:
        if tensions.usable:
            self._tensions = tensions

    def update(self, reference: Reference, e: Estimate) -> Wrench:
        """Only the reference's heading is followed. Input that is not finite gives zero."""
        given = reference.yaw + reference.yaw_rate + e.east + e.north + e.yaw
        given += e.surge + e.sway + e.yaw_rate
        if reference.aim is not Aim.POSE or not math.isfinite(given):
            self.reset()
            return Wrench(e.t, 0.0, 0.0, 0.0)
        dt = e.t - self._demand.t if self._demand else 0.0
        dt = dt if 0.0 < dt <= _MAX_STEP_S else 0.0
        damping = 2 * self.damping_ratio * self.bandwidth
        force, moment = self._relieve(e, dt) if "relief" in self._modes else (0j, 0.0)
        if "damping" in self._modes:
            force -= damping * complex(self._mass[0] * e.surge, self._mass[1] * e.sway)
        if "damping" in self._modes or "heading" in self._modes:
            moment += damping * self._mass[2] * (reference.yaw_rate - e.yaw_rate)
        if "heading" in self._modes:
            moment += self._hold_heading(wrap(reference.yaw - e.yaw), dt)
        self._demand = Wrench(e.t, force.real, force.imag, moment)
        return self._demand

    def achieved(self, wrench: Wrench) -> None:
        if demand := self._demand:
            force = math.hypot(demand.x - wrench.x, demand.y - wrench.y) / self._pace.force
            self._short = not force + abs(demand.moment - wrench.moment) / self._pace.moment < 0.05

    def _hold_heading(self, error: float, dt: float) -> float:
        most = _MOST_INTEGRAL * self._pace.moment
        pull = min(max(self._mass[2] * self.bandwidth**2 * error, -most), most)
        if not self._short or pull * self._heading_integral < 0:
            # The lines are often far stiffer than the loop, and the integral must turn them too.
            rate = pull + _AGAINST_LINES * self._spread.yaw_stiffness * error
            grown = self._heading_integral + self.integral_ratio * self.bandwidth * rate * dt
            self._heading_integral = min(max(grown, -most), most)
        return float(pull + self._heading_integral)

    def _relieve(self, e: Estimate, dt: float) -> tuple[complex, float]:
        """The force in `base_link`, and the moment. Without fresh tensions, relief stays."""
        excess = np.zeros(len(self._relief))
        if self._tensions and not self._tensions.is_stale(e.t):
            excess = self._tensions.values - self._relief_above
        most = _MOST_RELIEF * self._pace.force
        self._relief = _shared(self._relief + _RELIEF_RATE * self.bandwidth * dt * excess, most)
        pulls = _shared(self._relief + _RELIEF_GAIN * excess, most)
        force, moment = self._spread.wrench(pulls, e.east, e.north, e.yaw)
        return force * cmath.exp(-1j * e.yaw), moment


def _shared(pulls: Array, most: float) -> Array:
    """None negative, and no more than `most` together."""
    pulls = np.maximum(pulls, 0.0)
    return np.asarray(pulls * (most / max(pulls.sum(), most)))
