"""A thruster, as a vessel file describes it."""

from __future__ import annotations

import math
from typing import Annotated, Literal

from pydantic import Field

from seahold.core.schema import Degrees, Fraction, Name, NonNegative, Number, Positive, Section


class Propeller(Section):
    """Open-water curves, as parabolas in the advance ratio J = V / (n D)."""

    diameter_m: Positive
    thrust_coefficient: Positive = 0.42
    """K_T at J = 0."""
    torque_coefficient: Positive = 0.06
    """K_Q at J = 0."""
    zero_thrust_advance: Positive | None = 1.0
    """The J at which thrust vanishes. Null leaves inflow out."""


class Motor(Section):
    """A DC motor on the battery. With a gearbox, give the constants at the propeller shaft."""

    speed_constant_rpm_per_v: Positive
    resistance_ohm: Positive
    no_load_current_a: NonNegative = 0.0


class Thruster(Section):
    name: Name
    kind: Literal["fixed", "azimuth"] = "fixed"
    x_m: Number
    y_m: Number
    azimuth_deg: Degrees = 0.0
    """The way it pushes, counter-clockwise from the bow. An azimuth thruster starts there."""
    max_thrust_n: Positive
    """At the bollard, ahead."""
    astern_ratio: Annotated[float, Field(strict=True, ge=0, le=1)] = 1.0
    """Thrust astern over thrust ahead at one shaft speed. 0 cannot reverse."""
    lag_s: Annotated[float, Field(strict=True, ge=0.001, le=100)] = 0.2
    """The shaft's time constant. With a motor it is that at full thrust, and longer below."""
    azimuth_rate_dps: Positive = 12.0
    propeller: Propeller
    motor: Motor | None = None
    drive_efficiency: Fraction = 0.95
    """Of what lies between the supply and the motor, or the shaft where no motor is given."""

    def thrust_gain(self, density: float) -> float:
        """k in T = k ω², with ω in rad/s."""
        screw = self.propeller
        return screw.thrust_coefficient * density * screw.diameter_m**4 / math.tau**2

    def torque_gain(self, density: float) -> float:
        screw = self.propeller
        return screw.torque_coefficient * density * screw.diameter_m**5 / math.tau**2

    def max_shaft(self, density: float) -> float:
        return math.sqrt(self.max_thrust_n / self.thrust_gain(density))

    def full_thrust_voltage(self, density: float) -> float:
        """What the motor needs for `max_thrust_n`."""
        if self.motor is None:
            return 0.0
        constant = 60.0 / (math.tau * self.motor.speed_constant_rpm_per_v)
        shaft = self.max_shaft(density)
        current = self.torque_gain(density) * shaft**2 / constant + self.motor.no_load_current_a
        return constant * shaft + self.motor.resistance_ohm * current
