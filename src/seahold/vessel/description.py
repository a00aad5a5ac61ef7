"""A vessel file."""

from __future__ import annotations

from typing import Annotated, Literal

import numpy as np
from pydantic import Field, model_validator

from seahold.core.schema import (
    Fraction,
    Name,
    NonNegative,
    Number,
    Positive,
    Section,
    Triple,
    invalid,
)
from seahold.vessel.allocation import AllocationSettings
from seahold.vessel.interactions import Interactions
from seahold.vessel.seakeeping import Positioning, Seakeeping
from seahold.vessel.sensors import Navigation, Sensors
from seahold.vessel.thruster import Thruster

Length = Annotated[float, Field(strict=True, ge=0.2, le=500)]
Matrix = tuple[Triple, Triple, Triple]
_ZERO: Matrix = ((0.0, 0.0, 0.0), (0.0, 0.0, 0.0), (0.0, 0.0, 0.0))


class Hull(Section):
    """Twin hulls, from whose shape and load the model is computed."""

    model: Literal["physical", "published"] = "physical"
    """`published` reproduces the model that Oliveira 2013 simulated, with its errors."""
    length_m: Length
    """The length of one hull on the waterline."""
    beam_m: Positive
    """The beam of one hull on the waterline."""
    design_draft_m: Positive
    """The draft at which the hull has this shape. The real draft follows from the mass."""
    spacing_m: Positive
    """The distance between the hulls' centre lines."""
    midship_coefficient: Fraction = 0.5
    """The area of the midship section, divided by beam × draft."""
    prismatic_coefficient: Annotated[float, Field(strict=True, ge=0.4, le=0.9)] = 0.59
    """The displaced volume, divided by length × the area of the midship section."""
    waterplane_coefficient: Annotated[float, Field(strict=True, ge=0.4, le=0.95)] = 0.71
    """The area of the waterplane, divided by length × beam."""
    form_factor: Positive = 1.15
    """The factor by which the hull's form multiplies its skin friction."""
    cross_flow_coefficient: Positive = 1.3
    """The drag coefficient of a hull section in a flow from abeam."""
    linear_damping: Matrix = _ZERO
    """Linear damping in surge, sway and yaw, which is added to the computed drag."""
    inertia_factors: tuple[Positive, Positive, Positive] = (1.0, 1.0, 1.0)
    """Factors on the computed inertia in surge, sway and yaw, as `seahold identify` fits them."""
    wave_drag_factor: Positive = 1.0
    """A factor on the computed wave-making drag, as `seahold identify` fits it."""
    lift_factor: Positive = 1.0
    """A factor on the hulls' computed lift, as `seahold identify` fits it."""

    @model_validator(mode="after")
    def _apart(self) -> Hull:
        if self.spacing_m <= self.beam_m:
            raise invalid(f"the hulls, {self.beam_m:g} m wide, would overlap", "spacing_m")
        return self

    @property
    def block_coefficient(self) -> float:
        return self.midship_coefficient * self.prismatic_coefficient

    @property
    def design_volume_m3(self) -> float:
        """Of one hull."""
        return self.block_coefficient * self.length_m * self.beam_m * self.design_draft_m

    @property
    def waterplane_area_m2(self) -> float:
        """Of one hull."""
        return self.waterplane_coefficient * self.length_m * self.beam_m


class Coefficients(Section):
    """The model given directly. Rows and columns are surge, sway and yaw."""

    length_m: Length
    """The overall length."""
    beam_m: Positive
    """The overall beam."""
    mass_matrix: Matrix
    """The mass matrix, with added mass. It must be symmetric, with surge coupled to nothing."""
    linear_damping: Matrix = _ZERO
    """The linear damping matrix, with a positive sign."""
    quadratic_damping: tuple[NonNegative, NonNegative, NonNegative] = (0.0, 0.0, 0.0)
    """The factors of |u|u, |v|v and |r|r. Each axis needs linear or quadratic damping."""
    munk_moment: bool = True
    """Whether the Munk moment, (m22 − m11) u v, turns the hull."""

    @model_validator(mode="after")
    def _physical(self) -> Coefficients:
        mass, damping = np.array(self.mass_matrix), np.array(self.linear_damping)
        if not np.allclose(mass, mass.T) or np.linalg.eigvalsh(mass)[0] <= 0:
            raise invalid("must be symmetric and positive definite", "mass_matrix")
        if mass[0, 1] or mass[0, 2]:
            raise invalid("surge cannot be coupled: the hull is taken as symmetric", "mass_matrix")
        for axis, name in enumerate(("surge", "sway", "yaw")):
            if damping[axis, axis] < 0:
                raise invalid("damping is positive here: change its sign", "linear_damping")
            if damping[axis, axis] == 0 and self.quadratic_damping[axis] == 0:
                raise invalid(f"{name} has neither linear nor quadratic damping")
        return self


class Windage(Section):
    """Blendermann's wind load."""

    frontal_area_m2: NonNegative = 0.0
    """The area above water, seen from ahead. With both areas at 0 there is no wind load."""
    lateral_area_m2: NonNegative = 0.0
    """The area above water, seen from abeam."""
    centre_x_m: Number = 0.0
    """How far forward the centre of the lateral area lies."""
    head_coefficient: Positive = 0.55
    """The drag coefficient in a head wind."""
    stern_coefficient: Positive = 0.6
    """The drag coefficient in a following wind."""
    beam_coefficient: Positive = 0.9
    """The drag coefficient in a beam wind."""
    cross_force: Annotated[float, Field(strict=True, ge=0, le=1)] = 0.6
    """Blendermann's cross-force parameter, which raises the load in an oblique wind."""


class Battery(Section):
    """The one store of energy, from which the thrusters and the hotel load draw."""

    capacity_wh: Positive
    """The usable energy when full."""
    voltage_v: Positive
    """The nominal voltage. The open-circuit voltage falls from 110 % of it when full to 90 % when
    empty.
    """
    hotel_load_w: NonNegative = 0.0
    """The power drawn by everything but the thrusters."""


class Gains(Section):
    """What `seahold tune` finds."""

    surge_p: NonNegative
    """The proportional gain of the speed loop, in N per m/s."""
    surge_i: NonNegative
    """The integral gain of the speed loop, in N per m."""
    yaw_p: NonNegative
    """The proportional gain of the turn-rate loop, in N·m per rad/s."""
    yaw_i: NonNegative
    """The integral gain of the turn-rate loop, in N·m per rad."""
    path_bandwidth_radps: Positive
    """The bandwidth of the path-following loop. A higher one follows the path more closely."""
    turn_rate_max_radps: Positive
    """The highest turn rate that the path-following loop commands."""


class Vessel(Section):
    """All that seahold knows of a hull and its equipment. Every model is built from this."""

    format: Literal[1]
    """The version of the file format."""
    name: Name
    """The name in reports and in the vessel's status."""
    description: str = ""
    """Free text about the vessel."""
    mass_kg: Positive
    """The mass as loaded."""
    cruise_speed_mps: Annotated[float, Field(strict=True, ge=0.05, le=30)] = 1.0
    """The speed for which the gains are tuned, and that of a leg with no speed of its own."""
    water_density_kgpm3: Annotated[float, Field(strict=True, ge=900, le=1300)] = 1000.0
    """The density of the water that the vessel sails in."""
    hull: Hull | None = None
    """The shape of twin hulls, from which the model is computed. Give this or `coefficients`."""
    coefficients: Coefficients | None = None
    """The model of any hull, given directly. Rows and columns are surge, sway and yaw."""
    windage: Windage = Field(default_factory=Windage)
    """The areas and coefficients of Blendermann's wind load."""
    thrusters: Annotated[list[Thruster], Field(min_length=1, max_length=32)]
    """The thrusters, in any layout."""
    interactions: Interactions = Field(default_factory=Interactions)
    """The thrust that is lost to the hull, the inflow and other thrusters."""
    allocation: AllocationSettings = Field(default_factory=AllocationSettings)
    """How the allocator uses the thrusters."""
    seakeeping: Seakeeping | None = None
    """The loads of current and waves, in the form of DNV-ST-0111 level 1 or as tables."""
    dp: Positioning | None = None
    """This section makes the vessel a DP vessel, even if it is empty."""
    battery: Battery | None = None
    """The battery. Without one, energy is unlimited."""
    sensors: Sensors = Field(default_factory=Sensors)
    """The sensors, which the plant simulates and the navigation filter trusts. Each noise is the
    standard deviation of one reading, on each axis.
    """
    navigation: Navigation = Field(default_factory=Navigation)
    """What the navigation filter expects of the world. Each size is a standard deviation."""
    gains: Gains | None = None
    """The controllers' gains, which `seahold tune` writes. A DP vessel needs none."""

    @model_validator(mode="after")
    def _consistent(self) -> Vessel:
        self.require_one_of("hull", "coefficients")
        names = self.thruster_names
        for index, thruster in enumerate(self.thrusters):
            if thruster.name in names[:index]:
                raise invalid(f"'{thruster.name}' is used twice", "thrusters", index, "name")
            if thruster.motor is None:
                continue
            if self.battery is None:
                raise invalid("a motor needs a battery", "thrusters", index, "motor")
            needed = thruster.full_thrust_voltage(self.water_density_kgpm3)
            if needed > 1.1 * self.battery.voltage_v:
                raise invalid(
                    f"the motor needs {needed:.1f} V for this thrust, and the full battery gives "
                    f"{1.1 * self.battery.voltage_v:.1f} V",
                    *("thrusters", index, "max_thrust_n"),
                )
        return self

    @property
    def thruster_names(self) -> list[str]:
        return [thruster.name for thruster in self.thrusters]

    @property
    def length_m(self) -> float:
        shape = self.hull or self.coefficients
        assert shape is not None
        return shape.length_m

    @property
    def beam_m(self) -> float:
        """Overall."""
        if self.hull is not None:
            return self.hull.spacing_m + self.hull.beam_m
        assert self.coefficients is not None
        return self.coefficients.beam_m
