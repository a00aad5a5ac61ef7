"""Sensors, as a vessel file describes them. The plant simulates them and navigation trusts them.

Noise is one standard deviation of one reading, on each axis.
"""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from seahold.core.schema import NonNegative, Number, Positive, Section

Rate = Annotated[float, Field(strict=True, ge=0.1, le=500)]


class Gnss(Section):
    """A receiver whose position error is white noise plus a slow drift."""

    rate_hz: Rate = 5.0
    """The number of fixes a second."""
    x_m: Number = 0.0
    """How far forward of the centre of mass the antenna lies."""
    y_m: Number = 0.0
    """How far to port of the centre of mass the antenna lies."""
    noise_m: NonNegative = 0.3
    """The part of the position error that is new with each fix."""
    drift_m: NonNegative = 1.0
    """The part of the position error that wanders slowly, so that averaging cannot remove it."""
    drift_time_s: Positive = 120.0
    """The correlation time of that drift."""
    velocity_noise_mps: NonNegative = 0.05
    """The noise of the velocity over ground."""


class Imu(Section):
    """The source of heading and turn rate, each with noise and a constant bias."""

    rate_hz: Rate = 20.0
    """The number of readings a second."""
    compass: bool = True
    """Whether anything gives a heading. Without one, it is found from the vessel's motion."""
    gyro: bool = True
    """Whether the simulated vessel measures its turn rate."""
    heading_noise_deg: NonNegative = 0.5
    """The noise of the heading."""
    heading_bias_deg: NonNegative = 1.0
    """The standard deviation of the heading's bias, which a simulation draws once a run."""
    gyro_noise_radps: NonNegative = 0.002
    """The noise of the turn rate."""
    gyro_bias_radps: NonNegative = 0.003
    """The standard deviation of the gyro's bias, which a simulation draws once a run."""


class Anemometer(Section):
    """Measures the apparent wind at its own place on the vessel."""

    rate_hz: Rate = 2.0
    """The number of readings a second."""
    x_m: Number = 0.0
    """How far forward of the centre of mass it lies."""
    y_m: Number = 0.0
    """How far to port of the centre of mass it lies."""
    noise_mps: NonNegative = 0.2
    """The noise of the apparent wind."""
    bias_mps: NonNegative = 0.05
    """The standard deviation of its bias, which a simulation draws once a run."""


class SpeedLog(Section):
    """Surge and sway through the water. A vessel on station cannot tell the current without it."""

    rate_hz: Rate = 1.0
    """The number of readings a second."""
    noise_mps: NonNegative = 0.05
    """The noise of the speed through the water."""


class Sensors(Section):
    """The instruments on board. All but the speed log are there unless the file says otherwise."""

    gnss: Gnss = Field(default_factory=Gnss)
    """The GNSS receiver."""
    imu: Imu = Field(default_factory=Imu)
    """The compass and the gyro."""
    anemometer: Anemometer | None = Field(default_factory=Anemometer)
    """The anemometer. Give `null` if there is none."""
    speed_log: SpeedLog | None = None
    """A log of surge and sway through the water, without which a vessel on station cannot tell the
    current. By default there is none.
    """
    shaft_feedback: bool | None = None
    """Whether the simulated thrusters report their shaft speeds and azimuths. Otherwise
    `thrusters/state` is what their commands should give. By default only a DP vessel's do.
    """


class Navigation(Section):
    """What the filter expects of the world, each as one standard deviation."""

    current_mps: Positive = 0.4
    """The likely speed of the current."""
    current_change_mps: Positive = 0.02
    """How much the current may change in a minute."""
    unknown_force_n: Positive | None = None
    """The likely size of a force that no sensor sees. A larger one answers a disturbance sooner,
    and passes more noise to the thrusters. By default it is 1.5 % of all the thrust, or 5 % on DP.
    """
    model_error: NonNegative = 0.1
    """The share by which the modelled acceleration from thrust and wind may be wrong."""
    wave_period_s: Annotated[float, Field(strict=True, ge=1, le=30)] | None = None
    """The likely wave period. Giving it turns on the wave filter, which learns the true period
    between half and twice this one.
    """
    wave_motion_m: Positive = 0.5
    """The likely size of the first-order wave motion."""
