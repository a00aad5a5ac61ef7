"""Missions as CSV, or any other table with a latitude and a longitude column."""

from __future__ import annotations

import re

from seahold.core.errors import InputError
from seahold.formats.coordinates import Axis, parse_coordinate
from seahold.formats.mission import Waypoint
from seahold.formats.missions.draft import MAX_WAYPOINTS, Draft
from seahold.formats.missions.settings import NAME, NUMBERS
from seahold.formats.quantities import Units, words
from seahold.formats.tables import Column, Table, parse_table
from seahold.formats.text import quoted

_DECIMAL = "degree degrees decimal decimal-degrees dec dec-deg wgs84 wgs84-deg deg-wgs84 dd"
_WITH_MINUTES = ("dm", "ddm", "dmm", "dms", "degmin")
# Patterns such as DD.dddd, which lose their point when they are matched.
_NOTATIONS = " ".join([_DECIMAL, *_WITH_MINUTES, *("d" * count for count in range(3, 11))])


def _degrees(positive: str, negative: str) -> Units:
    """A heading such as 'Longitude (°W)' gives its cells a sign."""
    plus, minus = (
        f"{side} {side[0]} deg-{side[0]} degrees-{side}" for side in (positive, negative)
    )
    return Units.of("deg", {f"{_NOTATIONS} {plus} °": 1, minus: -1})


POSITION = (
    Column(
        "lat", ("latitude", "gps lat", "decimal latitude"), _degrees("north", "south"), text=True
    ),
    Column(
        "lon",
        ("longitude", "long", "lng", "gps lon", "decimal longitude"),
        _degrees("east", "west"),
        text=True,
    ),
)
_COLUMNS = (*POSITION, NAME, *NUMBERS)
# Ignoring one of these columns would move every waypoint.
_PART_OF_POSITION = re.compile(
    r"(lat|latitude|lon|long|longitude|lng)(m|mins?|minutes|secs?|seconds|dir|direction|ref|ns|ew)"
    r"|(lat|latitude|lon|long|longitude|lng)?(hem|hemi|hemisphere)|ns|ew"
)


def read(text: str, draft: Draft) -> None:
    table = parse_table(text, draft.source, _COLUMNS, draft.notices, MAX_WAYPOINTS)
    for heading in table.ignored:
        if _PART_OF_POSITION.fullmatch("".join(words(heading))):
            cause = (
                f"{quoted(heading)} holds a part of a position. Write each in one cell: 47 23.5 N"
            )
            raise InputError(cause, draft.source, f"line {table.header.line}")
    for row, lat, lon, name, speed, hold, acceptance in zip(
        table.rows,
        coordinates(table, "lat", "latitude"),
        coordinates(table, "lon", "longitude"),
        table.texts("name"),
        *(table.optional_numbers(column.name) for column in NUMBERS),
        strict=True,
    ):
        draft.add(Waypoint(lat, lon, name, speed, hold or 0.0, acceptance, row.place))


def coordinates(table: Table, name: str, axis: Axis) -> list[float]:
    heading = table.headings[name]
    values = []
    for row in table.rows:
        cell = row.cells[name]
        try:
            value = parse_coordinate(cell, axis)
        except ValueError as error:
            raise table.error(row, name, str(error)) from None
        if heading.unit in _WITH_MINUTES and _is_decimal(cell):
            cause = f"{quoted(cell)} shows no minutes, though its heading does. Write 47 23.5 N"
            raise table.error(row, name, cause)
        if heading.factor == -1 and not re.search("[NSEW]$|^[NSEW]", cell, re.IGNORECASE):
            if value < 0:
                cause = f"{quoted(cell)} has a sign, and its heading a hemisphere. Keep one"
                raise table.error(row, name, cause)
            value = -value
        values.append(value)
    return values


def _is_decimal(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+NSEW ]*[0-9]+[.,][0-9]+[NSEW ]*", cell))
