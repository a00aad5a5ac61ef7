"""A mission while it is read: the checks and limits that hold for every format."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from seahold.core.errors import InputError
from seahold.formats.chart import Shape
from seahold.formats.coordinates import check_position
from seahold.formats.mission import Mission, Waypoint
from seahold.formats.text import clean_label, listed
from seahold.geo.geodesy import geodesic_length

MAX_BYTES = 20_000_000
MAX_WAYPOINTS = 100_000
# Past these a value is a slip of unit or column, not an intention.
MAX_SPEED_MPS = 50.0
MAX_HOLD_S = 86_400.0
MAX_ACCEPTANCE_M = 10_000.0
# A longer leg is looked at for a placeholder or a swapped pair at its end.
_SUSPECT_LEG_M = 200_000.0


@dataclass
class Draft:
    """Collects a reader's waypoints and notices, until `finish` makes a `Mission` of them."""

    source: Path
    waypoints: list[Waypoint] = field(default_factory=list)
    home: tuple[float, float] | None = None
    return_home: bool = False
    return_speed_mps: float | None = None
    notices: list[str] = field(default_factory=list)
    fences: list[Shape] = field(default_factory=list)
    counts: str = "waypoints"
    """What the positions are called where there are too many."""
    _grouped: dict[str, list[str]] = field(default_factory=dict)

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Gives a ValueError from a parser of values its file and place."""
        try:
            yield
        except ValueError as error:
            raise InputError(str(error), self.source, place) from None

    def note(self, what: str, place: str) -> None:
        """One notice for each `what`, which lists its places."""
        self._grouped.setdefault(what, []).append(place)

    def check_count(self, count: int) -> None:
        if count > MAX_WAYPOINTS:
            raise InputError(f"too many {self.counts}: the limit is {MAX_WAYPOINTS:,}", self.source)

    def add(self, waypoint: Waypoint) -> None:
        self.check_count(len(self.waypoints) + 1)
        with self.at(waypoint.place):
            check_position(waypoint.lat, waypoint.lon)
            check_speed(waypoint.speed_mps)
            _check_range("hold time", waypoint.hold_s, MAX_HOLD_S, "s")
            _check_range("acceptance radius", waypoint.acceptance_m, MAX_ACCEPTANCE_M, "m")
        if waypoint.speed_mps == 0:
            self.note("A speed of 0 was taken as the cruise speed", waypoint.place)
        if waypoint.name or 0 in (waypoint.speed_mps, waypoint.acceptance_m):
            waypoint = replace(
                waypoint,
                name=clean_label(waypoint.name),
                speed_mps=waypoint.speed_mps or None,
                acceptance_m=waypoint.acceptance_m or None,
            )
        self.waypoints.append(waypoint)

    def hold_longer(self, seconds: float, place: str) -> None:
        """Adds to the hold at the last waypoint."""
        last = self.waypoints[-1]
        with self.at(place):
            for hold_s in (seconds, last.hold_s + seconds):
                _check_range("hold time", hold_s, MAX_HOLD_S, "s")
        self.waypoints[-1] = replace(last, hold_s=last.hold_s + seconds)

    def refuse_empty(self, holds: str = "") -> None:
        """`holds` says what the file has in place of waypoints."""
        if not self.waypoints:
            raise InputError("has no waypoints" + (f", only {holds}" if holds else ""), self.source)

    def finish(self) -> Mission:
        self.refuse_empty()
        for one, other in zip(self.waypoints, self.waypoints[1:], strict=False):
            self._check_leg(one, other)
        return Mission(
            waypoints=tuple(self.waypoints),
            home=self.home,
            return_home=self.return_home,
            return_speed_mps=self.return_speed_mps,
            notices=self.all_notices(),
            fences=tuple(self.fences),
        )

    def all_notices(self) -> tuple[str, ...]:
        grouped = [f"{what}: {listed(places)}." for what, places in self._grouped.items()]
        return (*self.notices, *grouped)

    def _check_leg(self, one: Waypoint, other: Waypoint) -> None:
        if abs(one.lat - other.lat) + abs(one.lon - other.lon) < 1:
            return
        length = geodesic_length([one.lat, other.lat], [one.lon, other.lon])
        if length < _SUSPECT_LEG_M:
            return
        for end in (one, other):
            if end.lat == end.lon == 0:
                cause = (
                    f"0, 0 is {length / 1000:,.0f} km from its neighbour. Is the position missing?"
                )
                raise InputError(cause, self.source, end.place)
        if abs(one.lat - other.lon) + abs(one.lon - other.lat) < 0.1:
            cause = f"latitude and longitude seem swapped, here or in {one.place}"
            raise InputError(cause, self.source, other.place)


def check_speed(speed_mps: float | None) -> None:
    _check_range("speed", speed_mps, MAX_SPEED_MPS, "m/s")


def _check_range(what: str, value: float | None, most: float, unit: str) -> None:
    if value is not None and not 0 <= value <= most:
        raise ValueError(f"the {what} must be from 0 to {most:,.0f} {unit}, not {value:g}")
