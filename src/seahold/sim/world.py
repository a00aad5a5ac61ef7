"""A world file: a vessel, a place, weather, a task and faults."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from seahold.core.schema import Degrees, Name, Positive, Section, invalid
from seahold.drivers.settings import Drivers
from seahold.gnc.allocation.methods import Method
from seahold.gnc.control.kinematic import Law
from seahold.gnc.guidance.task import Course, Distance, Seconds, Speed, Station
from seahold.gnc.planning.settings import Planning
from seahold.gnc.supervision.settings import Supervision
from seahold.sim.plant.conditions import Environment, Fault, LineBreak, Offset, Start

MAX_STEPS = 5_000_000

Latitude = Annotated[float, Field(strict=True, ge=-90, le=90)]
Longitude = Annotated[float, Field(strict=True, ge=-180, le=180)]
FileName = Annotated[str, Field(min_length=1, max_length=4096)]


class Origin(Section):
    lat: Latitude
    lon: Longitude


class Waypoint(Section):
    """Given by `east_m` and `north_m`, or by `lat` and `lon`."""

    name: Name | None = None
    east_m: Offset | None = None
    north_m: Offset | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None
    speed_mps: Speed | None = None
    hold_s: Seconds = 0.0
    acceptance_m: Distance | None = None

    @model_validator(mode="after")
    def _located(self) -> Waypoint:
        given = [value is not None for value in (self.east_m, self.north_m, self.lat, self.lon)]
        if given not in ([True, True, False, False], [False, False, True, True]):
            raise invalid("give east_m and north_m, or lat and lon")
        return self


class Task(Section):
    path: Course | None = None
    waypoints: Annotated[list[Waypoint], Field(min_length=1)] | None = None
    mission: FileName | None = None
    station: Station | None = None
    trial: bool = False
    """The manoeuvre for `seahold identify`, from the start and back to it."""
    return_home: bool = False
    heading_deg: Degrees | None = None
    """The heading that a DP vessel keeps. None is the one that it starts with."""
    settle_s: Seconds = 300.0
    """A DP vessel's errors are scored from then, or from half-way if the run is shorter."""
    limit_m: Distance | None = None
    """Further off than this, a DP vessel has lost its position. None is a fifth of its length."""

    @model_validator(mode="after")
    def _one_kind(self) -> Task:
        given = [
            k for k in ("path", "waypoints", "mission", "station", "trial") if getattr(self, k)
        ]
        if len(given) > 1:
            raise invalid(f"give only one of: {', '.join(given)}")
        if self.return_home and not (self.waypoints or self.mission):
            raise invalid("this is for waypoints or a mission", "return_home")
        return self


class Controller(Section):
    law: Law = "lyapunov"
    integral: bool = True
    """False leaves out the integral gains."""


class Mooring(Section):
    file: FileName
    """A bundled mooring case, a YAML case or a MoorDyn file."""
    assist: list[Literal["damping", "heading", "relief"]] = Field(
        default=["damping", "heading", "relief"]
    )
    relief_above_n: Positive | None = None
    """The tension at which relief begins. None is one and a half times each line's at rest."""


class World(Section):
    format: Literal[1]
    name: Name
    description: str = ""
    vessel: FileName
    vessel_changes: dict[str, Any] = Field(default_factory=dict)
    """Changes to the vessel file, which every part sees."""
    plant_changes: dict[str, Any] = Field(default_factory=dict)
    """Further changes that only the plant sees, so that the controllers' model is wrong."""
    origin: Origin | None = None
    task: Task = Field(default_factory=Task)
    """With none, a DP vessel holds station at the origin."""
    chart: FileName | None = None
    planner: Planning = Field(default_factory=Planning)
    mooring: Mooring | None = None
    start: Start = Field(default_factory=Start)
    environment: Environment = Field(default_factory=Environment)
    controller: Controller = Field(default_factory=Controller)
    allocator: Method | None = None
    """None is yaw-first for two fixed thrusters, and sqp for any other layout."""
    drivers: Drivers | None = None
    """For `seahold onboard`. A simulation has no use for them."""
    supervisor: Supervision = Field(default_factory=Supervision)
    faults: list[Fault] = Field(default_factory=list)
    seed: Annotated[int, Field(strict=True, ge=0, lt=2**63)] = 0
    step_s: Annotated[float, Field(strict=True, ge=0.001, le=1)] = 0.05
    duration_s: Annotated[float, Field(strict=True, gt=0, le=1e7)] | None = None
    """When to give up. None allows three times what the task should take, and five minutes."""

    @model_validator(mode="after")
    def _consistent(self) -> World:
        if self.origin is None and self.task.mission is None:
            raise invalid("this is required, unless the task is a mission file", "origin")
        if self.mooring is None and any(isinstance(fault, LineBreak) for fault in self.faults):
            raise invalid("a line can only break in a world that has a `mooring`", "faults")
        if self.duration_s and self.duration_s / self.step_s > MAX_STEPS:
            raise invalid(
                f"this is more than {MAX_STEPS:,} steps of {self.step_s:g} s", "duration_s"
            )
        return self
