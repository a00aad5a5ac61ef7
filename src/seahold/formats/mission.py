"""A mission, whichever file it came from."""

from __future__ import annotations

from dataclasses import dataclass

from seahold.formats.chart import Shape
from seahold.geo.geodesy import geodesic_length


@dataclass(frozen=True)
class Waypoint:
    """A place to visit. With a hold time it is a sampling station."""

    lat: float
    lon: float
    name: str = ""
    speed_mps: float | None = None
    """Over ground, on the leg that ends here. None is the vessel's cruise speed."""
    hold_s: float = 0.0
    acceptance_m: float | None = None
    """How near counts as there. None is the vessel's default."""
    place: str = ""
    """Where the file has it, for messages: 'line 4', 'item 2'."""


@dataclass(frozen=True)
class Mission:
    """Waypoints in WGS84 in the order of sailing, with the file's home and fences."""

    waypoints: tuple[Waypoint, ...]
    home: tuple[float, float] | None = None
    """Latitude and longitude."""
    return_home: bool = False
    return_speed_mps: float | None = None
    notices: tuple[str, ...] = ()
    """What was skipped or assumed in reading, a sentence each."""
    fences: tuple[Shape, ...] = ()

    @property
    def length_m(self) -> float:
        """Geodesic length along the waypoints, without legs from or to home."""
        return geodesic_length([w.lat for w in self.waypoints], [w.lon for w in self.waypoints])
