"""The keys of a world or settings file that a real boat knows too."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from seahold.core.schema import Degrees, Name, NonNegative, Offset, Positive, Section, invalid
from seahold.drivers.settings import Drivers
from seahold.gnc.allocation.methods import Method
from seahold.gnc.control.kinematic import Law
from seahold.gnc.guidance.task import Course, Distance, Seconds, Speed, Station
from seahold.gnc.planning.settings import Planning
from seahold.gnc.supervision.settings import Supervision

Latitude = Annotated[float, Field(strict=True, ge=-90, le=90)]
Longitude = Annotated[float, Field(strict=True, ge=-180, le=180)]
FileName = Annotated[str, Field(min_length=1, max_length=4096)]
Flow = Annotated[float, Field(strict=True, ge=0, le=10)]


class Origin(Section):
    """Where east and north are measured from."""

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
    """What the vessel is to do: one of a path, waypoints, a mission, a station or the trial."""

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
    """The choice among the built-in control laws."""

    law: Law = "lyapunov"
    integral: bool = True
    """False leaves out the integral gains."""


class Mooring(Section):
    """The lines that hold the vessel, and how its thrusters assist them."""

    file: FileName
    """A bundled mooring case, a YAML case or a MoorDyn file."""
    assist: list[Literal["damping", "heading", "relief"]] = Field(
        default=["damping", "heading", "relief"]
    )
    relief_above_n: Positive | None = None
    """The tension at which relief begins. None is one and a half times each line's at rest."""


class Home(Section):
    """Where a task of waypoints, or the trial, sets out from and returns to."""

    east_m: Offset = 0.0
    north_m: Offset = 0.0


class Forecast(Section):
    """The weather that the planner is told."""

    current_mps: Flow = 0.0
    current_to_deg: Degrees = 0.0
    current_variation_mps: Flow = 0.0
    """Standard deviation, on each axis, of a change that takes minutes."""
    current_grid: FileName | None = None
    """A table of the current from place to place, which adds to the uniform one."""
    wind_mps: Annotated[float, Field(strict=True, ge=0, le=70)] = 0.0
    wind_from_deg: Degrees = 0.0
    gust_ratio: Annotated[float, Field(strict=True, ge=0, le=1)] = 0.15
    """Standard deviation of the wind, along and across, over its mean."""
    gust_time_s: Positive = 10.0
    buffeting_n: NonNegative = 0.0
    """Standard deviation of a random force that no sensor sees, as from chop and eddies."""
    wave_height_m: Annotated[float, Field(strict=True, ge=0, le=20)] = 0.0
    """Significant."""
    wave_period_s: Annotated[float, Field(strict=True, ge=0.5, le=30)] = 8.0
    """At the spectrum's peak."""
    waves_from_deg: Degrees | None = None
    """None is with the wind."""


class Settings(Section):
    """A world without its simulated truth."""

    format: Literal[1]
    name: Name
    description: str = ""
    vessel: FileName
    vessel_changes: dict[str, Any] = Field(default_factory=dict)
    """Changes to the vessel file, which every part sees."""
    origin: Origin | None = None
    home: Home | None = None
    task: Task = Field(default_factory=Task)
    """With none, a DP vessel holds station at the origin."""
    chart: FileName | None = None
    forecast: Forecast | None = None
    planner: Planning = Field(default_factory=Planning)
    mooring: Mooring | None = None
    controller: Controller = Field(default_factory=Controller)
    allocator: Method | None = None
    """None is yaw-first for two fixed thrusters, and sqp for any other layout."""
    drivers: Drivers | None = None
    """For `seahold onboard`. A simulation has no use for them."""
    supervisor: Supervision = Field(default_factory=Supervision)
    step_s: Annotated[float, Field(strict=True, ge=0.001, le=1)] = 0.05

    @model_validator(mode="after")
    def _placed(self) -> Settings:
        if self.origin is None and self.task.mission is None:
            raise invalid("this is required, unless the task is a mission file", "origin")
        return self


SIMULATION_KEYS = ("plant_changes", "start", "environment", "faults", "seed", "duration_s")
"""The keys that a world adds. The stack never reads them."""
