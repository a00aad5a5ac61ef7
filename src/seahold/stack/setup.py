"""All that a real boat knows, loaded and checked. The stack is built from this alone."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from seahold.core.errors import InputError
from seahold.formats.bundled import bundled, locate
from seahold.formats.documents import Document
from seahold.formats.vessels import vessel_from
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.allocation.methods import Method
from seahold.gnc.guidance.task import Course, Place, Station
from seahold.stack.chart_data import ChartData
from seahold.stack.parts import Choice, check_names, parse_parts
from seahold.stack.request import Request
from seahold.stack.settings import SIMULATION_KEYS, Forecast, Home, Settings
from seahold.stack.table import blocks_for
from seahold.stack.tasks import load_task
from seahold.stack.topics import Topic
from seahold.vessel.description import Gains, Vessel
from seahold.vessel.hydrodynamics import hydrodynamics

if TYPE_CHECKING:
    from seahold.formats.moorings.system import System

_MISSION_SUFFIXES = (".plan", ".waypoints", ".gpx", ".kml", ".kmz", ".geojson", ".csv")
_CALM = Path("calm water"), "{format: 1, name: calm water, vessel: catamaran}"


@dataclass(frozen=True)
class Setup:
    """The settings with every file that they name. It holds no simulated truth."""

    settings: Settings
    vessel: Vessel
    frame: LocalFrame
    task: Station | Course | Sequence[Place]
    home: Place
    """The mission's home, or else its first point; for any other task, the settings' `home`."""
    charts: ChartData
    notices: tuple[str, ...] = ()
    mission_name: str = ""
    mooring: System | None = None
    parts: Mapping[str, Choice] = field(default_factory=dict)
    """What the user puts in place of a block's own law, by the block's name."""
    left_out: frozenset[str] = frozenset()

    def has(self, topic: Topic[Any]) -> bool:
        return bool({"": True, "dp": self.vessel.dp, "mooring": self.mooring}[topic.only])

    @property
    def blocks(self) -> list[str]:
        """The blocks of this vessel that its user has not left out."""
        return [name for name in blocks_for(bool(self.vessel.dp)) if name not in self.left_out]

    @property
    def clearance(self) -> float:
        return self.settings.planner.clearance_for(self.vessel.length_m)

    @property
    def places(self) -> Sequence[Place]:
        return () if isinstance(self.task, Course | Station) else self.task

    @property
    def forecast(self) -> Forecast:
        """A calm, if there is none."""
        return (self.settings.planner.knows_weather and self.settings.forecast) or Forecast()

    @property
    def gains(self) -> Gains:
        gains = self.vessel.gains
        if gains is None:
            raise InputError(f"'{self.vessel.name}' is a DP vessel: it has no gains for this")
        if self.settings.controller.integral:
            return gains
        return gains.model_copy(update={"surge_i": 0.0, "yaw_i": 0.0})

    @property
    def allocator(self) -> Method:
        units = self.vessel.thrusters
        twin = len(units) == 2 and all(unit.kind == "fixed" and not unit.rudder for unit in units)
        return self.settings.allocator or ("yaw-first" if twin else "sqp")

    @property
    def title(self) -> str:
        return self.mission_name or self.settings.name


def load_setup(request: Request, parts: Mapping[str, Choice] | None = None) -> Setup:
    """As a real boat reads a world or settings file. `parts` stand in for the request's."""
    document = open_document(request)
    notices = _home_from_start(document)
    if unread := [key for key in SIMULATION_KEYS if document.data.pop(key, None) is not None]:
        notices.append(f"The stack does not read {', '.join(unread)}: only a simulated plant does.")
        if "environment" in unread and not document.data.get("forecast"):
            notices[-1] += " To tell the planner of the weather, give `forecast`."
    settings = document.validate(Settings)
    setup = build_setup(
        request, document, settings, vessel_file(request, document, settings), parts
    )
    return replace(setup, notices=(*setup.notices, *notices))


def whole_path(request: Request) -> Request:
    """The same request with the whole path of its settings, which may be bundled ones."""
    name = request.world
    path = locate("world" if name in bundled("world") else "settings file", name)
    return replace(request, world=str(path.absolute()))


def open_document(request: Request) -> Document:
    """The file with the request's changes. A request with no world is for a calm."""
    if Path(request.world).suffix.lower() in _MISSION_SUFFIXES:
        cause = "this is not a world. To sail it: seahold run lake-survey --mission FILE"
        raise InputError(cause, request.world)
    document = Document(locate("world", request.world)) if request.world else Document(*_CALM)
    if request.mission:
        document.change(["task"], {"mission": str(Path(request.mission).absolute())}, "--mission")
        # What placed and timed the world's own task does not fit another.
        for key in ("origin", "home", "start", "duration_s"):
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
    return document


def vessel_file(request: Request, document: Document, settings: Settings) -> Document:
    """With the settings' changes made."""
    if request.vessel:
        path = locate("vessel", request.vessel)
    else:
        try:
            path = locate("vessel", settings.vessel, _folder(request, document, "vessel"))
        except InputError as error:
            raise document.error(error.cause, ("vessel",)) from None
    file = Document(path)
    file.merge(settings.vessel_changes, f"vessel_changes of {settings.name}")
    return file


def build_setup(
    request: Request,
    document: Document,
    settings: Settings,
    vessel_document: Document,
    parts: Mapping[str, Choice] | None = None,
) -> Setup:
    """`document` is where the settings came from, for errors to name."""
    vessel, notices = sailable(vessel_document), list(document.notices)
    if vessel.gains is None and vessel.dp is None:
        cause = f"it has no gains yet: run `seahold tune {vessel_document.path}`"
        raise InputError(cause, vessel_document.path)
    if misfit := settings.drivers and settings.drivers.misfit(vessel):
        raise document.error(misfit[0], ("drivers", *misfit[1]))
    chosen = parse_parts(request.parts) if parts is None else parts
    check_names(chosen, vessel.name, bool(vessel.dp))

    mooring = None
    if settings.mooring:
        from seahold.stack.moored import load_mooring

        folder = _folder(request, document, "mooring.file")
        mooring = load_mooring(settings, document, folder, vessel)
        notices += mooring.notices

    mission = None
    if settings.task.mission:
        mission = Path(request.mission or document.path.parent / settings.task.mission)
    task = load_task(settings, document, mission, vessel)
    notices += [*task.notices, *vessel_document.notices]
    grid = settings.forecast.current_grid if settings.forecast else None
    if settings.forecast and not settings.planner.knows_weather:
        notices.append("The forecast has no effect, as planner.knows_weather is false.")
        grid = None
    charts = ChartData(
        task.frame,
        named_file(request, document, "chart", settings.chart),
        named_file(request, document, "forecast.current_grid", grid),
        task.fences,
    )
    return Setup(
        settings,
        vessel,
        task.frame,
        task.task,
        task.home,
        charts,
        tuple(notices),
        mission.name if mission else "",
        mooring,
        {name: choice for name, choice in chosen.items() if choice is not None},
        frozenset(name for name, choice in chosen.items() if choice is None),
    )


def sailable(document: Document) -> Vessel:
    vessel = vessel_from(document)
    model = hydrodynamics(vessel)
    if model.published and abs(vessel.mass_kg - 300) > 1e-9:
        cause = "the published model manoeuvres at 300 kg only: its mass matrix is wrong elsewhere"
        raise document.error(cause, ("mass_kg",))
    if np.linalg.eigvals(model.mass_matrix).real.min() <= 0:
        raise document.error("this gives a mass matrix that is not positive", ("hull",))
    return vessel


def named_file(request: Request, document: Document, key: str, name: str | None) -> Path | None:
    """The path of the file that `key` names."""
    return None if name is None else _folder(request, document, key) / Path(name).expanduser()


def _folder(request: Request, document: Document, key: str) -> Path:
    """A path typed on the command line is from the present folder; one in a file, from its."""
    typed = [change.partition("=")[0].strip() for change in request.changes]
    given = key in typed or key.partition(".")[0] in typed or (key == "chart" and request.chart)
    return Path() if given else document.path.parent


def _home_from_start(document: Document) -> list[str]:
    """A file with no `home` may give the place that its task returns to as `start`."""
    start, task = document.data.get("start"), document.data.get("task")
    if not (isinstance(start, dict) and isinstance(task, dict)) or document.data.get("home"):
        return []
    notices = []
    if task.get("trial") and "heading_deg" in start and "heading_deg" not in task:
        notices.append("The trial's heading is taken from `start`. Give it as `task.heading_deg`.")
        document.change(["task", "heading_deg"], start["heading_deg"], "start.heading_deg")
    home = {key: start[key] for key in Home.model_fields if key in start}
    if not home or task.get("mission") or not (task.get("return_home") or task.get("trial")):
        return notices
    document.change(["home"], home, f"start of {document.path}")
    return [*notices, "Home is taken from `start`. Give it as `home`."]
