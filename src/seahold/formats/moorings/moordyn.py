"""Reads MoorDyn input files, of version 1 or 2."""

from __future__ import annotations

import math
import re
from pathlib import Path

from seahold.core.errors import InputError, suggest
from seahold.formats.moorings.sections import Row, Table, is_number, split_sections
from seahold.formats.moorings.system import (
    MAX_FREE_POINTS,
    MAX_LENGTH_M,
    MAX_SEGMENTS,
    LineType,
    Point,
    Segment,
    System,
    Vector,
    placed,
)
from seahold.formats.text import clean_label, quoted, read_text

MAX_BYTES = 1_000_000

_FIXED = ("anchor", "anch", "fixed", "fix")
_COUPLED = ("fairlead", "fair", "vessel", "ves", "coupled", "cpld")
_FREE = ("free", "connect", "connection", "con", "point")
_ON_BODY = ("body", "turbine")
_V1_POINT_COLUMNS = 12
_ORIGIN = (0.0, 0.0, 0.0)


def read_moordyn(path: Path) -> System:
    notices: list[str] = []
    tables = split_sections(read_text(path, MAX_BYTES, notices), path)
    options = {row.cells[1].lower(): row for row in tables["OPTIONS"].rows if len(row.cells) > 1}
    _refuse_unmodelled(tables, options, notices)
    for name in ("LINE TYPES", "POINTS", "LINES"):
        if not tables[name].rows:
            raise InputError(f"expected a MoorDyn file, but found no rows under {name}", path)
    if len(tables["LINES"].rows) > MAX_SEGMENTS:
        raise InputError(f"has more than {MAX_SEGMENTS:,} lines", path)

    def option(names: str, default: float, least: float, most: float) -> float:
        row = next((options[name] for name in names.split() if name in options), None)
        return row.number(0, row.cells[1], least, most) if row else default

    stated = abs(option("wtrdpth wtrdepth depth", 0.0, -MAX_LENGTH_M, MAX_LENGTH_M))
    points, pose = _points(tables, stated)
    if sum(point.kind == "free" for point in points.values()) > MAX_FREE_POINTS:
        raise InputError(f"has more than {MAX_FREE_POINTS} free points", path)
    segments = _segments(tables, {number: index for index, number in enumerate(points)})
    return System(
        tuple(points.values()),
        segments,
        _depth(list(points.values()), stated, path, notices),
        option("frictioncoefficient mu_ka", 0.0, 0.0, 10.0),
        option("wtrdnsty rho rhow", System.density, 0.0, 2e4),
        option("g gravity", System.gravity, 0.01, 100.0),
        pose,
        tuple(notices),
    )


def _refuse_unmodelled(
    tables: dict[str, Table], options: dict[str, Row], notices: list[str]
) -> None:
    for name, what in (("RODS", "rods"), ("SYROPE IC", "Syrope's working curves")):
        if tables[name].rows:
            raise tables[name].rows[0].error(f"{what} are not modelled")
    for row in tables["EXTERNAL LOADS"].rows:
        if re.search("[1-9]", row.cell(2, "Fext")):
            raise row.error("external loads are not modelled: give the vessel's with --load")
    for name, row in options.items():
        depth_file = name in ("wtrdpth", "wtrdepth", "depth") and not re.match(
            "[-+.,0-9eE]+$", row.cells[0]
        )
        if depth_file or name == "seafloorfile":
            raise row.error("a bathymetry file is not modelled: the seabed is flat")
        if name == "currents" and row.number(0, "Currents"):
            raise row.error("the drag of currents on lines is not modelled: set Currents to 0")
        if name in ("wavekin", "waterkin") and row.cells[0].strip('"') not in ("0", ""):
            notices.append(f"{row.cells[1]} was left out: the lines hang in still water.")
    for name in ("FAILURE", "CONTROL"):
        if tables[name].rows:
            notices.append(f"The {name} section acts over time, and was left out.")


def _by_identity(table: Table, what: str) -> dict[int, Row]:
    found: dict[int, Row] = {}
    for row in table.rows:
        number = row.identity(0, f"the {what}'s ID")
        if found.setdefault(number, row) is not row:
            raise row.error(f"{what} {number} is given twice")
    return found


def _position(row: Row, depth: float = 0.0) -> Vector:
    if depth and row.cell(4, "Z").lower() in ("seabed", "ground", "depth"):
        row.cells[4] = repr(-depth)
    x, y, z = (row.number(2 + i, "XYZ"[i], -1e7, 1e7) for i in range(3))
    return x, y, z


def _points(tables: dict[str, Table], depth: float) -> tuple[dict[int, Point], Vector]:
    """The points by their IDs, and the pose of the one body that moves."""
    bodies = _by_identity(tables["BODIES"], "body")
    points: dict[int, Point] = {}
    vessels: dict[str, Vector] = {}
    for number, row in _by_identity(tables["POINTS"], "point").items():
        attachment = row.cell(1, "the attachment").lower()
        kind, at = attachment.rstrip("0123456789"), _position(row, depth)
        if kind in _FIXED:
            points[number] = Point("anchor", at)
        elif kind in _FREE:
            points[number] = _free_point(row, at)
        elif kind in _COUPLED or (kind in _ON_BODY and not bodies):
            points[number] = Point("fairlead", at)
            vessels[attachment if kind in _ON_BODY else "vessel"] = _ORIGIN
        elif kind in _ON_BODY:
            body = bodies.get(row.identity(1, "the body"))
            if body is None:
                raise row.error(f"BODIES has no {quoted(row.cells[1])}")
            local, pose = _on_body(body, at)
            if body.cells[1].lower() in _FIXED:
                points[number] = Point("anchor", placed(local, pose))
            else:
                points[number], vessels[attachment] = Point("fairlead", local), pose
        else:
            hint = suggest(kind, ("fixed", "coupled", "vessel", "free", "body1"))
            raise row.error(f"unknown attachment {quoted(row.cells[1])}. {hint}")
        if len(vessels) > 1:
            raise row.error(f"several bodies are not modelled: {' and '.join(vessels)} both move")
    return points, next(iter(vessels.values()), _ORIGIN)


def _free_point(row: Row, at: Vector) -> Point:
    if _has_forces(row) and any(row.number(7 + i, "F" + "XYZ"[i]) for i in range(3)):
        raise row.error("forces on a point (FX, FY, FZ) are not modelled: use its mass or volume")
    return Point("free", at, row.number(5, "the mass", 0.0), row.number(6, "the volume", 0.0))


def _has_forces(row: Row) -> bool:
    return sum(map(is_number, row.cells[2:_V1_POINT_COLUMNS])) == _V1_POINT_COLUMNS - 2


def _on_body(body: Row, at: Vector) -> tuple[Vector, Vector]:
    """A body's point with its heave, roll and pitch applied, and its east, north and yaw."""
    from transforms3d.euler import euler2mat

    east, north, up = _position(body)
    roll, pitch, yaw = (math.radians(body.number(5 + i, "rpy"[i] + "0")) for i in range(3))
    x, y, z = (euler2mat(roll, pitch, 0.0) @ at).tolist()
    return (x, y, z + up), (east, north, yaw)


def _line_type(row: Row, table: Table) -> LineType:
    stiffness = row.cell(3, "EA")
    if re.search("[A-Za-z]{3}", stiffness) and stiffness.lower() not in ("nan", "inf"):
        raise row.error(f"a nonlinear stiffness ({quoted(stiffness)}) is not modelled: give EA")
    bends = "ei" in table.header[5:6] if table.header else len(row.cells) >= 10
    if bends and len(row.cells) > 5 and (not is_number(row.cells[5]) or row.number(5, "EI")):
        raise row.error("bending stiffness (EI) is not modelled: set it to 0")
    return LineType(
        clean_label(row.cells[0]),
        row.number(1, "the diameter", 0.0, 100.0),
        row.number(2, "the mass per metre", 0.0, 1e6),
        row.number(3, "EA", 1e-3),
    )


def _segments(tables: dict[str, Table], points: dict[int, int]) -> tuple[Segment, ...]:
    types: dict[str, Row] = {}
    for row in tables["LINE TYPES"].rows:
        if types.setdefault(row.cells[0], row) is not row:
            raise row.error(f"line type {quoted(row.cells[0])} is given twice")
    length_at = [i for i, name in enumerate(tables["LINES"].header) if "len" in name]
    first_version = length_at[0] == 2 if length_at else _has_forces(tables["POINTS"].rows[0])
    length_column, end_column = (2, 4) if first_version else (4, 2)
    segments = []
    for number, row in _by_identity(tables["LINES"], "line").items():
        name = row.cell(1, "the line type")
        if name not in types:
            raise row.error(f"there is no line type {quoted(name)}. {suggest(name, types)}")
        ends = [row.identity(end_column + i, f"end {'AB'[i]}") for i in range(2)]
        for end in ends:
            if end not in points:
                raise row.error(f"there is no point {end}")
        if ends[0] == ends[1]:
            raise row.error(f"both ends are at point {ends[0]}")
        kind = _line_type(types[name], tables["LINE TYPES"])
        length = row.number(length_column, "the length", 1e-3, MAX_LENGTH_M)
        segments.append(
            Segment(number, str(number), kind, points[ends[0]], points[ends[1]], length)
        )
    return tuple(segments)


def _depth(points: list[Point], stated: float, path: Path, notices: list[str]) -> float:
    """As in MoorDyn, an anchor below the stated seabed takes the seabed down with it."""
    anchor, fairlead = (
        max((-point.position[2] for point in points if point.kind == kind), default=0.0)
        for kind in ("anchor", "fairlead")
    )
    if not stated and anchor <= max(fairlead, 0.0):
        notices.append("No water depth is given and no anchor is lowest, so there is no seabed.")
        return math.inf
    if fairlead > max(stated, anchor):
        raise InputError(f"a fairlead is {fairlead:g} m deep, which is under the seabed", path)
    if anchor > stated:
        given = f"An anchor is below the {stated:g} m given" if stated else "No depth is given"
        notices.append(f"{given}: the seabed was put at the deepest anchor, {anchor:g} m.")
    return max(stated, anchor)
