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
    """A user's changes to one failsafe. `policy.rules` fills in what is left out."""

    action: Action | None = None
    """What the vessel does when the failsafe trips. Each failsafe has its own default."""
    resume: bool | None = None
    """Whether the vessel goes back to what it was doing when the cause has gone. Each failsafe has
    its own default.
    """


class Timed(Failsafe):
    """A failsafe that trips when its cause has lasted long enough."""

    after_s: Seconds | None = None
    """How long the cause must last before the failsafe trips."""


class Limited(Failsafe):
    """A failsafe that trips at a distance."""

    limit_m: Metres | None = None
    """The distance at which the failsafe trips."""


class Battery(Failsafe):
    """The failsafe that turns the vessel for home while it can still get there."""

    reserve_percent: Annotated[float, Field(strict=True, ge=0, le=90)] = 10.0
    """The charge that must be left on reaching home."""


class Manual(Section):
    """The defaults are a common gamepad's left stick and left shoulder button."""

    timeout_s: Annotated[float, Field(strict=True, ge=0.1, le=5)] = 0.5
    """The vessel holds when no stick input has come for this long."""
    dead_man_button: Index = 4
    """The index, in the Joy message, of the button that must be held down."""
    surge_axis: Index = 1
    """The index of the axis that sets the speed ahead."""
    turn_axis: Index = 0
    """The index of the axis that sets the turn rate."""
    sway_axis: Index | None = None
    """The index of the axis that sets the speed sideways. By default there is none."""


class Sampler(Section):
    """How the user's `sampler/take` service is waited for."""

    required: bool = False
    """Whether arming is refused without the service `sampler/take`. Otherwise the service is
    expected only once it has been seen.
    """
    timeout_s: Seconds = 120.0
    """A sample has failed if the sampler has not answered within this time."""


class Supervision(Section):
    """Arming, manual control, the sampler, and a section for each failsafe that can be set."""

    arm_to: Literal["auto", "hold"] = "auto"
    """The mode after arming. `auto` starts the task at once, and `hold` waits for `resume`."""
    resume_within_s: Seconds = 300.0
    """A task that a failsafe has interrupted for longer than this waits for the operator's
    `resume`.
    """
    restart_within_s: Seconds = 45.0
    """Thrusters that a failsafe has stopped for longer than this wait for the operator."""
    progress_folder: Annotated[str, Field(min_length=1, max_length=4096)] | None = None
    """The folder in which a mission's progress is saved. On board it defaults to `seahold` under
    `XDG_STATE_HOME`, or `~/.local/state/seahold`. A simulation by default saves none.
    """
    manual: Manual = Field(default_factory=Manual)
    """The gamepad's layout and time-out."""
    sampler: Sampler = Field(default_factory=Sampler)
    """How the vessel waits for a water sampler."""

    gnss_lost: Timed = Field(default_factory=Timed)
    """This failsafe trips when there has been no usable fix for `after_s`."""
    gnss_jump: Limited = Field(default_factory=Limited)
    """This failsafe lasts while the fixes have jumped by over `limit_m`, unless `resume`
    accepts that.
    """
    heading_lost: Timed = Field(default_factory=Timed)
    """This failsafe trips when there has been no usable heading for `after_s`."""
    estimate_diverged: Limited = Field(default_factory=Limited)
    """This failsafe trips when there is no estimate, or it is uncertain by `limit_m` or by 30°."""
    fence: Limited = Field(default_factory=Limited)
    """This failsafe trips when the vessel could only just stop `limit_m` inside its allowed
    water.
    """
    runaway: Limited = Field(default_factory=Limited)
    """This failsafe trips when raw fixes show the vessel leaving its hold or route by `limit_m`, or
    its fence by 40 % of that.
    """
    battery_low: Battery = Field(default_factory=Battery)
    """This failsafe trips when the way home would use up the reserve, or the gauge falls silent."""
    link_lost: Timed = Field(default_factory=Timed)
    """This failsafe trips when the operator's heartbeat has been silent for `after_s`."""
    node_dead: Failsafe = Field(default_factory=Failsafe)
    """This failsafe trips when a node falls silent."""
    thruster_failed: Failsafe = Field(default_factory=Failsafe)
    """This failsafe trips when a thruster does not follow its commands, by its shaft or by the
    vessel's motion.
    """
    thrusters_not_ready: Failsafe = Field(default_factory=Failsafe)
    """This failsafe trips when the autopilot board cannot be given thrust."""
    no_progress: Timed = Field(default_factory=Timed)
    """This failsafe trips when the vessel has gained under 1 m along its route in `after_s`."""
    watch_circle: Limited = Field(default_factory=Limited)
    """This failsafe trips when a DP vessel is more than `limit_m` from its set-point."""
