"""The `allocation` section of a vessel file: how its thrusters are to be used."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from seahold.core.schema import Positive, Section


class AllocationSettings(Section):
    """An operator's choices of priority, margins and retries, which the allocators follow."""

    priority: Literal["heading", "direction"] = "heading"
    """What `sqp` and `blind` keep when the thrusters saturate: the yaw moment for `heading`, or the
    proportions of the whole demand for `direction`.
    """
    reserve: Annotated[float, Field(strict=True, ge=0, le=0.9)] = 0.0
    """The share of each thruster's rated thrust that is never commanded. `yaw-first` ignores it."""
    power_limit_w: Positive | None = None
    """A limit on the bollard power of all thrusters together. `yaw-first` ignores it."""
    bias: Annotated[float, Field(strict=True, ge=0, le=0.3)] = 0.0
    """At low demand, `sqp` and `blind` set azimuth thrusters against each other with this share of
    their rating, so that they can answer at once.
    """
    hold_azimuths_below: Annotated[float, Field(strict=True, ge=0, le=0.3)] = 0.02
    """Below this share of the total thrust, `sqp` and `blind` turn the azimuths only for a demand
    that has kept its direction for 5 s.
    """
    retry_s: Annotated[float, Field(strict=True, ge=1, le=1e6)] | None = 30.0
    """How often a failed thruster is tried again at idle speed. With `null` it is left out for
    good.
    """
