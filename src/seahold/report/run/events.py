"""Which of a run's events deserve a reader's attention."""

from __future__ import annotations

from typing import Any

import numpy as np

from seahold.geo.areas import Area
from seahold.sim.result import Result

_ORDINARY = {
    "sample",
    "lap",
    "completed",
    "new_goal",
    "keep_out",
    "fault_over",
    "mode",
    "failsafe_cleared",
    "returned_home",
    "gnss_restored",
    "thruster_restored",
    "sensor_restored",
    "sample_confirmed",
    "on_route",
}
_MOST_MARKED = 200


def is_trouble(event: dict[str, Any]) -> bool:
    """A kind that is not known here counts as trouble, so that it is not overlooked."""
    return event["kind"] not in _ORDINARY and not event["kind"].endswith("_reached")


def marked(result: Result) -> list[dict[str, Any]]:
    """The trouble to mark on plots."""
    return [event for event in result.summary["events"] if is_trouble(event)][:_MOST_MARKED]


def samples(result: Result) -> list[dict[str, Any]]:
    return [event for event in result.summary["events"] if event["kind"] == "sample"]


def zones(result: Result) -> list[Area]:
    """The keep-out zones that came under way."""
    rings = (e.get("vertices_m") for e in result.summary["events"] if e["kind"] == "keep_out")
    return [Area("keep_out", "", (np.array(ring) @ np.array([1, 1j]),)) for ring in rings if ring]


def short_name(event: dict[str, Any]) -> str:
    return (
        str(event.get("fault") or _failsafe(event) or event["kind"])
        .replace("_", " ")
        .replace("gnss", "GNSS")
    )


def _failsafe(event: dict[str, Any]) -> str:
    return f"failsafe: {event['failsafe']}" if event["kind"] == "failsafe" else ""
