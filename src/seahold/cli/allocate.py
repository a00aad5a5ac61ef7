"""`seahold allocate`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast, get_args

import typer

from seahold.cli.console import (
    Force,
    Json,
    VesselArgument,
    check_range,
    print_json,
    print_notices,
    print_table,
    progress,
)
from seahold.core.errors import InputError, suggest
from seahold.gnc.allocation.methods import Method

if TYPE_CHECKING:
    from seahold.gnc.allocation.trial import Trial

_ROWS_SHOWN = 20


def allocate(
    name: VesselArgument,
    table: Annotated[
        Path, typer.Argument(metavar="DEMANDS.csv", help="With the columns fx_n, fy_n and mz_nm.")
    ],
    allocator: Annotated[
        str, typer.Option(metavar="M", help=f"One of: {', '.join(get_args(Method))}.")
    ] = "sqp",
    dt: Annotated[
        float | None,
        typer.Option(metavar="S", help="Take the rows as a time series, within rate limits."),
    ] = None,
    compare: Annotated[bool, typer.Option("--compare", help="Run every allocator.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write a report and a table there.")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Share each demanded wrench of a table among a vessel's thrusters."""
    from seahold.formats.bundled import locate
    from seahold.formats.demands import read_demands
    from seahold.formats.documents import Document
    from seahold.formats.output import check_folder, new_folder
    from seahold.formats.vessels import vessel_from

    if allocator not in get_args(Method):
        cause = f"there is no allocator '{allocator}'. {suggest(allocator, get_args(Method))}"
        raise InputError(cause, "--allocator")
    check_range("--dt", dt, 1e-3, 3600, "s")
    document = Document(locate("vessel", name))
    vessel = vessel_from(document)
    notices = document.notices
    demands = read_demands(table, notices)
    if out:
        check_folder(out, force)
    print_notices(notices)

    from seahold.gnc.allocation.trial import compare_methods, run_trial
    from seahold.report import allocation as report

    with progress(vessel.name) as show:
        trial = run_trial(vessel, cast(Method, allocator), demands, dt, show)
        comparison = compare_methods(trial, show) if compare else []
    summary = {
        "vessel": vessel.name,
        "allocator": allocator,
        "dt_s": dt,
        **trial.summary(),
        **({"comparison": comparison} if compare else {}),
        "notices": notices,
    }
    if out:
        with new_folder(out, force) as folder:
            report.write_allocation(trial, comparison, folder)
            text = json.dumps(summary, indent=2, allow_nan=False)
            (folder / "summary.json").write_text(text + "\n", encoding="utf-8")
    if as_json:
        print_json({**summary, **_details(trial)})
    else:
        if len(demands) == 1:
            print_table("Thrusters", *report.thruster_rows(trial, 0))
        shown = f", the first {_ROWS_SHOWN} of {len(demands):,}" * (len(demands) > _ROWS_SHOWN)
        print_table(f"Demands{shown}", *report.demand_rows(trial, _ROWS_SHOWN))
        print_table(f"{vessel.name}, by {allocator}", report.summary_rows(trial))
        if compare:
            print_table("All allocators", *report.comparison_rows(comparison))
            print(report.comparison_note(comparison))
        if out:
            print(f"Report: {out}/report.html")
    # A series falls short whenever it outruns the rate limits, which is no failure.
    raise typer.Exit(1 if dt is None and trial.beyond_capacity.any() else 0)


def _details(trial: Trial) -> dict[str, Any]:
    columns = {
        "demand": trial.demands,
        "thrust_n": trial.thrust_n,
        "azimuth_rad": trial.azimuth_rad,
        "achieved": trial.achieved,
        "shortfall": trial.demands - trial.achieved,
        "power_w": trial.power_w,
        "solve_s": trial.solve_s,
    }
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return {
        "thrusters": [
            unit.model_dump(include={"name", "kind", "x_m", "y_m", "max_thrust_n"})
            for unit in trial.vessel.thrusters
        ],
        "steps": [dict(zip(columns, row, strict=True)) for row in rows],
    }
