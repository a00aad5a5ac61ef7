"""The parts of a world file that only the plant may see: weather, start and faults."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from seahold.core.schema import Degrees, Name, NonNegative, Positive, Section

Offset = Annotated[float, Field(strict=True, ge=-50_000, le=50_000)]
Flow = Annotated[float, Field(strict=True, ge=0, le=10)]


class Pull(Section):
    """A force from outside, such as a pipe's: fixed in direction, on a point of the vessel."""

    force_n: NonNegative
    to_deg: Degrees
    x_m: Offset = 0.0
    y_m: Offset = 0.0
    ramp_s: NonNegative = 0.0
    """The force grows from nothing over this time."""


class Environment(Section):
    current_mps: Flow = 0.0
    current_to_deg: Degrees = 0.0
    current_variation_mps: Flow = 0.0
    """Standard deviation, on each axis, of a change that takes minutes."""
    current_grid: Annotated[str, Field(min_length=1, max_length=4096)] | None = None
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
    pull: Pull | None = None


class Start(Section):
    east_m: Offset = 0.0
    north_m: Offset = 0.0
    heading_deg: Degrees = 0.0
    speed_mps: Annotated[float, Field(strict=True, ge=-30, le=30)] = 0.0
    """Through the water; over ground for a DP vessel."""
    armed: bool = True
    """False waits for the `arm` service, as a real vessel does."""


class _Fault(Section):
    at_s: NonNegative = 0.0
    duration_s: Positive | None = None
    """None lasts to the end."""


class GnssLoss(_Fault):
    kind: Literal["gnss_loss"]


class HeadingLoss(_Fault):
    """The compass fails. The gyro goes on."""

    kind: Literal["heading_loss"]


class GnssOffset(_Fault):
    kind: Literal["gnss_offset"]
    east_m: Offset = 0.0
    north_m: Offset = 0.0


class ThrusterFault(_Fault):
    """Its shaft stops, it no longer turns, or it runs at full thrust."""

    kind: Literal["thruster_loss", "thruster_stuck", "thruster_runaway"]
    thruster: Name


class BatteryLoss(_Fault):
    """The charge falls at once, and for good, to `left_percent`."""

    kind: Literal["battery_loss"]
    left_percent: Annotated[float, Field(strict=True, ge=0, le=100)]


class LineBreak(_Fault):
    kind: Literal["line_break"]
    line: Name


class ExtraPull(_Fault, Pull):
    kind: Literal["pull"]


Fault = Annotated[
    GnssLoss | HeadingLoss | GnssOffset | ThrusterFault | BatteryLoss | LineBreak | ExtraPull,
    Field(discriminator="kind"),
]
