"""The parts of a world file that only the plant may see: weather, start and faults."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from seahold.core.schema import Degrees, Name, NonNegative, Offset, Positive, Section
from seahold.stack.settings import Forecast


class Pull(Section):
    """A force from outside, such as a pipe's: fixed in direction, on a point of the vessel."""

    force_n: NonNegative
    to_deg: Degrees
    x_m: Offset = 0.0
    y_m: Offset = 0.0
    ramp_s: NonNegative = 0.0
    """The force grows from nothing over this time."""


class Environment(Forecast):
    """The weather as it truly is. It has the keys of a forecast, and a pull."""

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
