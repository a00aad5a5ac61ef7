"""A linear programme that is built a block at a time, and solved by HiGHS."""

from __future__ import annotations

import math
from typing import Any, cast

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_matrix

from seahold.ballast.clipping import Indices
from seahold.core.signals import Array

_OPTIONS = {
    "output_flag": False,
    # A count of nodes, unlike a time limit, does not depend on how fast the machine is.
    "mip_max_nodes": 200,
    "mip_rel_gap": 0.005,
    # These take three quarters of a search's time here, and seldom improve a plan.
    "mip_allow_restart": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}


class Program:
    """Collects variables, costs and rows of constraints. Variables may be whole numbers."""

    def __init__(self) -> None:
        self.cost = np.zeros(0)
        self._columns = np.zeros((3, 0))
        self._entries: list[tuple[Indices, Indices, Array]] = []
        self._sides = np.zeros((2, 0))

    def variables(
        self, count: int, low: ArrayLike = 0.0, high: ArrayLike = math.inf, whole: bool = False
    ) -> Indices:
        """Their numbers, by which `cost` and the solution are indexed."""
        block = np.empty((3, count))
        block[0], block[1], block[2] = low, high, whole
        self._columns = np.hstack([self._columns, block])
        self.cost = np.append(self.cost, np.zeros(count))
        return np.arange(len(self.cost) - count, len(self.cost))

    def require(
        self,
        *terms: tuple[ArrayLike, Indices],
        low: ArrayLike = -math.inf,
        high: ArrayLike = math.inf,
    ) -> None:
        """Rows of low ≤ Σ coefficients · variables ≤ high.

        A matrix of coefficients multiplies its variables. Anything less goes one to a row.
        """
        first, count = self._sides.shape[1], 0
        for given, variables in terms:
            values = np.asarray(given, float)
            if values.ndim == 2:
                rows, columns = np.nonzero(values)
                self._entries.append((first + rows, variables[columns], values[rows, columns]))
                count = len(values)
            else:
                values, variables = np.broadcast_arrays(values, variables)
                count = len(values)
                self._entries.append((first + np.arange(count), variables, values))
        sides = np.empty((2, count))
        sides[0], sides[1] = low, high
        self._sides = np.hstack([self._sides, sides])

    def solve(self) -> Array | None:
        """A vertex, or None if none was found."""
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = coo_matrix((values, (rows, columns)), (self._sides.shape[1], len(self.cost)))
        low, high, whole = self._columns
        packed, model = matrix.tocsc(), highspy.HighsLp()
        model.num_row_, model.num_col_ = packed.shape
        model.col_cost_, model.col_lower_, model.col_upper_ = self.cost, low, high
        model.row_lower_, model.row_upper_ = self._sides
        entries = model.a_matrix_
        entries.start_, entries.index_, entries.value_ = packed.indptr, packed.indices, packed.data
        if whole.any():
            model.integrality_ = [highspy.HighsVarType(int(kind)) for kind in whole]
        solver = cast(Any, highspy).Highs()
        for option, value in _OPTIONS.items():
            solver.setOptionValue(option, value)
        solver.passModel(model)
        solver.run()
        if solver.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        return np.array(solver.getSolution().col_value)
