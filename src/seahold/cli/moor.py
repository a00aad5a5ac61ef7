"""`seahold moor solve` and `seahold moor optimize`."""

from __future__ import annotations

import dataclasses
import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seahold.cli.console import (
    Force,
    Json,
    print_json,
    print_notices,
    print_table,
    progress,
    reporting_errors,
)
from seahold.core.errors import InputError, suggest

if TYPE_CHECKING:
    from seahold.formats.moorings.system import System
    from seahold.mooring.assessment import Assessment

app = typer.Typer(
    help="Solve a mooring, or place its anchors.", no_args_is_help=True, rich_markup_mode=None
)

Changes = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the case. Repeatable."),
]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write a report and a MoorDyn file there.")
]

_LARGEST = 1e15


@app.command()
@reporting_errors
def solve(
    name: Annotated[
        str, typer.Argument(metavar="FILE", help="A MoorDyn file, a YAML case, or a bundled case.")
    ],
    load: Annotated[
        tuple[float, float, float],
        typer.Option(metavar="FX FY MZ", help="On the vessel, in N and N·m, in earth axes."),
    ] = (0.0, 0.0, 0.0),
    broken: Annotated[
        list[str] | None, typer.Option(metavar="LINE", help="Take this line away. Repeatable.")
    ] = None,
    strengths: Annotated[
        list[str] | None,
        typer.Option("--breaking-load", metavar="TYPE=N", help="For a MoorDyn file's line type."),
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Also check a case's own loads against its limits.")
    ] = False,
    changes: Changes = None,
    out: Out = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Find where a moored vessel lies under a load, and the tension in each line."""
    from seahold.formats.moorings.reader import CaseFile, read_mooring
    from seahold.formats.output import check_folder, new_folder
    from seahold.mooring import solution
    from seahold.mooring.assessment import assess
    from seahold.mooring.layout import system_of
    from seahold.mooring.loads import case_loads
    from seahold.mooring.statics import Statics
    from seahold.report.mooring import rows

    if not all(abs(part) <= _LARGEST for part in load):
        raise InputError(f"each part must be a number of at most {_LARGEST:g}", "--load")
    file = read_mooring(name, changes or ())
    if not isinstance(file, CaseFile) and check:
        raise InputError("a MoorDyn file has no loads or limits: use a YAML case", "--check")
    if isinstance(file, CaseFile) and strengths:
        raise InputError("for a YAML case, set breaking_load_n in line_types", "--breaking-load")
    statics = Statics(_with_strengths(system_of(file), strengths or []))
    if any(load) and not statics.has_vessel:
        raise InputError("no point of this file is on a vessel", "--load")
    try:
        statics.set_broken(broken or ())
    except InputError as error:
        raise InputError(error.cause, "--broken") from None
    if out:
        check_folder(out, force)

    checked = None
    if check and isinstance(file, CaseFile):
        file.require_strengths()
        checked = assess(file.case, case_loads(file))
    result = solution.solve(statics, load, broken or ())
    print_notices(result["notices"])
    if checked:
        result["check"] = checked.summary()
    title = file.case.name if isinstance(file, CaseFile) else Path(name).name
    if out:
        from seahold.report.mooring.pages import write_solution

        with new_folder(out, force) as folder:
            write_solution(folder, title, statics, result, checked)
            _write_summary(folder, result)
    if as_json:
        print_json(result)
    else:
        if statics.has_vessel:
            print_table(title, rows.vessel_rows(result))
        print_table("Lines", *rows.line_rows(result))
        print_table("Anchors", *rows.anchor_rows(result))
        _print_ending(checked, out)
    raise typer.Exit(1 if checked and not checked.feasible else 0)


@app.command()
@reporting_errors
def optimize(
    name: Annotated[str, typer.Argument(metavar="CASE", help="A YAML case, or a bundled one.")],
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The same seed repeats.")] = 0,
    method: Annotated[
        str, typer.Option(metavar="M", help="hybrid, or genetic for the paper's algorithm.")
    ] = "hybrid",
    compare: Annotated[bool, typer.Option("--compare", help="Run the other method too.")] = False,
    changes: Changes = None,
    out: Out = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Place the anchors so that the vessel moves least, within a case's limits."""
    from seahold.formats.moorings.reader import CaseFile, read_mooring
    from seahold.formats.output import check_folder, new_folder
    from seahold.mooring import search
    from seahold.mooring.loads import case_loads
    from seahold.report.mooring import rows

    if method not in search.METHODS:
        cause = f"there is no method '{method}'. {suggest(method, search.METHODS)}"
        raise InputError(cause, "--method")
    file = read_mooring(name, changes or ())
    if not isinstance(file, CaseFile):
        raise InputError("a MoorDyn file has no loads, limits or ranges: use a YAML case", name)
    if not file.case.has_ranges:
        cause = "nothing is left to choose: give a range, such as distance_m: [600, 900]"
        raise file.document.error(cause, ("lines",))
    file.require_strengths()
    loads = case_loads(file)
    if out:
        check_folder(out, force)
    print_notices(notices := file.document.notices)

    designs = []
    for each in [method, *(other for other in search.METHODS if compare and other != method)]:
        with progress(f"{file.case.name}, {each}") as show:
            designs.append(search.optimize(file.case, loads, each, seed, show))
    design = designs[0]
    result = {"case": file.case.name, **design.summary(), "notices": notices}
    if compare:
        result["comparison"] = [other.summary() for other in designs[1:]]
    if out:
        from seahold.report.mooring.pages import write_design

        with new_folder(out, force) as folder:
            write_design(folder, designs)
            _write_summary(folder, result)
            (folder / "layout.yaml").write_text(file.text(design.case, out), encoding="utf-8")
    if as_json:
        print_json(result)
    else:
        print_table(file.case.name, *rows.layout_rows(design.assessment))
        if len(design.by_count) > 1:
            print_table("Number of lines", *rows.count_rows(design))
        print_table("Search", *rows.search_rows(designs))
        _print_ending(design.assessment, out)
    raise typer.Exit(0 if design.assessment.feasible else 1)


def _with_strengths(system: System, assignments: list[str]) -> System:
    types = {segment.type.name: segment.type for segment in system.segments}
    for assignment in assignments:
        name, _, text = assignment.rpartition("=")
        try:
            strength = float(text)
        except ValueError:
            strength = math.nan
        if not name or not 0 < strength <= _LARGEST:
            raise InputError("expected TYPE=NEWTONS, such as main=2.2e7", "--breaking-load")
        if name not in types:
            cause = f"no line is of type '{name}'. {suggest(name, types)}"
            raise InputError(cause, "--breaking-load")
        types[name] = dataclasses.replace(types[name], breaking_load=strength)
    segments = (dataclasses.replace(each, type=types[each.type.name]) for each in system.segments)
    return dataclasses.replace(system, segments=tuple(segments))


def _write_summary(folder: Path, result: dict[str, Any]) -> None:
    text = json.dumps(result, indent=2, allow_nan=False)
    (folder / "summary.json").write_text(text + "\n", encoding="utf-8")


def _print_ending(checked: Assessment | None, out: Path | None) -> None:
    from seahold.report.mooring import rows

    if checked:
        if checked.states.balanced:
            print_table("Load cases, with tension over breaking load", *rows.load_rows(checked))
            print_table("Limits", *rows.check_rows(checked.checks))
        print(*checked.problems, f"{rows.verdict(checked)}.", sep="\n")
    if out:
        print(f"Report: {out}/report.html")
