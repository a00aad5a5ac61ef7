"""Tables of tanks and of their present fillings. A row gives the keys of a tank in a case file."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seahold.formats.quantities import LENGTH, SHARE, Units
from seahold.formats.tables import Column, Table, read_table
from seahold.formats.text import quoted

MAX_TANKS = 500
MAX_BYTES = 5_000_000
AMOUNTS = ("mass_t", "volume_m3", "fill", "sounding_m")
"""The ways to say how much a tank holds, the most trusted first."""

_MASS = Units.of("t", {"tonne tonnes mt te": 1, "kg": 1e-3})
_VOLUME = Units.of("m3", {"cbm cum": 1, "l litre litres liter liters": 1e-3, "bbl": 0.158987294928})
_FLOW = Units.of("m3/h", {"m3ph m3/hr cbm/h": 1, "m3/s": 3600, "l/s": 3.6, "l/min": 0.06})
_YES = {"yes": True, "y": True, "true": True, "1": True, "x": True}
_NO = {"no": False, "n": False, "false": False, "0": False}

_FILLINGS = (
    Column("name", ("tank", "tank name", "compartment", "id"), text=True),
    Column("mass_t", ("weight",), _MASS, required=False),
    Column("volume_m3", ("vol",), _VOLUME, required=False),
    Column("fill", ("filling", "full"), SHARE, required=False),
    Column("sounding_m", (), LENGTH, required=False),
    Column("locked", ("lock",), required=False, text=True),
)
_TANKS = (
    *_FILLINGS,
    *(
        Column(f"{axis}_{end}_m", (f"{axis} {alias}",), LENGTH, required=False)
        for axis in "xyz"
        for end, alias in (("min", "from"), ("max", "to"))
    ),
    Column("liquid", ("contents", "content", "fluid"), required=False, text=True),
    Column("cylinder", ("cylinder axis",), required=False, text=True),
    Column("mesh", ("mesh file",), required=False, text=True),
    Column("mesh_units", (), required=False, text=True),
    Column("permeability", ("perm",), SHARE, required=False),
    Column("min_fill", ("fill min",), SHARE, required=False),
    Column("max_fill", ("fill max",), SHARE, required=False),
    Column("pump_m3ph", ("pump rate", "rate"), _FLOW, required=False),
)


def read_tanks(path: Path, notices: list[str]) -> tuple[Table, list[dict[str, Any]]]:
    table, tanks = _read(path, _TANKS, notices)
    for row, tank in zip(table.rows, tanks, strict=True):
        for axis in "xyz":
            ends = {key: tank.pop(key, None) for key in (f"{axis}_min_m", f"{axis}_max_m")}
            missing = [key for key, value in ends.items() if value is None]
            if not missing:
                tank[f"{axis}_m"] = list(ends.values())
            elif "mesh" not in tank or len(missing) == 1:
                raise table.error(row, missing[0], "a tank needs its six bounds, or else a mesh")
        if "mesh" in tank:
            tank["mesh"] = str(path.parent.absolute() / tank["mesh"])
        for key in tank.keys() & {"cylinder", "mesh_units"}:
            tank[key] = tank[key].lower()
    return table, tanks


def read_fillings(path: Path, notices: list[str]) -> tuple[Table, list[dict[str, Any]]]:
    table, tanks = _read(path, _FILLINGS, notices)
    for row, tank in zip(table.rows, tanks, strict=True):
        if not tank.keys() & AMOUNTS:
            column = next((key for key in AMOUNTS if key in table.headings), "name")
            raise table.error(
                row, column, f"give one of: {', '.join(AMOUNTS)}. An empty tank has 0"
            )
    return table, tanks


def _read(
    path: Path, columns: Sequence[Column], notices: list[str]
) -> tuple[Table, list[dict[str, Any]]]:
    own: list[str] = []
    table = read_table(path, columns, own, max_bytes=MAX_BYTES, max_rows=MAX_TANKS)
    values: dict[str, Sequence[Any]] = {
        name: table.texts(name) if heading.column.text else table.optional_numbers(name)
        for name, heading in table.headings.items()
    }
    notices += [f"{path.name}: {notice}" for notice in own]
    tanks = []
    places: dict[str, str] = {}
    for index, row in enumerate(table.rows):
        tank = {
            key: cells[index] for key, cells in values.items() if cells[index] not in ("", None)
        }
        if "name" not in tank:
            raise table.error(row, "name", "the cell is empty")
        earlier = places.setdefault(tank["name"].casefold(), row.place)
        if earlier != row.place:
            raise table.error(row, "name", f"{quoted(tank['name'])} is also on {earlier}")
        for key in ("fill", "min_fill", "max_fill", "permeability"):
            if tank.get(key, 0) > 1.005:
                cause = f"{quoted(row.cells[key])} is more than full"
                hint = f". For percentages, head the column '{key} (%)'" * (tank[key] > 2)
                raise table.error(row, key, cause + hint)
        if "locked" in tank:
            tank["locked"] = (_YES | _NO).get(tank["locked"].casefold())
            if tank["locked"] is None:
                raise table.error(row, "locked", f"{quoted(row.cells['locked'])} is not yes or no")
        tanks.append(tank)
    return table, tanks
