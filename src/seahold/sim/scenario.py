"""A world with everything that it names loaded and checked, ready to sail."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from seahold.core.angles import yaw_from_compass
from seahold.core.errors import InputError, suggest
from seahold.formats.bundled import bundled, locate
from seahold.formats.chart import Chart
from seahold.formats.documents import Document
from seahold.formats.mission import Mission
from seahold.formats.vessels import vessel_from
from seahold.geo.geodesy import MAX_RANGE_M, LocalFrame, geodesic_length
from seahold.gnc.allocation.methods import Method
from seahold.gnc.guidance.task import Course, Place, Station, default_radius
from seahold.gnc.guidance.trial import trial_places
from seahold.sim.plant.conditions import ThrusterFault
from seahold.sim.surroundings import Surroundings
from seahold.sim.world import World
from seahold.stack.request import Request
from seahold.vessel.description import Gains, Vessel
from seahold.vessel.hydrodynamics import hydrodynamics

if TYPE_CHECKING:
    from seahold.formats.moorings.system import System

MAX_ROUTE_M = 250_000.0

_MISSION_SUFFIXES = (".plan", ".waypoints", ".gpx", ".kml", ".kmz", ".geojson", ".csv")
_CALM = Path("calm water"), "{format: 1, name: calm water, vessel: catamaran}"


@dataclass(frozen=True)
class Scenario:
    request: Request
    world: World
    vessel: Vessel
    """As the controllers know it."""
    actual_vessel: Vessel
    """As the plant has it."""
    frame: LocalFrame
    task: Station | Course | Sequence[Place]
    notices: tuple[str, ...]
    surroundings: Surroundings
    home: Place
    """The mission's home, or else its first point; in a world's own task, the start."""
    mission_name: str = ""
    mooring: System | None = None

    @property
    def clearance(self) -> float:
        return self.world.planner.clearance_for(self.vessel.length_m)

    @property
    def places(self) -> Sequence[Place]:
        return () if isinstance(self.task, Course | Station) else self.task

    @property
    def gains(self) -> Gains:
        gains = self.vessel.gains
        if gains is None:
            raise InputError(f"'{self.vessel.name}' is a DP vessel: it has no gains for this")
        if self.world.controller.integral:
            return gains
        return gains.model_copy(update={"surge_i": 0.0, "yaw_i": 0.0})

    @property
    def allocator(self) -> Method:
        units = self.vessel.thrusters
        twin = len(units) == 2 and all(unit.kind == "fixed" and not unit.rudder for unit in units)
        return self.world.allocator or ("yaw-first" if twin else "sqp")

    @property
    def title(self) -> str:
        return self.mission_name or self.world.name


def load_scenario(request: Request) -> Scenario:
    """A request with no world is for the catamaran in a calm."""
    if Path(request.world).suffix.lower() in _MISSION_SUFFIXES:
        cause = "this is not a world. To sail it: seahold run lake-survey --mission FILE"
        raise InputError(cause, request.world)
    document = Document(locate("world", request.world)) if request.world else Document(*_CALM)
    folder = document.path.parent
    if request.mission:
        document.change(["task"], {"mission": str(Path(request.mission).absolute())}, "--mission")
        # What placed and timed the world's own task does not fit another.
        for key in ("origin", "start", "duration_s"):
            document.data.pop(key, None)
        if request.world in bundled("world"):  # Its lake is invented. A user's chart is not.
            document.data.pop("chart", None)
    for change in request.changes:
        document.assign(change)
    if request.chart:
        document.change(["chart"], request.chart, "--chart")
    if request.allocator:
        document.change(["allocator"], request.allocator, "--allocator")
    if request.seed is not None:
        document.change(["seed"], request.seed, "--seed")
    world = document.validate(World)
    notices = list(document.notices)

    vessel_file = Document(_vessel_path(request, document, world))
    vessel_file.merge(world.vessel_changes, f"vessel_changes of {world.name}")
    vessel = _sailable(vessel_file)
    if vessel.gains is None and vessel.dp is None:
        cause = f"it has no gains yet: run `seahold tune {vessel_file.path}`"
        raise InputError(cause, vessel_file.path)
    vessel_file.merge(world.plant_changes, f"plant_changes of {world.name}")
    actual = _sailable(vessel_file) if world.plant_changes else vessel
    if actual.thruster_names != vessel.thruster_names:
        raise document.error("the thrusters' names cannot change", ("plant_changes",))
    if misfit := world.drivers and world.drivers.misfit(vessel):
        raise document.error(misfit[0], ("drivers", *misfit[1]))
    for index, fault in enumerate(world.faults):
        if isinstance(fault, ThrusterFault) and fault.thruster not in vessel.thruster_names:
            hint = suggest(fault.thruster, vessel.thruster_names)
            cause = f"{vessel.name} has no thruster '{fault.thruster}'. {hint}"
            raise document.error(cause, ("faults", index, "thruster"))

    mooring = None
    if world.mooring:
        from seahold.sim.moored import moor

        world, mooring = moor(world, document, _folder(request, folder, "mooring.file"), vessel)
        notices += mooring.notices

    task: Station | Course | list[Place]
    mission_name, fences = "", None
    if world.task.mission:
        from seahold.formats.missions import read_mission

        path = Path(request.mission) if request.mission else folder / world.task.mission
        mission, mission_name = read_mission(path), path.name
        notices += mission.notices
        home = mission.home or (mission.waypoints[0].lat, mission.waypoints[0].lon)
        frame = LocalFrame(*((world.origin.lat, world.origin.lon) if world.origin else home))
        task = _mission_places(mission, path, frame, vessel)
        base = _home(frame.to_local(*home), vessel, mission.return_speed_mps)
        if mission.return_home or world.task.return_home:
            task.append(base)
        fences = Chart(path, mission.fences) if mission.fences else None
        _check_length(_length(task), path)
    else:
        assert world.origin is not None
        frame = LocalFrame(world.origin.lat, world.origin.lon)
        base = _home((world.start.east_m, world.start.north_m), vessel, None)
        if world.task.path or world.task.waypoints:
            task = world.task.path or _world_places(world, document, frame, vessel)
            _check_length(_length(task), document.path)
        elif world.task.trial:
            yaw = yaw_from_compass(world.start.heading_deg)
            task = [*trial_places(vessel, base.east, base.north, yaw), base]
        elif vessel.dp:
            task = world.task.station or Station()
        else:
            cause = f"'{vessel.name}' has no `dp` section to hold station with: give a path, "
            raise document.error(cause + "waypoints or a mission", ("task",))
    notices += vessel_file.notices
    chart = _file(request, folder, "chart", world.chart)
    grid = _file(request, folder, "environment.current_grid", world.environment.current_grid)
    around = Surroundings(frame, chart, grid, fences)
    return Scenario(
        request,
        world,
        vessel,
        actual,
        frame,
        task,
        tuple(notices),
        around,
        base,
        mission_name,
        mooring,
    )


def _file(request: Request, folder: Path, key: str, name: str | None) -> Path | None:
    return None if name is None else _folder(request, folder, key) / Path(name).expanduser()


def _folder(request: Request, folder: Path, key: str) -> Path:
    """A path typed on the command line is from the present folder; one in a file, from its."""
    typed = [change.partition("=")[0].strip() for change in request.changes]
    given = key in typed or key.partition(".")[0] in typed or (key == "chart" and request.chart)
    return Path() if given else folder


def _vessel_path(request: Request, document: Document, world: World) -> Path:
    if request.vessel:
        return locate("vessel", request.vessel)
    # A path typed on the command line is from the present folder; one in a file, from the file's.
    typed = any(change.partition("=")[0].strip() == "vessel" for change in request.changes)
    try:
        return locate("vessel", world.vessel, Path() if typed else document.path.parent)
    except InputError as error:
        raise document.error(error.cause, ("vessel",)) from None


def _sailable(document: Document) -> Vessel:
    vessel = vessel_from(document)
    model = hydrodynamics(vessel)
    if model.published and abs(vessel.mass_kg - 300) > 1e-9:
        cause = "the published model manoeuvres at 300 kg only: its mass matrix is wrong elsewhere"
        raise document.error(cause, ("mass_kg",))
    if np.linalg.eigvals(model.mass_matrix).real.min() <= 0:
        raise document.error("this gives a mass matrix that is not positive", ("hull",))
    return vessel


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


def _world_places(world: World, file: Document, frame: LocalFrame, vessel: Vessel) -> list[Place]:
    places = []
    for index, point in enumerate(world.task.waypoints or ()):
        east, north = point.east_m or 0.0, point.north_m or 0.0
        if point.lat is not None and point.lon is not None:
            if cause := _out_of_range(frame, point.lat, point.lon):
                raise file.error(cause, ("task", "waypoints", index))
            east, north = frame.to_local(point.lat, point.lon)
        name = point.name or f"waypoint {index + 1}"
        radius = point.acceptance_m or default_radius(vessel.length_m, bool(vessel.dp))
        places.append(Place(east, north, name, radius, point.speed_mps, point.hold_s))
    if world.task.return_home:
        places.append(_home((world.start.east_m, world.start.north_m), vessel, None))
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
