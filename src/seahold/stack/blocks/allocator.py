"""A wrench in, thruster commands out."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from seahold.core.orders import Order
from seahold.core.signals import Estimate, Event, Thrusters, Wrench
from seahold.gnc.allocation.base import Allocator
from seahold.gnc.allocation.factory import make_allocator
from seahold.gnc.supervision.gate import Gate
from seahold.stack.block import Block, Health, Level
from seahold.stack.guard import Guard
from seahold.stack.own_allocator import OwnAllocator
from seahold.stack.topics import (
    ACHIEVED_WRENCH,
    CMD_WRENCH,
    CURRENT,
    EVENTS,
    ODOM,
    ORDERS,
    THRUSTERS_COMMAND,
    THRUSTERS_STATE,
    Topic,
)
from seahold.vessel.capacity import capacity

_PROBE = 0.6  # Of the bollard pull.
_STILL = Estimate(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


class Allocation(Block):
    """Gives zero thrust unless a demand is fresh and finite, and the mode allows it.

    The supervisor's orders are enforced here, so a stop needs none of the blocks before this one.
    """

    reads = (CMD_WRENCH, ODOM, ORDERS, THRUSTERS_STATE)
    flows = (CURRENT,)
    hears = (ORDERS, EVENTS)
    follows = CMD_WRENCH
    awaits = (ODOM, ORDERS)
    writes = (ACHIEVED_WRENCH, THRUSTERS_COMMAND)
    law: Allocator | OwnAllocator

    def build(self) -> None:
        setup, step = self.setup, self.setup.settings.step_s
        if self.name in setup.parts:
            self.law = OwnAllocator(Guard(self, "update"), setup.vessel)
        else:
            self.law = make_allocator(setup.vessel, setup.allocator, step)
        self._without_orders = self.options.without_orders
        probe = _PROBE * capacity(setup.vessel).ahead
        self._gate = Gate(self.law, self._without_orders, step, probe)
        self._is_driver = True
        self.reset()

    def warm_up(self) -> None:
        self.law.warm_up()

    def reset(self) -> None:
        self.law.reset()
        self._t, self._left_out = 0.0, 0
        self._demand: Wrench | None = None
        self._feedback: Thrusters | None = None
        self._trouble = "no demand yet"

    def listener(self, topic: Topic[Any]) -> Callable[[Any], None]:
        return self._on_event if topic is EVENTS else self._on_order

    def _on_event(self, event: Event) -> None:
        """While a pilot or the board drives them, the thrusters are not judged by our commands."""
        if event.kind in ("thrusters_not_ready", "thrusters_ready"):
            self._is_driver = event.kind == "thrusters_ready"

    def _on_order(self, signal: Order) -> None:
        """A stop does not wait for the next step."""
        if self._gate.order.mode.armed and not signal.mode.armed:
            self._obey(self._t, signal)

    def update(self, t: float) -> None:
        read, self._t = self.read, t
        if (order := read(ORDERS) or self._without_orders) is not self._gate.order:
            self._obey(t, order)
        if (feedback := read(THRUSTERS_STATE)) is not self._feedback and feedback:
            self._feedback = feedback
            if self._is_driver:
                self.law.observe(feedback)
            if self.law.events:
                self.announce(self.law.events)
        demand = read(CMD_WRENCH)
        if demand is not self._demand and demand and demand.t + self.timeout >= t - 1e-6:
            self._demand = demand
            if math.isfinite(demand.x + demand.y + demand.moment) or self._gate.overrides:
                self._allocate(demand)
            else:
                self._refuse(t, "a cmd_wrench was not finite")
        elif t > (self._demand.t if self._demand else 0.0) + self.timeout + 1e-6:
            if self._gate.overrides:
                self._allocate(Wrench(t, 0.0, 0.0, 0.0))
            else:
                self._refuse(t, f"no fresh cmd_wrench for {self.timeout:g} s")

    def health(self, t: float) -> Health:
        if self.options.supervised and self.read(ORDERS) is None:
            return Level.WARN, "zero thrust: no orders from the supervisor", {}
        demand, achieved = self._demand, self.read(ACHIEVED_WRENCH)
        if self._trouble or not (demand and achieved):
            return Level.WARN, f"zero thrust: {self._trouble or 'no demand yet'}", {}
        shortfall = math.hypot(demand.x - achieved.x, demand.y - achieved.y)
        return Level.OK, "running", {"force_shortfall_n": round(shortfall, 1)}

    def _obey(self, t: float, order: Order) -> None:
        stops = self._gate.order.mode.armed and not order.mode.armed
        if isinstance(self.law, Allocator) and (changed := order.left_out ^ self._left_out):
            self._left_out = order.left_out
            for i in (i for i in range(len(self.setup.vessel.thrusters)) if changed >> i & 1):
                (self.law.leave_out if order.left_out >> i & 1 else self.law.take_back)(i)
        self._gate.obey(order)
        if stops:
            if order is self._without_orders:
                message = "Thrust is zero: no orders come from the supervisor."
                self.announce([Event(t, "thrust_cut", message)])
            self._allocate(Wrench(t, 0.0, 0.0, 0.0))

    def _allocate(self, demand: Wrench) -> None:
        self._trouble, estimate = "", self.read(ODOM)
        if estimate is None or abs(demand.t - estimate.t) > self.timeout:
            estimate = _STILL
        command, achieved = self._gate.allocate(demand, estimate)
        self.bus.publish(ACHIEVED_WRENCH, achieved)
        self.bus.publish(THRUSTERS_COMMAND, command)

    def _refuse(self, t: float, trouble: str) -> None:
        if not self._trouble:
            self.announce([Event(t, "thrust_cut", f"Thrust is zero: {trouble}.")])
        self._trouble = trouble
        self.bus.publish(ACHIEVED_WRENCH, Wrench(t, 0.0, 0.0, 0.0))
        self.bus.publish(THRUSTERS_COMMAND, self.law.stop(t))
