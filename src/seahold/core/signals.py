"""The values that pass between the parts of the loop.

Units are SI and `t` is in seconds. East, north and yaw are in `map` (east-north-up); surge, sway
and wrenches are in `base_link` (forward-left-up).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

import msgspec
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Records = NDArray[Any]
"""A structured array: the form in which kernels take named parameters."""

AZIMUTH, SHAFT, THRUST = range(3)
"""The rows of `Thrusters.values`."""


class _Signal(msgspec.Struct, gc=False):
    """A typed record. Its fields are given in order, or by name."""


class GnssFix(_Signal):
    """Where the antenna is. `variance` is for each horizontal axis; 0 is unknown."""

    t: float
    lat: float
    lon: float
    variance: float = 0.0


class GnssVelocity(_Signal):
    """How the antenna moves over ground."""

    t: float
    east: float
    north: float
    variance: float = 0.0


class ImuSample(_Signal):
    """A value that the sensor does not give is NaN."""

    t: float
    yaw: float
    yaw_rate: float
    yaw_variance: float = 0.0
    rate_variance: float = 0.0


class ApparentWind(_Signal):
    """The air's velocity past the anemometer: a head wind has negative `x`."""

    t: float
    x: float
    y: float


class WaterSpeed(_Signal):
    """The vessel's surge and sway through the water. A speed log of one axis gives NaN sway."""

    t: float
    surge: float
    sway: float


class Thrusters(_Signal):
    """A command or its feedback: a column a thruster, in the vessel file's order.

    The rows are azimuth, shaft speed (rad/s) and bollard thrust, which is before any loss.
    """

    t: float
    values: Array


class LineTensions(_Signal):
    """Measured at the fairlead of each mooring line, in the order of the mooring's file."""

    t: float
    values: Array

    @property
    def usable(self) -> bool:
        return bool(np.abs(self.values).max() < 1e12)

    def is_stale(self, t: float) -> bool:
        return not abs(t - self.t) <= 3.0


class Measurement(_Signal):
    """One number from a sensor that the filter has no model of.

    `expected` is that model: it gives what the sensor would read if an estimate were the truth.
    """

    t: float
    value: float
    variance: float
    expected: Callable[[Estimate], float]


class Battery(_Signal):
    """What is not measured is NaN. `current` is positive in discharge; `charge` is from 0 to 1."""

    t: float
    voltage: float
    current: float
    charge: float


Reading = (
    GnssFix
    | GnssVelocity
    | ImuSample
    | ApparentWind
    | WaterSpeed
    | Thrusters
    | LineTensions
    | Measurement
)


class Motion(_Signal):
    """Pose, and velocity over ground."""

    t: float
    east: float
    north: float
    yaw: float
    surge: float
    sway: float
    yaw_rate: float


class Estimate(Motion):
    """What navigation believes. Current and true wind point the way that they flow."""

    current_east: float = 0.0
    current_north: float = 0.0
    wind_east: float = 0.0
    wind_north: float = 0.0
    load_x: float = 0.0
    """With the two below: the slow load that the model lacks. Given for a DP vessel only."""
    load_y: float = 0.0
    load_moment: float = 0.0


class EstimateWithCovariance(Estimate):
    """The covariance is of the pose, the velocity and the current, in the order of the fields."""

    covariance: Array | None = None

    @classmethod
    def of(cls, estimate: Estimate, covariance: Array) -> EstimateWithCovariance:
        return cls(**msgspec.structs.asdict(estimate), covariance=covariance)


class Route(_Signal):
    """A route as it was planned at `t`. Its points are rows of east, north and yaw."""

    t: float
    points: Array


class Aim(Enum):
    """What a reference asks for."""

    PATH = "path"
    """Follow the path through its point, along its yaw, at its speed over ground."""
    HEADING = "heading"
    """Point the bow along its yaw and make its speed, which may be zero or astern."""
    POSE = "pose"
    """Be at its point and yaw, which move at its speed, sway and yaw rate."""
    COAST = "coast"
    """Stop the thrusters."""


class Reference(_Signal):
    """What guidance asks for at this instant. Its `aim` says which of the other fields count."""

    t: float
    aim: Aim
    east: float = 0.0
    north: float = 0.0
    yaw: float = 0.0
    speed: float = 0.0
    curvature: float = 0.0
    sway: float = 0.0
    yaw_rate: float = 0.0


class VelocityCommand(_Signal):
    """Over ground. Both exactly zero stops the thrusters, and the vessel coasts."""

    t: float
    surge: float
    yaw_rate: float


class Wrench(_Signal):
    """A force ahead and to port, and a moment counter-clockwise."""

    t: float
    x: float
    y: float
    moment: float


class ThrustCommand(_Signal):
    """For each thruster, in the vessel file's order. Azimuths are counter-clockwise from ahead."""

    t: float
    thrust_n: Array
    azimuth_rad: Array


@dataclass(slots=True)
class Event:
    """Something that a person should know happened. `details` go into JSON as they are."""

    t: float
    kind: str
    message: str
    details: dict[str, Any] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        return {"t_s": round(self.t, 3), "kind": self.kind, "message": self.message, **self.details}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Event:
        details = dict(data)
        return cls(float(details.pop("t_s")), details.pop("kind"), details.pop("message"), details)
