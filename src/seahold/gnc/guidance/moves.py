"""Guidance for a DP vessel: a pose that moves smoothly from one set-point to the next."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seahold.core.angles import wrap, yaw_from_compass
from seahold.core.signals import Aim, Array, Estimate, Event, Reference
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance import path as paths
from seahold.gnc.guidance.courses import course_path
from seahold.gnc.guidance.events import arrival, sample
from seahold.gnc.guidance.task import Course, Place, Station, default_radius
from seahold.vessel.positioning import Pace


@dataclass(frozen=True)
class Move:
    """To a place and a yaw, along `via` if that is given, and otherwise straight."""

    place: Place
    yaw: float
    via: Array | None = None


def moves(task: Station | Course | Sequence[Place], yaw: float, length: float) -> list[Move]:
    """`yaw` is the heading to keep, where a move gives no other. NaN is the one at the start."""
    radius = default_radius(length, dp=True)
    if isinstance(task, Course):
        via = course_path(task, lambda _: 1.0)[:, paths.EAST : paths.NORTH + 1]
        east, north = via[-1].tolist()
        return [
            Move(Place(east, north, "the path's end", radius, task.speed_mps, kind="end"), yaw, via)
        ]
    if not isinstance(task, Station):
        return [Move(place, yaw) for place in task]
    found = [Move(Place(task.east_m, task.north_m, "the station", radius, kind="station"), yaw)]
    for number, step in enumerate(task.moves, 1):
        last = found[-1]
        east = last.place.east if step.east_m is None else step.east_m
        north = last.place.north if step.north_m is None else step.north_m
        place = Place(east, north, f"set-point {number}", radius, None, step.hold_s, "setpoint")
        found.append(
            Move(
                place, last.yaw if step.heading_deg is None else yaw_from_compass(step.heading_deg)
            )
        )
    return found


def duration(route: Sequence[Move], start: Sequence[float], pace: Pace) -> float:
    """Seconds that the moves take from `start`, an east, a north and a yaw, roughly."""
    total, (east, north, yaw) = 0.0, start
    for move in route:
        line = _line(east, north, move)
        travel = np.hypot(*np.diff(line, axis=0).T).sum() / (move.place.speed or pace.speed)
        turn = abs(wrap(move.yaw - yaw)) if math.isfinite(move.yaw - yaw) else 0.0
        total += max(travel, turn / pace.turn_rate)
        total += move.place.hold + 4 / pace.bandwidth
        east, north, yaw = move.place.east, move.place.north, move.yaw
    return total


def _with_heading(route: Sequence[Move], yaw: float) -> list[Move]:
    return [replace(move, yaw=yaw) if math.isnan(move.yaw) else move for move in route]


def _line(east: float, north: float, move: Move) -> Array:
    onward = [[move.place.east, move.place.north]] if move.via is None else move.via
    return np.vstack([[east, north], onward])


class PoseGuidance:
    """A leader runs along each move at a steady speed, and three lags in a row follow it.

    The last is the reference. Its acceleration is continuous, and so is the controller's demand.
    """

    def __init__(self, route: Sequence[Move], pace: Pace, length: float, frame: LocalFrame) -> None:
        self.events: list[Event] = []
        self.routes: list[tuple[float, Array]] = []
        self.waiting = False
        """While this is true, the vessel does not leave a station."""
        self.doubt = 0.0
        """How wrong the estimate may be. No place of a smaller radius counts as reached."""
        self.to_go = math.nan
        """The reference moves on whether the vessel does or not, so this tells nothing."""
        self._route = route
        self._pace = pace
        self._length = length
        self._frame = frame
        self.reset()

    def reset(self) -> None:
        self._lags: list[list[float]] = []
        self._t = 0.0
        self._unsailed: Array | None = None
        self._plan(self._route)
        # A station with no moves is held for as long as the run lasts.
        self._ends = self._route[-1].place.kind != "station"

    def warm_up(self) -> None:
        """There is no kernel to compile."""

    def go_to(self, t: float, east: float, north: float, yaw: float = math.nan) -> None:
        """Leave the task, go to a pose, and stay there. With no `yaw`, keep the heading."""
        goal = Place(east, north, "goal", default_radius(self._length, dp=True), kind="goal")
        self.send(goal, yaw)
        self.events.append(Event(t, "new_goal", f"Sent to {east:.1f} m east, {north:.1f} m north."))

    def send(self, place: Place, yaw: float = math.nan) -> None:
        """As `go_to`, with no event."""
        if self._planned and self._left and self._left[0].via is not None:
            self._unsailed = self._way[
                min(self._arcs.searchsorted(self._arc), len(self._way) - 1) :
            ]
        kept = self._lags[0][2] if self._lags else self._route[0].yaw
        self._plan([Move(place, yaw if math.isfinite(yaw) else kept)])
        self._ends = False

    def resume(self, done: int) -> None:
        """Take up the task again, after its first `done` moves. A path goes on where it was."""
        first, *rest = self._route[done:]
        if self._unsailed is not None:
            first = Move(first.place, first.yaw, self._unsailed)
        self._plan([first, *rest])
        self._ends = self._route[-1].place.kind != "station"

    def halt(
        self, estimate: Estimate, berth: Callable[[complex], complex]
    ) -> Callable[[Estimate], Reference]:
        """Stop the leader. A DP vessel may be working beside an edge, so `berth` has no say."""
        east, north, yaw = (
            self._lags[0] if self._lags else (estimate.east, estimate.north, estimate.yaw)
        )
        self.send(Place(east, north, "", default_radius(self._length, dp=True), kind="halt"), yaw)
        return self.update

    def let_go(self) -> None:
        """The next move starts from wherever the vessel then is."""
        self._lags = []

    @property
    def activity(self) -> str:
        return "moving" if self._left and self._leaves_at is None else "holding"

    @property
    def progress(self) -> float:
        return 1 - len(self._left) / self._count

    def update(self, estimate: Estimate) -> Reference:
        t = estimate.t
        if not math.isfinite(estimate.east + estimate.north + estimate.yaw):
            return Reference(t, Aim.COAST)
        if not self._lags:
            self._start(estimate)
        if not self._planned:
            self._announce_route(t)
            self._begin()
        dt, self._t = min(max(t - self._t, 0.0), 2.0), t
        *_, last_but_one, last = self._lags
        if self._left:
            self._lead(dt)
            self._watch(estimate)
        rate = 2 * self._pace.bandwidth
        share = -math.expm1(-rate * dt)
        for ahead, lag in zip(self._lags[-2::-1], self._lags[:0:-1], strict=True):
            for axis in range(3):
                lag[axis] += share * (ahead[axis] - lag[axis])
        east, north, turn = (rate * (a - b) for a, b in zip(last_but_one, last, strict=True))
        cos, sin = math.cos(last[2]), math.sin(last[2])
        surge, sway = cos * east + sin * north, cos * north - sin * east
        return Reference(t, Aim.POSE, last[0], last[1], wrap(last[2]), surge, 0.0, sway, turn)

    def _plan(self, route: Sequence[Move]) -> None:
        self._left, self._count = deque(route), len(route)
        self._planned = False
        self._leaves_at: float | None = None

    def _start(self, estimate: Estimate) -> None:
        """A vessel that starts on its station has no move to make."""
        self._route = _with_heading(self._route, estimate.yaw)
        self._left = deque(_with_heading(self._left, estimate.yaw))
        first, pose = self._left[0], [estimate.east, estimate.north, estimate.yaw]
        near = math.dist(pose[:2], (first.place.east, first.place.north)) < first.place.radius
        if near and first.via is None and abs(wrap(first.yaw - estimate.yaw)) < math.radians(3):
            pose = [first.place.east, first.place.north, first.yaw]
        self._lags = [list(pose) for _ in range(4)]
        self._t = estimate.t

    def _announce_route(self, t: float) -> None:
        east, north, _ = self._lags[0]
        parts = []
        for move in self._left:
            line = _line(east, north, move)
            parts.append(np.column_stack([line, np.full(len(line), move.yaw)]))
            east, north = move.place.east, move.place.north
        self.routes.append((t, np.vstack(parts)))
        self._planned = True

    def _begin(self) -> None:
        move, (east, north, yaw) = self._left[0], self._lags[0]
        self._way = _line(east, north, move)
        self._arcs = np.append(0.0, np.cumsum(np.hypot(*np.diff(self._way, axis=0).T)))
        self._arc, self._yaw = 0.0, yaw + wrap(move.yaw - yaw)
        self._leaves_at, self._farthest = None, 0.0

    def _lead(self, dt: float) -> None:
        leader, most = self._lags[0], self._pace.turn_rate * dt
        if self._arc < self._arcs[-1]:
            self._arc += (self._left[0].place.speed or self._pace.speed) * dt
            leader[:2] = (float(np.interp(self._arc, self._arcs, axis)) for axis in self._way.T)
        leader[2] += min(max(self._yaw - leader[2], -most), most)

    def _watch(self, estimate: Estimate) -> None:
        place, t, last = self._left[0].place, estimate.t, self._lags[-1]
        distance = math.hypot(place.east - estimate.east, place.north - estimate.north)
        if self._leaves_at is None:
            left = math.hypot(place.east - last[0], place.north - last[1])
            left += abs(self._yaw - last[2]) * self._length / 2
            if (
                self._arc < self._arcs[-1]
                or left > 0.1 * place.radius
                or max(distance, self.doubt) > place.radius
            ):
                return
            self.events.append(arrival(t, place, distance))
            self._leaves_at = t + place.hold
        self._farthest = max(self._farthest, distance)
        if t < self._leaves_at - 1e-9 or (place.hold and self.waiting):
            return
        if place.hold and place.kind == "waypoint":
            self.events.append(sample(estimate, place, self._farthest, self._frame))
        self._left.popleft()
        if self._left:
            self._begin()
        elif self._ends:
            self.events.append(Event(t, "completed", "The task is complete."))
