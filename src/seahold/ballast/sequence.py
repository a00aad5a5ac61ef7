"""Puts a plan's pump operations in order, and floats the vessel along the way."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from seahold.ballast import clipping as c
from seahold.ballast.case import WayLimits
from seahold.ballast.floating import Afloat, Lost, settle
from seahold.ballast.ship import SEA, Ship
from seahold.ballast.strength import Girder
from seahold.ballast.wording import number
from seahold.core.signals import Array

_CHECKS = (0.01, 0.5, 0.99, 1.0)
"""Shares of an operation. A full or an empty tank is slack from just after one end to the other."""
_CHECKS_TOGETHER = (0.001, *np.linspace(0.05, 0.95, 19), 0.999, 1.0)
_PARTS = (1.0, 0.5, 0.25, 0.125, 0.0625)
_CANDIDATES = 12
_MOST_SPLITS = 200
_LEAST_FILL = 1e-6
LIMITED = ("heel_max_deg", "trim_max_deg", "gm_min_m", "shear_max_t", "bending_max_tm")
_SENSES = np.array([1, 1, -1, 1, 1])


@dataclass(frozen=True)
class Operation:
    """One run of a pump, which moves a volume between two tanks or a tank and the sea."""

    source: int | None
    """A tank's index, or None for the sea."""
    sink: int | None
    volume: float
    duration: float
    start: float = 0.0

    def change(self, ship: Ship) -> Array:
        fills = np.zeros(len(ship.tanks))
        for tank, sign in ((self.source, -1), (self.sink, 1)):
            if tank is not None:
                fills[tank] = sign * self.volume / ship.volumes[tank]
        return fills

    def part(self, share: float) -> Operation:
        return replace(self, volume=share * self.volume, duration=share * self.duration)


@dataclass(frozen=True)
class Check:
    """How the vessel floats at one instant of the pumping, with the figures that have limits."""

    t: float
    state: Afloat | None
    """None where the vessel sinks or capsizes."""
    values: Array
    """Those that `LIMITED` bounds, all of them sizes but GM."""


@dataclass(frozen=True)
class Passage:
    """The pump operations in order, the checks along the way, and the limits that are broken."""

    operations: list[Operation]
    checks: list[Check]
    """From the start to the end."""
    breaches: dict[str, str]

    @property
    def duration(self) -> float:
        return self.checks[-1].t


def pump(ship: Ship, before: Array, end: Afloat, limits: WayLimits, together: bool) -> Passage:
    """A limit that the start or the end is already beyond is widened to that."""
    way = _Way(ship, before, end, limits)
    operations = _transfers(ship, before, end.fills)
    if not together:
        operations = way.in_turn(operations)
    elif operations:
        rates = np.array([tank.rate for tank in ship.tanks])
        duration = float((np.abs(end.fills - before) * ship.volumes / rates).max())
        operations = [replace(operation, duration=duration) for operation in operations]
        way.take(end.fills - before, way.checks_of(end.fills - before, duration, _CHECKS_TOGETHER))
    return Passage(operations, way.checks, way.breaches())


def _transfers(ship: Ship, before: Array, after: Array) -> list[Operation]:
    """Sea water goes to and from the sea. Other liquids go from tank to tank, slow pump to slow."""
    gains = (after - before) * ship.volumes
    least = _LEAST_FILL * ship.volumes
    operations = []
    for liquid, indices in ship.liquids.items():
        tanks = sorted(indices.tolist(), key=lambda k: (-ship.tanks[k].rate, abs(gains[k])))
        sources = [k for k in tanks if gains[k] < -least[k]]
        sinks = [k for k in tanks if gains[k] > least[k]]
        if liquid == SEA:
            for k in sources + sinks:
                ends = (k, None) if k in sources else (None, k)
                volume = float(abs(gains[k]))
                operations.append(Operation(ends[0], ends[1], volume, volume / ship.tanks[k].rate))
            continue
        while sources and sinks:
            source, sink = sources[-1], sinks[-1]
            volume = float(min(-gains[source], gains[sink]))
            rate = min(ship.tanks[source].rate, ship.tanks[sink].rate)
            operations.append(Operation(source, sink, volume, volume / rate))
            gains[[source, sink]] += volume, -volume
            for left in (sources, sinks):
                if abs(gains[left[-1]]) <= least[left[-1]]:
                    left.pop()
    return operations


class _Way:
    """Builds a passage one operation at a time, keeping the fills and the checks so far."""

    def __init__(self, ship: Ship, before: Array, end: Afloat, limits: WayLimits) -> None:
        self.ship, self.fills, self.end = ship, before, end
        self.girder = Girder(ship)
        self.checks = [self._check(0.0, before, None)]
        given = np.array([getattr(limits, key) or math.inf for key in LIMITED]) * _SENSES
        ends = [self.checks[0].values, self._check(0.0, end.fills, end).values]
        self.allowed = np.nanmax([given, *(np.array(ends) * _SENSES)], axis=0)

    def _check(self, t: float, fills: Array, near: Afloat | None) -> Check:
        try:
            state = settle(self.ship, np.clip(fills, 0, 1), near)
        except Lost:
            return Check(t, None, np.full(len(LIMITED), math.nan))
        angles = np.abs(np.degrees([state.heel, state.trim]))
        loads = np.abs(self.girder.afloat(state)).max(axis=1)
        return Check(t, state, np.array([*angles, state.gm, *loads]))

    def checks_of(self, change: Array, duration: float, shares: tuple[float, ...]) -> list[Check]:
        checks = self.checks[-1:]
        for share in shares:
            t = checks[0].t + share * duration
            checks.append(self._check(t, self.fills + share * change, checks[-1].state))
        return checks[1:]

    def take(self, change: Array, checks: list[Check]) -> None:
        self.fills = self.fills + change
        self.checks += checks

    def _beyond(self, check: Check) -> Array:
        return np.asarray(check.values * _SENSES - self.allowed - 1e-6 * np.abs(self.allowed))

    def _safe(self, check: Check) -> bool:
        dry = check.state is not None and check.state.opening_height >= 0
        return dry and not (self._beyond(check) > 0).any()

    def in_turn(self, left: list[Operation]) -> list[Operation]:
        """The next is the one that leaves the vessel nearest its target, in part if it must be."""
        done: list[Operation] = []
        careful = self._safe(self.checks[0])
        most = len(left) + _MOST_SPLITS
        while left:
            chosen = self._next(left, _PARTS if len(done + left) < most else _PARTS[:1], careful)
            index, share, checks = chosen
            careful = careful and all(map(self._safe, checks))
            operation = left.pop(index)
            if share < 1:
                left.append(operation.part(1 - share))
            operation = replace(operation.part(share), start=self.checks[-1].t)
            self.take(operation.change(self.ship), checks)
            if done and (done[-1].source, done[-1].sink) == (operation.source, operation.sink):
                operation = done[-1].part(1 + operation.volume / done.pop().volume)
            done.append(operation)
        return done

    def _next(
        self, left: list[Operation], parts: tuple[float, ...], careful: bool
    ) -> tuple[int, float, list[Check]]:
        """Its index, the share of it, and its checks. If none is safe, the whole of the best."""
        for share in parts if careful else ():
            pieces = [operation.part(share) for operation in left]
            for rank, index in enumerate(self._ranked(pieces)[:_CANDIDATES]):
                change, duration = pieces[index].change(self.ship), pieces[index].duration
                # Most that fail do so at their end, which spares the checks before it.
                if rank and not self._safe(self.checks_of(change, duration, (1.0,))[0]):
                    continue
                checks = self.checks_of(change, duration, _CHECKS)
                if all(map(self._safe, checks)):
                    return index, share, checks
        best = self._ranked(left)[0]
        return best, 1.0, self.checks_of(left[best].change(self.ship), left[best].duration, _CHECKS)

    def _ranked(self, operations: list[Operation]) -> list[int]:
        return sorted(range(len(operations)), key=lambda index: self._departure(operations[index]))

    def _departure(self, operation: Operation) -> float:
        """From the target after it, by small angles: the water's rise at middle, side and end."""
        ship, end = self.ship, self.end
        excess = (self.fills + operation.change(ship) - end.fills) * ship.capacities
        area = max(end.hull[c.AREA], 1e-30)
        arms = ship.centres @ end.axes[:2].T - end.hull[c.AREA_X : c.AREA_Y + 1] / area
        stiffness = end.mass * np.maximum([end.gm_longitudinal, end.gm], 1e-9)
        rises = excess @ arms / stiffness * ship.hull.size[:2] / 2
        return math.hypot(excess.sum() / (ship.density * area), *rises)

    def breaches(self) -> dict[str, str]:
        found = {}
        if lost := [check.t for check in self.checks if check.state is None]:
            when = f"at {lost[0]:,.0f} s" if lost[0] else "as it is loaded now"
            found["afloat"] = f"it sinks or capsizes {when}"
        if wet := [c.t for c in self.checks if c.state and c.state.opening_height < 0]:
            found["openings"] = f"an opening is under water at {wet[0]:,.0f} s"
        beyond = np.nan_to_num([self._beyond(check) for check in self.checks], nan=-1.0)
        for column, key in enumerate(LIMITED):
            worst = int(beyond[:, column].argmax())
            if beyond[worst, column] > 0:
                check = self.checks[worst]
                found[f"on_the_way.{key}"] = f"{number(check.values[column])} at {check.t:,.0f} s"
        return found
