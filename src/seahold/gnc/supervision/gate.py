"""Stands before the allocator, and lets through only the thrust that the mode allows."""

from __future__ import annotations

import math
from typing import Protocol

from seahold.core.orders import Mode, Order
from seahold.core.signals import Estimate, Thrusters, Wrench


class Allocating(Protocol):
    """What the gate needs of an allocator, whether built in or a user's own."""

    def allocate(self, demand: Wrench, estimate: Estimate) -> tuple[Thrusters, Wrench]: ...
    def stop(self, t: float) -> Thrusters: ...
    def idle(self, t: float) -> Thrusters: ...


class Gate:
    """A new mode's demand is faded in from the wrench last given. A stop is at once."""

    def __init__(
        self, allocator: Allocating, order: Order, step: float, probe: float = 0.0
    ) -> None:
        """`probe` is the force with which the thrusters are tested."""
        self._probe = probe
        self._allocator = allocator
        self._fade = max(1.0, 8 * step)
        self._last = self._from = Wrench(-math.inf, 0.0, 0.0, 0.0)
        self._began: float | None = -math.inf
        self.order = order
        self._open = False

    @property
    def overrides(self) -> bool:
        """Whether the controllers' demand has no say, so that there is no need to wait for it."""
        order = self.order
        return order.drifting or order.mode is Mode.MANUAL or not order.mode.armed

    def obey(self, order: Order) -> None:
        changed = (order.mode, order.drifting) != (self.order.mode, self.order.drifting)
        if changed and self._last.t > -math.inf:  # The first demand has nothing to fade from.
            self._from, self._began, self._open = self._last, None, False
        self.order = order

    def allocate(self, demand: Wrench, estimate: Estimate) -> tuple[Thrusters, Wrench]:
        if not self._open:
            order, t = self.order, demand.t
            if order.drifting or not order.mode.armed:
                self._last = Wrench(t, 0.0, 0.0, 0.0)
                tries = order.mode.armed and not order.stopped
                halt = self._allocator.idle if tries else self._allocator.stop
                return halt(t), self._last
            if order.mode is Mode.MANUAL:
                demand = Wrench(t, order.x, order.y, order.moment)
            demand = self._faded(demand)
        if self.order.probe:  # The controllers are not told of the push.
            push = math.copysign(self._probe, self.order.probe)
            pushed = Wrench(demand.t, demand.x + push, demand.y, demand.moment)
            command, given = self._allocator.allocate(pushed, estimate)
            self._last = Wrench(given.t, given.x - push, given.y, given.moment)
        else:
            command, self._last = self._allocator.allocate(demand, estimate)
        return command, self._last

    def _faded(self, demand: Wrench) -> Wrench:
        t, old = demand.t, self._from
        if self._began is None:
            self._began = t
            if not t - old.t < self._fade:  # The thrusters have timed out since.
                self._from = old = Wrench(t, 0.0, 0.0, 0.0)
        share = (t - self._began) / self._fade
        if not 0 <= share < 1:
            self._began, self._open = -math.inf, not self.overrides
            return demand
        return Wrench(
            t,
            old.x + share * (demand.x - old.x),
            old.y + share * (demand.y - old.y),
            old.moment + share * (demand.moment - old.moment),
        )
