"""Finds the places that cannot be visited, and the nearest that would do for each."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seahold.core.angles import compass_from_yaw
from seahold.core.errors import InputError
from seahold.formats.text import counted
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance.task import Place
from seahold.gnc.planning.free_space import FreeSpace
from seahold.gnc.planning.planner import NoRoute, Planner, spot

_MOST_NAMED = 20
_ROUNDING_M = 0.02


class Faults:
    """`wrong` lists the places that are on land, within the clearance or cut off.

    Home may lie within the clearance, as a jetty does. The water that counts is that at `start`,
    or else home's, or else that with most places.
    """

    def __init__(
        self, waters: FreeSpace, places: Sequence[Place], start: complex | None = None
    ) -> None:
        self._waters = waters
        self._points = points = np.array([spot(place) for place in places])
        self._rooms = waters.rooms(points)
        home = np.array([place.kind == "home" for place in places])
        # The points of a route that was planned with this clearance must pass.
        slack = np.array([0.0 if place.hold else waters.tolerance for place in places])
        self.misplaced = self._rooms < np.where(home, 1e-9, waters.clearance - slack - _ROUNDING_M)
        basins = np.full(len(places), -1)
        basins[~self.misplaced] = waters.basin_of(waters.entries(points[~self.misplaced]))
        own = basins[home] if start is None else waters.basin_of(waters.entries(np.array([start])))
        self._main = int(np.argmax([basin.area for basin in waters.basins]))
        for voters in (basins[basins >= 0], own[own >= 0]):
            if len(voters):
                self._main = int(voters[np.bincount(voters)[voters].argmax()])
        self.wrong: list[int] = np.flatnonzero(basins != self._main).tolist()

    def cause(self, index: int) -> str:
        """What follows a wrong place's name."""
        point, room = self._points[index], self._rooms[index]
        if room <= 0:
            return f"is {self._waters.what_is_at(point)}, by {-room:,.2f} m"
        if self.misplaced[index]:
            return f"is {room:.2f} m from the water's edge, within the clearance"
        return "is cut off: no channel to it leaves the clearance on each side"

    def advice(self, index: int, frame: LocalFrame) -> str:
        waters, point = self._waters, self._points[index]
        better = waters.nearest(point, waters.roomy(waters.basins[self._main]))
        lat, lon = frame.to_geodetic(better.real, better.imag)
        bearing = compass_from_yaw(float(np.angle(better - point)))
        return (
            f"The nearest place that would do is {lat:.7f}, {lon:.7f}, "
            f"{abs(better - point):,.1f} m away on {bearing:03.0f}°"
        )


def check_places(
    waters: FreeSpace, frame: LocalFrame, places: Sequence[Place], source: str | None = None
) -> None:
    """Raise an error that names each place that cannot be visited."""
    faults = Faults(waters, places)
    wrong = list({spot(places[index]): index for index in faults.wrong}.values())
    if not wrong:
        return
    lines = [
        f"{places[index].name} {faults.cause(index)}. {faults.advice(index, frame)}."
        for index in wrong[:_MOST_NAMED]
    ]
    if len(wrong) > _MOST_NAMED:
        lines.append(f"... and {len(wrong) - _MOST_NAMED:,} more.")
    what = counted(len(wrong), "place")
    cause = "\n  ".join(
        [f"{what} cannot be visited with {waters.clearance:g} m of clearance:", *lines]
    )
    raise InputError(cause, source) if faults.misplaced.any() else NoRoute(cause)


def check_holding(planner: Planner, places: Sequence[Place]) -> None:
    stations = [place for place in places if place.hold]
    held = planner.costs.can_hold(np.array([spot(place) for place in stations], complex))
    if not held.all():
        name = stations[int(held.argmin())].name
        raise NoRoute(f"{planner.vessel.name} cannot stem the current and wind at {name}")
