"""`seahold hydrostatics`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seahold.cli.console import Force, Json, print_json, print_notices, print_table
from seahold.core.errors import InputError

if TYPE_CHECKING:
    from seahold.ballast.floating import Afloat
    from seahold.ballast.ship import Ship

Changes = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the case. Repeatable."),
]

_MOST_DRAFTS = 1000
_NAMES = {
    "draft_m": "Draft (m)",
    "heel_deg": "Heel, starboard down (°)",
    "trim_deg": "Trim, bow down (°)",
    "volume_m3": "Volume (m³)",
    "displacement_t": "Displacement (t)",
    "buoyancy_centre_m": "Centre of buoyancy (m)",
    "gravity_centre_m": "Centre of gravity (m)",
    "waterplane_area_m2": "Waterplane (m²)",
    "flotation_centre_m": "Centre of flotation (m)",
    "wetted_area_m2": "Wetted surface (m²)",
    "immersion_tpcm": "Immersion (t/cm)",
    "bm_m": "BM (m)",
    "bm_longitudinal_m": "BM, longitudinal (m)",
    "km_m": "KM (m)",
    "km_longitudinal_m": "KM, longitudinal (m)",
    "gm_m": "GM (m)",
    "gm_longitudinal_m": "GM, longitudinal (m)",
}
_IN_TABLE = {
    "draft_m": "Draft m",
    "volume_m3": "Volume m³",
    "displacement_t": "Mass t",
    "lcb_m": "LCB m",
    "vcb_m": "VCB m",
    "waterplane_area_m2": "Plane m²",
    "lcf_m": "LCF m",
    "km_m": "KM m",
}


def _number(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def hydrostatics(
    hulls: Annotated[
        list[str],
        typer.Argument(
            metavar="MESH...", help="STL or OBJ files of one vessel, or a ballast case."
        ),
    ],
    draft: Annotated[float | None, _number("M", "The waterline's z at x = y = 0.")] = None,
    drafts: Annotated[str, _number("FROM:TO:STEP", "A table over these drafts.")] = "",
    heel: Annotated[float, _number("DEG", "Starboard down.")] = 0.0,
    trim: Annotated[float, _number("DEG", "Bow down.")] = 0.0,
    kg: Annotated[float | None, _number("M", "The z of the centre of gravity, for GM.")] = None,
    displacement: Annotated[float | None, _number("T", "Float it freely, at these tonnes.")] = None,
    centre: Annotated[
        tuple[float, float, float] | None, _number("X Y Z", "Of gravity, with --displacement.")
    ] = None,
    density: Annotated[float | None, _number("T/M3", "Of the water. [default: 1.025]")] = None,
    units: Annotated[str, _number("U", "Of the meshes: m, cm, mm, ft or in.")] = "m",
    changes: Changes = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the table, or the GZ curve, as CSV.")
    ] = None,
    force: Force = False,
    as_json: Json = False,
) -> None:
    """Show what a hull displaces at a draft, or float it freely and find its GZ curve."""
    from dataclasses import replace

    import numpy as np

    from seahold.ballast import hydrostatics as statics
    from seahold.ballast.floating import settle
    from seahold.ballast.ship import Weight
    from seahold.formats.output import check_file

    _check("--draft", draft, -1e5, 1e5)
    _check("--kg", kg, -1e5, 1e5)
    _check("--heel", heel, -89, 89)
    _check("--trim", trim, -89, 89)
    _check("--density", density, 0.9, 1.3)
    _check("--displacement", displacement, 1e-9, 1e9)
    for value in centre or ():
        _check("--centre", value, -1e5, 1e5)
    if (draft is not None) + bool(drafts) + (displacement is not None) > 1:
        raise InputError("give only one of --draft, --drafts and --displacement")
    if (displacement is None) != (centre is None):
        raise InputError("--displacement and --centre go together")
    levels = _drafts(drafts) if drafts else [] if draft is None else [draft]
    if not levels and (heel or trim or kg is not None):
        raise InputError("--heel, --trim and --kg need --draft or --drafts")
    if out:
        check_file(out, force)

    ship, afloat, notices = _read(hulls, units, density, changes or [], not levels and not centre)
    if displacement and centre:
        loaded = replace(ship, weights=[Weight(displacement, centre)], tanks=(), couple=(0.0, 0.0))
        afloat = settle(loaded, np.zeros(0))
    if afloat:
        result = _floating(afloat)
        rows = _gz_rows(result["gz"])
    else:
        angles = (math.radians(heel), math.radians(trim))
        table = [
            statics.hydrostatics(
                ship.hull, statics.Attitude(z, *angles, ship.draft_x), ship.density, kg
            )
            for z in levels
        ]
        result, rows = {"table": table} if drafts else table[0], [_flat(row) for row in table]
        if not table[-1]["waterplane_area_m2"]:
            notices.append(f"At {levels[-1]:g} m the whole hull is under water.")
    if out:
        _write(out, rows, force)
    print_notices(notices)
    if as_json:
        print_json({**result, "notices": notices})
    else:
        _print(", ".join(hulls), result, rows)


def _check(option: str, value: float | None, low: float, high: float) -> None:
    if value is not None and not low <= value <= high:
        raise InputError(f"{value:g} is not between {low:g} and {high:g}", option)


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
    names: list[str], units: str, density: float | None, changes: list[str], as_loaded: bool
) -> tuple[Ship, Afloat | None, list[str]]:
    """The vessel, and with `as_loaded` how it floats."""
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
        return loading.ship, loading.afloat() if as_loaded else None, loading.file.notices
    if changes:
        raise InputError("this changes a case, and a mesh is none", "--set")
    notices: list[str] = []
    parts = [load_solid(path, notices, units) for path in paths]
    for earlier, later, point in solids.overlaps(parts):
        raise InputError(f"it overlaps {paths[earlier]}", paths[later], solids.place_of(point))
    hull = solids.joined(parts)
    if as_loaded:
        low, high = hull.bounds[:, 2]
        cause = f"give --draft, --drafts or --displacement. It spans z = {low:.5g} to {high:.5g} m"
        raise InputError(cause, names[0])
    return Ship(hull, (), density=density or SEA_WATER_TPM3), None, notices


def _floating(state: Afloat) -> dict[str, Any]:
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
    return figures | stability(ship, state.fills).figures()


def _gz_rows(curves: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        {"side": side, "heel_deg": heel, "gz_m": round(gz, 9)}
        for side, curve in curves.items()
        for heel, gz in zip(curve["heel_deg"], curve["gz_m"], strict=True)
    ]


def _flat(figures: dict[str, Any]) -> dict[str, Any]:
    flat = {key: value for key, value in figures.items() if not key.endswith("centre_m")}
    flat |= zip(("lcb_m", "tcb_m", "vcb_m"), figures["buoyancy_centre_m"], strict=True)
    flat |= zip(("lcf_m", "tcf_m"), figures["flotation_centre_m"] or [None] * 2, strict=False)
    return {key: value and round(value, 12) for key, value in flat.items()}


def _write(path: Path, rows: list[dict[str, Any]], force: bool) -> None:
    import tempfile

    from seahold.formats.output import write_file
    from seahold.report.tables import write_csv

    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "table.csv")
        write_csv(draft, {key: [row[key] for row in rows] for key in rows[0]})
        write_file(path, draft.read_text("utf-8"), force)


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
    return "–" if value is None else f"{round(value, 7) + 0.0:.6g}"


def _print(title: str, result: dict[str, Any], rows: list[dict[str, Any]]) -> None:
    if "table" in result:
        cells = [[_shown(row[key]) for key in _IN_TABLE] for row in rows]
        print_table(title, cells, list(_IN_TABLE.values()))
        return
    known = {key: name for key, name in _NAMES.items() if result.get(key) is not None}
    print_table(title, [(name, _shown(result[key])) for key, name in known.items()])
    if "gz" in result:
        levers = {(row["side"], row["heel_deg"]): row["gz_m"] for row in rows}
        cells = [
            [f"{heel}°", *(_shown(levers.get((side, heel))) for side in result["gz"])]
            for heel in range(0, 91, 5)
            if any((side, heel) in levers for side in result["gz"])
        ]
        print_table("GZ at free trim (m)", cells, ("Heel", "To starboard", "To port"))
        floods = [c["flooding_deg"] for c in result["gz"].values() if c["flooding_deg"] is not None]
        if floods:
            print(f"An opening reaches the water at {min(floods):.1f}°.")
        print_criteria(result["criteria"])


def print_criteria(criteria: Sequence[dict[str, Any]]) -> None:
    from seahold.report.ballast_tables import criteria_table

    table = criteria_table(criteria)
    print_table("IS Code 2008, general criteria", table.rows, table.header)
