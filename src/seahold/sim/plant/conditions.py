"""The parts of a world file that only the plant may see: weather, start and faults."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from seahold.core.schema import Degrees, Name, NonNegative, Offset, Positive, Section
from seahold.stack.settings import Forecast


class Pull(Section):
    """A force from outside, such as a pipe's: fixed in direction, on a point of the vessel."""

    force_n: NonNegative
    """The size of the force."""
    to_deg: Degrees
    """The direction towards which it pulls, which stays fixed as the vessel turns."""
    x_m: Offset = 0.0
    """How far forward of the centre of mass it acts."""
    y_m: Offset = 0.0
    """How far to port of the centre of mass it acts."""
    ramp_s: NonNegative = 0.0
    """The force grows from nothing over this time."""


class Environment(Forecast):
    """The weather as it truly is. It has the keys of a forecast, and a pull."""

    pull: Pull | None = None
    """A steady force from outside, such as the tension of a pipe."""


class Start(Section):
    """Where the simulated vessel truly is at time 0, and whether it is already armed."""

    east_m: Offset = 0.0
    """The distance east of the origin."""
    north_m: Offset = 0.0
    """The distance north of the origin."""
    heading_deg: Degrees = 0.0
    """The heading. A moored vessel by default lies as its mooring is drawn."""
    speed_mps: Annotated[float, Field(strict=True, ge=-30, le=30)] = 0.0
    """The speed ahead through the water, or over ground for a DP vessel."""
    armed: bool = True
    """Whether the vessel starts armed. If not, it waits for `arm`, as a real vessel does."""


class _Fault(Section):
    """The span of time that every kind of fault has."""

    at_s: NonNegative = 0.0
    """The time at which the fault begins."""
    duration_s: Positive | None = None
    """How long the fault lasts. By default it lasts to the end of the run."""


class GnssLoss(_Fault):
    """An outage in which the receiver gives neither position nor velocity."""

    kind: Literal["gnss_loss"]
    """The receiver gives no fixes."""


class HeadingLoss(_Fault):
    """The compass fails. The gyro goes on."""

    kind: Literal["heading_loss"]
    """The compass fails, while the gyro goes on working."""


class SensorFault(_Fault):
    """A sensor that goes on reading, and is wrong. Its stated variance does not show it."""

    ramp_s: NonNegative = 0.0
    """The error grows from nothing over this time. By default it comes at once."""


class GnssOffset(SensorFault):
    """A shift of the fixes, as from multipath."""

    kind: Literal["gnss_offset"]
    """Every fix is displaced by the same offset."""
    east_m: Offset = 0.0
    """The offset to the east."""
    north_m: Offset = 0.0
    """The offset to the north."""


class GnssFrozen(SensorFault):
    """The fixes stop following the vessel. The velocity stays true."""

    kind: Literal["gnss_frozen"]
    """The receiver repeats its last position."""


class VelocityFault(SensorFault):
    """The receiver's velocity is mirrored or stuck. Its fixes stay true."""

    kind: Literal["velocity_mirrored", "velocity_stuck"]
    """With `velocity_mirrored` east and north change places, and with `velocity_stuck` the receiver
    repeats its last velocity.
    """


class VelocityTurned(SensorFault):
    """The receiver's course over ground is wrong."""

    kind: Literal["velocity_turned"]
    """The velocity is turned by an angle."""
    angle_deg: Degrees
    """The error, clockwise."""


class VelocityScaled(SensorFault):
    """The receiver's speed is wrong, as when knots are taken for metres a second."""

    kind: Literal["velocity_scaled"]
    """The velocity is multiplied by a factor."""
    factor: Annotated[float, Field(strict=True, ge=-100, le=100)]
    """The velocity that is read, over the true one."""


class HeadingError(SensorFault):
    """The compass is mounted askew, or feels the motors' current."""

    kind: Literal["heading_offset", "heading_disturbed"]
    """With `heading_offset` the error is constant, and with `heading_disturbed` it is in proportion
    to the thrusters' power.
    """
    angle_deg: Degrees
    """The error, clockwise. For `heading_disturbed` it is that at full power."""


class HeadingFrozen(SensorFault):
    """The compass stops following the vessel. The gyro goes on."""

    kind: Literal["heading_frozen"]
    """The compass repeats its last heading."""


class GyroReversed(SensorFault):
    """The gyro has the wrong sign, as when it is mounted upside down."""

    kind: Literal["gyro_reversed"]
    """The turn rate is read with the opposite sign."""


class ThrusterFault(_Fault):
    """Its shaft stops, it no longer turns, it runs at full thrust, or it is wired backwards."""

    kind: Literal["thruster_loss", "thruster_stuck", "thruster_runaway", "thruster_reversed"]
    """With `thruster_loss` the shaft stops, with `thruster_stuck` the thruster no longer steers,
    with `thruster_runaway` it runs at full thrust, and with `thruster_reversed` it runs astern when
    told to run ahead.
    """
    thruster: Name
    """The thruster's name in the vessel file."""


class ThrustersSwapped(_Fault):
    """Two thrusters are each wired to the other's output."""

    kind: Literal["thrusters_swapped"]
    """Each of two thrusters gets the other's command."""
    thrusters: Annotated[list[Name], Field(min_length=2, max_length=2)]
    """Their names in the vessel file."""


class BatteryLoss(_Fault):
    """The charge falls at once, and for good, to `left_percent`."""

    kind: Literal["battery_loss"]
    """The battery's charge falls at once, and does not come back."""
    left_percent: Annotated[float, Field(strict=True, ge=0, le=100)]
    """The charge that is left."""


class LineBreak(_Fault):
    """One mooring line parts, and carries no load while the fault lasts."""

    kind: Literal["line_break"]
    """A line of the world's `mooring` parts."""
    line: Name
    """The line's name in the mooring file."""


class ExtraPull(_Fault, Pull):
    """A pull that comes and goes as a fault does, on top of the environment's."""

    kind: Literal["pull"]
    """A further force from outside acts on the vessel."""


Fault = Annotated[
    GnssLoss
    | HeadingLoss
    | GnssOffset
    | GnssFrozen
    | VelocityFault
    | VelocityTurned
    | VelocityScaled
    | HeadingError
    | HeadingFrozen
    | GyroReversed
    | ThrusterFault
    | ThrustersSwapped
    | BatteryLoss
    | LineBreak
    | ExtraPull,
    Field(discriminator="kind"),
]
