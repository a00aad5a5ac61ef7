"""What a plan is made for. This module is light, so that any node can import it."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from seahold.core.angles import yaw_from_compass
from seahold.core.schema import NonNegative, Section
from seahold.core.signals import Array
from seahold.geo.areas import Area
from seahold.geo.currents import CurrentField, Points

Cost = Literal["distance", "time", "energy"]

MIN_CLEARANCE_M, MAX_CLEARANCE_M = 0.5, 2_000.0


class Planning(Section):
    """The `planner` section of a world."""

    clearance_m: (
        Annotated[float, Field(strict=True, ge=MIN_CLEARANCE_M, le=MAX_CLEARANCE_M)] | None
    ) = None
    """The distance to keep from the vessel's centre to every shore, fence and zone. By default it
    is two vessel lengths, rounded up to a whole metre.
    """
    cost: Cost = "distance"
    """What the route minimises. For `time`, a leg with no speed of its own is sailed as fast as 70
    % of the thrust allows.
    """
    reserve_percent: Annotated[float, Field(strict=True, ge=0, lt=100)] | None = 20.0
    """The share of the battery that a mission and its way home must leave. With `null`, no mission
    is refused for its energy.
    """
    knows_weather: bool = True
    """Whether the planner uses the forecast. If not, it plans for a calm."""
    steering: list[tuple[NonNegative, NonNegative]] | None = None
    """Pairs of a speed through the water and the watts that steering adds at that speed, for the
    cost `energy`. By default a simulation and `seahold plan` measure them if the forecast has a
    current grid. On board, only what you give here is used.
    """

    def clearance_for(self, vessel_length: float) -> float:
        return self.clearance_m or float(math.ceil(2 * vessel_length))


@dataclass(frozen=True)
class Weather:
    """Steady. Wind and current point the way that they flow, and the grid adds to the current."""

    wind: complex = 0j
    current: complex = 0j
    grid: CurrentField | None = None

    @classmethod
    def from_compass(
        cls,
        wind_mps: float,
        wind_from_deg: float,
        current_mps: float,
        current_to_deg: float,
        grid: CurrentField | None = None,
    ) -> Weather:
        wind = cmath.rect(wind_mps, yaw_from_compass(wind_from_deg + 180.0))
        return cls(wind, cmath.rect(current_mps, yaw_from_compass(current_to_deg)), grid)

    def current_at(self, places: Points) -> Points:
        varying = self.grid.at(places) if self.grid else np.zeros(places.shape, complex)
        return np.asarray(varying + self.current)


@dataclass(frozen=True)
class Steering:
    """The watts that feedback adds under way, at rising speeds through the water."""

    speeds: tuple[float, ...] = (0.0,)
    watts: tuple[float, ...] = (0.0,)

    def at(self, speeds: Array) -> Array:
        return np.asarray(np.interp(speeds, self.speeds, self.watts))


@dataclass(frozen=True)
class Settings:
    """The chart's areas, the clearance, the weather and the cost that a planner works with."""

    areas: tuple[Area, ...]
    clearance: float
    weather: Weather = Weather()
    cost: Cost = "distance"
    steering: Steering = Steering()

    def with_areas(self, more: tuple[Area, ...]) -> Settings:
        return replace(self, areas=self.areas + more)
