"""Sensors, as a vessel file describes them. The plant simulates them and navigation trusts them.

Noise is one standard deviation of one reading, on each axis.
"""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from seahold.core.schema import NonNegative, Number, Positive, Section

Rate = Annotated[float, Field(strict=True, ge=0.1, le=500)]


class Gnss(Section):
    rate_hz: Rate = 5.0
    x_m: Number = 0.0
    y_m: Number = 0.0
    noise_m: NonNegative = 0.3
    drift_m: NonNegative = 1.0
    """The slowly wandering part of the error, which averaging cannot remove."""
    drift_time_s: Positive = 120.0
    velocity_noise_mps: NonNegative = 0.05


class Imu(Section):
    rate_hz: Rate = 20.0
    compass: bool = True
    """Whether anything gives a heading. Without one, it is found from the vessel's motion."""
    gyro: bool = True
    """Whether the simulated vessel measures its turn rate."""
    heading_noise_deg: NonNegative = 0.5
    heading_bias_deg: NonNegative = 1.0
    """A bias is drawn once a run, with this spread."""
    gyro_noise_radps: NonNegative = 0.002
    gyro_bias_radps: NonNegative = 0.003


class Anemometer(Section):
    rate_hz: Rate = 2.0
    x_m: Number = 0.0
    y_m: Number = 0.0
    noise_mps: NonNegative = 0.2
    bias_mps: NonNegative = 0.05


class SpeedLog(Section):
    """Surge and sway through the water. A vessel on station cannot tell the current without it."""

    rate_hz: Rate = 1.0
    noise_mps: NonNegative = 0.05


class Sensors(Section):
    gnss: Gnss = Field(default_factory=Gnss)
    imu: Imu = Field(default_factory=Imu)
    anemometer: Anemometer | None = Field(default_factory=Anemometer)
    speed_log: SpeedLog | None = None


class Navigation(Section):
    """What the filter expects of the world, each as one standard deviation."""

    current_mps: Positive = 0.4
    current_change_mps: Positive = 0.02
    """In a minute."""
    unknown_force_n: Positive | None = None
    """Force that no sensor sees. None is 1.5 % of the thrusters' sum, or 5 % on a DP vessel."""
    model_error: NonNegative = 0.1
    """Of the acceleration that thrust and wind cause."""
    wave_period_s: Annotated[float, Field(strict=True, ge=1, le=30)] | None = None
    """Turns the wave filter on. It learns the true period, from half to twice this."""
    wave_motion_m: Positive = 0.5
