"""`cmd_wrench` in, `thrusters/command` and `achieved_wrench` out. With no fresh demand, zero.

The supervisor's `orders` are enforced here, so a stop needs no node that comes before.
"""

from __future__ import annotations

import math

from seahold.core.signals import Estimate, Event, Thrusters, Wrench
from seahold.gnc.supervision.gate import Gate
from seahold.ros import messages
from seahold.ros.joints import Joints
from seahold.ros.node import OK, WARN, EstimateFeed, Health, Part
from seahold.ros.reports import OrderFeed
from seahold.sim import parts

_STILL = Estimate(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


class Node(Part):
    def __init__(self) -> None:
        super().__init__("allocator")
        self._joints = Joints(self.scenario.vessel, self.body)
        self._middle = messages.middle(messages.WRENCH, self.body)
        self._allocator = parts.allocator(self.scenario)
        self._allocator.warm_up()
        self._feed = EstimateFeed(self, lambda: None, "current")
        self._orders = OrderFeed(self)
        self._gate = Gate(self._allocator, self._orders.order, self.step)
        self._command = self.publisher("thrusters/command")
        self._achieved = self.publisher("achieved_wrench")
        self.reset()
        self.subscribe("cmd_wrench", self._on_demand)
        self.subscribe("thrusters/state", self._on_feedback)

    def reset(self) -> None:
        self._allocator.reset()
        self._feed.estimate = None
        self._expires, self._zeroed_t = self.timeout, -math.inf
        self._trouble = "no demand yet"
        self._shortfall = 0.0

    def health(self) -> Health:
        if self._orders.silent:
            return WARN, "zero thrust: no orders from the supervisor", {}
        if self._trouble:
            return WARN, f"zero thrust: {self._trouble}", {}
        return OK, "running", {"force_shortfall_n": round(self._shortfall, 1)}

    def tend(self) -> float:
        now = self.now()
        self._take_order(now)
        if now > self._expires + 1e-6 and now >= self._zeroed_t + 0.99 * self.step:
            if self._gate.overrides:
                self._zeroed_t = now
                self._allocate(Wrench(now, 0.0, 0.0, 0.0))
            else:
                self._refuse(now, f"no fresh cmd_wrench for {self.timeout:g} s")
        return 0.05

    def _take_order(self, now: float) -> None:
        order, before = self._orders.order, self._gate.order
        self._gate.obey(order)
        if before.mode.armed and not order.mode.armed:
            self._allocate(Wrench(now, 0.0, 0.0, 0.0))
            if self._orders.silent:
                message = "Thrust is zero: no orders come from the supervisor."
                self.announce([Event(now, "thrust_cut", message)])

    def _on_demand(self, data: bytes) -> None:
        now = self.now()
        demand = messages.decode_wrench(data)
        if not 0 < demand.t <= now + self.timeout:
            demand.t = now  # No stamp, or one from another clock.
        if demand.t + self.timeout < now - 1e-6:
            return
        self._expires = demand.t + self.timeout
        if self._gate.overrides or math.isfinite(demand.x + demand.y + demand.moment):
            self._allocate(demand)
        else:
            self._refuse(max(demand.t, now), "a cmd_wrench was not finite")

    def _allocate(self, demand: Wrench) -> None:
        self._trouble = ""
        command, achieved = self._gate.allocate(demand, self._feed.fresh(demand.t) or _STILL)
        self._shortfall = math.hypot(demand.x - achieved.x, demand.y - achieved.y)
        self._send(command, achieved)

    def _on_feedback(self, data: bytes) -> None:
        if state := self._joints.decode(data):
            state.t = state.t or self.now()
            self._allocator.observe(state)
            if self._allocator.events:
                self.announce(self._allocator.events)

    def _refuse(self, t: float, trouble: str) -> None:
        if not self._trouble:
            self.announce([Event(t, "thrust_cut", f"Thrust is zero: {trouble}.")])
        self._trouble, self._zeroed_t = trouble, t
        self._send(self._allocator.stop(t), Wrench(t, 0.0, 0.0, 0.0))

    def _send(self, command: Thrusters, achieved: Wrench) -> None:
        self._command(self._joints.encode(command))
        self._achieved(messages.encode_wrench(self._middle, achieved))
