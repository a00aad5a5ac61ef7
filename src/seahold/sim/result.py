"""A finished run, and its scores."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from seahold.core.orders import Mode
from seahold.core.signals import Array, Event
from seahold.core.verdict import SHORTFALLS, doubted, is_complete
from seahold.gnc.guidance.task import Course, Station
from seahold.sim.misplaced import misplaced
from seahold.sim.recording import ENDINGS, Recording
from seahold.sim.scenario import Scenario

_SPACING_M = 0.5
_CLEARANCE_STEP_M = 0.25

Progress = Callable[[float, str], None]
"""Takes the fraction done, and a few words on the latest event."""


@dataclass(frozen=True)
class Result:
    """A run, and what it was a run of."""

    scenario: Scenario
    summary: dict[str, Any]
    """As `seahold run --json` prints it."""
    track: dict[str, Array]
    """The columns of track.csv."""
    path: Array
    """East and north, every half metre or less."""


def score(
    scenario: Scenario, recording: Recording, wall_s: float, mode: str, ended: bool = True
) -> Result:
    """A run that has not `ended` is scored as far as it has got, and is not completed."""
    track = recording.track(scenario.world.linger_s)
    t = track["t_s"]
    events = sorted((e for e in recording.events if e.t <= t[-1] + 1e-3), key=lambda e: e.t)
    if not ended:
        events.append(Event(float(t[-1]), "unfinished", f"The run has not ended at {t[-1]:g} s."))
    held = _station_keeping(scenario, track, events) if scenario.setup.vessel.dp else {}
    lines: dict[str, Any] = {}
    if scenario.setup.mooring:
        from seahold.sim.line_scores import score_lines

        since = held.get("scored_from_s") or 0.0
        lines = score_lines(scenario.setup.mooring, scenario.world.faults, track, since, events)
    if ended and not any(event.kind in ENDINGS for event in events):
        events.append(Event(float(t[-1]), "time_limit", f"Time ran out after {t[-1]:g} s."))
    events = sorted([*events, *misplaced(scenario.setup, track, events)], key=lambda e: e.t)
    kinds, told = [event.kind for event in events], [event.to_json() for event in events]
    in_doubt = doubted(told)
    for sample in (event for event in told if event["kind"] == "sample"):
        sample["doubtful"] = sample.get("number") in in_doubt
    track["lat"], track["lon"] = scenario.setup.frame.to_geodetic(track["east_m"], track["north_m"])
    track["energy_wh"] = track.pop("energy_j") / 3600

    offsets = track["cross_track_m"] = np.full(len(t), np.nan)
    paths = [densify(route.points[:, :2]) for route in recording.routes]
    begins = [route.t for route in recording.routes]
    for path, begin, end in zip(paths, begins, [*begins[1:], np.inf], strict=False):
        rows = np.flatnonzero((t >= begin - 1e-6) & (t < end - 1e-6) & (track["on_path"] == 1))
        offsets[rows] = cross_track(path, track["east_m"][rows], track["north_m"][rows])
    scored_from = _scored_from(scenario, events)
    scored = offsets[(t >= scored_from) & np.isfinite(offsets)]

    summary = {
        "world": scenario.world.name,
        "vessel": scenario.setup.vessel.name,
        "mode": mode,
        "seed": scenario.world.seed,
        "allocator": scenario.setup.allocator,
        "command": scenario.request.command(*["--ros"] * (mode == "ros")),
        "completed": is_complete(told),
        **_supervision(scenario, events),
        "duration_s": round(float(t[-1]), 6),
        "loop_wall_s": wall_s,
        "step_s": scenario.world.step_s,
        "energy_wh": float(track["energy_wh"][-1]),
        "power_mean_w": float(track["energy_wh"][-1] * 3600 / max(t[-1], 1e-9)),
        "distance_m": float(np.hypot(np.diff(track["east_m"]), np.diff(track["north_m"])).sum()),
        "cross_track_rms_m": float(np.sqrt(np.mean(scored**2))) if len(scored) else None,
        "cross_track_max_m": float(np.abs(scored).max()) if len(scored) else None,
        "scored_from_s": round(scored_from, 6),
        "waypoints_reached": kinds.count("waypoint_reached"),
        "waypoints_total": sum(place.kind == "waypoint" for place in scenario.setup.places),
        "samples_taken": kinds.count("sample"),
        "samples_total": sum(place.hold > 0 for place in scenario.setup.places),
        "samples_doubtful": len(in_doubt),
        **_lingering(scenario, track, events),
        "min_clearance_m": _min_clearance(scenario, track),
        **held,
        **lines,
        "origin": {"lat": scenario.setup.frame.lat, "lon": scenario.setup.frame.lon},
        "events": told,
        "notices": [*scenario.setup.notices, *_untried(scenario, float(t[-1]), ended)],
    }
    return Result(scenario, summary, track, np.concatenate(paths) if paths else np.zeros((0, 2)))


def _supervision(scenario: Scenario, events: list[Event]) -> dict[str, Any]:
    def each(kind: str, key: str) -> list[str]:
        return [event.details[key] for event in events if event.kind == kind]

    first = Mode.AUTO if scenario.world.start.armed else Mode.DISARMED
    return {
        "final_mode": [first.value, *each("mode", "mode")][-1],
        "failsafes": list(dict.fromkeys(each("failsafe", "failsafe"))),
        "aborted_by": next(iter(each("aborted", "failsafe")), None),
    }


def _untried(scenario: Scenario, end: float, ended: bool) -> list[str]:
    late = [fault for fault in scenario.world.faults if ended and fault.at_s > end]
    return [
        f"The run ended before its {f.kind} at {f.at_s:g} s, which was not tried." for f in late
    ]


def _lingering(
    scenario: Scenario, track: dict[str, Array], events: list[Event]
) -> dict[str, float]:
    """When the task ended, and the farthest that the vessel then went from where it was."""
    ended = next((event.t for event in events if event.kind in ENDINGS), None)
    if ended is None or not scenario.world.linger_s:
        return {}
    after = (track["east_m"] + 1j * track["north_m"])[track["t_s"] >= ended - 1e-3]
    return {
        "ended_s": round(ended, 6),
        "linger_distance_max_m": float(np.abs(after - after[0]).max()),
    }


def _min_clearance(scenario: Scenario, track: dict[str, Array]) -> float | None:
    """From the vessel's centre to the nearest shore, fence or zone. Negative beyond one."""
    shore = scenario.setup.charts.shore
    if shore is None:
        return None
    line = track["east_m"] + 1j * track["north_m"]
    steps = np.append(0.0, np.abs(np.diff(line)).cumsum()) // _CLEARANCE_STEP_M
    least = shore.clearance_of(np.append(line[np.diff(steps, prepend=-1) > 0], line[-1]))
    return least if np.isfinite(least) else None


def _station_keeping(
    scenario: Scenario, track: dict[str, Array], events: list[Event]
) -> dict[str, float | None]:
    """A DP vessel's scores. Its errors are added to `track`, and their verdict to `events`."""
    t, task = track["t_s"], scenario.world.task
    off = np.hypot(track["east_m"] - track["ref_east_m"], track["north_m"] - track["ref_north_m"])
    turned = np.degrees(np.angle(np.exp(1j * (track["ref_yaw_rad"] - track["yaw_rad"]))))
    track["position_error_m"], track["heading_error_deg"] = off, turned
    since = min(task.settle_s, float(t[-1]) / 2)
    rows = np.flatnonzero((t >= since - 1e-6) & np.isfinite(off))
    if not len(rows):
        return dict.fromkeys(("position_error_mean_m", "position_error_max_m"))
    limit = task.limit_m or scenario.setup.vessel.length_m / 5
    if len(lost := rows[off[rows] > limit]):
        events.append(Event(float(t[lost[0]]), "position_lost", f"More than {limit:.3g} m off."))
        events.sort(key=lambda event: event.t)
    holds = isinstance(scenario.setup.task, Station) and not scenario.setup.task.moves
    if holds and not any(e.kind in ENDINGS | SHORTFALLS | {"new_goal"} for e in events):
        events.append(Event(float(t[-1]), "completed", "The station was held."))
    missed = np.hypot(track["demand_fx_n"] - track["fx_n"], track["demand_fy_n"] - track["fy_n"])
    missed = missed[rows][np.isfinite(missed[rows])]  # With no controller there is no demand.
    return {
        "position_error_mean_m": float(off[rows].mean()),
        "position_error_max_m": float(off[rows].max()),
        "heading_error_max_deg": float(np.abs(turned[rows]).max()),
        "force_error_mean_n": float(missed.mean()) if len(missed) else None,
        "power_mean_w": float(track["power_w"][rows].mean()),
        "scored_from_s": since,
    }


def _scored_from(scenario: Scenario, events: list[Event]) -> float:
    """On a path of several laps, the first is for settling, once it is complete."""
    if isinstance(scenario.setup.task, Course) and scenario.setup.task.laps > 1:
        return next((event.t for event in events if event.kind == "lap"), 0.0)
    return 0.0


def densify(points: Array) -> Array:
    """The same line, with no point repeated and no gap of half a metre or more."""
    gaps = np.hypot(*np.diff(points, axis=0).T)
    parts = np.where(gaps > 1e-9, np.floor(gaps / (0.99 * _SPACING_M)) + 1, 0).astype(int)
    segment = np.repeat(np.arange(len(gaps)), parts)
    share = (np.arange(len(segment)) - np.repeat(np.cumsum(parts) - parts, parts)) / parts[segment]
    inner = points[segment] + share[:, None] * (points[segment + 1] - points[segment])
    return np.concatenate([inner, points[-1:]], dtype=np.float64)


def cross_track(path: Array, east: Array, north: Array) -> Array:
    """The distance of each position from the nearest part of `path`, positive to port."""
    from scipy.spatial import cKDTree

    line, places = path[:, 0] + 1j * path[:, 1], east + 1j * north
    if len(line) < 2:
        return np.asarray(np.abs(places - line[0]))
    _, nearest = cKDTree(path).query(np.column_stack([east, north]), k=[1, 2, 3])
    best = np.full(len(places), np.inf)
    for candidate in (nearest[:, 0] - 1, *nearest.T):
        index = np.clip(candidate, 0, len(line) - 2)
        leg = line[index + 1] - line[index]
        relative = (places - line[index]) / leg
        offset = np.copysign(np.abs((relative - relative.real.clip(0, 1)) * leg), relative.imag)
        best = np.where(np.abs(offset) < np.abs(best), offset, best)
    return best
