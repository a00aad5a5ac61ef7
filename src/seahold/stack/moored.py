"""Loads the mooring that the settings name, and checks that they suit it."""

from __future__ import annotations

import dataclasses
from pathlib import Path

from seahold.core.errors import InputError
from seahold.formats.bundled import locate
from seahold.formats.documents import Document
from seahold.formats.moorings.reader import read_mooring
from seahold.formats.moorings.system import System
from seahold.mooring import topology
from seahold.mooring.layout import system_of
from seahold.stack.settings import Settings
from seahold.vessel.description import Vessel


def load_mooring(settings: Settings, document: Document, folder: Path, vessel: Vessel) -> System:
    """The vessel as drawn is at the origin."""
    assert settings.mooring is not None
    task = settings.task
    if vessel.dp is None or not vessel.sensors.imu.compass:
        cause = f"'{vessel.name}' needs a `dp` section and a compass to be moored"
        raise document.error(cause, ("mooring",))
    if task.path or task.waypoints or task.mission or (task.station and task.station.moves):
        raise document.error("a moored vessel stays where it is: leave this out", ("task",))
    try:
        path = locate("mooring case", settings.mooring.file, folder)
    except InputError as error:
        raise document.error(error.cause, ("mooring", "file")) from None
    system = _centred(system_of(read_mooring(path.absolute())))
    if not topology.vessel_legs(system):
        raise document.error("no line of this file ends on a vessel", ("mooring", "file"))
    return system


def _centred(system: System) -> System:
    east, north, yaw = system.pose
    points = []
    for point in system.points:
        x, y, z = point.position
        at = point.position if point.kind == "fairlead" else (x - east, y - north, z)
        points.append(dataclasses.replace(point, position=at))
    return dataclasses.replace(system, points=tuple(points), pose=(0.0, 0.0, yaw))
