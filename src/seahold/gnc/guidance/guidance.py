"""Guidance: works through a route and says, each step, what the controllers should aim for."""

from __future__ import annotations

import cmath
import math
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

import numpy as np

from seahold.core.angles import wrap
from seahold.core.signals import Aim, Array, Estimate, Event, Reference
from seahold.geo.areas import Area
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance import route as routes
from seahold.gnc.guidance.events import arrival
from seahold.gnc.guidance.holding import Holding
from seahold.gnc.guidance.path import ARC, EAST, NORTH, YAW, places_of, project, straight
from seahold.gnc.guidance.route import Stretch
from seahold.gnc.guidance.router import Answer, Router
from seahold.gnc.guidance.task import Course, Place, default_radius
from seahold.gnc.guidance.visit import Visit
from seahold.gnc.guidance.zones import zone_event

_PIVOT_ABOVE = math.radians(45)
_PIVOT_UNTIL = math.radians(20)
_SLOW_OFF_M, _SLOWED = 3.0, 0.4
_NEW_S = 2.0
_PATIENCE_S = 0.2  # The first route is awaited, so that a run does not depend on the machine.

Phase = Callable[[Estimate], Reference | None]


class PathGuidance:
    """A route through places starts wherever the first estimate puts the vessel."""

    _pending: Course | Sequence[Place]
    _phase: Phase
    _before: tuple[Phase, Course | Sequence[Place], bool] | None
    """What to go on with, should the place that the vessel is sent to have no route."""

    def __init__(
        self, task: Course | Sequence[Place], router: Router, bandwidth: float, frame: LocalFrame
    ) -> None:
        self.events: list[Event] = []
        self.routes: list[tuple[float, Array]] = []
        """Each route as it is planned: the time, and columns of east, north and yaw."""
        self.waiting = False
        """While this is true, the vessel does not leave a station."""
        self.doubt = 0.0
        """How wrong the estimate may be. No place of a smaller radius counts as reached."""
        self._task = task
        self.router = router
        self._limits = limits = router.limits
        self._bandwidth = bandwidth
        self._frame = frame
        self._astray = max(5 * limits.length, 20.0)
        self._creep = 0.15 * limits.cruise_speed
        # Curvature is averaged over a window that leads by about the turn-rate loop's delay.
        self._preview = 0.25 / bandwidth
        self.reset()

    def reset(self) -> None:
        self._sailed, self._arc, self._length = 0.0, 0.0, 1.0
        self._patience = _PATIENCE_S
        self._answer: Future[Answer] | None = None
        self._unchecked: list[Area] = []
        self._plan(self._task)
        self._on_task = True

    def warm_up(self) -> None:
        """Load the kernel, and plan what can be planned before there is an estimate."""
        project(straight(np.zeros(2), 0.0, 1.0, 1.0), 0, 0.0, 0.0, 1.0, 1.0, 1.0)
        if not isinstance(self._task, Course):
            self.router.prepare(self._task)

    def go_to(self, t: float, east: float, north: float, yaw: float = math.nan) -> None:
        """Leave the task, go to a place and stay. The weather sets the heading, not `yaw`."""
        self.send(Place(east, north, "goal", default_radius(self._limits.length), kind="goal"))
        self._report(t, "new_goal", f"Sent to {east:.1f} m east, {north:.1f} m north.")

    def send(self, place: Place) -> None:
        """Leave the task for a place, such as home, by a route that keeps clear; then stay.

        If there is none, the event is `goal_refused`, and the vessel goes on as it was.
        """
        before = self._before or (self._phase, self._pending, self._on_task)
        self._plan([place])
        self._before, self._on_task = before, False

    def resume(self, done: int) -> None:
        """Take up the task again, after its first `done` places. A path goes on where it was."""
        if not isinstance(self._task, Course):
            self._plan(self._task[done:])
        elif not self._on_task:
            self._plan(self._task)
        self._on_task = True

    def halt(
        self, estimate: Estimate, berth: Callable[[complex], complex]
    ) -> Callable[[Estimate], Reference]:
        """What to call in place of `update`, to stop gently and stay. `berth` may move the spot."""
        run = estimate.surge * abs(estimate.surge) / (2 * self._limits.acceleration)
        ahead = run * complex(math.cos(estimate.yaw), math.sin(estimate.yaw))
        at = berth(complex(estimate.east, estimate.north) + ahead)
        place = Place(at.real, at.imag, "", default_radius(self._limits.length))
        return Holding(place, self._limits, self._bandwidth).update

    def let_go(self) -> None:
        """Nothing here is tied to where the vessel was."""

    def keep_out(self, t: float, zones: tuple[Area, ...]) -> None:
        """Take the zones that `with_zone` gave. A route that a new one bars is replaced."""
        if zones is self.router.zones:
            return
        new = zones[len(self.router.zones) :]
        self.router.zones = zones
        self.events.append(zone_event(t, zones))
        self._heed(t, new)

    def _heed(self, t: float, zones: Sequence[Area]) -> None:
        if self._phase in (self._planning, self._waiting, self._stranded):
            self._phase = self._planning
        else:
            self._avoid(t, zones)

    def update(self, estimate: Estimate) -> Reference:
        if not math.isfinite(estimate.east + estimate.north + estimate.yaw + estimate.surge):
            return Reference(estimate.t, Aim.COAST)
        # A phase returns nothing when it has handed over to another.
        while (reference := self._phase(estimate)) is None:
            pass
        return reference

    @property
    def activity(self) -> str:
        if self._phase == self._visiting:
            return "sampling" if self._visit.is_sampling else "closing"
        return self._phase.__name__.strip("_")

    @property
    def progress(self) -> float:
        """The share of the route's length that lies behind."""
        return min((self._sailed + self._arc) / self._length, 1.0)

    @property
    def to_go(self) -> float:
        """The metres of route that are left. NaN unless the vessel should be making way.

        It is also NaN for a moment on a new route, whose length is no loss of headway.
        """
        under_way = self._phase in (self._following, self._pivoting) and self._t >= self._new_until
        return self._length - self._sailed - self._arc if under_way else math.nan

    def _plan(self, task: Course | Sequence[Place]) -> None:
        self._pending = task
        self._phase, self._before, self._rejoining = self._planning, None, False

    def _planning(self, estimate: Estimate) -> None:
        task = self._pending
        if isinstance(task, Course):
            self._adopt(routes.course_route(task, self._limits), estimate)
            return
        if self._answer:
            self._answer.cancel()
        self._answer = self.router.ask(complex(estimate.east, estimate.north), task, self._patience)
        self._hold_here(estimate)
        self._phase, self._patience = self._waiting, 0.0

    def _waiting(self, estimate: Estimate) -> Reference | None:
        """For a route that is planned in the background."""
        assert self._answer
        if not self._answer.done():
            return self._lying.update(estimate)
        answer, t = self._answer.result(), estimate.t
        for place, cause in answer.skipped:
            message = f"Skipped {place.name}: it {cause}."
            self._report(t, "waypoint_skipped", message, name=place.name)
        if answer.route:
            self._adopt(answer.route, estimate)
        elif self._before:
            self._report(t, "goal_refused", f"There is no route: {answer.cause}.")
            (self._phase, self._pending, self._on_task), self._before = self._before, None
            self._heed(t, self.router.zones)
        else:
            self._report(t, "no_route", f"Holding here, with no route: {answer.cause}.")
            self._phase = self._stranded
        return None

    def _stranded(self, estimate: Estimate) -> Reference:
        """Until the zones change, or a goal comes."""
        return self._lying.update(estimate)

    def _hold_here(self, estimate: Estimate) -> None:
        here = Place(estimate.east, estimate.north, "", default_radius(self._limits.length))
        self._lying = Holding(here, self._limits, self._bandwidth)

    def _avoid(self, t: float, zones: Sequence[Area]) -> None:
        """Plan again if what is left of the route comes near any of the zones."""
        if is_sampling := self.activity == "sampling":
            self._unchecked += zones
        if not zones or is_sampling or self._phase in (self._planning, self._staying):
            return
        ahead = [self._path[self._index :], *(stretch.path for stretch in self._stretches)]
        if self.router.near(places_of(np.concatenate(ahead)), zones):
            self._plan(self._places_left())
            self._report(t, "replanned", "A keep-out zone is in the way: planned again from here.")

    def _places_left(self) -> list[Place]:
        stretches = [Stretch(self._path, list(self._passes), list(self._stops)), *self._stretches]
        return [p for s in stretches for p in (*(p for _, p in s.passes), *s.stops)]

    def _adopt(self, route: list[Stretch], estimate: Estimate) -> None:
        self._sailed, self._arc, self._before = 0.0, 0.0, None
        self._new_until = -math.inf if self._rejoining else estimate.t + _NEW_S
        self._stretches = deque(route)
        self._length = sum(float(stretch.path[-1, ARC]) for stretch in route)
        self._lap = 0
        points = np.concatenate([stretch.path[:, EAST : YAW + 1] for stretch in route])
        self.routes.append((estimate.t, points))
        self._depart(estimate)

    def _depart(self, estimate: Estimate) -> None:
        stretch = self._stretches.popleft()
        self._path = np.ascontiguousarray(stretch.path, float)
        self._passes, self._stops = deque(stretch.passes), deque(stretch.stops)
        self._laps = deque(stretch.laps)
        self._end = float(stretch.path[-1, ARC])
        self._sailed += self._arc
        self._index, self._arc, self._watch_from = 0, 0.0, 0.0
        self._nearest = math.inf
        self._phase = self._following
        first = self._stops[0] if self._stops and not self._passes else None
        if first and self._end <= first.radius and self._distance(first, estimate) <= first.radius:
            self._arrive(estimate)
        elif abs(wrap(self._departure_yaw(estimate) - estimate.yaw)) > _PIVOT_ABOVE:
            self._phase = self._pivoting
        self._t, self._speed = estimate.t, max(estimate.surge, 0.0)

    def _departure_yaw(self, estimate: Estimate) -> float:
        """The heading that makes good the path's first direction across the current."""
        yaw = float(self._path[0, YAW])
        across = estimate.current_north * math.cos(yaw) - estimate.current_east * math.sin(yaw)
        return yaw - math.atan(across / self._limits.cruise_speed)

    def _pivoting(self, estimate: Estimate) -> Reference | None:
        self._t, yaw = estimate.t, self._departure_yaw(estimate)
        if abs(wrap(yaw - estimate.yaw)) < _PIVOT_UNTIL:
            self._phase = self._following
            self._t, self._speed = estimate.t, max(estimate.surge, self._creep)
            return None
        east, north = self._path[0, EAST : NORTH + 1].tolist()
        ahead = (east - estimate.east) * math.cos(estimate.yaw)
        ahead += (north - estimate.north) * math.sin(estimate.yaw)
        speed = min(max(self._bandwidth * ahead, -2 * self._creep), 2 * self._creep)
        return Reference(estimate.t, Aim.HEADING, east, north, wrap(yaw), speed)

    def _following(self, estimate: Estimate) -> Reference | None:
        t, window = estimate.t, self._preview * (self._speed + 1e-3)
        self._index, arc, east, north, yaw, speed, curvature = project(
            self._path, self._index, estimate.east, estimate.north, 3.0, 0.5 * window, 3 * window
        )
        self._arc = arc
        if arc >= self._watch_from and self._watch(estimate):
            return None
        off = complex(estimate.east - east, estimate.north - north)
        if abs(off) > self._astray and (self._stops or self._stretches):
            self._rejoin(estimate)
            return None
        if abs(off) > _SLOW_OFF_M:  # A hull that cannot turn back at speed may do so more slowly.
            velocity = complex(estimate.surge, estimate.sway) * cmath.rect(1.0, estimate.yaw)
            speed *= _SLOWED if (velocity / off).real > 0 else 1.0
        if t > self._t:
            attainable = self._speed + self._limits.acceleration * (t - self._t)
            self._t, self._speed = t, min(speed, attainable)
        speed = self._speed if self._speed > self._creep else min(self._creep, speed + 0.05)
        return Reference(t, Aim.PATH, east, north, math.remainder(yaw, math.tau), speed, curvature)

    def _rejoin(self, estimate: Estimate) -> None:
        """Far off the path, head for the next place, and not past it along the old line."""
        self._plan(self._places_left())
        self._rejoining = True
        self._report(estimate.t, "replanned", "Far off the path: planned again from here.")

    def _go_back(self, t: float) -> None:
        """For a place that was missed under way. This time the vessel stops there."""
        place, *onward = self._places_left()
        self._plan([replace(place, halts=True), *onward])
        message = f"{place.name} was not surely passed within {place.radius:g} m: going back."
        self._report(t, "going_back", message, name=place.name)

    def _watch(self, estimate: Estimate) -> bool:
        """Note the places and laps passed. True if the stretch is over."""
        # In a following current the vessel keeps steerage way, and needs room to stop from it.
        stops = self._stops or self._stretches
        braking = estimate.surge**2 / (6 * self._limits.acceleration) if stops else 0.0
        over = self._arc >= self._end - braking - 1e-3
        while self._passes:
            arc, place = self._passes[0]
            if self.doubt <= place.radius:
                self._nearest = min(self._nearest, self._distance(place, estimate))
            beyond = self._arc - arc - (0.0 if self._nearest <= place.radius else place.radius)
            if beyond < 0 and not over:
                break
            if self._nearest > place.radius:
                self._go_back(estimate.t)
                return True
            self.events.append(arrival(estimate.t, self._passes.popleft()[1], self._nearest))
            self._nearest = math.inf
        while self._laps and (over or self._arc >= self._laps[0]):
            self._laps.popleft()
            self._lap += 1
            self._report(estimate.t, "lap", f"Lap {self._lap} is done.", lap=self._lap)
        if over:
            self._arrive(estimate)
            return True
        ahead = [self._end - 3 * self._limits.length, self._laps[0] if self._laps else math.inf]
        if self._passes:
            ahead.append(self._passes[0][0] - 2 * self._passes[0][1].radius)
        self._watch_from = min(ahead)
        return False

    def _arrive(self, estimate: Estimate) -> None:
        """Stop at the next place of this stretch's end, or else go on."""
        self._arc = self._end
        if self._stops:
            self._visit = Visit(
                self._stops[0], self._limits, self._bandwidth, self._frame, estimate.t, self.events
            )
            self._holding = self._visit.holding
            self._phase = self._visiting
        elif self._stretches:
            self._phase = self._leaving
        else:
            if isinstance(self._pending, Course):
                self._hold_here(estimate)
                self._holding = self._lying
            if self._on_task:
                self._report(estimate.t, "completed", "The task is complete.")
            self._phase = self._staying

    def _leaving(self, estimate: Estimate) -> None:
        zones, self._unchecked = self._unchecked, []
        self._avoid(estimate.t, zones)
        if self._phase == self._leaving:
            self._depart(estimate)

    def _visiting(self, estimate: Estimate) -> Reference | None:
        if (reference := self._visit.update(estimate, self.doubt, self.waiting)) is None:
            self._stops.popleft()
            self._arrive(estimate)
        return reference

    def _staying(self, estimate: Estimate) -> Reference:
        return self._holding.update(estimate)

    @staticmethod
    def _distance(place: Place, estimate: Estimate) -> float:
        return math.hypot(place.east - estimate.east, place.north - estimate.north)

    def _report(self, t: float, kind: str, message: str, **details: Any) -> None:
        self.events.append(Event(t, kind, message, details))
