"""`seahold run`."""

from __future__ import annotations

import sys
from contextlib import nullcontext, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seahold.cli.console import (
    Force,
    Json,
    Parts,
    ReportFolder,
    print_json,
    print_notices,
    print_table,
    progress,
    unused_folder,
)
from seahold.core.errors import InputError

if TYPE_CHECKING:
    from seahold.sim.result import Result
    from seahold.sim.scenario import Scenario

_ROUTINE = "_reached", "lap", "completed"
_MOST_EVENTS = 15


def run(
    world: Annotated[
        str, typer.Argument(metavar="WORLD", help="A bundled world's name, or a world file.")
    ],
    ros: Annotated[bool, typer.Option("--ros", help="Run each block as a ROS 2 node.")] = False,
    rate: Annotated[
        float | None,
        typer.Option(metavar="X", help="With --ros: X times real time. [default: 0, flat out]"),
    ] = None,
    vessel: Annotated[str, typer.Option(metavar="V", help="Sail this vessel instead.")] = "",
    mission: Annotated[str, typer.Option(metavar="FILE", help="Sail this mission instead.")] = "",
    chart: Annotated[str, typer.Option(metavar="FILE", help="Plan the route on this chart.")] = "",
    allocator: Annotated[str, typer.Option(metavar="M", help="Use this allocator.")] = "",
    seed: Annotated[int | None, typer.Option(metavar="N", help="Seed noise and gusts.")] = None,
    changes: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the world. Repeatable."),
    ] = None,
    parts: Parts = None,
    out: ReportFolder = None,
    record: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Record every topic in this .mcap file.")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Sail a world's task in simulation, and report on it."""
    from seahold.formats.output import check_folder
    from seahold.sim.scenario import load_scenario
    from seahold.stack.request import Request

    if rate is not None and not ros:
        raise InputError("this paces the ROS clock, so it needs --ros", "--rate")
    if rate is not None and not 0 <= rate <= 1e6:
        raise InputError(f"{rate:g} is not a rate: give 0 or more", "--rate")
    request = Request(
        world, vessel, mission, allocator, seed, tuple(changes or ()), chart, tuple(parts or ())
    )
    scenario = load_scenario(request)
    if out or not as_json:
        check_folder(out or unused_folder(scenario.setup.title), force)
    if record:
        _make_way(record, scenario, force)
        force = force or bool(out and out.resolve() in record.resolve().parents)
    print_notices(scenario.setup.notices)

    # What a user's part prints must not get into the JSON.
    printing = redirect_stdout(sys.stderr) if as_json else nullcontext()
    with printing, progress(scenario.setup.title) as show:
        if ros:
            from seahold.ros.simulation.runner import sail_on_ros

            result = sail_on_ros(scenario, rate or 0.0, show, _tell, record)
        elif record:
            from seahold.tools.recorder import sail_and_record

            result = sail_and_record(scenario, record, show)
        else:
            from seahold.sim.simulator import sail

            result = sail(scenario, show)
    summary = result.summary
    if not ros:
        print_notices(summary["notices"][len(scenario.setup.notices) :])

    if record:
        summary["recording"] = str(record)
    if out or not as_json:
        out = out or unused_folder(scenario.setup.title)
        _write(result, out, force)
    if as_json:
        print_json(summary)
    else:
        _print(scenario.setup.title, summary)
        print(f"Report: {out}/report.html" + (f"\nRecording: {record}" if record else ""))
    raise typer.Exit(0 if summary["completed"] else 1)


def _tell(notice: str) -> None:
    print_notices([notice])


def _make_way(record: Path, scenario: Scenario, force: bool) -> None:
    """A recording is written as the run goes, so an old one goes first: once the task is sound."""
    from seahold.formats.output import check_file
    from seahold.sim.preflight import preflight

    if record.suffix != ".mcap":
        raise InputError(f"'{record}' must end in .mcap, by which `ros2 bag` knows it", "--record")
    check_file(record, force)
    preflight(scenario)
    record.unlink(missing_ok=True)


def _write(result: Result, out: Path, force: bool) -> None:
    from seahold.formats.output import new_folder
    from seahold.report.run import write_run

    with new_folder(out, force) as folder:
        write_run(result, folder)


def _print(title: str, summary: dict[str, Any]) -> None:
    from seahold.report.units import quantity

    duration, wall = summary["duration_s"], summary["loop_wall_s"]
    rows = [
        ("Result", "completed" if summary["completed"] else "NOT completed"),
        ("Time", f"{duration:,.1f} s, simulated in {wall:.1f} s ({summary['mode']})"),
        ("Distance", f"{summary['distance_m']:,.0f} m"),
        ("Energy", quantity(summary["energy_wh"], "Wh")),
    ]
    for label, done, total in (
        ("Waypoints", "waypoints_reached", "waypoints_total"),
        ("Samples", "samples_taken", "samples_total"),
    ):
        if summary.get(total):
            rows.append((label, f"{summary[done]} of {summary[total]}"))
    if summary["samples_doubtful"]:
        rows.append(("Samples in doubt", str(summary["samples_doubtful"])))
    if "ended_s" in summary:
        moved = summary["linger_distance_max_m"]
        rows.append(
            ("After the end", f"{moved:.1f} m at most from its place at {summary['ended_s']:.0f} s")
        )
    if summary.get("cross_track_rms_m") is not None:
        rms, most = summary["cross_track_rms_m"], summary["cross_track_max_m"]
        since = f", from {summary['scored_from_s']:.0f} s" if summary["scored_from_s"] else ""
        rows.append(("Cross-track", f"{rms:.3f} m RMS, {most:.3f} m at most{since}"))
    if summary.get("min_clearance_m") is not None:
        rows.append(("Clearance", f"{summary['min_clearance_m']:.1f} m at least"))
    if summary.get("position_error_mean_m") is not None:
        mean, most = summary["position_error_mean_m"], summary["position_error_max_m"]
        since = f"from {summary['scored_from_s']:.0f} s"
        rows.append(("Offset", f"{mean:.2f} m mean, {most:.2f} m at most, {since}"))
        rows.append(("Heading error", f"{summary['heading_error_max_deg']:.2f}° at most"))
        rows.append(("Power", f"{quantity(summary['power_mean_w'], 'W')} mean"))
    if "tension_max_n" in summary:
        rows.append(("Line tension", f"{quantity(summary['tension_max_n'], 'N')} at most"))
    print_table(f"{title}, sailed by {summary['vessel']}", rows)
    events = [event for event in summary["events"] if not event["kind"].endswith(_ROUTINE)]
    rows = [(f"{event['t_s']:.1f} s", event["message"]) for event in events]
    if len(rows) > _MOST_EVENTS:
        rows[_MOST_EVENTS - 4 : -3] = [("", f"... and {len(rows) - _MOST_EVENTS + 1} more")]
    if rows:
        print_table("Events", rows)
