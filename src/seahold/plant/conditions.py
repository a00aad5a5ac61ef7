"""The parts of a world file that only the plant may see: weather, start and faults."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from seahold.core.schema import Degrees, Name, NonNegative, Positive, Section

Offset = Annotated[float, Field(strict=True, ge=-50_000, le=50_000)]
Flow = Annotated[float, Field(strict=True, ge=0, le=10)]


class Environment(Section):
    current_mps: Flow = 0.0
    current_to_deg: Degrees = 0.0
    current_variation_mps: Flow = 0.0
    """Standard deviation, on each axis, of a change that takes minutes."""
    wind_mps: Annotated[float, Field(strict=True, ge=0, le=70)] = 0.0
    wind_from_deg: Degrees = 0.0
    gust_ratio: Annotated[float, Field(strict=True, ge=0, le=1)] = 0.15
    """Standard deviation of the wind, along and across, over its mean."""
    gust_time_s: Positive = 10.0
    buffeting_n: NonNegative = 0.0
    """Standard deviation of a random force that no sensor sees, as from chop and eddies."""


class Start(Section):
    east_m: Offset = 0.0
    north_m: Offset = 0.0
    heading_deg: Degrees = 0.0
    speed_mps: Annotated[float, Field(strict=True, ge=-30, le=30)] = 0.0
    """Through the water."""


class _Fault(Section):
    at_s: NonNegative = 0.0
    duration_s: Positive | None = None
    """None lasts to the end."""

    def active(self, t: float) -> bool:
        elapsed = t - self.at_s + 1e-9
        return elapsed >= 0 and (self.duration_s is None or elapsed < self.duration_s)


class GnssLoss(_Fault):
    kind: Literal["gnss_loss"]


class GnssOffset(_Fault):
    kind: Literal["gnss_offset"]
    east_m: Offset = 0.0
    north_m: Offset = 0.0


class ThrusterLoss(_Fault):
    kind: Literal["thruster_loss"]
    thruster: Name


Fault = Annotated[GnssLoss | GnssOffset | ThrusterLoss, Field(discriminator="kind")]
