"""Turns the lines and points of a map file, KML or GeoJSON, into one route."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from seahold.core.errors import InputError
from seahold.formats.mission import Waypoint
from seahold.formats.missions.draft import Draft
from seahold.formats.missions.settings import Properties
from seahold.formats.text import counted, listed

Position = tuple[float, float, str]
"""Latitude, longitude and the place in the file."""


@dataclass
class Features:
    """Collects lines and points in file order, as a point may belong to a later line."""

    draft: Draft
    properties: Properties = field(default_factory=Properties)
    _line_places: list[str] = field(default_factory=list)
    _vertices: list[Waypoint] = field(default_factory=list)
    _points: list[Waypoint] = field(default_factory=list)
    _others: dict[str, list[str]] = field(default_factory=dict)

    def add_line(self, positions: list[Position], template: Waypoint) -> None:
        """The line's settings go to each of its vertices, but its name does not."""
        if not positions:
            self.pass_over("empty lines", template.place)
            return
        self._line_places.append(template.place)
        self._extend(self._vertices, positions, replace(template, name=""))

    def add_points(self, positions: list[Position], template: Waypoint) -> None:
        self._extend(self._points, positions, template)

    def pass_over(self, kind: str, place: str) -> None:
        self._others.setdefault(kind, []).append(place)

    def finish(self) -> None:
        """The lines joined in file order, or else the points."""
        draft = self.draft
        if self._vertices:
            self._merge_points()
        for waypoint in self._vertices or self._points:
            draft.add(waypoint)
        draft.refuse_empty(" and ".join(self._others))
        if len(self._line_places) > 1:
            lines = counted(len(self._line_places), "line")
            draft.notices.append(f"Joined {lines} in file order: {listed(self._line_places)}.")
        for kind, places in self._others.items():
            draft.notices.append(f"Passed over {kind}: {listed(places)}.")
        draft.notices += self.properties.notices()

    def _extend(self, found: list[Waypoint], positions: list[Position], template: Waypoint) -> None:
        self.draft.check_count(len(found) + len(positions))
        found += (replace(template, lat=lat, lon=lon, place=at) for lat, lon, at in positions)

    def _merge_points(self) -> None:
        """A point on a vertex gives it its settings: that is how a line gets its stations."""
        free: dict[tuple[float, float], list[int]] = {}
        for index, vertex in reversed(list(enumerate(self._vertices))):
            free.setdefault(_spot(vertex), []).append(index)
        for point in self._points:
            if indices := free.get(_spot(point)):
                vertex = self._vertices[index := indices.pop()]
                self._vertices[index] = replace(
                    point,
                    speed_mps=point.speed_mps or vertex.speed_mps,
                    hold_s=point.hold_s or vertex.hold_s,
                    acceptance_m=point.acceptance_m or vertex.acceptance_m,
                )
            elif point.hold_s:
                raise InputError(
                    "this point has a hold time but is no vertex of the line, so its turn is "
                    "unknown. Snap it to a vertex, or remove the line",
                    self.draft.source,
                    point.place,
                )
            else:
                self.pass_over("points that are not on the line", point.place)


def _spot(waypoint: Waypoint) -> tuple[float, float]:
    """The position to about 0.1 m."""
    return round(waypoint.lat, 6), round(waypoint.lon, 6)
