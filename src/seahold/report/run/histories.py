"""A run's columns against time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seahold.core.signals import Array
from seahold.report.page import Block, Text
from seahold.report.run import events
from seahold.report.timeline import Line, Panel, timeline
from seahold.sim.result import Result
from seahold.vessel.thruster import Thruster

_PANELS = 4
_THRUSTERS_A_PANEL = 3


def errors(result: Result) -> list[Block]:
    track, summary = result.track, result.summary
    stack, notes = [], []
    begin = summary["scored_from_s"]
    span = (begin, summary["duration_s"], "scored") if begin else None
    if "position_error_m" in track:
        offset = [Line(track["position_error_m"])]
        stack.append(Panel("Offset", "m", offset, "" if span else "From the station", span=span))
    if "heading_error_deg" in track:
        stack.append(Panel("Error", "°", [Line(track["heading_error_deg"])], "Heading"))
    if summary.get("cross_track_rms_m") is not None:
        title = "" if span else "From the path, scored throughout"
        stack.append(Panel("Cross-track", "m", [Line(track["cross_track_m"])], title, span=span))
        notes.append("Cross-track is of the true position, positive to port, while on the path.")
    apart = np.hypot(track["est_east_m"] - track["east_m"], track["est_north_m"] - track["north_m"])
    turned = _degrees(track["yaw_rad"] - track["est_yaw_rad"])
    stack.append(Panel("Error", "m", [Line(apart)], "Estimated position"))
    stack.append(Panel("Error", "°", [Line(turned)], "Estimated heading"))
    if events.marked(result):
        notes.append("Red rules mark faults and warnings.")
    blocks = _timeline(result, "Errors against time", stack, 5.1)
    return [*blocks, Text(" ".join(notes))] if notes else blocks


def speeds(result: Result) -> list[Block]:
    track = result.track
    surge = [Line(track["surge_mps"], "true, over ground")]
    if "ref_speed_mps" in track:
        surge.append(_asked(track["ref_speed_mps"], "reference"))
    stack = [
        Panel("Surge", "m/s", surge),
        Panel("Sway", "m/s", [Line(track["sway_mps"])]),
        Panel("Turn rate", "°/s", [Line(np.degrees(track["yaw_rate_radps"]))]),
    ]
    note = Text("Sway and turn rate are positive to port.")
    return [*_timeline(result, "Speeds against time", stack), note]


def wrench(result: Result) -> list[Block]:
    track = result.track
    axes = (("Surge", "N", "fx_n"), ("Sway", "N", "fy_n"), ("Yaw", "N·m", "mz_nm"))
    stack = [
        Panel(
            name,
            unit,
            [Line(track[key], "delivered"), _asked(track[f"demand_{key}"], "demanded")],
        )
        for name, unit, key in axes
        if f"demand_{key}" in track and (track[key].any() or name != "Sway")
    ]
    return _timeline(result, "Demanded and delivered force and moment", stack)


def thrust(result: Result) -> list[Block]:
    stack = []
    for group in _groups(result.scenario.setup.vessel.thrusters):
        lines = [Line(result.track[f"{each.name}_thrust_n"], each.name) for each in group]
        stack.append(Panel("Thrust", "N", lines, limits=_limits(group[0])))
    return _timeline(result, "Thrust against time", stack)


def azimuths(result: Result) -> list[Block]:
    stack = []
    for group in _groups(
        [t for t in result.scenario.setup.vessel.thrusters if t.kind == "azimuth"]
    ):
        lines = [Line(_degrees(result.track[f"{t.name}_azimuth_rad"]), t.name) for t in group]
        stack.append(Panel("Azimuth", "°", lines, circular=True))
    if not stack:
        return []
    note = Text("The way that each thruster pushes, counter-clockwise from the bow.")
    return [*_timeline(result, "Azimuths against time", stack), note]


def energy(result: Result) -> list[Block]:
    stack = [
        Panel("Power", "W", [Line(result.track["power_w"])]),
        Panel("Energy", "Wh", [Line(result.track["energy_wh"])]),
    ]
    return _timeline(result, "Power and energy against time", stack)


def _timeline(
    result: Result, description: str, stack: Sequence[Panel], height_in: float = 4.4
) -> list[Block]:
    marks = [event["t_s"] for event in events.marked(result)]
    return [timeline(description, result.track["t_s"], stack, marks, height_in)] if stack else []


def _asked(values: Array, name: str) -> Line:
    """Without the last step's, which is never acted on and, as a stop, would set the scale."""
    return Line(np.append(values[:-1], np.nan), name, reference=True)


def _degrees(radians: Array) -> Array:
    return np.asarray((np.degrees(radians) + 180) % 360 - 180)


def _limits(thruster: Thruster) -> tuple[float, float]:
    return thruster.max_thrust_n, -thruster.astern_ratio * thruster.max_thrust_n


def _groups(thrusters: Sequence[Thruster]) -> list[list[Thruster]]:
    """A panel each for a few thrusters. Of more, those of one kind and size share panels."""
    if len(thrusters) <= _PANELS:
        return [[thruster] for thruster in thrusters]
    alike: dict[object, list[Thruster]] = {}
    for thruster in thrusters:
        alike.setdefault((thruster.kind, _limits(thruster)), []).append(thruster)
    groups = []
    for same in alike.values():
        size = 2 if len(same) == _THRUSTERS_A_PANEL + 1 else _THRUSTERS_A_PANEL
        groups += [same[start : start + size] for start in range(0, len(same), size)]
    return groups
