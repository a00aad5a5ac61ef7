"""What guidance is asked to do, in the local frame."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field, model_validator

from seahold.core.schema import Degrees, Section, invalid

Speed = Annotated[float, Field(strict=True, ge=0.01, le=30)]
Coordinate = Annotated[float, Field(strict=True, ge=-50_000, le=50_000)]
Seconds = Annotated[float, Field(strict=True, ge=0, le=86_400)]
Distance = Annotated[float, Field(strict=True, ge=0.01, le=50_000)]


@dataclass(frozen=True)
class Place:
    """Somewhere to go. With a hold time it is a sampling station."""

    east: float
    north: float
    name: str
    radius: float
    """How near counts as there."""
    speed: float | None = None
    """On the leg that ends here. None is cruise speed."""
    hold: float = 0.0
    kind: str = "waypoint"
    """The kind of the event on arrival: waypoint, home, goal and so on."""
    halts: bool = False
    """The vessel stops here even with no hold time, as it has missed the place under way."""


def default_radius(vessel_length: float, dp: bool = False) -> float:
    return max(2.0, vessel_length / (20 if dp else 2))


class Segment(Section):
    """A straight, or an arc. A positive turn is to starboard."""

    straight_m: Distance | None = None
    """The length of a straight. Give this, or else `radius_m` and `turn_deg`."""
    radius_m: Distance | None = None
    """The radius of an arc."""
    turn_deg: Degrees | None = None
    """The angle through which the arc turns, positive to starboard."""

    @model_validator(mode="after")
    def _one_shape(self) -> Segment:
        self.require_one_of("straight_m", "radius_m")
        if (self.radius_m is None) != (not self.turn_deg):
            raise invalid("an arc needs both radius_m and turn_deg, and a straight neither")
        return self

    @property
    def length_m(self) -> float:
        return self.straight_m or (self.radius_m or 0.0) * abs(math.radians(self.turn_deg or 0.0))


class Course(Section):
    """A path of given shape, from the origin."""

    segments: Annotated[list[Segment], Field(min_length=1)]
    """The straights and arcs of one lap, each starting where the last one ended."""
    heading_deg: Degrees = 0.0
    """The direction in which the path leaves the origin."""
    laps: Annotated[int, Field(strict=True, ge=1, le=10_000)] = 1
    """How many times the segments are sailed."""
    speed_mps: Speed | None = None
    """The speed over ground. By default it is the vessel's cruise speed."""


class SetPoint(Section):
    """What is left out stays as it was."""

    east_m: Coordinate | None = None
    """The new position, east of the origin. By default it stays as it was."""
    north_m: Coordinate | None = None
    """The new position, north of the origin. By default it stays as it was."""
    heading_deg: Degrees | None = None
    """The new heading. By default it stays as it was."""
    hold_s: Seconds = 0.0
    """How long the vessel stays at this set-point."""


class Station(Section):
    """For a DP vessel: a place to hold, and set-points to move on to."""

    east_m: Coordinate = 0.0
    """The station's distance east of the origin."""
    north_m: Coordinate = 0.0
    """The station's distance north of the origin."""
    moves: list[SetPoint] = Field(default_factory=list)
    """The set-points to go to in turn. With none, the station is held as long as the run lasts."""
