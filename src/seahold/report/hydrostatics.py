"""What `seahold hydrostatics` finds, as tables."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

from seahold.report.ballast_tables import Figures
from seahold.report.page import Table
from seahold.report.tables import write_csv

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
    "draft_m": "Draft\nm",
    "volume_m3": "Volume\nm³",
    "displacement_t": "Mass\nt",
    "lcb_m": "LCB\nm",
    "vcb_m": "VCB\nm",
    "waterplane_area_m2": "Plane\nm²",
    "lcf_m": "LCF\nm",
    "km_m": "KM\nm",
}


def main_table(result: Figures) -> Table:
    if "table" in result:
        rows = [[_shown(row[key], 5) for key in _IN_TABLE] for row in map(_flat, result["table"])]
        return Table(list(_IN_TABLE.values()), rows)
    known = [key for key in _NAMES if result.get(key) is not None]
    return Table((), [(_NAMES[key], _shown(result[key])) for key in known])


def gz_table(curves: Figures) -> Table:
    sides = [dict(zip(c["heel_deg"], c["gz_m"], strict=True)) for c in curves.values()]
    rows = [
        [f"{heel}°", *(_shown(side.get(heel), 4) for side in sides)]
        for heel in range(0, 91, 5)
        if any(heel in side for side in sides)
    ]
    return Table(("Heel", *(f"To {side}" for side in curves)), rows)


def csv_text(result: Figures) -> str:
    """The GZ curves if there are any, and else a row for each draft."""
    rows = [
        {"side": side, "heel_deg": heel, "gz_m": round(gz, 9) + 0.0}
        for side, curve in result.get("gz", {}).items()
        for heel, gz in zip(curve["heel_deg"], curve["gz_m"], strict=True)
    ] or [_flat(row) for row in result.get("table", [result])]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        write_csv(path, {key: [row[key] for row in rows] for key in rows[0]})
        return path.read_text("utf-8")


def _flat(figures: Figures) -> dict[str, Any]:
    flat = {key: value for key, value in figures.items() if not key.endswith("centre_m")}
    flat |= zip(("lcb_m", "tcb_m", "vcb_m"), figures["buoyancy_centre_m"], strict=True)
    flat |= zip(("lcf_m", "tcf_m"), figures["flotation_centre_m"] or [None] * 2, strict=False)
    return {key: None if value is None else round(value, 12) + 0.0 for key, value in flat.items()}


def _shown(value: Any, figures: int = 6) -> str:
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
    if value is None:
        return "–"
    return f"{value:.0f}" if abs(value) >= 1e4 else f"{round(value, 7) + 0.0:.{figures}g}"
