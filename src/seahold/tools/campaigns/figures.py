"""The figures of a run's summary that a campaign compares."""

from __future__ import annotations

from typing import NamedTuple


class Figure(NamedTuple):
    """How a key of the summary is labelled, and in which direction it gets worse."""

    label: str
    unit: str
    worse: int = 1
    """-1 where less is worse."""


FIGURES = {
    "position_error_max_m": Figure("Largest offset", "m"),
    "position_error_mean_m": Figure("Mean offset", "m"),
    "heading_error_max_deg": Figure("Largest heading error", "°"),
    "force_error_mean_n": Figure("Mean force error", "N"),
    "cross_track_max_m": Figure("Largest cross-track", "m"),
    "cross_track_rms_m": Figure("RMS cross-track", "m"),
    "min_clearance_m": Figure("Least clearance", "m", -1),
    "energy_wh": Figure("Energy", "Wh"),
    "power_mean_w": Figure("Mean power", "W"),
    "duration_s": Figure("Duration", "s"),
}
"""Runs are ranked by the first that they have, unless the campaign chooses."""
