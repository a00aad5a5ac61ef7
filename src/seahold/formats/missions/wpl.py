"""Missions as QGC WPL text, which Mission Planner and MAVProxy write."""

from __future__ import annotations

import math
import re

from seahold.core.errors import InputError
from seahold.formats.missions import mavlink
from seahold.formats.missions.draft import Draft
from seahold.formats.quantities import could_be_thousands, parse_quantity
from seahold.formats.text import quoted

SIGNATURE = re.compile(r'\s*(?:#.*\n\s*){0,100}"?QGC[ \t]+WPL\b[ \t]*([0-9]*).*', re.IGNORECASE)

_FIELDS = ("index", "current flag", "frame", "command", "first parameter", "second parameter",
           "third parameter", "fourth parameter", "latitude", "longitude", "altitude",
           "autocontinue flag")  # fmt: skip


def read(text: str, draft: Draft) -> None:
    signature = SIGNATURE.match(text)
    assert signature
    start = signature[0].count("\n") + 1
    version = signature[1]
    if version not in ("110", "120"):
        cause = f"the version must be 110 or 120, not {quoted(version)}"
        raise InputError(cause, draft.source, f"line {start}")

    items: list[mavlink.Item] = []
    for number, line in enumerate(text.split("\n")[start:], start + 1):
        if not line:
            continue
        if row := line.partition("#")[0].strip().rstrip(",;\t "):
            draft.check_count(len(items))
            with draft.at(f"line {number}"):
                item = _item(row, f"line {number}")
            if items and item.jump_id != items[-1].jump_id + 1:
                draft.note("Rows are out of sequence, and were read in file order", item.place)
            items.append(item)

    # Version 110 keeps home in row 0. Some ground stations leave that row's command at 0.
    if items and version == "110":
        first = items[0]
        if first.jump_id == 0 and first.command in (0, mavlink.WAYPOINT, mavlink.SET_HOME):
            mavlink.set_home(draft, first.params[4], first.params[5], first.place)
            del items[0]
        else:
            draft.note("There is no home row, so the first row is part of the mission", first.place)
    mavlink.follow(items, draft)
    draft.refuse_empty("other commands" if items else "a home position" if draft.home else "")


def _item(row: str, place: str) -> mavlink.Item:
    # The format has tabs. Editors turn them into spaces, and spreadsheets into ; or ,.
    readings = [row.split(), row.split(";"), row.split(",")]
    cells = next((cells for cells in readings if len(cells) == len(_FIELDS)), None)
    if cells is None:
        count = max(len(cells) for cells in readings)
        raise ValueError(f"a row must have {len(_FIELDS)} values, and this one has {count}")
    index, _, frame, command, *params, autocontinue = map(_number, cells, _FIELDS)
    return mavlink.Item(
        command=mavlink.whole_number(command, "command"),
        frame=mavlink.whole_number(frame, "frame"),
        params=tuple(params),
        place=place,
        jump_id=index,
        autocontinue=autocontinue != 0,
    )


def _number(cell: str, what: str) -> float:
    if re.fullmatch(r"-?[0-9]{1,20}(\.[0-9]*)?", cell):
        return float(cell)
    if cell.strip().lower() in ("nan", "-nan"):
        return math.nan
    try:
        return parse_quantity(cell, decimal=could_be_thousands(cell))
    except ValueError as error:
        raise ValueError(f"the {what} {error}") from None
