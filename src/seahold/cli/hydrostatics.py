"""`seahold hydrostatics`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seahold.cli.console import Force, Json, check_range, print_json, print_notices, print_table
from seahold.core.errors import InputError

if TYPE_CHECKING:
    from seahold.ballast.floating import Afloat
    from seahold.ballast.loading import Loading
    from seahold.ballast.ship import Ship

Changes = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the case. Repeatable."),
]

_MOST_DRAFTS = 1000


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def hydrostatics(
    hulls: Annotated[
        list[str],
        typer.Argument(
            metavar="MESH...", help="STL or OBJ files of one vessel, or a ballast case."
        ),
    ],
    draft: Annotated[float | None, _option("M", "The waterline's z at x = y = 0.")] = None,
    drafts: Annotated[str, _option("FROM:TO:STEP", "A table over these drafts.")] = "",
    heel: Annotated[float, _option("DEG", "Starboard down.")] = 0.0,
    trim: Annotated[float, _option("DEG", "Bow down.")] = 0.0,
    kg: Annotated[float | None, _option("M", "The z of the centre of gravity, for GM.")] = None,
    displacement: Annotated[float | None, _option("T", "Float it freely, at these tonnes.")] = None,
    centre: Annotated[
        tuple[float, float, float] | None, _option("X Y Z", "Of gravity, with --displacement.")
    ] = None,
    density: Annotated[float | None, _option("T/M3", "Of the water. [default: 1.025]")] = None,
    units: Annotated[str, _option("U", "Of the meshes: m, cm, mm, ft or in.")] = "m",
    changes: Changes = None,
    vessel: Annotated[str, _option("V", "Copy this vessel to --out, loaded as the case.")] = "",
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the table, or the GZ curve, as CSV.")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Show what a hull displaces at a draft, or float it freely and find its GZ curve."""
    from seahold.formats.output import check_file, write_file
    from seahold.report.hydrostatics import csv_text

    check_range("--draft", draft, -1e5, 1e5)
    check_range("--kg", kg, -1e5, 1e5)
    check_range("--heel", heel, -89, 89)
    check_range("--trim", trim, -89, 89)
    check_range("--density", density, 0.9, 1.3)
    check_range("--displacement", displacement, 1e-9, 1e9)
    for value in centre or ():
        check_range("--centre", value, -1e5, 1e5)
    if (draft is not None) + bool(drafts) + (displacement is not None) > 1:
        raise InputError("give only one of --draft, --drafts and --displacement")
    if (displacement is None) != (centre is None):
        raise InputError("--displacement and --centre go together")
    levels = _drafts(drafts) if drafts else [] if draft is None else [draft]
    if not levels and (heel or trim or kg is not None):
        raise InputError("--heel, --trim and --kg need --draft or --drafts")
    if vessel and (levels or centre or not out):
        raise InputError("give a case alone, and --out FILE for the copy", "--vessel")
    if out and not vessel and out.suffix.lower() != ".csv":
        raise InputError("the name must end in .csv: this writes one table, and no report", out)
    if out:
        check_file(out, force)

    ship, loading, notices = _read(hulls, units, density, changes or [])
    copy = ""
    if levels:
        table = _at_drafts(ship, levels, heel, trim, kg, notices)
        result = {"table": table} if drafts else table[0]
    elif displacement and centre:
        result = _floating(_with_weight(ship, displacement, centre), notices)
    elif loading:
        from seahold.ballast.vessel_export import VesselExport

        state = loading.afloat()
        copy = VesselExport(vessel).text(loading, state) if vessel else ""
        result = _floating(state, notices)
    else:
        span = "It spans z = {:.5g} to {:.5g} m".format(*ship.hull.bounds[:, 2])
        raise InputError(f"give --draft, --drafts or --displacement. {span}", hulls[0])
    if out:
        write_file(out, copy or csv_text(result), force)
    print_notices(notices)
    if as_json:
        print_json({**result, "notices": notices})
    else:
        _print(", ".join(hulls), result)
        if out:
            print(f"Wrote {out}")


def _drafts(text: str) -> list[float]:
    try:
        first, last, step = map(float, text.split(":"))
    except ValueError:
        raise InputError("expected FROM:TO:STEP in metres, such as 1:8:0.5", "--drafts") from None
    if not (-1e5 <= first <= last <= 1e5 and 0 < step < 1e6):
        raise InputError("FROM must not be above TO, and STEP must be above 0", "--drafts")
    if (last - first) / step >= _MOST_DRAFTS:
        raise InputError(f"that is more than {_MOST_DRAFTS:,} drafts", "--drafts")
    return [round(first + k * step, 12) for k in range(int((last - first) / step + 1e-9) + 1)]


def _read(
    names: list[str], units: str, density: float | None, changes: list[str]
) -> tuple[Ship, Loading | None, list[str]]:
    """The vessel, its loading if it is a case, and the notices."""
    from seahold.ballast import solids
    from seahold.ballast.hydrostatics import SEA_WATER_TPM3
    from seahold.ballast.loading import load_case
    from seahold.ballast.repair import load_solid
    from seahold.ballast.ship import Ship
    from seahold.formats.bundled import locate

    paths = [locate("ballast case", name) for name in names]
    if any(path.suffix.lower() in (".yaml", ".yml") for path in paths):
        if len(paths) > 1 or units != "m":
            raise InputError("a case names its own meshes and their units", names[0])
        water = [] if density is None else [f"water_density_tpm3={density}"]
        loading = load_case(paths[0], changes + water)
        return loading.ship, loading, loading.file.notices
    if changes:
        raise InputError("this changes a case, and a mesh is none", "--set")
    notices: list[str] = []
    parts = [load_solid(path, notices, units) for path in paths]
    for earlier, later, point in solids.overlaps(parts):
        raise InputError(f"it overlaps {paths[earlier]}", paths[later], solids.place_of(point))
    return Ship(solids.joined(parts), (), density=density or SEA_WATER_TPM3), None, notices


def _at_drafts(
    ship: Ship, levels: list[float], heel: float, trim: float, kg: float | None, notices: list[str]
) -> list[dict[str, Any]]:
    from seahold.ballast import hydrostatics as statics

    angles = (math.radians(heel), math.radians(trim))
    attitudes = [statics.Attitude(level, *angles, ship.draft_x) for level in levels]
    # A table may start at the keel, where there is nothing to measure.
    wet = [at for at in attitudes if not statics.is_dry(ship.hull, at)] or attitudes[-1:]
    if len(wet) < len(attitudes):
        notices.append(f"Drafts below {wet[0].draft:g} m were left out: the hull is dry there.")
    table = [statics.hydrostatics(ship.hull, at, ship.density, kg) for at in wet]
    if not table[-1]["waterplane_area_m2"]:
        notices.append(f"At {levels[-1]:g} m no part of the hull is in the water's surface.")
    return table


def _with_weight(ship: Ship, mass: float, centre: tuple[float, float, float]) -> Afloat:
    from dataclasses import replace

    import numpy as np

    from seahold.ballast.floating import settle
    from seahold.ballast.ship import Weight

    loaded = replace(ship, weights=[Weight(mass, centre)], tanks=(), couple=(0.0, 0.0))
    return settle(loaded, np.zeros(0))


def _floating(state: Afloat, notices: list[str]) -> dict[str, Any]:
    from seahold.ballast import hydrostatics as statics
    from seahold.ballast.outcome import condition_figures, tank_figures
    from seahold.ballast.stability import stability

    ship = state.ship
    figures = statics.hydrostatics(ship.buoyant, state.attitude, ship.density)
    figures |= condition_figures(state)
    if ship.tanks:
        figures["tanks"] = tank_figures(state)
    else:
        # One point mass says nothing of how the weight is spread.
        del figures["shear_max_t"], figures["bending_max_tm"]
    curves = stability(ship, state.fills)
    notices += curves.notices()
    return figures | curves.figures()


def print_criteria(criteria: Sequence[dict[str, Any]]) -> None:
    from seahold.report.ballast_tables import criteria_table

    table = criteria_table(criteria)
    print_table("IS Code 2008, general criteria", table.rows, table.header)


def _print(title: str, result: dict[str, Any]) -> None:
    from seahold.report import hydrostatics as report

    table = report.main_table(result)
    print_table(title, table.rows, table.header)
    if "gz" in result:
        table = report.gz_table(result["gz"])
        print_table("GZ at free trim (m)", table.rows, table.header)
        print_criteria(result["criteria"])
