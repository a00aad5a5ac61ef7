"""The files that `seahold moor` writes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from seahold.formats.moorings.case import Zone
from seahold.formats.moorings.writer import moordyn_text
from seahold.mooring.assessment import Assessment
from seahold.mooring.statics import Statics
from seahold.report.mooring import charts, rows, views
from seahold.report.page import Block, Headline, Page, Section, Table, Text
from seahold.report.tables import write_csv
from seahold.report.units import quantity

if TYPE_CHECKING:
    from seahold.mooring.search import Design

_SCOPE = "Steady loads only: wave motion and line dynamics are left out, so this is no class check."


def write_solution(
    folder: Path, title: str, statics: Statics, solution: dict[str, Any], checked: Assessment | None
) -> None:
    zones = checked.problem.layout.case.limits.keep_out if checked else ()
    factors = [line["safety_factor"] for line in solution["lines"] if line["safety_factor"]]
    headlines = [
        Headline("Offset", quantity(round(math.hypot(*solution["offset_m"]), 6), "m")),
        Headline("Yaw", quantity(round(math.degrees(solution["yaw_rad"]), 6), "°")),
        Headline("Greatest tension", quantity(statics.tensions().max(), "N")),
        *([Headline("Least safety factor", f"{min(factors):.2f}")] if factors else ()),
    ]
    sections = [
        *_views(statics, zones),
        Section("Lines", [_table(rows.line_rows(solution), 3)], wide=True),
        Section("Vessel", [Table((), rows.vessel_rows(solution))]),
        Section("Anchors", [_table(rows.anchor_rows(solution), 1)]),
        *(_checks(checked) if checked else ()),
        Section("Notices", [Text(notice) for notice in solution["notices"]], wide=True),
    ]
    status = rows.verdict(checked) if checked else "In equilibrium"
    page = Page(title, _SCOPE, status, not checked or checked.feasible, headlines, sections)
    page.write(folder / "report.html")
    _write_system(folder, statics)


def write_design(folder: Path, designs: Sequence[Design]) -> None:
    """The first design is the one that is reported, and the others are compared with it."""
    design, checked = designs[0], designs[0].assessment
    summary, statics = checked.summary(), Statics(checked.problem.layout.system())
    statics.hold(*statics.system.pose)
    headlines = [
        Headline("Summed offset", quantity(summary["offset_sum_m"], "m")),
        Headline("Greatest offset", quantity(max(summary["offsets_m"] or [math.nan]), "m")),
        Headline("Lines", str(len(summary["anchors"]))),
        Headline(
            "Evaluations", f"{design.tally.evaluations:,}", f"{design.method}, seed {design.seed}"
        ),
    ]
    search: list[Block] = [charts.convergence(designs), _table(rows.search_rows(designs), 1)]
    if len(design.by_count) > 1:
        search.append(_table(rows.count_rows(design), 1))
    sections = [
        *_views(statics, design.case.limits.keep_out),
        *_checks(checked),
        Section("Layout", [_table(rows.layout_rows(checked), 1)], wide=True),
        Section("Convergence", search, wide=True),
    ]
    subtitle = f"{design.case.description} {_SCOPE}".strip()
    page = Page(
        design.case.name, subtitle, rows.verdict(checked), checked.feasible, headlines, sections
    )
    page.write(folder / "report.html")
    _write_system(folder, statics)


def _table(content: rows.Rows, first_number: int) -> Table:
    cells, header = content
    return Table(header, cells, range(first_number, len(header)))


def _views(statics: Statics, zones: Sequence[Zone]) -> list[Section]:
    note = Text("Dots mark where segments join. The two axes have different scales.")
    return [
        Section("Plan view", [views.plan(statics, zones)]),
        Section("Line profiles", [views.profiles(statics), note]),
    ]


def _checks(checked: Assessment) -> list[Section]:
    problems = [Text(problem) for problem in checked.problems]
    if not checked.states.balanced:
        return [Section("Limits", problems, wide=True)]
    cells, header = rows.check_rows(checked.checks)
    failed = [index for index, check in enumerate(checked.checks) if not check.ok]
    rated = np.isfinite(checked.utilisation).any()
    return [
        Section("Offset envelope", [charts.envelope(checked)]),
        Section("Utilisation", [charts.utilisation(checked)] if rated else []),
        Section("Limits", [Table(header, cells, (1, 2), failed), *problems], wide=True),
        Section("Load cases", [_table(rows.load_rows(checked), 1)], wide=True),
    ]


def _write_system(folder: Path, statics: Statics) -> None:
    """The lines' shapes as they are, and the intact system with its joints where they rest."""
    shapes = statics.shapes()
    x, y, z = np.vstack([np.zeros((0, 3)), *shapes.values()]).T
    names = [name for name, shape in shapes.items() for _ in shape]
    decimals = dict.fromkeys(("x_m", "y_m", "z_m"), 4)
    write_csv(folder / "shapes.csv", {"line": names, "x_m": x, "y_m": y, "z_m": z}, decimals)
    text = moordyn_text(Statics(statics.system).at_rest())
    (folder / "moordyn.dat").write_text(text, encoding="utf-8")
