"""The estimate and the supervisor's orders in; the route and the reference out."""

from __future__ import annotations

import contextlib
import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from seahold.core.commands import MAP, Goal, KeepOut, Reply
from seahold.core.orders import Quality
from seahold.core.signals import Estimate, Event, Route
from seahold.core.timing import Every
from seahold.geo.geodesy import MAX_RANGE_M
from seahold.gnc.guidance.guidance import PathGuidance
from seahold.gnc.guidance.itinerary import Itinerary
from seahold.gnc.guidance.mode_switch import ModeSwitch
from seahold.gnc.guidance.moves import PoseGuidance
from seahold.gnc.guidance.progress import ProgressFile
from seahold.gnc.guidance.safe_water import SafeWater
from seahold.gnc.guidance.task import Station
from seahold.gnc.guidance.zones import with_zone
from seahold.stack.adapters import OwnGuidance
from seahold.stack.block import Block, Health, Level
from seahold.stack.guard import Guard
from seahold.stack.routing import pose_moves, router
from seahold.stack.topics import (
    CURRENT,
    GOAL,
    KEEP_OUT,
    ODOM,
    ORDERS,
    PATH,
    QUALITY,
    REFERENCE,
    TRUE_WIND,
    VOYAGE,
    Topic,
)
from seahold.vessel.positioning import pace


class Guidance(Block):
    """Gives a reference for each estimate: along the task, or as the mode or a goal demands."""

    reads = (ODOM, ORDERS, QUALITY)
    flows = (CURRENT, TRUE_WIND)
    hears = (GOAL, KEEP_OUT)
    follows = ODOM
    awaits = (ORDERS,)
    writes = (PATH, VOYAGE, REFERENCE)
    services = ("restart_mission",)
    law: ModeSwitch

    def build(self) -> None:
        setup, vessel = self.setup, self.setup.vessel
        self.guide: PathGuidance | PoseGuidance
        if vessel.dp or isinstance(setup.task, Station):
            self.guide = PoseGuidance(pose_moves(setup), pace(vessel), vessel.length_m, setup.frame)
        else:
            bandwidth = setup.gains.path_bandwidth_radps
            self.guide = PathGuidance(setup.task, router(setup), bandwidth, setup.frame)
        self.itinerary = self._itinerary()
        self.obstacle = ""
        """Why the task cannot be started, where the runner knows better than guidance."""
        self._own = None
        if self.name in setup.parts:
            self._own = OwnGuidance(Guard(self, "update"), self.itinerary)
        self._safe_water = safe_water = SafeWater(setup.charts.shore, setup.clearance)
        task = self._own.update if self._own else None
        self.law = ModeSwitch(self.guide, self.itinerary, safe_water, setup.home.radius, task)
        self._without_orders = self.options.without_orders
        self._estimate: Estimate | None = None
        self._quality: Quality | None = None
        self._reports, self._step = Every(VOYAGE.period_s), setup.settings.step_s

    def warm_up(self) -> None:
        if self.options.live and isinstance(self.guide, PathGuidance):
            self.guide.router.warm_up()
        self.guide.warm_up()

    def reset(self) -> None:
        with contextlib.suppress(OSError):
            self._restart()

    def update(self, t: float) -> None:
        bus, estimate, reference = self.bus, self.read(ODOM), None
        order, quality = self.read(ORDERS) or self._without_orders, self.read(QUALITY)
        if order is not self.law.order or quality is not self._quality:
            self.law.obey(order)
            self._quality = quality
            if quality:
                self.law.review(t, quality)
        if estimate is not self._estimate and estimate is not None:
            self._estimate, reference = estimate, self.law.update(estimate)
        while self.guide.routes:
            bus.publish(PATH, Route(*self.guide.routes.pop(0)))
        if self.itinerary.events:
            self.announce(self.itinerary.events)
        # A step before the supervisor's check, so that it has the news at its freshest.
        if self._reports.due(t + self._step):
            voyage = self.law.voyage()
            voyage.obstacle = voyage.obstacle or self.obstacle
            bus.publish(VOYAGE, voyage)
        if reference is not None:
            bus.publish(REFERENCE, reference)

    def listener(self, topic: Topic[Any]) -> Callable[[Any], None]:
        return self._on_command

    def _on_command(self, signal: Goal | KeepOut) -> None:
        is_goal = isinstance(signal, Goal)
        try:
            if signal.frame not in ("", MAP):
                raise ValueError(f"it is in the frame '{signal.frame}', not '{MAP}'")
            if isinstance(signal, Goal):
                self._go_to(signal)
            else:
                self._keep_out(signal)
        except ValueError as error:
            kind, what = ("goal_refused", "goal") if is_goal else ("keep_out_refused", "zone")
            self.announce([Event(signal.t, kind, f"A {what} was refused: {error}.")])

    def serve(self, service: str, t: float) -> Reply:
        if (self.read(ORDERS) or self._without_orders).mode.armed:
            return Reply(False, "Refused restart_mission: disarm the vessel first.")
        try:
            self._restart()
        except OSError as error:
            return Reply(False, f"{error.filename} cannot be removed: {error.strerror}.")
        return Reply(True, "The mission will start from its beginning.")

    def health(self, t: float) -> Health:
        if self._estimate is None or abs(t - self._estimate.t) > self.timeout:
            return Level.WARN, "no fresh odom", {}
        return Level.OK, self.law.activity, {"progress": round(self.guide.progress, 3)}

    def _restart(self) -> None:
        self.law.restart()
        if self._own:
            self._own.reset()

    def _go_to(self, goal: Goal) -> None:
        if not math.hypot(goal.east, goal.north) <= MAX_RANGE_M:
            raise ValueError(f"it is not within {MAX_RANGE_M / 1000:g} km of the origin")
        self.law.go_to(goal.t, goal.east, goal.north, goal.yaw)

    def _keep_out(self, zone: KeepOut) -> None:
        if not isinstance(self.guide, PathGuidance):
            raise ValueError("no route is planned for a DP vessel")
        corners = np.array(zone.corners, complex)
        self.guide.keep_out(zone.t, with_zone(self.guide.router.zones, corners))
        self._safe_water.room.keep_out(self.guide.router.zones)

    def _itinerary(self) -> Itinerary:
        setup, settings = self.setup, self.setup.settings.supervisor
        places, folder = setup.places, self.options.progress_folder
        if isinstance(setup.task, Station) and setup.task.moves:
            places = [move.place for move in pose_moves(setup)]
        if settings.progress_folder:
            # Path.expanduser raises where there is no home.
            folder = Path(os.path.expanduser(settings.progress_folder))  # noqa: PTH111
        file = ProgressFile(folder, places, setup.frame) if folder and places else None
        return Itinerary(places, setup.frame, settings.sampler.timeout_s, file)
