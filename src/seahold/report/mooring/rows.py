"""A mooring's figures as rows of text, for the terminal and the page alike."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from seahold.mooring.assessment import Assessment, Check
from seahold.report.units import MISSING, prefixed, quantity

if TYPE_CHECKING:
    from seahold.mooring.search import Design

Rows = tuple[list[list[str]], list[str]]
"""The rows, and then the header."""

_TENSIONS = ("pretension_n", "tension_a_n", "tension_b_n")
_LIMITS = {
    "safety_factor": ("Safety factor", "≥", ""),
    "offset_m": ("Offset", "≤", "m"),
    "anchor_uplift_n": ("Anchor uplift", "≤", "N"),
    "min_horizontal_tension_n": ("Horizontal tension", "≥", "N"),
    "yaw_deg": ("Yaw", "≤", "°"),
    "line_angle_deg": ("Angle between lines", "≥", "°"),
    "keep_out": ("Clear of zones", "≥", "m"),
}


def fixed(value: float | None, decimals: int = 1) -> str:
    if value is None or not math.isfinite(value):
        return MISSING
    return f"{round(value, decimals) + 0:,.{decimals}f}"


def verdict(checked: Assessment) -> str:
    return "Within all limits" if checked.feasible else "Outside its limits"


def vessel_rows(solution: dict[str, Any]) -> list[list[str]]:
    east, north, moment = solution["load"]
    k = np.diagonal(solution["stiffness"]).round(6).tolist()
    offset, yaw = solution["offset_m"], math.degrees(solution["yaw_rad"])
    return [
        ["Load x, y, moment", _triple((east, north, moment), "N", "N·m")],
        ["Offset x, y", f"{fixed(offset[0], 3)} m, {fixed(offset[1], 3)} m"],
        ["Yaw, counter-clockwise", f"{fixed(yaw, 3)}°"],
        ["Stiffness x, y, yaw", _triple(k, "N/m", "N·m/rad")],
    ]


def _triple(values: Sequence[float], unit: str, last: str) -> str:
    return ", ".join(map(quantity, values, (unit, unit, last)))


def _force_unit(solution: dict[str, Any]) -> tuple[float, str]:
    largest = max(line[key] for line in solution["lines"] for key in _TENSIONS)
    return prefixed(min(largest, 1e6), "N")


def line_rows(solution: dict[str, Any]) -> Rows:
    scale, unit = _force_unit(solution)
    rows = []
    for line in solution["lines"]:
        forces = [fixed(line[key] / scale) for key in _TENSIONS]
        rest = [*forces[1:], fixed(line["safety_factor"], 2), fixed(line["on_seabed_m"])]
        state = ["broken", "", "", ""] if line["broken"] else rest
        rows.append([str(line["id"]), line["name"], line["type"], forces[0], *state])
    tensions = [f"{name} ({unit})" for name in ("At rest", "End A", "End B")]
    return rows, ["ID", "Line", "Type", *tensions, "Safety factor", "Seabed (m)"]


def anchor_rows(solution: dict[str, Any]) -> Rows:
    scale, unit = _force_unit(solution)
    rows = [
        [
            anchor["name"],
            *(fixed(anchor[key]) for key in ("x_m", "y_m", "z_m")),
            *(fixed(anchor[key] / scale) for key in ("horizontal_n", "uplift_n")),
        ]
        for anchor in solution["anchors"]
    ]
    return rows, ["Line", "x (m)", "y (m)", "z (m)", f"Pull ({unit})", f"Uplift ({unit})"]


def layout_rows(assessment: Assessment) -> Rows:
    rows = [
        [
            anchor["name"],
            *(fixed(anchor[key], 2) for key in ("distance_m", "bearing_deg", "x_m", "y_m")),
            " + ".join(map(fixed, anchor["lengths_m"])),
        ]
        for anchor in assessment.summary()["anchors"]
    ]
    return rows, ["Line", "Distance (m)", "Bearing (°)", "East (m)", "North (m)", "Length (m)"]


def load_rows(assessment: Assessment) -> Rows:
    states, loads, rows = assessment.states, assessment.problem.loads, []
    used = np.fmax.reduce(assessment.utilisation, axis=2)
    for index, name in enumerate(loads.names if states.balanced else ()):
        offsets = states.offsets[:, index]
        row = [name, quantity(math.hypot(*loads.forces[index, :2]), "N"), fixed(offsets[0], 2)]
        row += [fixed(math.degrees(states.motion[0, index, 2]), 2), fixed(100 * used[0, index])]
        if len(offsets) > 1:
            row += [fixed(offsets[1:].max(), 2), fixed(100 * np.fmax.reduce(used[1:, index]))]
        rows.append(row)
    broken = ["Broken: offset (m)", "Broken: tension (%)"] * (len(used) > 1)
    return rows, ["Load", "Force", "Offset (m)", "Yaw (°)", "Tension (%)", *broken]


def check_rows(checks: Sequence[Check]) -> Rows:
    rows = []
    for check in checks:
        name, sign, unit = _LIMITS[check.key.removeprefix("broken_")]
        name += ", a line broken" * check.key.startswith("broken_")
        limit, worst = (
            quantity(value, unit) if unit else fixed(value, 2)
            for value in (check.limit, check.worst)
        )
        rows.append([name, f"{sign} {limit}", worst, "yes" if check.ok else "NO", check.where])
    return rows, ["Limit", "Allowed", "Worst", "Met", "Where"]


def search_rows(designs: Sequence[Design]) -> Rows:
    rows = [
        [
            design.method,
            fixed(design.assessment.summary()["offset_sum_m"], 3),
            "yes" if design.assessment.feasible else "no",
            f"{design.tally.evaluations:,}",
            f"{design.tally.failures:,}",
        ]
        for design in designs
    ]
    return rows, ["Method", "Summed offset (m)", "Within limits", "Evaluations", "Not converged"]


def count_rows(design: Design) -> Rows:
    rows = [[str(n), fixed(total, 2), "yes" if ok else "no"] for n, total, ok in design.by_count]
    return rows, ["Lines", "Summed offset (m)", "Within limits"]
