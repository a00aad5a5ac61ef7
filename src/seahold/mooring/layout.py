"""A case's lines as a system of points and segments, at any values of its ranges."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from seahold.core.angles import yaw_from_compass
from seahold.core.signals import Array
from seahold.formats.moorings.case import Case, Line
from seahold.formats.moorings.reader import CaseFile
from seahold.formats.moorings.system import Point, Segment, System, placed

if TYPE_CHECKING:
    from seahold.mooring.statics import Statics

_ANYWHERE = (0.0, 0.0, 0.0)


def system_of(file: CaseFile | System) -> System:
    """The one system that a file of either kind stands for."""
    if isinstance(file, System):
        return file
    notices = list(file.document.notices)
    if file.case.has_ranges:
        notices.append(
            f"{file.case.name} has ranges: each was taken at its middle, with the most lines. "
            "`seahold moor optimize` chooses them."
        )
    return dataclasses.replace(Layout(file.case).system(), notices=tuple(notices))


class Layout:
    """Values are each line's distance, bearing and lengths in turn, from `low` to `high`.

    `counts` is how many there are of each of the case's lines. None is the most allowed.
    """

    def __init__(self, case: Case, counts: Sequence[int] | None = None) -> None:
        self.case = case
        self.counts = list(counts or (line.count[1] for line in case.lines))
        self.lines: list[Line] = []
        self.pose = (0.0, 0.0, yaw_from_compass(case.heading_deg))
        self._types = {name: kind.line_type(name) for name, kind in case.line_types.items()}
        self._points: list[Point] = []
        self._segments: list[Segment] = []
        self._length_at: list[int] = []
        self._joints: list[tuple[int, int, int]] = []  # A point, its line, and the value below it.
        self._ranges: list[tuple[float, float, float]] = []
        starts, anchors, tops = [], [], []
        for line, count in zip(case.lines, self.counts, strict=True):
            for index, name in enumerate(line.names(count)):
                starts.append(len(self._ranges))
                anchors.append(len(self._points))
                ends = [placed((f.x_m, f.y_m, f.z_m), self.pose) for f in line.fairleads]
                tops.append(np.mean(ends, axis=0))
                self._add_ranges(line, tops[-1], (index + 0.5) / count)
                self._add_line(line.model_copy(update={"name": name}), starts[-1])
        self.low, self.middle, self.high = np.array(self._ranges).T
        self.starts = np.array(starts)
        """Where each line's values begin."""
        self.anchor_points = np.array(anchors)
        self.fairleads = np.array(tops)
        """In earth axes. For a bridle, the middle of its fairleads."""
        self._anchor_z = np.array([self._points[point].position[2] for point in anchors])
        self._ends = np.append(self.starts[1:], len(self.low)) - 1

    def _add_ranges(self, line: Line, top: Array, share: float) -> None:
        anchor = line.anchor
        if anchor.distance_m and anchor.bearing_deg:
            (near, far), (first, last) = anchor.distance_m, anchor.bearing_deg
            last = last if last >= first else first + (last - first) % 360
        else:
            east, north = (anchor.east_m or 0.0) - top[0], (anchor.north_m or 0.0) - top[1]
            near = far = math.hypot(east, north)
            first = last = math.degrees(math.atan2(east, north))
        self._ranges += [
            (near, (near + far) / 2, far),
            (first, first + share * (last - first), last),
        ]
        self._ranges += [(p.length_m[0], sum(p.length_m) / 2, p.length_m[1]) for p in line.segments]

    def _add_line(self, line: Line, start: int) -> None:
        points, z = self._points, -self.case.depth_m if line.anchor.z_m is None else line.anchor.z_m
        points.append(Point("anchor", (0.0, 0.0, z)))
        for index, part in enumerate(line.segments, start + 2):
            lower = len(points) - 1
            if index < start + 1 + len(line.segments):
                self._joints.append((len(points), len(self.lines), index))
                uppers = [Point("free", _ANYWHERE, part.mass_kg, part.volume_m3)]
            else:
                uppers = [Point("fairlead", (f.x_m, f.y_m, f.z_m)) for f in line.fairleads]
            for arm, upper in enumerate(uppers, 1):
                name = f"{line.name}/{arm}" if len(uppers) > 1 else line.name
                number, kind = len(self._segments) + 1, self._types[part.type]
                self._segments.append(Segment(number, name, kind, lower, len(points), 0.0))
                self._length_at.append(index)
                points.append(upper)
        self.lines.append(line)

    def anchors(self, values: Array) -> Array:
        """East, north and z of each."""
        distance, bearing = values[self.starts], np.radians(values[self.starts + 1])
        found = np.empty((len(distance), 3))
        found[:, 0] = self.fairleads[:, 0] + distance * np.sin(bearing)
        found[:, 1] = self.fairleads[:, 1] + distance * np.cos(bearing)
        found[:, 2] = self._anchor_z
        return found

    def lengths(self, values: Array) -> Array:
        """Of each line, from its anchor to a fairlead."""
        running = np.cumsum(values)
        return np.asarray(running[self._ends] - running[self.starts + 1])

    def _places(self, values: Array) -> Array:
        """Of the anchors, and of the joints as a first guess: along straight lines."""
        places, anchors = np.zeros((len(self._points), 3)), self.anchors(values)
        places[self.anchor_points] = anchors
        if self._joints:
            point, line, below = np.array(self._joints).T
            running = np.cumsum(values)
            share = (running[below] - running[self.starts[line] + 1]) / self.lengths(values)[line]
            places[point] = anchors[line] + share[:, None] * (self.fairleads - anchors)[line]
        return places

    def system(self, values: Array | None = None) -> System:
        """None is the middle of each range, with a line's copies spread evenly in bearing."""
        values = self.middle if values is None else values
        case, places = self.case, self._places(values).tolist()
        points = (
            point if point.kind == "fairlead" else dataclasses.replace(point, position=tuple(at))
            for point, at in zip(self._points, places, strict=True)
        )
        segments = (
            dataclasses.replace(segment, length=float(values[index]))
            for segment, index in zip(self._segments, self._length_at, strict=True)
        )
        water = case.depth_m, case.seabed_friction, case.water_density_kgpm3
        return System(tuple(points), tuple(segments), *water, pose=self.pose)

    def apply(self, values: Array, statics: Statics) -> None:
        """Change the statics of this layout's `system` to other values, without rebuilding it."""
        statics.lines["length"] = values[self._length_at]
        statics.place(self._places(values))

    def fixed(self, values: Array) -> Case:
        """The case with these values in place of its ranges."""
        lines = []
        for line, start in zip(self.lines, self.starts, strict=True):
            distance, bearing, *lengths = values[start : start + 2 + len(line.segments)].tolist()
            data: dict[str, Any] = line.model_dump(exclude_unset=True, exclude={"count"})
            if line.anchor.distance_m:
                data["anchor"].update(distance_m=distance, bearing_deg=round(bearing % 360, 9))
            for part, length in zip(data["segments"], lengths, strict=True):
                part["length_m"] = length
            lines.append(Line.model_validate(data))
        return self.case.model_copy(update={"lines": lines})
