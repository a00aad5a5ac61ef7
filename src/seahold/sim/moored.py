"""Loads a world's mooring, and checks that the world suits it."""

from __future__ import annotations

import dataclasses
from pathlib import Path

from seahold.core.angles import compass_from_yaw
from seahold.core.errors import InputError, suggest
from seahold.formats.bundled import locate
from seahold.formats.documents import Document
from seahold.formats.moorings.reader import read_mooring
from seahold.formats.moorings.system import System
from seahold.mooring import topology
from seahold.mooring.layout import system_of
from seahold.sim.plant.conditions import LineBreak
from seahold.sim.world import World
from seahold.vessel.description import Vessel


def moor(world: World, document: Document, folder: Path, vessel: Vessel) -> tuple[World, System]:
    """The vessel as drawn is at the world's origin, and starts on its drawn heading by default."""
    assert world.mooring is not None
    task = world.task
    if vessel.dp is None or not vessel.sensors.imu.compass:
        cause = f"'{vessel.name}' needs a `dp` section and a compass to be moored"
        raise document.error(cause, ("mooring",))
    if task.path or task.waypoints or task.mission or (task.station and task.station.moves):
        raise document.error("a moored vessel stays where it is: leave this out", ("task",))
    try:
        path = locate("mooring case", world.mooring.file, folder)
    except InputError as error:
        raise document.error(error.cause, ("mooring", "file")) from None
    system = _centred(system_of(read_mooring(path.absolute())))
    if not topology.vessel_legs(system):
        raise document.error("no line of this file ends on a vessel", ("mooring", "file"))
    names = [leg.name for leg in topology.legs(system)]
    for index, fault in enumerate(world.faults):
        if isinstance(fault, LineBreak) and fault.line not in names:
            cause = f"there is no line named '{fault.line}'. {suggest(fault.line, names)}"
            raise document.error(cause, ("faults", index, "line"))
    if "heading_deg" not in world.start.model_fields_set:
        start = world.start.model_copy(update={"heading_deg": compass_from_yaw(system.pose[2])})
        world = world.model_copy(update={"start": start})
    return world, system


def _centred(system: System) -> System:
    east, north, yaw = system.pose
    points = []
    for point in system.points:
        x, y, z = point.position
        at = point.position if point.kind == "fairlead" else (x - east, y - north, z)
        points.append(dataclasses.replace(point, position=at))
    return dataclasses.replace(system, points=tuple(points), pose=(0.0, 0.0, yaw))
