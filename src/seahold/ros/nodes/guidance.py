"""`odom`, `orders`, `goal_pose` and `keep_out` in; `path`, `reference` and `events` out."""

from __future__ import annotations

import contextlib
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from std_srvs.srv import Trigger

from seahold.core.signals import Event
from seahold.core.state import state_folder
from seahold.geo.geodesy import MAX_RANGE_M
from seahold.gnc.guidance.guidance import Guidance
from seahold.ros import messages, reports
from seahold.ros.node import OK, WARN, EstimateFeed, Health, Part
from seahold.ros.sampling import ServiceSampler
from seahold.ros.zones import zones_after
from seahold.sim import parts, supervision

_REPORT_PERIOD_S = 0.5

_TURN_S = 0.0005  # How long the planner's thread may keep the loop's from the interpreter.


class Node(Part):
    def __init__(self) -> None:
        super().__init__("guidance")
        self._guidance = parts.guidance(self.scenario)
        if isinstance(self._guidance, Guidance):
            self._guidance.router.warm_up()
            self._guidance.router.executor = ThreadPoolExecutor(1, "planner")
            sys.setswitchinterval(_TURN_S)
        self._guidance.warm_up()
        self._orders = reports.OrderFeed(self)
        folder = None if self.simulated else state_folder()
        self._pilot = supervision.pilot(self.scenario, self._guidance, self._orders.order, folder)
        self._sampler = ServiceSampler(self, self._pilot.itinerary)
        self._voyage, self._reported_t = self.publisher("guidance/voyage"), math.nan
        self.ros.create_service(Trigger, "restart_mission", self._on_restart)
        self._path = self.publisher("path")
        self._reference = self.publisher("reference")
        self._feed = EstimateFeed(self, self._on_estimate, "current", "true_wind")
        self.subscribe("goal_pose", self._on_goal, raw=False)
        self.subscribe("keep_out", self._on_zone, raw=False)

    def reset(self) -> None:
        with contextlib.suppress(OSError):
            self._pilot.restart()
        self._feed.estimate = None

    def health(self) -> Health:
        if self._feed.fresh(self.now()) is None:
            return WARN, "no fresh odom", {}
        return OK, self._pilot.activity, {"progress": round(self._guidance.progress, 3)}

    def tend(self) -> float:
        now = self.now()
        if self.has_time and not 0 <= now - self._reported_t < _REPORT_PERIOD_S - 1e-6:
            self._reported_t, voyage = now, self._pilot.voyage()
            amiss = self._sampler.tend()
            voyage.obstacle = voyage.obstacle or amiss
            self._voyage(reports.encode(now, voyage))
        self.announce(self._pilot.itinerary.events)
        return 0.1

    def _on_restart(self, _: Any, response: Any) -> Any:
        if self._orders.order.mode.armed:
            response.message = "Refused restart_mission: disarm the vessel first."
            return response
        try:
            self._pilot.restart()
            response.success, response.message = True, "The mission will start from its beginning."
        except OSError as error:
            response.message = f"{error.filename} cannot be removed: {error.strerror}."
        return response

    def _on_estimate(self) -> None:
        guidance, estimate = self._guidance, self._feed.estimate
        # An estimate from before the clock went back would start the new route in the old place.
        if estimate is None or estimate.t > self.now() + self.timeout:
            return
        self._pilot.obey(self._orders.order)
        reference = self._pilot.update(estimate)
        while guidance.routes:
            self._path(messages.path_message(*guidance.routes.pop(0)))
        self.announce(self._pilot.itinerary.events)
        self._reference(messages.encode_reference(reference))

    def _on_zone(self, message: Any) -> None:
        guidance = self._guidance
        try:
            if not isinstance(guidance, Guidance):
                raise ValueError("no route is planned for a DP vessel")
            guidance.keep_out(self.now(), zones_after(guidance.router.zones, message))
        except ValueError as error:
            self.announce([Event(self.now(), "keep_out_refused", f"A zone was refused: {error}.")])

    def _on_goal(self, message: Any) -> None:
        place, frame = message.pose.position, message.header.frame_id
        if frame not in ("", messages.MAP):
            cause = f"it is in the frame '{frame}', not '{messages.MAP}'"
        elif not math.hypot(place.x, place.y) <= MAX_RANGE_M:
            cause = f"it is not within {MAX_RANGE_M / 1000:g} km of the origin"
        else:
            q = message.pose.orientation
            self._pilot.go_to(self.now(), place.x, place.y, messages.yaw_of(q.x, q.y, q.z, q.w))
            return
        self.announce([Event(self.now(), "goal_refused", f"A goal was refused: {cause}.")])
