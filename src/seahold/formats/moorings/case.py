"""A mooring case: lines, load cases and limits. A range for a number is left to a search."""

from __future__ import annotations

import dataclasses
import math
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, model_validator

from seahold.core.errors import suggest
from seahold.core.schema import Degrees, Name, NonNegative, Number, Positive, Section, invalid
from seahold.formats.moorings.catalogue import MAX_DIAMETER_M, Material, from_catalogue
from seahold.formats.moorings.system import MAX_LENGTH_M, LineType

MAX_LINES = 64


def _both_ends(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


def _ordered(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] > ends[1]:
        raise invalid("a range is [least, most]")
    return ends


_RANGE = BeforeValidator(_both_ends)
_SHORT = PlainSerializer(lambda ends: ends[0] if ends[0] == ends[1] else list(ends))
Metres = Annotated[float, Field(strict=True, ge=-MAX_LENGTH_M, le=MAX_LENGTH_M)]
Distance = Annotated[float, Field(strict=True, ge=0, le=MAX_LENGTH_M)]
Length = Annotated[float, Field(strict=True, ge=1e-3, le=MAX_LENGTH_M)]
Count = Annotated[int, Field(strict=True, ge=0, le=MAX_LINES)]
Factor = Annotated[float, Field(strict=True, ge=1, le=100)]
Distances = Annotated[tuple[Distance, Distance], _RANGE, AfterValidator(_ordered), _SHORT]
Lengths = Annotated[tuple[Length, Length], _RANGE, AfterValidator(_ordered), _SHORT]
Counts = Annotated[tuple[Count, Count], _RANGE, AfterValidator(_ordered), _SHORT]
Bearings = Annotated[tuple[Degrees, Degrees], _RANGE, _SHORT]
"""Clockwise from the first to the second."""
Places = Annotated[list[tuple[Metres, Metres]], Field(min_length=1, max_length=1000)]


class Kind(Section):
    """A line type. With a `material`, the other keys replace the catalogue's figures."""

    material: Material | None = None
    diameter_m: Annotated[float, Field(strict=True, gt=0, le=100)]
    """Nominal for a `material`. Otherwise that of a cylinder which displaces as much."""
    mass_kgpm: Annotated[float, Field(strict=True, ge=0, le=1e6)] | None = None
    stiffness_n: Annotated[float, Field(strict=True, ge=1e-3, le=1e15)] | None = None
    breaking_load_n: Positive | None = None

    @model_validator(mode="after")
    def _complete(self) -> Kind:
        if self.material and self.diameter_m > MAX_DIAMETER_M:
            raise invalid(f"the catalogue ends at {MAX_DIAMETER_M} m: give metres", "diameter_m")
        if not self.material and None in (self.mass_kgpm, self.stiffness_n):
            raise invalid("give a material, or mass_kgpm and stiffness_n")
        return self

    def line_type(self, name: str) -> LineType:
        base = LineType(name, self.diameter_m, 0.0, 0.0)
        if self.material:
            base = from_catalogue(name, self.material, self.diameter_m)
        return dataclasses.replace(
            base,
            mass=base.mass if self.mass_kgpm is None else self.mass_kgpm,
            stiffness=self.stiffness_n or base.stiffness,
            breaking_load=self.breaking_load_n or base.breaking_load,
        )


class Fairlead(Section):
    """Forward, to port, and up from the waterline."""

    x_m: Metres
    y_m: Metres
    z_m: Metres = 0.0


class Anchor(Section):
    """Placed from its fairlead, or from the origin."""

    distance_m: Distances | None = None
    bearing_deg: Bearings | None = None
    east_m: Metres | None = None
    north_m: Metres | None = None
    z_m: Metres | None = None
    """None is on the seabed."""

    @model_validator(mode="after")
    def _located(self) -> Anchor:
        keys = (self.distance_m, self.bearing_deg, self.east_m, self.north_m)
        if [key is not None for key in keys] not in ([1, 1, 0, 0], [0, 0, 1, 1]):
            raise invalid("give distance_m and bearing_deg, or east_m and north_m")
        return self


class Part(Section):
    """A segment, and what hangs on its end nearer the vessel."""

    type: Name
    length_m: Lengths
    mass_kg: NonNegative = 0.0
    volume_m3: NonNegative = 0.0


class Line(Section):
    """Segments from an anchor to a fairlead or a bridle, laid `count` times."""

    name: Name
    count: Counts = (1, 1)
    fairlead: Fairlead | None = None
    bridle: Annotated[list[Fairlead], Field(min_length=2, max_length=4)] | None = None
    """A copy of the last segment leads to each."""
    anchor: Anchor
    segments: Annotated[list[Part], Field(min_length=1, max_length=8)]
    """From the anchor up."""

    @property
    def fairleads(self) -> list[Fairlead]:
        return [self.fairlead] if self.fairlead else self.bridle or []

    @property
    def has_ranges(self) -> bool:
        lengths = (part.length_m for part in self.segments)
        ranges = self.count, self.anchor.distance_m, self.anchor.bearing_deg, *lengths
        return any(ends and ends[0] != ends[1] for ends in ranges)

    def names(self, count: int) -> list[str]:
        return [self.name] if count == 1 else [f"{self.name}-{n + 1}" for n in range(count)]

    @model_validator(mode="after")
    def _consistent(self) -> Line:
        self.require_one_of("fairlead", "bridle")
        if self.bridle and len(self.segments) < 2:
            raise invalid("a bridle needs two segments or more: the last is its arms", "segments")
        if self.segments[-1].mass_kg or self.segments[-1].volume_m3:
            cause = "a buoy or clump hangs between two segments, so not on the last"
            raise invalid(cause, "segments", len(self.segments) - 1)
        if self.count[1] > 1 and len(set(self.anchor.bearing_deg or ())) < 2:
            raise invalid("several lines need a range of anchor.bearing_deg to lie in", "count")
        return self


class Load(Section):
    """A force at the vessel's origin, weather, or the two together."""

    name: Name | None = None
    force_n: NonNegative = 0.0
    to_deg: Degrees | None = None
    moment_nm: Number = 0.0
    wind_mps: Annotated[float, Field(strict=True, ge=0, le=70)] = 0.0
    wind_from_deg: Degrees | None = None
    current_mps: Annotated[float, Field(strict=True, ge=0, le=10)] = 0.0
    current_to_deg: Degrees | None = None
    wave_height_m: Annotated[float, Field(strict=True, ge=0, le=20)] = 0.0
    wave_period_s: Annotated[float, Field(strict=True, ge=0.5, le=30)] = 8.0
    waves_from_deg: Degrees | None = None
    """None is with the wind."""

    @property
    def has_weather(self) -> bool:
        return bool(self.wind_mps or self.current_mps or self.wave_height_m)

    @model_validator(mode="after")
    def _directed(self) -> Load:
        for size, direction in (
            (self.force_n, "to_deg"),
            (self.wind_mps, "wind_from_deg"),
            (self.current_mps, "current_to_deg"),
            (self.wave_height_m and self.wind_from_deg is None, "waves_from_deg"),
        ):
            if size and getattr(self, direction) is None:
                raise invalid("this is required", direction)
        return self


class Zone(Section):
    """Seabed that anchors and resting lines keep out of. Places are east and north."""

    name: Name
    polygon: Places | None = None
    route: Places | None = None
    """A pipe or a cable. One place is a wellhead or a wreck."""
    clearance_m: Distance = 0.0

    @model_validator(mode="after")
    def _has_area(self) -> Zone:
        self.require_one_of("polygon", "route")
        if self.route and not self.clearance_m:
            raise invalid("this is required for a route", "clearance_m")
        if self.polygon:
            import shapely

            if len(self.polygon) < 3 or not shapely.Polygon(self.polygon).is_valid:
                raise invalid("give three corners or more, with sides that do not cross", "polygon")
        return self


class Limits(Section):
    """A limit of None is not checked."""

    safety_factor: Factor | None = 2.0
    broken_safety_factor: Factor | None = None
    min_horizontal_tension_n: Positive | None = None
    offset_m: Positive | None = None
    broken_offset_m: Positive | None = None
    yaw_deg: Annotated[float, Field(strict=True, gt=0, le=180)] | None = None
    anchor_uplift_n: NonNegative | None = None
    broken_anchor_uplift_n: NonNegative | None = None
    line_angle_deg: Annotated[float, Field(strict=True, gt=0, le=180)] | None = None
    keep_out: Annotated[list[Zone], Field(max_length=100)] = Field(default_factory=list)

    @property
    def breaks_lines(self) -> bool:
        limits = self.broken_safety_factor, self.broken_offset_m, self.broken_anchor_uplift_n
        return any(limit is not None for limit in limits)


class Search(Section):
    """How hard the layout search tries, and what it charges for one more line."""

    evaluations: Annotated[int, Field(strict=True, ge=100, le=10_000_000)] = 10_000
    """The most layouts that are tried, for each number of lines."""
    line_cost_m: NonNegative = 0.0
    """How much summed offset one more line must save."""
    bits: Annotated[int, Field(strict=True, ge=2, le=30)] = 14
    """For each coordinate, in the genetic algorithm."""


class Case(Section):
    """A site, line types, lines, loads and limits: the whole of a YAML mooring file."""

    format: Literal[1]
    name: Name
    description: str = ""
    depth_m: Length
    seabed_friction: Annotated[float, Field(strict=True, ge=0, le=10)] = 0.0
    water_density_kgpm3: Annotated[float, Field(strict=True, ge=900, le=1300)] = 1025.0
    vessel: Annotated[str, Field(min_length=1, max_length=4096)] | None = None
    heading_deg: Degrees = 90.0
    line_types: Annotated[dict[Name, Kind], Field(min_length=1)]
    lines: Annotated[list[Line], Field(min_length=1)]
    loads: Annotated[list[Load], Field(min_length=1, max_length=72)] = Field(
        default_factory=lambda: [Load(name="calm")]
    )
    limits: Limits = Field(default_factory=Limits)
    search: Search = Field(default_factory=Search)

    @property
    def has_ranges(self) -> bool:
        return any(line.has_ranges for line in self.lines)

    @model_validator(mode="after")
    def _consistent(self) -> Case:
        taken: set[str] = set()
        for index, line in enumerate(self.lines):
            self._check_line(line, index)
            names = {line.name, *line.names(line.count[1])}
            names |= {f"{name}/{n + 1}" for name in names for n in range(len(line.bridle or ()))}
            if names & taken:
                raise invalid(f"'{min(names & taken)}' names two lines", "lines", index, "name")
            taken |= names
        if not 1 <= sum(line.count[1] for line in self.lines) <= MAX_LINES:
            raise invalid(f"there must be from 1 to {MAX_LINES} lines", "lines")
        if self.vessel is None and any(load.has_weather for load in self.loads):
            raise invalid("this is required, for the weather to act on", "vessel")
        return self

    def _check_line(self, line: Line, index: int) -> None:
        for number, part in enumerate(line.segments):
            if part.type not in self.line_types:
                cause = (
                    f"there is no line type '{part.type}'. {suggest(part.type, self.line_types)}"
                )
                raise invalid(cause, "lines", index, "segments", number, "type")
        heights = [fairlead.z_m for fairlead in line.fairleads]
        if min(*heights, math.inf if line.anchor.z_m is None else line.anchor.z_m) < -self.depth_m:
            raise invalid("an end of this line is under the seabed", "lines", index)
