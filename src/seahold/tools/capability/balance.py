"""The largest multiple of a wrench that the thrusters can give: a global optimum.

A linear program lets each thruster blend the rays of its envelope, which bridges dips and so
gives an upper bound. Where a blend is no real force, the envelope is cut in two there and each
part is solved. The best bound is always taken next, so the first real answer is the best one.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Collection
from dataclasses import dataclass

import highspy
import numpy as np

from seahold.core.errors import SeaholdError
from seahold.core.signals import AZIMUTH, SHAFT, THRUST, Array, Records
from seahold.tools.capability.envelopes import Envelope, Mask
from seahold.vessel.description import Vessel
from seahold.vessel.propulsion import bollard_thrust

TOLERANCE = 1e-3
"""The share of its rating by which a thruster's force may lie outside its envelope."""
_EFFORT = 1e-5  # A small cost of thrust, so that thrusters which cannot help stay idle.
_MOST_PROGRAMS = 20_000
_POWER_ROW, _FIRST_THRUSTER_ROW = 3, 4


@dataclass(frozen=True)
class Balance:
    """How many times a wrench the thrusters can give, and the forces that give it."""

    multiple: float
    forces: list[complex]
    """Of each thruster, when together they give that multiple."""


class Balancer:
    """For one vessel in one current. `motion` is surge plus j times sway, through the water."""

    def __init__(self, vessel: Vessel, thrusters: Records, motion: complex) -> None:
        self._thrusters = thrusters
        self._envelopes = [Envelope(vessel, thrusters, i, motion) for i in range(len(thrusters))]
        force = float(thrusters["max_thrust"].mean())
        self._scales = np.array([force, force, force * vessel.length_m / 2])
        self._starts = np.cumsum([0, *(envelope.forces.size for envelope in self._envelopes)])
        self._columns = np.arange(self._starts[-1], dtype=np.int32)
        self._program = self._build(vessel.allocation.power_limit_w)

    def largest(self, wrench: Array, lost: Collection[int] = ()) -> Balance:
        """Without the thrusters whose indices are in `lost`."""
        direction = wrench / self._scales
        size = float(np.linalg.norm(direction))
        if size == 0:
            return Balance(np.inf, [0j] * len(self._envelopes))
        for row in range(3):
            self._program.changeCoeff(row, len(self._columns), -direction[row] / size)
        parts = [[e.whole() & (i not in lost) for i, e in enumerate(self._envelopes)]]
        order = itertools.count()
        waiting: list[tuple[float, int, list[Mask], Array]] = []
        while next(order) < _MOST_PROGRAMS:
            for cells in parts:
                bound, weights = self._relaxed(cells)
                heapq.heappush(waiting, (-bound, -next(order), cells, weights))
            negative, _, cells, weights = heapq.heappop(waiting)
            forces, excesses = self._blends(cells, weights)
            worst = int(np.argmax(excesses))
            if excesses[worst] <= TOLERANCE:
                return Balance(max(-negative, 0.0) / size, forces)
            halves = self._envelopes[worst].split(cells[worst], forces[worst])
            parts = [[*cells[:worst], half, *cells[worst + 1 :]] for half in halves]
        raise SeaholdError(
            "the search for the largest thrust did not end: too many efficiency dips"
        )

    def settings(self, forces: list[complex], lost: Collection[int] = ()) -> Array:
        """The azimuth, shaft speed and bollard thrust that give each force."""
        values = np.zeros((3, len(forces)))
        values[AZIMUTH] = self._thrusters["mounting"]
        for i, envelope in enumerate(self._envelopes):
            if i not in lost:
                values[AZIMUTH, i], values[SHAFT, i] = envelope.setting(forces[i])
                values[THRUST, i] = bollard_thrust(self._thrusters[i], values[SHAFT, i])
        return values

    def _build(self, power_limit: float | None) -> highspy.Highs:
        """Rows: the wrench, the power, and each thruster's weights. The multiple is last."""
        count, columns = len(self._envelopes), len(self._columns)
        owner = np.repeat(np.arange(count), np.diff(self._starts))
        forces = np.concatenate([envelope.forces.ravel() for envelope in self._envelopes])
        powers = np.concatenate([envelope.powers.ravel() for envelope in self._envelopes])
        moments = (
            self._thrusters["x"][owner] * forces.imag - self._thrusters["y"][owner] * forces.real
        )
        wrenches = np.column_stack([forces.real, forces.imag, moments]) / self._scales
        entries = np.column_stack([wrenches, powers / (power_limit or np.inf), np.ones(columns)])
        rows = np.minimum(np.arange(5), _FIRST_THRUSTER_ROW) + np.outer(owner, [0, 0, 0, 0, 1])

        program = highspy.Highs()  # type: ignore[no-untyped-call]
        program.setOptionValue("output_flag", False)
        program.setOptionValue("presolve", "off")
        program.setOptionValue("simplex_scale_strategy", 0)
        lower, upper = np.zeros(count + _FIRST_THRUSTER_ROW), np.ones(count + _FIRST_THRUSTER_ROW)
        upper[:_POWER_ROW] = 0.0
        none = np.zeros(0, np.int32)
        program.addRows(len(lower), lower, upper, 0, none, none, np.zeros(0))
        program.addCols(
            columns,
            _EFFORT * np.hypot(wrenches[:, 0], wrenches[:, 1]),
            np.zeros(columns),
            np.full(columns, np.inf),
            entries.size,
            5 * self._columns,
            rows.ravel().astype(np.int32),
            entries.ravel(),
        )
        program.addCol(-1.0, 0.0, np.inf, 0, none, np.zeros(0))
        return program

    def _relaxed(self, cells: list[Mask]) -> tuple[float, Array]:
        """The bound, and the weight of each column."""
        allowed = np.concatenate(
            [
                np.repeat(envelope.rays_of(mask), envelope.forces.shape[1])
                for envelope, mask in zip(self._envelopes, cells, strict=True)
            ]
        )
        program, count = self._program, len(allowed)
        program.changeColsBounds(
            count, self._columns, np.zeros(count), np.where(allowed, np.inf, 0)
        )
        program.run()
        if program.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            program.clearSolver()
            program.run()
        if program.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise SeaholdError("the thrust balance could not be solved: check the thrusters' sizes")
        solution = np.array(program.getSolution().col_value)
        return float(solution[-1]), solution[:-1]

    def _blends(self, cells: list[Mask], weights: Array) -> tuple[list[complex], list[float]]:
        """Each thruster's force, and how far it is from a real one."""
        forces, excesses = [], []
        for i, envelope in enumerate(self._envelopes):
            own = weights[self._starts[i] : self._starts[i + 1]]
            forces.append(complex(own @ envelope.forces.ravel()))
            blended = np.count_nonzero(own) > 1 and cells[i].sum() > 1
            power = float(own @ envelope.powers.ravel())
            excesses.append(envelope.excess(forces[-1], power) if blended else 0.0)
        return forces, excesses
