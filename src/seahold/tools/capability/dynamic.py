"""Dynamic DP capability: the most weather in which closed-loop runs keep within limits."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from seahold.core.errors import SeaholdError
from seahold.sim.result import Progress
from seahold.stack.request import Request
from seahold.tools.campaigns.campaign import changes
from seahold.tools.campaigns.engine import Engine
from seahold.tools.campaigns.worker import Row
from seahold.tools.capability.scale import WIND_MPS, Scale, dp_number
from seahold.tools.capability.static import dp_numbers

WORLD = "station"
_PARTS = 4  # Of each DP number.
_STEPS = np.arange((len(WIND_MPS) - 1) * _PARTS + 1) / _PARTS
WINDS_MPS: list[float] = np.interp(_STEPS, range(len(WIND_MPS)), WIND_MPS).round(3).tolist()


@dataclass(frozen=True)
class Limits:
    """The errors of position and heading within which a run counts as having held station."""

    position_m: float = 5.0
    heading_deg: float = 3.0

    def kept_in(self, row: Row) -> bool:
        if row["error"] is not None:
            raise SeaholdError(f"a run failed: {row['error']}. It was: {row['command']}")
        position = row["position_error_max_m"]
        if position is None or not row["completed"]:
            return False
        return bool(
            position <= self.position_m and row["heading_error_max_deg"] <= self.heading_deg
        )


@dataclass
class _Search:
    """Bisection between indices of `WINDS_MPS`."""

    heading: dict[str, Any]
    suffix: str
    lost: list[str]
    missed: int
    held: int = -1
    command: str | None = None

    @property
    def trial(self) -> int:
        return (self.held + self.missed) // 2


def station_request(
    vessel: str, environment: dict[str, float], lost: list[str], limits: Limits
) -> Request:
    """Half an hour on station with the bow north, and without the `lost` thrusters."""
    settings: dict[str, Any] = {f"environment.{key}": value for key, value in environment.items()}
    settings["task.limit_m"] = limits.position_m
    if lost:
        settings["faults"] = [{"kind": "thruster_loss", "thruster": name} for name in lost]
    return Request(WORLD, vessel, changes=changes(settings))


def add_dynamic(
    static: dict[str, Any],
    vessel: str,
    scale: Scale,
    limits: Limits,
    engine: Engine,
    progress: Progress,
) -> None:
    """Add to `capability`'s result. The failure tried is the worst of the static balance."""
    searches = []
    for heading in static["headings"]:
        lost = static["failures"][heading["worst_failure"]]
        for suffix, without in (("", []), ("_worst_failure", lost)):
            searches.append(_Search(heading, suffix, without, len(WINDS_MPS)))
    runs, most = 0, len(searches) * math.ceil(math.log2(len(WINDS_MPS) + 1))
    while active := [search for search in searches if search.missed - search.held > 1]:
        weathers = (
            scale.environment(WINDS_MPS[s.trial], s.heading["weather_from_deg"]) for s in active
        )
        requests = [
            station_request(vessel, weather, search.lost, limits)
            for search, weather in zip(active, weathers, strict=True)
        ]
        for rows in engine.run(enumerate(requests), len(requests)):
            for index, row in rows.items():
                search = active[index]
                if limits.kept_in(row):
                    search.held, search.command = search.trial, row["command"]
                else:
                    search.missed = search.trial
            runs += len(rows)
            progress(runs / most, f"{runs} closed-loop runs")
    for search in searches:
        wind = WINDS_MPS[max(search.held, 0)]
        search.heading[f"dynamic_dp_number{search.suffix}"] = dp_number(wind)
        search.heading[f"dynamic_wind_limit{search.suffix}_mps"] = wind
        search.heading[f"dynamic_command{search.suffix}"] = search.command
    static["dynamic"] = {
        "position_limit_m": limits.position_m,
        "heading_limit_deg": limits.heading_deg,
        "runs": runs,
        "dp_numbers": dp_numbers(static["headings"], "dynamic_dp_number"),
    }
