"""From places to a route that the vessel can sail: smooth stretches between stops."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from seahold.core.angles import wrap
from seahold.core.signals import Array
from seahold.gnc.guidance import path as paths
from seahold.gnc.guidance.courses import course_path
from seahold.gnc.guidance.path import ARC, EAST, NORTH, SPEED
from seahold.gnc.guidance.task import Course, Place
from seahold.vessel.handling import Handling

TURN = "turn"
"""The kind of a place that the planner adds to get round something."""
EASED = 3.0
"""The vessel lengths over which a planned turn is spread, at least, where there is room."""

_RAMP = 0.25  # The share of a turn, at each end, over which its curvature changes.
_CUT = 0.7  # The share of an acceptance radius that a corner may cut. The rest is for tracking.
_SAME_M = 0.05  # Places this close are one.
_UNSEEN_M = 0.01  # A turn that cuts its corner by less is as clear as the corner is.
_STRAIGHT = 1e-3  # Radians. A corner this slight needs no turn.
_SLIGHT = math.radians(15)  # A corner this slight is never worth a stop.
_SHARP = math.radians(150)  # A corner this sharp is never rounded.


@dataclass
class Stretch:
    """A smooth path, at whose end the vessel stops: for a station, to pivot, or for good."""

    path: Array
    passes: list[tuple[float, Place]] = field(default_factory=list)
    """The places passed under way, each with its arc length."""
    stops: list[Place] = field(default_factory=list)
    """The places at its end."""
    laps: list[float] = field(default_factory=list)
    """The arc lengths at which laps end."""


def duration(route: Sequence[Stretch], limits: Handling) -> float:
    """Seconds that a route takes in calm water, roughly."""
    turning = math.pi / 2 / limits.pivot_rate
    return sum(paths.duration(s.path) + turning + sum(p.hold for p in s.stops) for s in route)


def course_route(course: Course, limits: Handling) -> list[Stretch]:
    speed = min(course.speed_mps or limits.cruise_speed, limits.top_speed)
    path = course_path(course, lambda bend: min(speed, limits.speed_in_turn(bend)))
    paths.brake(path, limits.acceleration)
    ends = path[-1, ARC] * np.arange(1, course.laps + 1) / course.laps
    return [Stretch(path, laps=ends.tolist())]


def place_route(
    start: Sequence[float],
    places: Sequence[Place],
    limits: Handling,
    clear: Callable[[Array], bool] | None = None,
) -> list[Stretch]:
    """Straight legs with rounded corners. The vessel pivots at a corner too tight to round.

    The planner gives `clear`, which says whether a turn keeps off the shore. Its turns are eased,
    and each is tightened until it does. Places of the kind `TURN` only shape the path.
    """
    corners: list[list[Place]] = []
    for place in places:
        if corners and math.dist(_at(corners[-1][0]), _at(place)) < _SAME_M:
            corners[-1].append(place)
        else:
            corners.append([place])
    points = np.array([start, *(_at(corner[0]) for corner in corners)], float)
    legs = np.diff(points, axis=0)
    lengths, yaws = np.hypot(*legs.T), np.arctan2(legs[:, 1], legs[:, 0])
    speeds = [min(c[0].speed or limits.cruise_speed, limits.top_speed) for c in corners]
    halts = [any(p.hold or p.halts for p in corner) for corner in corners[:-1]] + [True]

    route: list[Stretch] = []
    pieces: list[Array] = []
    passes: list[tuple[float, Place]] = []
    arc = used = 0.0
    for i, corner in enumerate(corners):
        bend = None
        # Already at the first place, the way to it says nothing of the way to face.
        if not halts[i] and (i > 0 or corner[0].kind == TURN or lengths[0] > corner[0].radius):
            share = 0.9 if halts[i + 1] else 0.5
            if clear and not halts[i + 1]:
                share = room_share(yaws[i + 1] - yaws[i], yaws[i + 2] - yaws[i + 1])
            room = min(lengths[i] - used, lengths[i + 1] * share)
            radius = min(place.radius for place in corner)
            speed = min(speeds[i], speeds[i + 1])
            bend = rounded(points[i + 1], yaws[i], yaws[i + 1], room, radius, speed, limits, clear)
        visited = [place for place in corner if place.kind != TURN]
        cut = math.dist(bend[0, EAST : NORTH + 1], points[i + 1]) if bend is not None else 0.0
        run = lengths[i] - used - cut
        if run > 1e-6 or not pieces:
            begin = points[i] + used * np.array([math.cos(yaws[i]), math.sin(yaws[i])])
            pieces.append(paths.straight(begin, yaws[i], max(run, 1e-6), speeds[i]))
            arc += pieces[-1][-1, ARC]
        used = cut
        if bend is None:
            path = paths.join(pieces)
            path[-1, SPEED] = 0.0
            paths.brake(path, limits.acceleration)
            route.append(Stretch(path, passes, visited))
            pieces, passes, arc = [], [], 0.0
        else:
            pieces += [bend] if len(bend) > 1 else []
            passes += [(arc + bend[-1, ARC] / 2, place) for place in visited]
            arc += bend[-1, ARC]
    return route


def _at(place: Place) -> tuple[float, float]:
    return place.east, place.north


def room_share(angle: float, following: float) -> float:
    """The share of the leg between two corners that the first one's turn may take."""
    first, second = (math.tan(min(abs(wrap(a)), _SHARP) / 2) + 0.02 for a in (angle, following))
    return first / (first + second)


def rounded(
    corner: Array,
    yaw: float,
    onward: float,
    room: float,
    radius: float,
    speed: float,
    limits: Handling,
    clear: Callable[[Array], bool] | None,
) -> Array | None:
    """A turn within `room` of the corner that passes within `radius` of it, if any will do."""
    angle = wrap(onward - yaw)
    if abs(angle) > _SHARP:
        return None
    if abs(angle) < _STRAIGHT:
        return np.array([[0.0, *corner, yaw, speed]])
    # Measure a turn of unit length: how far before the corner it starts, and by how much it cuts.
    unit = paths.turn(np.zeros(2), 0.0, angle, 1.0, speed, _RAMP)
    tangent = math.hypot(unit[-1, EAST], unit[-1, NORTH]) / 2 / math.cos(angle / 2)
    miss = math.dist(unit[len(unit) // 2, EAST : NORTH + 1], (tangent, 0.0))
    bending = abs(angle) / (1 - _RAMP)
    # No longer than this speed needs, with time for the turn rate to build.
    length = max(bending / limits.curvature_at(speed), 2 * bending * limits.length, 0.01)
    if clear:
        length = max(length, EASED * limits.length)
    length = min(length, room / tangent, _CUT * radius / max(miss, 1e-9))
    shortest = max(bending / limits.curvatures[0], 1e-6)
    # A kink between the user's own points, as in a recorded track, is taken as it comes.
    if length < (1e-6 if abs(angle) <= _SLIGHT and radius < math.inf else shortest):
        return None
    while True:
        begin = corner - length * tangent * np.array([math.cos(yaw), math.sin(yaw)])
        slowed = min(speed, limits.speed_in_turn(bending / length))
        bend = paths.turn(begin, yaw, angle, length, slowed, _RAMP)
        if clear is None or miss * length < _UNSEEN_M or clear(bend):
            return bend
        if length <= shortest:
            return None
        length = max(0.8 * length, shortest)
