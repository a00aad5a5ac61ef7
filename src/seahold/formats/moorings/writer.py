"""Writes MoorDyn version 2."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence

from seahold.formats.moorings.system import MAX_LENGTH_M, LineType, System, placed

# What statics does not know: internal damping, EI, and the drag and added mass coefficients.
_DYNAMIC_COLUMNS = (-1, 0, 1.2, 1.0, 0.2, 0.0)
_NODES = 20
_COLUMNS = {
    "LINE TYPES": "TypeName:name Diam:m Mass/m:kg/m EA:N BA/-zeta:N-s/- EI:N-m^2 Cd Ca CdAx CaAx",
    "BODIES": "ID Attachment X0:m Y0:m Z0:m r0:deg p0:deg y0:deg Mass:kg CG:m I:kg-m^2 "
    "Volume:m^3 CdA:m^2 Ca",
    "POINTS": "ID Attachment X:m Y:m Z:m Mass:kg Volume:m^3 CdA:m^2 Ca",
    "LINES": "ID LineType AttachA AttachB UnstrLen:m NumSegs LineOutputs",
}

Cells = Sequence[str | float]


def moordyn_text(system: System) -> str:
    """Fairleads are coupled points in earth axes, or on a body if it is away from the origin."""
    names = _type_names(system)
    types = [
        (name, t.diameter, t.mass, t.stiffness, *_DYNAMIC_COLUMNS) for t, name in names.items()
    ]
    east, north, yaw = system.pose
    body = (1, "Coupled", east, north, 0, 0, 0, math.degrees(yaw), 0, 0, 0, 0, 0, 0)
    points = []
    for number, point in enumerate(system.points, 1):
        kind, at = (
            {"anchor": "Fixed", "free": "Free", "fairlead": "Body1"}[point.kind],
            point.position,
        )
        if point.kind == "fairlead" and not (east or north):
            kind, at = "Coupled", placed(at, system.pose)
        points.append((number, kind, *at, point.mass, point.volume, 0, 0))
    lines = [
        (number, names[s.type], s.a + 1, s.b + 1, s.length, _NODES, "-")
        for number, s in enumerate(system.segments, 1)
    ]
    tables = [
        *_table("LINE TYPES", types),
        *(_table("BODIES", [body]) if east or north else ()),
        *_table("POINTS", points),
        *_table("LINES", lines),
    ]
    options = _options(system)
    # MoorPy weighs each line type as it reads it, so other water must be stated before them.
    usual = (system.density, system.gravity) == (System.density, System.gravity)
    parts = [*tables, *options] if usual else [*options, _rule(""), *tables]
    title = [
        _rule(" MoorDyn Input File "),
        "Written by seahold. Drag and damping are placeholders.",
    ]
    return "\n".join([*title, *parts, _rule(" need this line "), ""])


def _options(system: System) -> list[str]:
    options: list[Cells] = [
        (0.001, "dtM"),
        (min(system.depth, MAX_LENGTH_M), "WtrDpth"),
        (system.density, "rho"),
        (system.gravity, "g"),
    ]
    if system.friction:
        options.append((system.friction, "FrictionCoefficient"))
    return [_rule(" OPTIONS "), *_aligned(options)]


def _type_names(system: System) -> dict[LineType, str]:
    """One word of ASCII for each."""
    names: dict[LineType, str] = {}
    for segment in system.segments:
        if segment.type not in names:
            name = re.sub(r"[^A-Za-z0-9]+", "_", segment.type.name)[:16]
            while name in names.values():
                name += str(len(names))
            names[segment.type] = name
    return names


def _rule(title: str) -> str:
    return title.center(78, "-")


def _table(title: str, rows: Iterable[Cells]) -> list[str]:
    columns = [column.partition(":") for column in _COLUMNS[title].split()]
    header = [[name for name, _, _ in columns], [f"({unit or '-'})" for _, _, unit in columns]]
    return [_rule(f" {title} "), *_aligned([*header, *rows])]


def _aligned(rows: Sequence[Cells]) -> list[str]:
    cells = [[c if isinstance(c, str) else f"{round(c, 12) + 0:.12g}" for c in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
