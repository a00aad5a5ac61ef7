"""From places to a route that keeps clear, for one vessel on one chart in one weather."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seahold.core.errors import InputError, SeaholdError
from seahold.core.signals import Array
from seahold.geo.currents import Points
from seahold.gnc.guidance import path as paths
from seahold.gnc.guidance.path import SPEED, YAW, places_of
from seahold.gnc.guidance.route import TURN, Stretch, place_route
from seahold.gnc.guidance.task import Place
from seahold.gnc.planning.corners import widened
from seahold.gnc.planning.costs import Costs
from seahold.gnc.planning.free_space import FreeSpace
from seahold.gnc.planning.order import MAX_PLACES, best_order
from seahold.gnc.planning.roadmap import Roadmap
from seahold.gnc.planning.settings import Settings
from seahold.vessel.description import Vessel
from seahold.vessel.handling import handling
from seahold.vessel.power import Powering

_LEGS_KEPT = 5_000
_SLANT = 0.25


class NoRoute(SeaholdError):
    """The chart or the weather leaves no way."""


def spot(place: Place) -> complex:
    return complex(place.east, place.north)


class Planner:
    """Orders places, finds the corners between them, and rounds those into a route."""

    def __init__(self, vessel: Vessel, settings: Settings) -> None:
        self.vessel, self.limits, self.powering = vessel, handling(vessel), Powering(vessel)
        if self.limits.ahead < 1e-6 or self.limits.moment < 1e-6:
            raise InputError(f"the thrusters of '{vessel.name}' cannot both drive and turn it")
        self.waters = FreeSpace(settings.areas, settings.clearance)
        if not self.waters.basins:
            raise NoRoute(f"no water on the chart is {settings.clearance:g} m clear of its edge")
        self.costs = Costs(self.powering, self.limits, settings)
        self.roadmap = Roadmap(self.waters, self.costs)
        self._legs: dict[tuple[complex, complex, float], list[complex]] = {}

    def speed_to(self, place: Place) -> float:
        """For least time, a leg with no speed of its own is sailed as fast as a plan may ask."""
        limits = self.limits
        usual = limits.top_speed if self.costs.cost == "time" else limits.cruise_speed
        return min(place.speed or usual, limits.top_speed)

    def route(self, start: complex, places: Sequence[Place]) -> list[Stretch]:
        """Through the places in order. One within the clearance is left or reached straight."""
        return self.smoothed(start, self.corners(start, places))

    def corners(self, start: complex, places: Sequence[Place]) -> list[Place]:
        """The places, and between them the turns that make every straight leg keep clear."""
        waters, points = self.waters, np.array([start, *map(spot, places)])
        entries = waters.entries(points)
        if (lost := np.isnan(entries)).any():
            name = ["the vessel", *(place.name for place in places)][lost.argmax()]
            raise NoRoute(f"{name} has no straight way to water with {waters.clearance:g} m clear")
        # Most legs of a long mission need no search, and are settled together.
        speeds = np.array([self.speed_to(place) for place in places])
        plain = np.zeros(len(places), bool)
        for speed in np.unique(speeds):
            legs = np.flatnonzero(speeds == speed)
            plain[legs] = self.roadmap.straight(entries[legs], entries[legs + 1], speed)
        corners = []
        for index, (place, speed) in enumerate(zip(places, speeds.tolist(), strict=True)):
            ends, line = points[index : index + 2].tolist(), entries[index : index + 2].tolist()
            short = abs(ends[1] - ends[0]) < self.limits.length
            if ends[0] == ends[1] or (
                short and not plain[index] and self._skirts(ends[0], ends[1], speed)
            ):
                line = ends
            elif not plain[index]:
                line = self._leg(line[0], line[1], speed, place)
            for at in self._turns(ends[0], line, ends[1]):
                corners.append(Place(at.real, at.imag, "", math.inf, speed, kind=TURN))
            corners.append(replace(place, speed=speed))
        return corners

    def smoothed(self, start: complex, corners: Sequence[Place]) -> list[Stretch]:
        route = place_route((start.real, start.imag), corners, self.limits, self._clear)
        for stretch in route:
            self._slow_for_weather(stretch)
        return route

    def reordered(self, start: complex, places: Sequence[Place]) -> list[Place]:
        """In the cheapest order. A first place at `start` stays first, and a last home last."""
        first = [place for place in places[:1] if spot(place) == start]
        home = [place for place in places[-1:] if place.kind == "home"]
        free = places[len(first) : len(places) - len(home)]
        if len(free) < 2:
            return list(places)
        if len(free) > MAX_PLACES:
            raise InputError(f"too many places to put in order: the limit is {MAX_PLACES:,}")
        speed = float(np.median([self.speed_to(place) for place in places]))
        costs = self.matrix(np.array([start, *map(spot, (*free, *home))]), speed)
        order = best_order(costs if home else np.pad(costs, (0, 1)))
        return first + [free[index - 1] for index in order] + home

    def matrix(self, points: Points, speed: float) -> Array:
        """The cost over water from each point to each other."""
        return self.roadmap.matrix(self.waters.entries(points), speed)

    def _turns(self, start: complex, line: list[complex], end: complex) -> list[complex]:
        """The vertices of `line` at which to turn. Its ends are where two places join it."""
        waters, line = self.waters, [start, *line, end]
        for outer, entry, inner in ((0, 1, 2), (-1, -2, -3)):
            place, aside = line[outer], abs(line[entry] - line[outer])
            if not aside or self._keeps_clear(place, line[inner]):
                del line[entry]
            elif aside < _SLANT * waters.clearance:
                # From just within the clearance, join the leg at a slant and with no pivot.
                leg, reach = line[inner] - line[entry], aside / _SLANT + self.limits.length
                joined = line[entry] + leg * min(reach / max(abs(leg), 1e-9), 0.9)
                if (
                    waters.room(np.array([place, joined]))
                    > waters.clearance - aside - waters.tolerance
                ):
                    line[entry] = joined
        return line[1:-1]

    def _keeps_clear(self, start: complex, end: complex) -> bool:
        waters, line = self.waters, np.array([start, end])
        least = waters.clearance - 1.1 * waters.tolerance
        return bool(waters.room(line, waters.clearance) >= least and waters.rooms(line[:1])[0] > 0)

    def _skirts(self, start: complex, end: complex, speed: float) -> bool:
        """Whether a line that just leaves the free water, as a planned route's may, will do."""
        cost = self.costs.of(np.array([start]), np.array([end]), speed)[0]
        return bool(cost < math.inf) and self._keeps_clear(start, end)

    def _leg(self, start: complex, end: complex, speed: float, place: Place) -> list[complex]:
        """Kept, so that a route that is planned again from elsewhere costs one search."""
        if (start, end, speed) not in self._legs:
            if len(self._legs) >= _LEGS_KEPT:
                self._legs.clear()
            self._legs[start, end, speed] = self._searched(start, end, speed, place)
        return self._legs[start, end, speed]

    def _searched(self, start: complex, end: complex, speed: float, place: Place) -> list[complex]:
        taut = self.roadmap.path(start, end, speed)
        if taut is None:
            if len(set(self.waters.basin_of(np.array([start, end])))) > 1:
                clearance = self.waters.clearance
                raise NoRoute(f"no channel to {place.name} leaves {clearance:g} m on each side")
            raise self._overpowered(place)

        def passable(line: list[complex]) -> bool:
            points = np.array(line)
            return bool(self.roadmap.direct(points[:-1], points[1:], speed).max() < math.inf)

        return widened(taut, self.waters, passable, self.limits, speed)

    def _clear(self, bend: Array) -> bool:
        waters = self.waters
        return waters.room(places_of(bend), waters.clearance) >= waters.clearance - waters.tolerance

    def _slow_for_weather(self, stretch: Stretch) -> None:
        path = stretch.path
        if self.costs.keeps(float(path[:, SPEED].max())):
            return
        made = self.costs.made_good(places_of(path), np.exp(1j * path[:, YAW]), path[:, SPEED])
        # A turn may sweep through a heading that the legs on either side of it avoid.
        path[:, SPEED] = np.where(made > 0, made, np.minimum(path[:, SPEED], self.limits.speeds[0]))
        paths.brake(path, self.limits.acceleration)

    def _overpowered(self, place: Place) -> NoRoute:
        return NoRoute(
            f"{self.vessel.name} cannot stem the current and wind on any way to {place.name}. "
            f"A plan asks for at most {self.limits.top_speed:.2f} m/s through the water"
        )
