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
    length_m: Length
    """On the waterline."""
    beam_m: Positive
    """Of one hull, on the waterline."""
    design_draft_m: Positive
    spacing_m: Positive
    """Between the hulls' centre lines."""
    midship_coefficient: Fraction = 0.5
    prismatic_coefficient: Annotated[float, Field(strict=True, ge=0.4, le=0.9)] = 0.59
    waterplane_coefficient: Annotated[float, Field(strict=True, ge=0.4, le=0.95)] = 0.71
    form_factor: Positive = 1.15
    cross_flow_coefficient: Positive = 1.3
    linear_damping: Matrix = _ZERO
    inertia_factors: tuple[Positive, Positive, Positive] = (1.0, 1.0, 1.0)
    """With the two below: what `seahold identify` found, over what the hull's shape gives."""
    wave_drag_factor: Positive = 1.0
    lift_factor: Positive = 1.0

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
    beam_m: Positive
    mass_matrix: Matrix
    """With added mass."""
    linear_damping: Matrix = _ZERO
    quadratic_damping: tuple[NonNegative, NonNegative, NonNegative] = (0.0, 0.0, 0.0)
    munk_moment: bool = True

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
    lateral_area_m2: NonNegative = 0.0
    centre_x_m: Number = 0.0
    head_coefficient: Positive = 0.55
    stern_coefficient: Positive = 0.6
    beam_coefficient: Positive = 0.9
    cross_force: Annotated[float, Field(strict=True, ge=0, le=1)] = 0.6


class Battery(Section):
    capacity_wh: Positive
    voltage_v: Positive
    """Nominal. Open-circuit voltage falls from 110 % of it when full to 90 % when empty."""
    hotel_load_w: NonNegative = 0.0


class Gains(Section):
    """What `seahold tune` finds."""

    surge_p: NonNegative
    """N per m/s."""
    surge_i: NonNegative
    """N per m."""
    yaw_p: NonNegative
    """N·m per rad/s."""
    yaw_i: NonNegative
    """N·m per rad."""
    path_bandwidth_radps: Positive
    turn_rate_max_radps: Positive


class Vessel(Section):
    format: Literal[1]
    name: Name
    description: str = ""
    mass_kg: Positive
    cruise_speed_mps: Annotated[float, Field(strict=True, ge=0.05, le=30)] = 1.0
    water_density_kgpm3: Annotated[float, Field(strict=True, ge=900, le=1300)] = 1000.0
    hull: Hull | None = None
    coefficients: Coefficients | None = None
    windage: Windage = Field(default_factory=Windage)
    thrusters: Annotated[list[Thruster], Field(min_length=1, max_length=32)]
    interactions: Interactions = Field(default_factory=Interactions)
    allocation: AllocationSettings = Field(default_factory=AllocationSettings)
    seakeeping: Seakeeping | None = None
    dp: Positioning | None = None
    battery: Battery | None = None
    sensors: Sensors = Field(default_factory=Sensors)
    navigation: Navigation = Field(default_factory=Navigation)
    gains: Gains | None = None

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
