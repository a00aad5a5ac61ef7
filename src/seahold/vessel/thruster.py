"""A thruster, as a vessel file describes it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, model_validator

from seahold.core.schema import (
    Degrees,
    Fraction,
    Name,
    NonNegative,
    Number,
    Positive,
    Section,
    invalid,
)

TERMS, HARMONICS, ZONES, TABLE_ROWS = 8, 31, 8, 721
"""The most that a polynomial, a series, a thruster's zones and its efficiency table hold."""

_Polynomial = Annotated[list[Number], Field(min_length=2, max_length=TERMS)]
_Harmonic = tuple[Number, Number, Number, Number]
_Table = Annotated[list[tuple[Degrees, Fraction]], Field(min_length=1, max_length=TABLE_ROWS)]


class Propeller(Section):
    """Open-water curves: parabolas in the advance ratio J = V / (n D), unless others are given."""

    diameter_m: Positive
    """The propeller's diameter D."""
    thrust_coefficient: Positive = 0.42
    """The thrust coefficient K_T at the bollard, where the advance ratio J is 0."""
    torque_coefficient: Positive = 0.06
    """The torque coefficient K_Q at the bollard."""
    zero_thrust_advance: Positive | None = 1.0
    """The advance ratio at which the thrust falls to zero. With `null`, inflow has no effect."""
    thrust_polynomial: _Polynomial | None = None
    """The coefficients of K_T in rising powers of J, in place of the three keys above. K_T keeps
    its bollard value in a following flow, and goes on as a parabola past its root.
    """
    torque_polynomial: _Polynomial | None = None
    """The coefficients of K_Q in rising powers of J. Give both polynomials or neither."""
    four_quadrant: Annotated[list[_Harmonic], Field(min_length=2, max_length=HARMONICS)] | None = (
        None
    )
    """A Fourier series in the advance angle at 0.7 R, in place of the other curves. Row k, from 0,
    holds A_T, B_T, A_Q and B_Q. The series sets the astern ratio too.
    """

    @model_validator(mode="after")
    def _one_curve(self) -> Propeller:
        if (self.thrust_polynomial is None) != (self.torque_polynomial is None):
            raise invalid("give thrust_polynomial and torque_polynomial together")
        if self.thrust_polynomial and self.four_quadrant:
            raise invalid("give polynomials or four_quadrant, not both")
        if not (self.thrust_polynomial or self.four_quadrant):
            return self
        given = "four_quadrant" if self.four_quadrant else "thrust_polynomial"
        for key in ("thrust_coefficient", "torque_coefficient", "zero_thrust_advance"):
            if getattr(self, key) != Propeller.model_fields[key].default:
                raise invalid(f"{given} sets this: remove one of them", key)
        thrust, torque = self.bollard_coefficients
        if not (0.01 < thrust < 5 and 0.001 < torque < 1):
            raise invalid(
                f"this gives K_T = {thrust:.3g} and K_Q = {torque:.3g} at the bollard, where 0.4 "
                "and 0.06 are usual. Published tables often carry a factor of 10 or 1000",
                given,
            )
        if self.thrust_polynomial and self.polynomial_root is None:
            raise invalid("K_T must fall to zero between J = 0.05 and 3", given)
        if self.four_quadrant and not 0 < self.series_astern_ratio < 2:
            raise invalid("a reversed shaft must give thrust astern", given)
        return self

    @property
    def bollard_coefficients(self) -> tuple[float, float]:
        """K_T and K_Q at J = 0."""
        if self.thrust_polynomial and self.torque_polynomial:
            return self.thrust_polynomial[0], self.torque_polynomial[0]
        if self.four_quadrant:
            sums = np.sum(self.four_quadrant, axis=0) * math.pi / 8 * (0.7 * math.pi) ** 2
            return float(sums[0]), float(sums[2])
        return self.thrust_coefficient, self.torque_coefficient

    @property
    def polynomial_root(self) -> float | None:
        """The least J at which `thrust_polynomial` is zero."""
        roots = np.roots((self.thrust_polynomial or [])[::-1])
        first = min((float(j.real) for j in roots if abs(j.imag) < 1e-9 < j.real), default=0.0)
        return first if 0.05 <= first <= 3 else None

    @property
    def series_astern_ratio(self) -> float:
        cosines = [row[0] for row in self.four_quadrant or []]
        return (sum(cosines[1::2]) - sum(cosines[::2])) / sum(cosines)


class Rudder(Section):
    """In the race of a fixed propeller, with lift and drag as in DNV-ST-0111."""

    area_m2: Positive
    """The area of the part that lies behind the propeller."""
    profile_factor: Annotated[float, Field(strict=True, ge=0.5, le=2.5)] = 1.1
    """DNV's k1 k2, which is 1.1 for a NACA profile, 1.4 for a fish tail and 1.65 with a flap."""
    max_angle_deg: Annotated[float, Field(strict=True, gt=0, le=35)] = 30.0
    """The greatest rudder angle to either side."""
    rate_dps: Positive = 4.0
    """The fastest that the rudder turns."""


class Motor(Section):
    """A DC motor on the battery. With a gearbox, give the constants at the propeller shaft."""

    speed_constant_rpm_per_v: Positive
    """The motor's speed constant, at the propeller's shaft if there is a gearbox."""
    resistance_ohm: Positive
    """The resistance of the winding."""
    no_load_current_a: NonNegative = 0.0
    """The current that the motor draws with no load."""
    current_limit_ratio: Annotated[float, Field(strict=True, ge=1, le=1000)] = 2.0
    """The most current that its controller lets through, divided by the current at full thrust."""

    @property
    def constant(self) -> float:
        """Volts for each rad/s, which is also N·m for each ampere."""
        return 60.0 / (math.tau * self.speed_constant_rpm_per_v)


class Thruster(Section):
    """One propeller with its place on the hull, its drive and its limits."""

    name: Name
    """The name by which commands, faults and drivers refer to it."""
    kind: Literal["fixed", "azimuth", "tunnel"] = "fixed"
    """How it is mounted. A main propeller is `fixed`, with a `rudder`."""
    x_m: Number
    """How far forward of the centre of mass it lies."""
    y_m: Number
    """How far to port of the centre of mass it lies."""
    azimuth_deg: Degrees = 0.0
    """The direction in which it pushes, counter-clockwise from the bow. An azimuth thruster starts
    there. For a tunnel the default is 90.
    """
    max_thrust_n: Positive
    """The bollard pull ahead, which sets the top shaft speed."""
    astern_ratio: Annotated[float, Field(strict=True, ge=0, le=1)] = 1.0
    """Thrust astern divided by thrust ahead, at one shaft speed. With 0 it cannot reverse."""
    lag_s: Annotated[float, Field(strict=True, ge=0.001, le=100)] = 0.2
    """The shaft's time constant. With a motor it holds at full thrust, and is longer below."""
    azimuth_rate_dps: Positive = 12.0
    """The fastest that an azimuth thruster turns."""
    shaft_rate_radps2: Positive | None = None
    """The fastest that the shaft's speed changes. By default there is no limit."""
    forbidden_deg: Annotated[list[tuple[Degrees, Degrees]], Field(max_length=ZONES)] | None = None
    """The sectors in which an azimuth thruster gives no thrust, each counter-clockwise from one
    azimuth to another: `[[60, 120], [350, 10]]`.
    """
    efficiency: _Table | None = None
    """Pairs of an azimuth and the efficiency there. The name of a CSV file may stand in their
    place.
    """
    propeller: Propeller
    """The propeller and its open-water curves, which by default are parabolas in the
    advance ratio.
    """
    rudder: Rudder | None = None
    """A rudder in the race of a fixed propeller that pushes ahead."""
    motor: Motor | None = None
    """A DC motor on the battery. Without one, the shaft follows its command with a lag."""
    drive_efficiency: Fraction = 0.95
    """The efficiency from the supply to the motor, or to the shaft if no motor is given."""
    switchboard: Name | None = None
    """The name of its switchboard. Thrusters that share one fail together in a capability plot."""

    @model_validator(mode="before")
    @classmethod
    def _across(cls, data: Any) -> Any:
        is_tunnel = isinstance(data, dict) and data.get("kind") == "tunnel"
        return {"azimuth_deg": 90.0, **data} if is_tunnel else data

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Thruster:
        if self.rudder and (self.kind != "fixed" or self.azimuth_deg):
            raise invalid("a rudder needs a fixed propeller that pushes ahead", "rudder")
        if self.rudder and 0.02 * self.rudder_lift * self.rudder.max_angle_deg**2 >= 1:
            raise invalid("its drag would cancel the thrust: check the area", "rudder", "area_m2")
        if self.forbidden_deg and self.kind != "azimuth":
            raise invalid("only an azimuth thruster can avoid a sector", "forbidden_deg")
        for index, (start, end) in enumerate(self.forbidden_deg or []):
            if (end - start) % 360 == 0:
                raise invalid("a sector needs two different azimuths", "forbidden_deg", index)
        if self.forbidden_deg and not merged_sectors(self.forbidden_deg):
            raise invalid("these sectors leave no azimuth free", "forbidden_deg")
        seen: dict[float, float] = {}
        for index, (azimuth, value) in enumerate(self.efficiency or []):
            if seen.setdefault(azimuth % 360, value) != value:
                raise invalid(f"{azimuth:g}° has another efficiency above", "efficiency", index)
        return self

    @property
    def astern(self) -> float:
        """`astern_ratio`, or what a four-quadrant series gives if the shaft can reverse."""
        if self.propeller.four_quadrant and self.astern_ratio:
            return self.propeller.series_astern_ratio
        return self.astern_ratio

    @property
    def rudder_lift(self) -> float:
        """Side force over thrust, for each degree of rudder."""
        if self.rudder is None:
            return 0.0
        area = self.rudder.area_m2 / self.propeller.diameter_m**2
        return 0.0126 * self.rudder.profile_factor * area

    def thrust_gain(self, density: float) -> float:
        """k in T = k ω², with ω in rad/s."""
        screw = self.propeller
        return screw.bollard_coefficients[0] * density * screw.diameter_m**4 / math.tau**2

    def torque_gain(self, density: float) -> float:
        screw = self.propeller
        return screw.bollard_coefficients[1] * density * screw.diameter_m**5 / math.tau**2

    def max_shaft(self, density: float) -> float:
        return math.sqrt(self.max_thrust_n / self.thrust_gain(density))

    def full_thrust_current(self, density: float) -> float:
        """What the motor draws at `max_thrust_n`."""
        if self.motor is None:
            return 0.0
        torque = self.torque_gain(density) * self.max_shaft(density) ** 2
        return torque / self.motor.constant + self.motor.no_load_current_a

    def full_thrust_voltage(self, density: float) -> float:
        """What the motor needs for `max_thrust_n`."""
        if self.motor is None:
            return 0.0
        drop = self.motor.resistance_ohm * self.full_thrust_current(density)
        return self.motor.constant * self.max_shaft(density) + drop


def merged_sectors(sectors: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """The same azimuths with no overlap, as start and width in degrees. Empty for a full circle."""
    spans = [(start % 360, (end - start) % 360) for start, end in sectors]
    joined: list[list[float]] = []
    for start, width in sorted((s + turn, w) for s, w in spans for turn in (-360, 0, 360)):
        if joined and start < joined[-1][1]:
            joined[-1][1] = max(joined[-1][1], start + width)
        else:
            joined.append([start, start + width])
    return [(start, end - start) for start, end in joined if 0 <= start < 360]
