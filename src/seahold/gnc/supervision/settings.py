"""The `supervisor` section of a world. What is left out follows from the vessel."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from seahold.core.schema import Section
from seahold.gnc.supervision.modes import Action

Seconds = Annotated[float, Field(strict=True, ge=0.1, le=86_400)]
Metres = Annotated[float, Field(strict=True, ge=0, le=50_000)]
Index = Annotated[int, Field(strict=True, ge=0, le=255)]


class Failsafe(Section):
    action: Action | None = None
    resume: bool | None = None
    """Whether the vessel goes back to what it was doing when the cause has gone."""


class Timed(Failsafe):
    after_s: Seconds | None = None


class Limited(Failsafe):
    limit_m: Metres | None = None


class Battery(Failsafe):
    reserve_percent: Annotated[float, Field(strict=True, ge=0, le=90)] = 10.0
    """What is to be left on reaching home."""


class Manual(Section):
    """The defaults are a common gamepad's left stick and left shoulder button."""

    timeout_s: Annotated[float, Field(strict=True, ge=0.1, le=5)] = 0.5
    dead_man_button: Index = 4
    surge_axis: Index = 1
    turn_axis: Index = 0
    sway_axis: Index | None = None


class Sampler(Section):
    required: bool = False
    """Otherwise a sampler is called once one has been seen."""
    timeout_s: Seconds = 120.0


class Supervision(Section):
    arm_to: Literal["auto", "hold"] = "auto"
    resume_within_s: Seconds = 300.0
    """A task that a failsafe has interrupted for longer is not taken up again unasked."""
    progress_folder: Annotated[str, Field(min_length=1, max_length=4096)] | None = None
    manual: Manual = Field(default_factory=Manual)
    sampler: Sampler = Field(default_factory=Sampler)

    gnss_lost: Timed = Field(default_factory=Timed)
    gnss_jump: Limited = Field(default_factory=Limited)
    heading_lost: Timed = Field(default_factory=Timed)
    estimate_diverged: Limited = Field(default_factory=Limited)
    fence: Limited = Field(default_factory=Limited)
    battery_low: Battery = Field(default_factory=Battery)
    link_lost: Timed = Field(default_factory=Timed)
    node_dead: Failsafe = Field(default_factory=Failsafe)
    thruster_failed: Failsafe = Field(default_factory=Failsafe)
    thrusters_not_ready: Failsafe = Field(default_factory=Failsafe)
    no_progress: Timed = Field(default_factory=Timed)
    watch_circle: Limited = Field(default_factory=Limited)
