"""The `allocation` section of a vessel file: how its thrusters are to be used."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from seahold.core.schema import Positive, Section


class AllocationSettings(Section):
    priority: Literal["heading", "direction"] = "heading"
    """What is kept in saturation: the yaw moment, or the proportions of the whole demand."""
    reserve: Annotated[float, Field(strict=True, ge=0, le=0.9)] = 0.0
    """The share of each thruster's rated thrust that is never commanded."""
    power_limit_w: Positive | None = None
    """Of all thrusters together, at the bollard."""
    bias: Annotated[float, Field(strict=True, ge=0, le=0.3)] = 0.0
    """At low demand, azimuth thrusters push against each other with this share of their rating."""
    hold_azimuths_below: Annotated[float, Field(strict=True, ge=0, le=0.3)] = 0.02
    """Below this share of the total thrust, only a demand that keeps its direction turns them."""
    retry_s: Annotated[float, Field(strict=True, ge=1, le=1e6)] | None = 30.0
    """How often a failed thruster is tried at idle speed. Null leaves it out for good."""
