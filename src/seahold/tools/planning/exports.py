"""A planned passage as the files that ground stations and map programs open."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from seahold.formats import routes
from seahold.formats.mission import Mission, Waypoint
from seahold.gnc.guidance.path import ARC, places_of
from seahold.gnc.guidance.route import TURN
from seahold.gnc.guidance.task import Place, default_radius
from seahold.stack.route_check import Passage

_MOST_ITEMS = 700  # What ArduPilot holds on most boards.


def _geojson(passage: Passage, notices: list[str]) -> str:
    """Every second point of the path, which leaves them under a metre apart."""
    speeds = {_waypoint(passage, place).speed_mps for place in passage.places[1:] or passage.places}
    if len(speeds) > 1:
        notices.append("GeoJSON does not keep speeds that differ from leg to leg. A .plan does.")
    frame = passage.setup.frame
    line = [Waypoint(*frame.to_geodetic(passage.start.real, passage.start.imag))]
    for stretch in passage.route:
        if stretch.path[-1, ARC] > 1e-3:
            points = places_of(stretch.path)
            kept = np.append(points[2:-1:2], points[-1])
            line += map(
                Waypoint, *(part.tolist() for part in frame.to_geodetic(kept.real, kept.imag))
            )
        line[-1:] = [_waypoint(passage, p) for p in stretch.stops if p.hold] or line[-1:]
    if len(line) == 1:  # A LineString needs two positions.
        line.append(Waypoint(line[0].lat, line[0].lon))
    return routes.geojson_text(
        passage.setup.title, line, speeds.pop() if len(speeds) == 1 else None
    )


def _gpx(passage: Passage, notices: list[str]) -> str:
    mission = _mission(passage, passage.corners)
    if any(point.hold_s for point in mission.waypoints):
        notices.append("GPX has no hold times: they are in the stations' descriptions only.")
    return routes.gpx_text(passage.setup.title, mission)


def _plan(passage: Passage, notices: list[str]) -> str:
    return routes.plan_text(_for_autopilot(passage, notices))


def _waypoints(passage: Passage, notices: list[str]) -> str:
    return routes.wpl_text(_for_autopilot(passage, notices))


def _for_autopilot(passage: Passage, notices: list[str]) -> Mission:
    """An autopilot sails straight legs, so it gets the corners. Its return is the last leg."""
    *before, last = passage.corners
    mission = _mission(passage, passage.corners)
    if last.kind == "home" and before:
        speed = _waypoint(passage, last).speed_mps
        mission = replace(_mission(passage, before), return_home=True, return_speed_mps=speed)
    if (count := len(mission.waypoints)) > _MOST_ITEMS:
        notices.append(f"The route has {count:,} waypoints, more than many autopilots hold.")
    return replace(mission, fences=tuple(passage.setup.charts.fences))


def _mission(passage: Passage, places: Sequence[Place]) -> Mission:
    start = passage.start
    at_first = start == complex(places[0].east, places[0].north)
    home = None if at_first else passage.setup.frame.to_geodetic(start.real, start.imag)
    return Mission(tuple(_waypoint(passage, place) for place in places), home)


def _waypoint(passage: Passage, place: Place) -> Waypoint:
    """What is the vessel's own default is left out, so that the autopilot's applies."""
    lat, lon = passage.setup.frame.to_geodetic(place.east, place.north)
    limits = passage.planner.limits
    speed = None if place.speed == limits.cruise_speed else place.speed
    usual = place.kind == TURN or place.radius == default_radius(limits.length)
    return Waypoint(lat, lon, place.name, speed, place.hold, None if usual else place.radius)


WRITERS: dict[str, Callable[[Passage, list[str]], str]] = {
    ".geojson": _geojson,
    ".json": _geojson,
    ".gpx": _gpx,
    ".plan": _plan,
    ".waypoints": _waypoints,
}
