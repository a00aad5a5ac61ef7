"""A ballast case's file."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field, model_validator

from seahold.core.schema import Fraction, Name, NonNegative, Positive, Section, invalid
from seahold.formats.tank_tables import MAX_TANKS

Metres = Annotated[float, Field(strict=True, ge=-1e5, le=1e5)]
Point = tuple[Metres, Metres, Metres]
Span = tuple[Metres, Metres]
Share = Annotated[float, Field(strict=True, ge=0, le=1)]
Density = Annotated[float, Field(strict=True, ge=0.05, le=20)]
Load = Annotated[float, Field(strict=True, ge=-1e10, le=1e10)]
Rate = Annotated[float, Field(strict=True, ge=1e-6, le=1e9)]
Angle = Annotated[float, Field(strict=True, ge=-45, le=45)]
Objective = Literal["transfer", "time", "free-surface", "even", "shear", "bending"]


class Shape(Section):
    """A box, the cylinder that fits in it, or a mesh."""

    x_m: Span | None = None
    y_m: Span | None = None
    z_m: Span | None = None
    cylinder: Literal["x", "y", "z"] | None = None
    """Its axis."""
    mesh: str | None = None
    mesh_units: Literal["m", "cm", "mm", "ft", "in"] = "m"
    offset_m: Point = (0.0, 0.0, 0.0)

    @model_validator(mode="after")
    def _one_shape(self) -> Shape:
        for key in ("x_m", "y_m", "z_m"):
            span = getattr(self, key)
            if self.mesh is None and span is None:
                raise invalid("give x_m, y_m and z_m, each as [from, to], or else a mesh", key)
            if self.mesh is not None and (span or self.cylinder):
                raise invalid("a mesh has its own shape and size", key if span else "cylinder")
            if span and span[1] - span[0] < 1e-4:
                raise invalid(f"it must run from less to more, not {span[0]:g} to {span[1]:g}", key)
        if self.mesh is None and self.mesh_units != "m":
            raise invalid("this is for a mesh; boxes and cylinders are in metres", "mesh_units")
        return self


class Part(Shape):
    """One of the shapes that together make the hull."""

    name: Name | None = None


class TankEntry(Shape):
    """A tank's shape, its liquid, how full it is now, and the limits on pumping it."""

    name: Name
    liquid: Name = "sea water"
    permeability: Fraction = 1.0
    fill: NonNegative | None = None
    mass_t: NonNegative | None = None
    volume_m3: NonNegative | None = None
    sounding_m: NonNegative | None = None
    min_fill: Share = 0.0
    max_fill: Share = 1.0
    pump_m3ph: Rate | None = None
    locked: Annotated[bool, Field(strict=True)] = False

    @model_validator(mode="after")
    def _ordered(self) -> TankEntry:
        if self.min_fill > self.max_fill:
            raise invalid(f"this is above max_fill, {self.max_fill:g}", "min_fill")
        return self


class WeightEntry(Section):
    """A fixed mass on board, at a point or spread evenly along a length."""

    name: Name
    mass_t: Annotated[float, Field(strict=True, ge=0, le=1e9)]
    centre_m: Point
    length_m: Annotated[float, Field(strict=True, ge=0, le=1e5)] = 0.0


class LoadEntry(Section):
    """Fixed in level axes: forward, to port and up."""

    name: Name
    force_kn: tuple[Load, Load, Load] | None = None
    at_m: Point | None = None
    resisted_at_z_m: Metres | None = None
    heel_moment_knm: Load = 0.0
    trim_moment_knm: Load = 0.0

    @model_validator(mode="after")
    def _placed(self) -> LoadEntry:
        if (self.force_kn is None) != (self.at_m is None):
            raise invalid("force_kn and at_m go together")
        return self


class Opening(Section):
    """A point through which the vessel floods once it is under water."""

    name: Name
    at_m: Point


class Target(Section):
    """The draft, heel and trim that a plan is to reach."""

    draft_m: Metres | None = None
    heel_deg: Angle = 0.0
    trim_deg: Angle = 0.0


class Limits(Section):
    """The least GM, and the most shear and bending, that a plan may end with."""

    gm_min_m: Annotated[float, Field(strict=True, gt=0, le=1e5)] = 0.15
    shear_max_t: Positive | None = None
    bending_max_tm: Positive | None = None


class WayLimits(Limits):
    """What must hold while the pumps run, which bounds heel and trim too."""

    heel_max_deg: Positive = 5.0
    trim_max_deg: Positive = 5.0


class Pumps(Section):
    """The rate for tanks that give none, and whether the pumps run at once or in turn."""

    rate_m3ph: Rate = 500.0
    together: Annotated[bool, Field(strict=True)] = False


class Case(Section):
    """A hull with its weights and tanks, the attitude to reach, and the limits to keep."""

    format: Literal[1]
    name: Name
    description: str = ""
    water_density_tpm3: Annotated[float, Field(strict=True, ge=0.9, le=1.3)] = 1.025
    hull: Annotated[list[Part], Field(min_length=1, max_length=200)]
    keel_z_m: Metres = 0.0
    draft_at_x_m: Metres = 0.0
    openings: list[Opening] = Field(default_factory=list, max_length=1000)
    weights: list[WeightEntry] = Field(default_factory=list, max_length=500)
    loads: list[LoadEntry] = Field(default_factory=list, max_length=100)
    densities_tpm3: dict[Name, Density] = Field(default_factory=dict)
    tanks: list[TankEntry] = Field(default_factory=list, max_length=MAX_TANKS)
    fillings: str | None = None
    flooded: list[Name] = Field(default_factory=list)
    damaged: list[Name] = Field(default_factory=list)
    pumps: Pumps = Field(default_factory=Pumps)
    target: Target = Field(default_factory=Target)
    objective: Objective = "transfer"
    limits: Limits = Field(default_factory=Limits)
    on_the_way: WayLimits = Field(default_factory=WayLimits)
