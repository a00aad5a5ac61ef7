"""`seahold plan`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seahold.cli.console import (
    Force,
    Json,
    check_range,
    figure_rows,
    print_json,
    print_notices,
    print_table,
    progress,
)
from seahold.core.errors import InputError
from seahold.stack.request import Request

if TYPE_CHECKING:
    from seahold.stack.route_check import Passage
    from seahold.tools.planning.surveys import Grid, Lanes

_SUFFIXES = (".geojson", ".json", ".gpx", ".plan", ".waypoints", ".html")
_MOST_ROWS = 60
_GRID_HOLD_S = 30.0


def _number(metavar: str, words: str) -> Any:
    return typer.Option(metavar=metavar, help=words)


def plan(
    mission: Annotated[
        Path,
        typer.Argument(
            metavar="MISSION",
            help="A mission file; with --lanes or --grid, a polygon to cover.",
            readable=False,
        ),
    ],
    chart: Annotated[
        str, typer.Option(metavar="FILE", help="The water, as GeoJSON, KML or a plan's fences.")
    ] = "",
    clearance: Annotated[
        float | None, _number("M", "Keep this far from the shore. [default: two vessel lengths]")
    ] = None,
    reorder: Annotated[
        bool, typer.Option("--reorder", help="Visit the places in the cheapest order.")
    ] = False,
    cost: Annotated[
        str, typer.Option(metavar="C", help="distance, time or energy. [default: distance]")
    ] = "",
    lanes: Annotated[float | None, _number("M", "Cover the area with lanes so far apart.")] = None,
    heading: Annotated[
        float | None, _number("DEG", "Of the lanes. [default: the one that needs fewest]")
    ] = None,
    grid: Annotated[float | None, _number("M", "Lay stations so far apart over the area.")] = None,
    hold: Annotated[float | None, _number("S", "At each station of a grid. [default: 30]")] = None,
    world: Annotated[
        str, typer.Option(metavar="W", help="Take its vessel and weather. [default: a calm]")
    ] = "",
    vessel: Annotated[str, typer.Option(metavar="V", help="[default: catamaran]")] = "",
    changes: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the world. Repeatable."),
    ] = None,
    out: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="A .geojson, .gpx, .plan, .waypoints or .html map. Repeatable."
        ),
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Plan a route that keeps clear of the shore and fits the battery."""
    from seahold.formats.output import write_file

    files = list(dict.fromkeys(out or ()))
    _check_outputs(files, force, [mission, Path(chart)])
    request = Request(
        world, vessel, changes=(*(changes or ()), *_settings(clearance, cost)), chart=chart
    )
    with progress(mission.name) as show:
        show(0.1, "planning, and sailing a trial")
        passage = _passage(request, mission, reorder, _pattern(lanes, heading, grid, hold))
        show(0.9, "drawing")
        notices = [*passage.notices]
        texts = [_text(passage, file, notices) for file in files]
    for file, text in zip(files, texts, strict=True):
        write_file(file, text, force)
    notices = list(dict.fromkeys(notices))
    print_notices(notices)
    if as_json:
        print_json({**passage.figures(), "places": passage.visits(), "notices": notices})
    else:
        _print(passage, files)


def _check_outputs(files: list[Path], force: bool, inputs: list[Path]) -> None:
    from seahold.formats.output import check_file

    for file in files:
        if file.suffix.lower() not in _SUFFIXES:
            raise InputError(f"the name must end in one of {', '.join(_SUFFIXES)}", file)
        if file.is_file() and any(given.is_file() and file.samefile(given) for given in inputs):
            raise InputError("this is an input of the plan; choose another name", file)
        check_file(file, force)


def _settings(clearance: float | None, cost: str) -> list[str]:
    from seahold.gnc.planning.settings import MAX_CLEARANCE_M, MIN_CLEARANCE_M

    if cost not in ("", "distance", "time", "energy"):
        raise InputError(f"'{cost}' is not distance, time or energy", "--cost")
    check_range("--clearance", clearance, MIN_CLEARANCE_M, MAX_CLEARANCE_M, "m")
    given = {"clearance_m": clearance, "cost": cost}
    return [f"planner.{key}={value}" for key, value in given.items() if value]


def _pattern(
    lanes: float | None, heading: float | None, grid: float | None, hold: float | None
) -> Lanes | Grid | None:
    from seahold.tools.planning.surveys import Grid, Lanes

    check_range("--lanes", lanes, 0.1, 50_000, "m")
    check_range("--grid", grid, 0.1, 50_000, "m")
    check_range("--heading", heading, -360, 360, "degrees")
    check_range("--hold", hold, 0, 86_400, "s")
    if lanes and grid:
        raise InputError("give this or --lanes, not both", "--grid")
    if heading is not None and not lanes:
        raise InputError("this needs --lanes", "--heading")
    if hold is not None and not grid:
        raise InputError("this needs --grid", "--hold")
    if grid:
        return Grid(grid, _GRID_HOLD_S if hold is None else hold)
    return Lanes(lanes, heading) if lanes else None


def _passage(request: Request, file: Path, reorder: bool, pattern: Lanes | Grid | None) -> Passage:
    from dataclasses import replace

    from seahold.tools.planning.surveys import plan_mission, surveyed

    if pattern:
        return surveyed(request, file, pattern)
    return plan_mission(replace(request, mission=str(file)), reorder)


def _text(passage: Passage, file: Path, notices: list[str]) -> str:
    if file.suffix.lower() == ".html":
        from seahold.report.plan import plan_page

        return plan_page(passage).html()
    from seahold.tools.planning.exports import WRITERS

    return WRITERS[file.suffix.lower()](passage, notices)


def _print(passage: Passage, files: list[Path]) -> None:
    from seahold.formats.text import clean_label

    figures, visits = passage.figures(), passage.visits()
    left = figures.pop("battery_left_percent")
    rows = figure_rows(figures) + ([] if left is None else [("Battery left", f"{left:.0f} %")])
    print_table(f"{clean_label(passage.setup.title)}, for {passage.setup.vessel.name}", rows)
    table = [
        (str(n), v["name"], *(f"{v[key]:,.0f}" for key in ("distance_m", "t_s", "energy_wh")))
        for n, v in enumerate(visits[:_MOST_ROWS], 1)
    ]
    print_table("On leaving each place", table, ("#", "Name", "Distance m", "Time s", "Energy Wh"))
    if len(visits) > _MOST_ROWS:
        print(f"... and {len(visits) - _MOST_ROWS:,} more, which --json lists.")
    print(f"Wrote {', '.join(map(str, files))}" if files else "Add --out FILE to write the route.")
