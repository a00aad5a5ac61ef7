"""One equilibrium, as figures."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from seahold.core.signals import Array
from seahold.mooring.statics import Statics

_SLACK_N_PER_M = 1e-3


def solve(statics: Statics, load: Sequence[float], broken: Sequence[str] = ()) -> dict[str, Any]:
    """What `seahold moor solve --json` prints. `statics` is left at this equilibrium."""
    system = statics.system
    statics.set_broken([])
    statics.hold(*system.pose)
    pretension = statics.tensions().max(axis=1).tolist()
    if broken and statics.has_vessel:
        statics.solve(load)
    statics.set_broken(broken)
    statics.solve(load)
    east, north, yaw = (statics.pose - system.pose).tolist()
    notices = list(system.notices)
    if statics.has_vessel and np.linalg.det(statics.stiffness[:2, :2]) < _SLACK_N_PER_M**2:
        notices.append("The lines are slack, so the vessel could as well lie elsewhere.")
    return {
        "load": list(load),
        "broken": list(broken),
        "offset_m": [east, north],
        "yaw_rad": yaw,
        "stiffness": statics.stiffness.tolist(),
        "lines": _lines(statics, pretension),
        "anchors": _anchors(statics),
        "free_points": [
            {"point": index + 1, **_place(statics.points["at"][index])}
            for index, point in enumerate(system.points)
            if point.kind == "free" and statics.points["carried"][index]
        ],
        "notices": notices,
    }


def _place(at: Array) -> dict[str, float]:
    return dict(zip(("x_m", "y_m", "z_m"), at.tolist(), strict=True))


def _lines(statics: Statics, pretension: list[float]) -> list[dict[str, Any]]:
    names = {index: leg.name for leg in statics.legs for index in leg.segments}
    tensions, rows = statics.tensions().tolist(), []
    for index, (segment, line) in enumerate(
        zip(statics.system.segments, statics.lines, strict=True)
    ):
        factor = segment.type.breaking_load / (max(tensions[index]) or math.nan)
        rows.append(
            {
                "id": segment.id,
                "name": names[index],
                "type": segment.type.name,
                "broken": not line["intact"],
                "tension_a_n": tensions[index][0],
                "tension_b_n": tensions[index][1],
                "horizontal_n": float(line["h"] * line["intact"]),
                "pretension_n": pretension[index],
                "safety_factor": factor if math.isfinite(factor) else None,
                "on_seabed_m": float(line["laid"] * line["intact"]) if line["wet"] > 0 else 0.0,
            }
        )
    return rows


def _anchors(statics: Statics) -> list[dict[str, Any]]:
    """The pull of all the lines on each fixed point."""
    at, pulls = statics.points["at"], np.zeros((len(statics.points), 3))
    horizontal, upward = statics.end_forces()
    for index, segment in enumerate(statics.system.segments):
        along = (at[segment.b] - at[segment.a])[:2]
        along = along / (math.hypot(*along) or 1.0)
        pulls[segment.a] += (*horizontal[index, 0] * along, upward[index, 0])
        pulls[segment.b] += (*-horizontal[index, 1] * along, upward[index, 1])
    names = {point: leg.name for leg in statics.legs for point in leg.points}
    return [
        {
            "name": names[index],
            **_place(at[index]),
            "horizontal_n": math.hypot(*pulls[index, :2]),
            "uplift_n": float(pulls[index, 2]),
        }
        for index, point in enumerate(statics.system.points)
        if point.kind == "anchor" and index in names
    ]
