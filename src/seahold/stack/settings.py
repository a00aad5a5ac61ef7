"""The keys of a world or settings file that a real boat knows too."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from seahold.core.schema import Degrees, Name, NonNegative, Offset, Positive, Section, invalid
from seahold.drivers.settings import Drivers
from seahold.gnc.allocation.methods import Method
from seahold.gnc.control.laws import Law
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
    """The WGS84 latitude, positive north."""
    lon: Longitude
    """The WGS84 longitude, positive east."""


class Waypoint(Section):
    """Given by `east_m` and `north_m`, or by `lat` and `lon`."""

    name: Name | None = None
    """The name in events and reports. By default it is `waypoint 1`, `waypoint 2` and so on."""
    east_m: Offset | None = None
    """The distance east of the origin. Give it with `north_m`, or else give `lat` and `lon`."""
    north_m: Offset | None = None
    """The distance north of the origin."""
    lat: Latitude | None = None
    """The WGS84 latitude, positive north."""
    lon: Longitude | None = None
    """The WGS84 longitude, positive east."""
    speed_mps: Speed | None = None
    """The speed over ground on the leg that ends here. By default it is the cruise speed."""
    hold_s: Seconds = 0.0
    """How long the vessel stays. A waypoint with a hold time is a sampling station."""
    acceptance_m: Distance | None = None
    """The radius within which the waypoint counts as reached. By default it is half the vessel's
    length, or a twentieth on DP, and at least 2 m.
    """

    @model_validator(mode="after")
    def _located(self) -> Waypoint:
        given = [value is not None for value in (self.east_m, self.north_m, self.lat, self.lon)]
        if given not in ([True, True, False, False], [False, False, True, True]):
            raise invalid("give east_m and north_m, or lat and lon")
        return self


class Task(Section):
    """What the vessel is to do: one of a path, waypoints, a mission, a station or the trial."""

    path: Course | None = None
    """A path of straights and arcs to follow from the origin."""
    waypoints: Annotated[list[Waypoint], Field(min_length=1)] | None = None
    """The places to visit, in order."""
    mission: FileName | None = None
    """A mission file to sail."""
    station: Station | None = None
    """A position for a DP vessel to hold, and set-points to move on to."""
    trial: bool = False
    """Whether to sail the manoeuvre for `seahold identify`, from home and back to it."""
    return_home: bool = False
    """Whether to add a last leg home, after waypoints or a mission."""
    heading_deg: Degrees | None = None
    """The heading that a DP vessel keeps, or along which the trial is laid out. In a simulation it
    defaults to `start.heading_deg`. On board, a DP vessel by default keeps the heading that it has
    when armed, and the trial runs north. A moored vessel by default lies as its mooring is drawn.
    """
    settle_s: Seconds = 300.0
    """A DP vessel's errors are scored from this time, or from half-way in a shorter run."""
    limit_m: Distance | None = None
    """A DP vessel that is further off than this has lost its position, and the run has failed. By
    default it is a fifth of the vessel's length.
    """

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
    """The path-following law. All but `lyapunov` are baselines for comparison."""
    integral: bool = True
    """Whether the velocity loop, or the DP controller, uses its integral gains."""


class Mooring(Section):
    """The lines that hold the vessel, and how its thrusters assist them."""

    file: FileName
    """The name of a bundled mooring case, or a YAML case or MoorDyn file."""
    assist: list[Literal["damping", "heading", "relief"]] = Field(
        default=["damping", "heading", "relief"]
    )
    """The ways in which the thrusters assist the lines. An empty list leaves them idle."""
    relief_above_n: Positive | None = None
    """The tension above which the thrusters relieve a line. By default it is 1.5 times that line's
    tension at rest.
    """


class Home(Section):
    """Where a task of waypoints, or the trial, sets out from and returns to."""

    east_m: Offset = 0.0
    """The distance east of the origin."""
    north_m: Offset = 0.0
    """The distance north of the origin."""


class Forecast(Section):
    """The weather that the planner is told."""

    current_mps: Flow = 0.0
    """The speed of the uniform current."""
    current_to_deg: Degrees = 0.0
    """The direction towards which the current flows."""
    current_variation_mps: Flow = 0.0
    """The standard deviation, on each axis, of a change in the current that takes minutes."""
    current_grid: FileName | None = None
    """A table of the current from place to place, which is added to the uniform current."""
    wind_mps: Annotated[float, Field(strict=True, ge=0, le=70)] = 0.0
    """The mean wind speed."""
    wind_from_deg: Degrees = 0.0
    """The direction from which the wind blows."""
    gust_ratio: Annotated[float, Field(strict=True, ge=0, le=1)] = 0.15
    """The standard deviation of the wind, along and across it, divided by its mean speed."""
    gust_time_s: Positive = 10.0
    """The time over which a gust lasts."""
    buffeting_n: NonNegative = 0.0
    """The standard deviation of a random force that no sensor sees, as from chop and eddies."""
    wave_height_m: Annotated[float, Field(strict=True, ge=0, le=20)] = 0.0
    """The significant wave height."""
    wave_period_s: Annotated[float, Field(strict=True, ge=0.5, le=30)] = 8.0
    """The period at the peak of the wave spectrum."""
    waves_from_deg: Degrees | None = None
    """The direction from which the waves come. By default they come with the wind."""


class Settings(Section):
    """A world without its simulated truth."""

    format: Literal[1]
    """The version of the file format."""
    name: Name
    """The name in reports and recordings."""
    description: str = ""
    """Free text about the world."""
    vessel: FileName
    """The name of a bundled vessel, or a vessel file."""
    vessel_changes: dict[str, Any] = Field(default_factory=dict)
    """Keys of the vessel file to change, for the stack and the plant alike."""
    origin: Origin | None = None
    """The origin of the `map` frame, within 50 km of which everything must lie. It is required
    unless the task is a mission file, whose home or first point is then the default.
    """
    home: Home | None = None
    """The place to which a task of waypoints, or the trial, returns. In a simulation it defaults to
    `start`, and on board to the origin. A mission file has its own home.
    """
    task: Task = Field(default_factory=Task)
    """What the vessel is to do. Give one of `path`, `waypoints`, `mission`, `station` and `trial`.
    With none of them, a DP vessel holds station at the origin.
    """
    chart: FileName | None = None
    """A file of shores, fences and keep-out zones, round which the route is planned."""
    forecast: Forecast | None = None
    """The only weather that the route planner, and its check of the battery, are told. In a
    simulation it defaults to the mean and spread of `environment`. On board it defaults to a calm.
    """
    planner: Planning = Field(default_factory=Planning)
    """How routes are planned."""
    mooring: Mooring | None = None
    """The mooring lines that hold the vessel, if it has any."""
    controller: Controller = Field(default_factory=Controller)
    """The choice among the built-in control laws."""
    allocator: Method | None = None
    """The thrust allocator. By default it is `yaw-first` for two fixed thrusters, and `sqp` for any
    other layout.
    """
    drivers: Drivers | None = None
    """How `seahold onboard` reaches the sensors and thrusters. `seahold run` has no use for it."""
    supervisor: Supervision = Field(default_factory=Supervision)
    """The settings of arming, manual control, the sampler and the failsafes."""
    step_s: Annotated[float, Field(strict=True, ge=0.001, le=1)] = 0.05
    """The control step. A simulation may have at most 5,000,000 steps."""

    @model_validator(mode="after")
    def _placed(self) -> Settings:
        if self.origin is None and self.task.mission is None:
            raise invalid("this is required, unless the task is a mission file", "origin")
        return self


SIMULATION_KEYS = (
    "plant_changes",
    "start",
    "environment",
    "faults",
    "seed",
    "duration_s",
    "linger_s",
)
"""The keys that a world adds. The stack never reads them."""
