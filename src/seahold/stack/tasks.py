"""Turns the settings' task, or its mission file, into places in the local frame."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from seahold.core.angles import yaw_from_compass
from seahold.core.errors import InputError
from seahold.formats.chart import Chart
from seahold.formats.documents import Document
from seahold.formats.mission import Mission
from seahold.geo.geodesy import MAX_RANGE_M, LocalFrame, geodesic_length
from seahold.gnc.guidance.task import Course, Place, Station, default_radius
from seahold.gnc.guidance.trial import trial_places
from seahold.stack.settings import Home, Settings
from seahold.vessel.description import Vessel

MAX_ROUTE_M = 250_000.0


class LoadedTask(NamedTuple):
    """A task, with the frame that it is in and what else its file gave."""

    frame: LocalFrame
    task: Station | Course | Sequence[Place]
    home: Place
    fences: Chart | None = None
    notices: Sequence[str] = ()


def load_task(
    settings: Settings, document: Document, mission: Path | None, vessel: Vessel
) -> LoadedTask:
    if mission:
        return _from_mission(settings, mission, vessel)
    assert settings.origin is not None
    frame = LocalFrame(settings.origin.lat, settings.origin.lon)
    given, at = settings.task, settings.home or Home()
    home = _home((at.east_m, at.north_m), vessel, None)
    task: Station | Course | list[Place]
    if given.path or given.waypoints:
        task = (
            given.path
            or _own_places(settings, document, frame, vessel) + [home] * given.return_home
        )
        _check_length(_length(task), document.path)
    elif given.trial:
        yaw = yaw_from_compass(given.heading_deg or 0.0)
        task = [*trial_places(vessel, home.east, home.north, yaw), home]
    elif vessel.dp:
        task = given.station or Station()
    else:
        cause = f"'{vessel.name}' has no `dp` section to hold station with: give a path, "
        raise document.error(cause + "waypoints or a mission", ("task",))
    return LoadedTask(frame, task, home)


def _from_mission(settings: Settings, path: Path, vessel: Vessel) -> LoadedTask:
    from seahold.formats.missions import read_mission

    mission, origin = read_mission(path), settings.origin
    first = mission.home or (mission.waypoints[0].lat, mission.waypoints[0].lon)
    frame = LocalFrame(*((origin.lat, origin.lon) if origin else first))
    places = _mission_places(mission, path, frame, vessel)
    home = _home(frame.to_local(*first), vessel, mission.return_speed_mps)
    if mission.return_home or settings.task.return_home:
        places.append(home)
    _check_length(_length(places), path)
    fences = Chart(path, mission.fences) if mission.fences else None
    return LoadedTask(frame, places, home, fences, mission.notices)


def _mission_places(mission: Mission, path: Path, frame: LocalFrame, vessel: Vessel) -> list[Place]:
    places = []
    for number, point in enumerate(mission.waypoints, 1):
        if cause := _out_of_range(frame, point.lat, point.lon):
            raise InputError(cause, path, point.place)
        east, north = frame.to_local(point.lat, point.lon)
        name = point.name or f"waypoint {number}"
        radius = point.acceptance_m or default_radius(vessel.length_m, bool(vessel.dp))
        places.append(Place(east, north, name, radius, point.speed_mps, point.hold_s))
    return places


def _own_places(
    settings: Settings, file: Document, frame: LocalFrame, vessel: Vessel
) -> list[Place]:
    places = []
    for index, point in enumerate(settings.task.waypoints or ()):
        east, north = point.east_m or 0.0, point.north_m or 0.0
        if point.lat is not None and point.lon is not None:
            if cause := _out_of_range(frame, point.lat, point.lon):
                raise file.error(cause, ("task", "waypoints", index))
            east, north = frame.to_local(point.lat, point.lon)
        name = point.name or f"waypoint {index + 1}"
        radius = point.acceptance_m or default_radius(vessel.length_m, bool(vessel.dp))
        places.append(Place(east, north, name, radius, point.speed_mps, point.hold_s))
    return places


def _home(at: tuple[float, float], vessel: Vessel, speed: float | None) -> Place:
    return Place(*at, "home", default_radius(vessel.length_m, bool(vessel.dp)), speed, kind="home")


def _out_of_range(frame: LocalFrame, lat: float, lon: float) -> str:
    if math.hypot(*frame.to_local(lat, lon)) <= MAX_RANGE_M:
        return ""
    distance = geodesic_length([frame.lat, lat], [frame.lon, lon])
    return (
        f"this place is {distance / 1000:,.0f} km from the origin, and one flat frame serves "
        f"{MAX_RANGE_M / 1000:g} km. Split the mission, or check its home"
    )


def _length(task: Course | Sequence[Place]) -> float:
    if isinstance(task, Course):
        return task.laps * sum(segment.length_m for segment in task.segments)
    points = [(place.east, place.north) for place in task]
    return sum(map(math.dist, points, points[1:]))


def _check_length(length: float, source: Path) -> None:
    if length > MAX_ROUTE_M:
        most = f"at most {MAX_ROUTE_M / 1000:g} km is sailed"
        raise InputError(f"the route is {length / 1000:,.0f} km long; {most}", source)
