"""Finds guidance its routes, at once or in the background. The planner is loaded when needed."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from concurrent.futures import Executor, Future, wait
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from seahold.core.errors import SeaholdError
from seahold.geo.areas import Area, circle
from seahold.geo.currents import Points
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance.path import places_of
from seahold.gnc.guidance.route import Stretch, place_route
from seahold.gnc.guidance.task import Place
from seahold.gnc.planning.settings import Settings
from seahold.vessel.description import Vessel
from seahold.vessel.handling import handling

if TYPE_CHECKING:
    from seahold.gnc.planning.planner import Planner

_GRAZE_M = 0.5  # A ground station may draw a survey's lanes this far over their fence.


@dataclass
class Answer:
    """The result of one request for a route: the route or why there is none, and what it skips."""

    route: list[Stretch] = field(default_factory=list)
    """Empty if there is none, and then `cause` says why."""
    cause: str = ""
    skipped: list[tuple[Place, str]] = field(default_factory=list)
    """The places that cannot be visited, each with its fault."""


class Router:
    """With `as_drawn`, straight legs are kept unless they cross a fence or come near a zone."""

    def __init__(
        self, vessel: Vessel, frame: LocalFrame, settings: Settings, as_drawn: bool
    ) -> None:
        self.limits = handling(vessel)
        self.zones: tuple[Area, ...] = ()
        """Keep-out zones that the chart lacks."""
        self.executor: Executor | None = None
        """Where to plan, if not in the caller's thread. It must have one worker."""
        self.settings = settings
        self._vessel, self._frame = vessel, frame
        self._as_drawn = as_drawn
        self._built: tuple[tuple[Area, ...], Planner] | None = None

    def planner(self, zones: tuple[Area, ...] = ()) -> Planner:
        from seahold.gnc.planning.planner import Planner

        if self._built is None or self._built[0] is not zones:
            self._built = zones, Planner(self._vessel, self.settings.with_areas(zones))
        return self._built[1]

    def warm_up(self) -> None:
        """Compile or load all that planning needs, by going round an obstacle."""
        from seahold.gnc.planning.planner import Planner
        from seahold.gnc.planning.stations import Faults

        rock, goal = Area("land", "", (circle(0j, 1.0),)), [Place(50.0, 0.0, "", 1.0)]
        planner = Planner(self._vessel, Settings((rock,), 5.0))
        Faults(planner.waters, goal)
        planner.route(-50 + 0j, goal)

    def prepare(self, places: Sequence[Place]) -> None:
        """Find the legs between the places now, so that the first route comes quickly."""
        if not self._as_drawn:
            with contextlib.suppress(SeaholdError):  # `answer` will say what is wrong.
                self.planner().corners(complex(places[0].east, places[0].north), places)

    def ask(self, start: complex, places: Sequence[Place], patience: float) -> Future[Answer]:
        """An answer from the background is awaited for `patience` seconds."""
        if self.executor is None:
            future: Future[Answer] = Future()
            future.set_result(self.answer(start, places, self.zones))
        else:
            future = self.executor.submit(self.answer, start, places, self.zones)
            wait([future], patience)
        return future

    def answer(self, start: complex, places: Sequence[Place], zones: tuple[Area, ...]) -> Answer:
        if not places:
            return Answer(cause="a path of given shape cannot go round a zone")
        if route := self.drawn(start, places, zones):
            return Answer(route)
        from seahold.gnc.planning.stations import Faults

        try:
            planner = self.planner(zones)
            faults = Faults(planner.waters, places, start)
            wrong = set(faults.wrong)
            last = len(places) - 1
            # A waypoint can be left out, but not home or a goal.
            if len(wrong) == len(places) or (last in wrong and places[last].kind != "waypoint"):
                advice = faults.advice(last, self._frame)
                return Answer(cause=f"{places[last].name} {faults.cause(last)}. {advice}")
            route = planner.route(start, [p for i, p in enumerate(places) if i not in wrong])
            return Answer(route, "", [(places[i], faults.cause(i)) for i in faults.wrong])
        except SeaholdError as error:
            return Answer(cause=str(error))

    def drawn(
        self, start: complex, places: Sequence[Place], zones: tuple[Area, ...] = ()
    ) -> list[Stretch] | None:
        """Straight legs with rounded corners, if those will do."""
        if not self._as_drawn:
            return None
        route = place_route((start.real, start.imag), places, self.limits)
        line = np.concatenate([places_of(stretch.path) for stretch in route])
        if fences := self.settings.areas:
            from seahold.geo.shore import Shore

            if Shore(fences).clearance_of(line) < -_GRAZE_M:
                return None
        return None if self.near(line, zones) else route

    def near(self, line: Points, zones: Sequence[Area]) -> bool:
        """Whether a line comes within the clearance of any of the zones."""
        if not zones:
            return False
        from seahold.geo.shore import line_of, shape_of

        track = line_of(line)
        gaps = (shape_of(zone).distance(track) for zone in zones)
        return bool(min(gaps) < self.settings.clearance)
