"""`seahold ballast`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

from seahold.cli.console import (
    Force,
    Json,
    print_json,
    print_notices,
    print_table,
    progress,
)
from seahold.cli.hydrostatics import Changes, print_criteria
from seahold.core.errors import InputError


def ballast(
    case: Annotated[
        str, typer.Argument(metavar="CASE", help="A bundled ballast case's name, or a case file.")
    ],
    objective: Annotated[
        str,
        typer.Option(
            metavar="O",
            help="transfer, time, free-surface, even, shear or bending. [default: transfer]",
        ),
    ] = "",
    fillings: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of what the tanks hold now.")
    ] = None,
    changes: Changes = None,
    vessel: Annotated[
        str, typer.Option(metavar="V", help="Also write a copy of this vessel, loaded as planned.")
    ] = "",
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For the report, the plan and the fillings.")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Plan the tanks for a target draft, heel and trim."""
    from seahold.ballast.loading import load_case
    from seahold.ballast.outcome import work_through
    from seahold.ballast.vessel_export import VesselExport
    from seahold.formats.output import check_folder, new_folder

    if vessel and not out:
        raise InputError("the copy needs a folder: add --out DIR", "--vessel")
    if out:
        check_folder(out, force)
    loading = load_case(case, changes or (), fillings, objective)
    handover = VesselExport(vessel) if vessel else None
    with progress(loading.case.name) as show:
        outcome = work_through(loading, show)
    if out:
        from seahold.report.ballast import write_plan

        copy = handover.text(loading, outcome.plan.afloat) if handover else ""
        with new_folder(out, force) as folder:
            write_plan(outcome, folder)
            if copy:
                (folder / "vessel.yaml").write_text(copy, encoding="utf-8")
    summary = outcome.summary
    print_notices(summary["notices"])
    if as_json:
        print_json(summary)
    else:
        _print(summary)
        print(f"Report: {out / 'report.html'}" if out else "--out DIR writes a report and tables.")
        if out and handover:
            print(f"Sail it as loaded: seahold run WORLD --vessel {out / 'vessel.yaml'}")
    raise typer.Exit(0 if summary["converged"] and not outcome.passage.breaches else 1)


def _print(summary: dict[str, Any]) -> None:
    from seahold.ballast.wording import number
    from seahold.formats.text import clean_label
    from seahold.report import ballast_tables as tables
    from seahold.report.units import duration

    result = "reaches the target" if summary["converged"] else "does NOT reach the target"
    table = tables.plan_table(summary)
    title = f"{clean_label(summary['name'])}, by {summary['objective']}: {result}"
    print_table(title, table.rows, table.header)
    if summary["operations"]:
        table = tables.operations_table(summary["operations"])
        moved, time = number(summary["moved_t"]), duration(summary["pumping_time_s"])
        print_table(
            f"Pump operations: the tanks change by {moved} t in {time}", table.rows, table.header
        )
    else:
        print("Nothing to pump.")
    print_criteria(summary["criteria"])
    for line in tables.troubles(summary):
        print(line)
