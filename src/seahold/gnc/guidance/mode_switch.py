"""Has guidance do what the supervisor orders: the task, a hold, the way home, or nothing."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Protocol

from seahold.core.finite import size
from seahold.core.orders import Mode, Order, Quality, Voyage
from seahold.core.signals import Aim, Estimate, Event, Reference
from seahold.gnc.guidance.excursion import Excursion
from seahold.gnc.guidance.itinerary import Itinerary
from seahold.gnc.guidance.safe_water import SafeWater
from seahold.gnc.guidance.task import Place

Steering = Callable[[Estimate], Reference]

_AIMS = {Aim.PATH: "route", Aim.HEADING: "hold", Aim.POSE: "hold"}
_JUMP_M = 5.0
_MOST_START_M = 5_000.0  # Further from its next place, the vessel has another lake's mission.


class Guide(Protocol):
    """What the mode switch needs of guidance, whether that follows paths or poses."""

    events: list[Event]
    waiting: bool
    doubt: float

    @property
    def to_go(self) -> float: ...
    @property
    def activity(self) -> str: ...
    def reset(self) -> None: ...
    def update(self, estimate: Estimate) -> Reference: ...
    def go_to(self, t: float, east: float, north: float, yaw: float = ...) -> None: ...
    def send(self, place: Place) -> None: ...
    def resume(self, done: int) -> None: ...
    def let_go(self) -> None: ...
    def halt(self, estimate: Estimate, berth: Callable[[complex], complex]) -> Steering: ...


class ModeSwitch:
    """Home is the task's own, or else where the vessel was first armed for this task."""

    def __init__(
        self,
        guide: Guide,
        itinerary: Itinerary,
        safe_water: SafeWater,
        radius: float,
        own_task: Steering | None = None,
    ) -> None:
        """`radius` is how near home counts as there. `own_task` steers in place of the task."""
        self._own_task = own_task
        self.itinerary = itinerary
        self._guide, self._safe_water, self._radius = guide, safe_water, radius
        self._given_home = next((p for p in itinerary.places if p.kind == "home"), None)
        self.order = Order()
        self._start()

    def _start(self) -> None:
        self._steering: Steering = self._change
        self._goal: tuple[float, float, float] | None = None
        self._estimate: Estimate | None = None
        self._reference = Reference(0.0, Aim.COAST)
        self._here = complex(math.nan)
        self._at_home, self._jump = False, 0j
        self._excursion = Excursion(max(_JUMP_M, 2 * self._radius))
        self._fresh = not self.itinerary.progress.done

    @property
    def activity(self) -> str:
        if self._steering == self._guide.update:
            return self._guide.activity
        if self._steering == self._own_task:
            return "following"
        return "idle" if self._steering == _coast else "holding"

    def restart(self) -> None:
        """Begin the task again. Raises OSError if the saved progress cannot be removed."""
        self.itinerary.restart()
        self._guide.reset()
        self._start()

    def obey(self, order: Order) -> None:
        before, self.order = self.order, order
        if order is before:
            return
        resumed = order.resumes != before.resumes and self._goal is not None
        if resumed or not order.mode.armed:
            self._goal = None
        if resumed or (order.mode, order.drifting) != (before.mode, before.drifting):
            self._steering = self._change

    def review(self, t: float, quality: Quality) -> None:
        """Take navigation's report. Call this again after each new order."""
        self.itinerary.review(t, quality, self.order.jump)
        self._guide.doubt, self._jump = self.itinerary.doubt, quality.jump

    def go_to(self, t: float, east: float, north: float, yaw: float = math.nan) -> None:
        """Leave the task for a goal, until the operator's next `resume`."""
        if self.order.mode is Mode.AUTO:
            self._goal, self._steering = (east, north, yaw), self._change
        else:
            message = f"A goal was refused: the mode is {self.order.mode.value}, not auto."
            self.itinerary.events.append(Event(t, "goal_refused", message))

    def update(self, estimate: Estimate) -> Reference:
        self._estimate = estimate
        self._reference = reference = self._steering(estimate)
        if self._guide.events:
            self._take_events()
        if self.itinerary.waiting:
            self.itinerary.listen(estimate)
            self._guide.waiting = self.itinerary.waiting
        return reference

    def voyage(self) -> Voyage:
        """Call this about twice a second."""
        itinerary, at, reference = self.itinerary, self._estimate, self._reference
        places, done = itinerary.places, itinerary.progress.done
        following = places[done] if done < len(places) else None
        voyage = Voyage(done, len(places), following.name if following else "", itinerary.complete)
        voyage.obstacle, voyage.at_home = itinerary.obstacle, self._at_home
        voyage.ended = itinerary.ended
        if at is None or not math.isfinite(at.east + at.north):
            voyage.obstacle = voyage.obstacle or "the mission cannot be checked without a position"
            return voyage
        here = complex(at.east, at.north)
        if size(here - self._here) > _JUMP_M + 2 * abs(at.surge) and self.order.mode is Mode.HOLD:
            self._guide.let_go()
            self._steering = self._change  # The estimate jumped: hold where the vessel is.
        self._here, home = here, self._home(here)
        voyage.has_home = bool(self._given_home) or itinerary.progress.home is not None
        voyage.home_east, voyage.home_north = home.real, home.imag
        voyage.home_distance = self._safe_water.distance_home(here, home)
        if reference.aim is Aim.POSE:
            voyage.off = abs(complex(reference.east, reference.north) - here)
        elif self._steering == self._guide.update:
            voyage.to_go = self._guide.to_go
            if reference.aim is Aim.PATH:
                voyage.astray = abs(complex(reference.east, reference.north) - here)
                if event := self._excursion.watch(at.t, voyage.astray):
                    itinerary.events.append(event)
        # A part of the user's own need give no place with a heading.
        is_placeless = reference.aim is Aim.HEADING and self._steering == self._own_task
        if reference.aim in _AIMS and not is_placeless:
            voyage.aim, voyage.aim_yaw = _AIMS[reference.aim], reference.yaw
            voyage.aim_east, voyage.aim_north = reference.east, reference.north
        if following and itinerary.progress.home is None and not voyage.obstacle:
            distance = abs(complex(following.east, following.north) - here)
            if distance > _MOST_START_M:
                voyage.obstacle = f"the mission starts {distance / 1000:.1f} km from the vessel"
        return voyage

    def _home(self, here: complex) -> complex:
        given, first = self._given_home, self.itinerary.progress.home
        return complex(given.east, given.north) if given else here if first is None else first

    def _change(self, estimate: Estimate) -> Reference:
        if not math.isfinite(estimate.east + estimate.north + estimate.yaw + estimate.surge):
            return _coast(estimate)
        mode, guide, itinerary = self.order.mode, self._guide, self.itinerary
        here = complex(estimate.east, estimate.north)
        if mode.armed:
            itinerary.begin(estimate.t, here)
        self._steering, self._at_home = guide.update, False
        if not mode.armed or mode is Mode.MANUAL or self.order.drifting:
            guide.let_go()
            self._steering = _coast
        elif mode is Mode.RETURN_HOME:
            home = self._home(here)
            guide.send(Place(home.real, home.imag, "home", self._radius, kind="refuge"))
        elif mode is Mode.AUTO and self._goal:
            guide.go_to(estimate.t, *self._goal)
        elif mode is Mode.HOLD or itinerary.ended or itinerary.obstacle:
            self._steering = self._halt(estimate)
        elif self._own_task:
            guide.let_go()
            self._steering = self._own_task
        elif itinerary.places and itinerary.progress.done == len(itinerary.places):
            itinerary.note(Event(estimate.t, "completed", "The task is complete."))
            self._steering = self._halt(estimate)
        elif not self._fresh:
            guide.resume(itinerary.rewind())
        self._fresh = False
        return self._steering(estimate)

    def _halt(self, estimate: Estimate) -> Steering:
        # After a jump of the fixes, the shore may not lie where it seems to.
        if abs(self._jump - self.order.jump) > self._radius:
            return self._guide.halt(estimate, lambda wanted: wanted)
        home = self._home(complex(estimate.east, estimate.north))
        return self._guide.halt(estimate, lambda wanted: self._safe_water.berth(wanted, home))

    def _take_events(self) -> None:
        for event in self._guide.events:
            if event.kind in ("refuge_reached", "refuge_missed"):
                self._at_home = True
                event.kind = (
                    "returned_home" if event.kind == "refuge_reached" else "home_not_reached"
                )
            elif event.kind == "goal_refused":
                self._goal = None
                if self.order.mode is Mode.RETURN_HOME and self._estimate:
                    self._at_home, self._steering = True, self._halt(self._estimate)
                    event = Event(event.t, "no_route", f"Holding here. {event.message}")
                else:
                    self._steering = self._change
            if event.kind != "halt_reached":
                self.itinerary.note(event)
        self._guide.events.clear()


def _coast(estimate: Estimate) -> Reference:
    return Reference(estimate.t, Aim.COAST)
