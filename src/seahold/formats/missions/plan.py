"""Missions as QGroundControl plans."""

from __future__ import annotations

from collections.abc import Iterator

from seahold.formats.chart import Shape
from seahold.formats.coordinates import check_position
from seahold.formats.json_tree import JsonValue
from seahold.formats.missions import mavlink
from seahold.formats.missions.draft import Draft
from seahold.formats.missions.fences import MAX_VERTICES, fence_notices
from seahold.formats.text import counted, quoted
from seahold.geo.areas import Kind

# QGroundControl writes these into every plan, whatever the vehicle.
_STOCK_SPEEDS = {"cruiseSpeed": 15, "hoverSpeed": 5}


def read(root: JsonValue, draft: Draft) -> None:
    kind = root["fileType"].text(optional=True)
    if kind.lower() not in ("plan", ""):
        raise root["fileType"].error(f"is {quoted(kind)}. Save it as a plan in QGroundControl")
    mission = root["mission"]
    home = mission["plannedHomePosition"]
    if home.value not in (None, []):
        lat, lon = _pair(home)
        mavlink.set_home(draft, lat, lon, home.place)

    items: list[mavlink.Item] = []
    for number, entry in enumerate(mission["items"].entries(), 1):
        for item in _expand(entry.called(f"item {number}"), draft):
            draft.check_count(len(items))
            items.append(item)
    mavlink.follow(items, draft)
    draft.fences = fences(root["geoFence"], draft)
    draft.refuse_empty("other commands" if items else "a fence" if draft.fences else "")

    for key, stock in _STOCK_SPEEDS.items():
        if mission[key].value not in (None, stock):
            draft.note("Ignored an aircraft's default speed (command 178 sets a boat's)", key)
    draft.notices += fence_notices(draft.fences, draft.waypoints)
    rally = root["rallyPoints"]
    if rally.value and (points := rally["points"].entries(optional=True)):
        draft.notices.append(f"Ignored {counted(len(points), 'rally point')}.")


def _expand(entry: JsonValue, draft: Draft) -> Iterator[mavlink.Item]:
    """A simple item itself, or the items that QGroundControl worked out for a pattern."""
    if entry["type"].text(optional=True).lower() != "complexitem":
        yield _simple_item(entry, draft)
        return
    kind = entry["complexItemType"].text()
    if kind.lower().endswith("landingpattern"):
        draft.note("Skipped a landing pattern", entry.place)
        return
    if kind.lower() == "structurescan":
        raise entry.error(
            "a structure scan (StructureScan) stores no waypoints. "
            "Replace it with waypoints, a survey or a corridor scan"
        )
    transects = entry["TransectStyleComplexItem"]
    stored = [] if transects.value is None else transects["Items"].entries(optional=True)
    if not stored:
        raise entry.error(
            f"the pattern {quoted(kind)} stores no waypoints. "
            "Complete it in a current QGroundControl, and save the plan again"
        )
    for number, inner in enumerate(stored, 1):
        yield _simple_item(inner.called(f"{entry.place}.{number}"), draft)


def _simple_item(entry: JsonValue, draft: Draft) -> mavlink.Item:
    params = entry["params"].entries("value")
    if len(params) == 4:  # Early plans keep the last three apart.
        params += entry["coordinate"].entries("value")
    if len(params) != 7:
        raise entry["params"].error(f"must have 7 values, not {len(params)}")
    with draft.at(entry.place):
        return mavlink.Item(
            command=mavlink.whole_number(entry["command"].number(), "command"),
            frame=mavlink.whole_number(entry["frame"].number(), "frame"),
            params=tuple(value.number(optional=True) for value in params),
            place=entry.place,
            jump_id=entry["doJumpId"].number(optional=True),
            autocontinue=entry["autoContinue"].flag(default=True),
        )


def fences(section: JsonValue, draft: Draft) -> list[Shape]:
    def kind(shape: JsonValue) -> Kind:
        return "fence" if shape["inclusion"].flag(True) else "keep_out"

    def position(value: JsonValue) -> tuple[float, float]:
        with draft.at(value.place):
            return check_position(*_pair(value))

    if not section.value:
        return []
    found = []
    # The first version of the format has one polygon, in the section itself.
    polygons = [section] if section["polygon"].value else []
    for number, shape in enumerate(polygons + section["polygons"].entries("polygon", True), 1):
        vertices = [position(vertex) for vertex in shape["polygon"].entries("vertex")]
        if len(vertices) < 3:
            raise shape.error("a fence polygon needs 3 or more vertices")
        found.append(Shape(kind(shape), f"fence polygon {number}", [vertices]))
    for number, shape in enumerate(section["circles"].entries("circle", optional=True), 1):
        centre, radius = position(shape["circle"]["center"]), shape["circle"]["radius"].number()
        if radius <= 0:
            raise shape.error("a fence circle needs a radius above 0")
        found.append(Shape(kind(shape), f"fence circle {number}", [[centre]], radius))
    if sum(len(fence.rings[0]) for fence in found) > MAX_VERTICES:
        raise section.error(f"too many fence vertices: the limit is {MAX_VERTICES:,}")
    return found


def _pair(position: JsonValue) -> tuple[float, float]:
    values = position.entries()
    if len(values) not in (2, 3):
        raise position.error("must be [latitude, longitude], with or without an altitude")
    return values[0].number(optional=True), values[1].number(optional=True)
