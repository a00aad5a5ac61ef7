"""Writes a mission as ground stations and map programs read it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

from seahold.formats.mission import Mission, Waypoint
from seahold.formats.missions.mavlink import CHANGE_SPEED, RETURN_TO_LAUNCH, WAYPOINT
from seahold.formats.quantities import KNOT_MPS

_NO_FRAME, _ABOVE_HOME = 2, 3  # MAV_FRAME_MISSION and MAV_FRAME_GLOBAL_RELATIVE_ALT.
_ARDUPILOT, _SURFACE_BOAT = 3, 11
_Item = tuple[int, int, list[float]]


def geojson_text(name: str, line: Sequence[Waypoint], speed: float | None) -> str:
    """One LineString. A point on a vertex marks each station, as `read_mission` expects."""

    def feature(kind: str, coordinates: object, **properties: object) -> dict[str, Any]:
        given = {key: value for key, value in properties.items() if value}
        geometry = {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "properties": given, "geometry": geometry}

    vertices = [[round(point.lon, 9), round(point.lat, 9)] for point in line]
    features = [feature("LineString", vertices, name=name, speed_mps=speed)]
    features += [
        feature("Point", at, name=p.name, hold_s=p.hold_s, acceptance_m=p.acceptance_m)
        for p, at in zip(line, vertices, strict=True)
        if p.hold_s
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}) + "\n"


def gpx_text(name: str, mission: Mission) -> str:
    """A GPX 1.1 route, with OpenCPN's planned speeds. GPX has no hold time but a description."""
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="seahold" xmlns="http://www.topografix.com/GPX/1/1"'
        ' xmlns:opencpn="http://www.opencpn.org">',
        f"<rte><name>{escape(name)}</name>",
    ]
    start = [Waypoint(*mission.home, "home")] if mission.home else []
    for point in (*start, *mission.waypoints):
        inner = f"<name>{escape(point.name)}</name>" if point.name else ""
        if point.hold_s:
            inner += f"<desc>Hold for {point.hold_s:g} s</desc>"
        if point.speed_mps:
            speed = f'<opencpn:rte_properties planned_speed="{point.speed_mps / KNOT_MPS:.4f}"/>'
            inner += f"<extensions>{speed}</extensions>"
        lines.append(f'<rtept lat="{point.lat:.8f}" lon="{point.lon:.8f}">{inner}</rtept>')
    return "\n".join([*lines, "</rte>", "</gpx>", ""])


def wpl_text(mission: Mission) -> str:
    """QGC WPL 110, whose row 0 is home."""
    home: _Item = (WAYPOINT, 0, [0, 0, 0, 0, *_home(mission), 0])
    lines = ["QGC WPL 110"]
    for index, (command, frame, params) in enumerate([home, *_items(mission)]):
        cells = (index, int(index == 0), frame, command, *(f"{p:.8f}" for p in params), 1)
        lines.append("\t".join(map(str, cells)))
    return "\n".join(lines) + "\n"


def plan_text(mission: Mission) -> str:
    """A QGroundControl plan, with the mission's own fences."""
    items = [
        {"type": "SimpleItem", "autoContinue": True, "doJumpId": number}
        | {"command": command, "frame": frame, "params": params}
        for number, (command, frame, params) in enumerate(_items(mission), 1)
    ]
    fence: dict[str, Any] = {"version": 2, "circles": [], "polygons": []}
    for shape in mission.fences:
        entry = {"version": 1, "inclusion": shape.kind == "fence"}
        if shape.radius_m:
            circle = {"center": shape.rings[0][0], "radius": shape.radius_m}
            fence["circles"].append({**entry, "circle": circle})
        else:
            fence["polygons"].append({**entry, "polygon": shape.rings[0]})
    document = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "seahold",
        "mission": {
            "version": 2,
            "firmwareType": _ARDUPILOT,
            "vehicleType": _SURFACE_BOAT,
            "plannedHomePosition": [*_home(mission), 0],
            "items": items,
        },
        "geoFence": fence,
        "rallyPoints": {"version": 2, "points": []},
    }
    return json.dumps(document, indent=1) + "\n"


def _home(mission: Mission) -> list[float]:
    first = mission.waypoints[0]
    return [round(value, 8) for value in mission.home or (first.lat, first.lon)]


def _speed_item(speed: float | None) -> _Item:
    return CHANGE_SPEED, _NO_FRAME, [1, speed or -2, -1, 0, 0, 0, 0]


def _items(mission: Mission) -> list[_Item]:
    items: list[_Item] = []
    speed = None
    for point in mission.waypoints:
        if point.speed_mps != speed:
            speed = point.speed_mps
            items.append(_speed_item(speed))
        position = [round(point.lat, 8), round(point.lon, 8), 0]
        settings = [point.hold_s, point.acceptance_m or 0, 0, 0]
        items.append((WAYPOINT, _ABOVE_HOME, settings + position))
    if mission.return_home:
        if mission.return_speed_mps != speed:
            items.append(_speed_item(mission.return_speed_mps))
        items.append((RETURN_TO_LAUNCH, _NO_FRAME, [0] * 7))
    return items
