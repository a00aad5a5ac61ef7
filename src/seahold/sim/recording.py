"""What a run leaves behind. Rows go to temporary files, so the loop's memory does not grow."""

from __future__ import annotations

import math
import struct
import tempfile
import weakref
from collections.abc import Sequence

import numpy as np

from seahold.core.signals import Aim, Array, Estimate, Event, Reference, Route, Wrench

TRUTH = (
    *("t_s", "east_m", "north_m", "yaw_rad", "surge_mps", "sway_mps", "yaw_rate_radps"),
    *("fx_n", "fy_n", "mz_nm", "power_w", "energy_j"),
)
"""A row of truth starts with these. The thrusters' azimuths, shaft speeds and thrusts follow."""
ESTIMATE = (
    *("t_s", "est_east_m", "est_north_m", "est_yaw_rad"),
    *("est_surge_mps", "est_sway_mps", "est_yaw_rate_radps"),
    *("est_current_east_mps", "est_current_north_mps"),
)
REFERENCE = ("t_s", "on_path", "ref_speed_mps", "ref_east_m", "ref_north_m", "ref_yaw_rad")
DEMAND = ("t_s", "demand_fx_n", "demand_fy_n", "demand_mz_nm")

_NO_ESTIMATE = Estimate(*[math.nan] * 7)
_NO_REFERENCE = Reference(math.nan, Aim.COAST)
_NO_DEMAND = Wrench(*[math.nan] * 4)

ENDINGS = frozenset(
    {
        "completed",
        "incomplete",
        "goal_reached",
        "goal_missed",
        "battery_empty",
        "grounded",
        "aborted",
    }
)
"""The kinds of event that end a run."""


def truth_columns(thruster_names: Sequence[str]) -> list[str]:
    units = ("azimuth_rad", "shaft_radps", "thrust_n")
    return [*TRUTH, *(f"{name}_{unit}" for unit in units for name in thruster_names)]


class Table:
    """Rows of floats, written as bytes."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._file = tempfile.TemporaryFile(buffering=1 << 18)  # noqa: SIM115
        self.write = self._file.write
        weakref.finalize(self, self._file.close)

    def take(self) -> Array:
        """Every row so far."""
        self._file.seek(0)
        return np.frombuffer(self._file.read()).reshape(-1, len(self.names))


class Recording:
    """The truth, the signals, the events and the routes of a run."""

    def __init__(self, thruster_names: Sequence[str]) -> None:
        self.truth = Table(truth_columns(thruster_names))
        self._signals = Table((*ESTIMATE, *REFERENCE, *DEMAND))
        self._pack = struct.Struct(f"{len(self._signals.names)}d").pack
        self.events: list[Event] = []
        self.routes: list[Route] = []

    def signals(
        self, e: Estimate | None = None, r: Reference | None = None, w: Wrench | None = None
    ) -> None:
        """Those of one step together, or each as it comes."""
        e, r, w = e or _NO_ESTIMATE, r or _NO_REFERENCE, w or _NO_DEMAND
        row = self._pack(
            e.t, e.east, e.north, e.yaw, e.surge, e.sway, e.yaw_rate,
            e.current_east, e.current_north,
            r.t, r.aim is Aim.PATH, r.speed, r.east, r.north, r.yaw,
            w.t, w.x, w.y, w.moment,
        )  # fmt: skip
        self._signals.write(row)

    def track(self, linger: float = 0.0) -> dict[str, Array]:
        """Columns by name, with a row for each step of the plant, until `linger` after the end.

        The controllers' columns hold their latest value, or NaN before their first.
        """
        rows = self.truth.take()
        endings = [event.t for event in self.events if event.kind in ENDINGS]
        rows = rows[: np.searchsorted(rows[:, 0], min(endings, default=math.inf) + linger + 5e-4)]
        columns = dict(zip(self.truth.names, rows.T, strict=True))
        signals = iter(self._signals.take().T)
        for names in (ESTIMATE, REFERENCE, DEMAND):
            times = next(signals)
            given = ~np.isnan(times)
            latest = np.searchsorted(times[given], rows[:, 0] + 1e-6)
            for name in names[1:]:
                columns[name] = np.append(np.nan, next(signals)[given])[latest]
        return columns
