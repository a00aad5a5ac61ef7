"""A mooring system, ready to solve. Each solution starts from the one before."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Sequence

import numpy as np

from seahold.core.errors import InputError, SeaholdError, suggest
from seahold.core.signals import Array, Records
from seahold.formats.moorings.system import System, Vector
from seahold.mooring import topology
from seahold.mooring.catenary import LEAST_WEIGHT, SEGMENT, trace
from seahold.mooring.equilibrium import BALANCED, DRIFTS, SPINS, STALLED, balance
from seahold.mooring.forces import COORDINATE, FIXED, POINT

_CAUSES = {
    SPINS: "no equilibrium exists: the lines cannot hold this moment, and the vessel keeps turning",
    DRIFTS: "no equilibrium exists: no line holds the vessel against this load",
    STALLED: "no equilibrium was found: the net forces did not fall to zero",
}
_NO_LOAD = np.zeros(3)
BUOY_HEIGHT_M = 2.0
"""As in MoorPy. A buoy of under a cubic metre is smaller in proportion."""


class NoEquilibrium(SeaholdError):
    """The forces cannot be balanced."""


class Statics:
    """`points`, `lines` and `state` are the kernels' records, in the order of the system's own."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.legs = topology.legs(system)
        free = [point for group in topology.groups(system) for point in group]
        self.body = 3 * len(free)
        fairleads = [point.position for point in system.points if point.kind == "fairlead"]
        self.arm = max((math.hypot(x, y) for x, y, _ in fairleads), default=0.0) or 1.0
        self.points = _point_records(system, free)
        for leg in self.legs:
            joints = list(leg.points[1:-1])
            self.points["first"][joints], self.points["last"][joints] = (
                leg.points[0],
                leg.points[-1],
            )
        self.lines = _line_records(system)
        self.state = np.zeros(self.body + 3, COORDINATE)
        self.steps = 0
        """How many Newton steps the last solution took."""
        self.has_vessel = bool(fairleads)
        self._free = free
        self._fixed = self.points["index"] == FIXED
        buried = self._fixed & (self.points["at"][:, 2] <= -system.depth)
        self._buried = np.column_stack([buried[self.lines["a"]], buried[self.lines["b"]]])
        self._k = np.zeros((self.body + 3, self.body + 3))
        self._values, self._forces = self.state["value"], self.state["force"]
        self._units = np.array([1.0, 1.0, self.arm])
        self._guess = self._values.copy()
        self._guess[self.body :] = self._units * system.pose
        self._describe_coordinates()
        self.place(self.points["at"])
        self.reset()

    def _describe_coordinates(self) -> None:
        stride, coupled = self.state["stride"], self.state["coupled"]
        stride[:] = max(sum(self.lines["length"][list(leg.segments)]) for leg in self.legs)
        coupled[: self.body] = np.arange(self.body) // 3 * 3 + 3
        for segment in self.system.segments:
            low, high = sorted(self.points["index"][[segment.a, segment.b]])
            if low != FIXED and high < self.body:
                coupled[low] = max(coupled[low], high + 3)
        coupled[: self.body] = np.maximum.accumulate(coupled[: self.body])

    def place(self, positions: Array) -> None:
        """Move the anchors, and the first guess of the free points. There is a row a point."""
        self.points["at"][self._fixed] = positions[self._fixed]
        if self.body:
            floor = (-math.inf, -math.inf, -self.system.depth)
            self._guess[: self.body] = np.maximum(positions[self._free], floor).ravel()

    def reset(self) -> None:
        """Forget the last solution. Broken lines stay broken."""
        self._values[:] = self._guess
        self.lines["h"] = self.lines["down_a"] = 0.0

    def set_broken(self, names: Iterable[str]) -> None:
        """Take these lines away whole, and restore the others."""
        known = {leg.name: leg for leg in self.legs}
        broken: set[int] = set()
        for name in names:
            if name not in known:
                raise InputError(f"there is no line named '{name}'. {suggest(name, known)}")
            broken.update(known[name].segments)
        self.lines["intact"] = 1
        self.lines["intact"][list(topology.lost_with(self.system, broken))] = 0
        self.points["carried"] = 0
        for end in "ab":
            self.points["carried"][self.lines[end][self.lines["intact"] == 1]] = 1

    def hold(self, east: float, north: float, yaw: float) -> None:
        """Hold the vessel here, and balance the free points."""
        values, body = self._values, self.body
        values[body], values[body + 1], values[body + 2] = east, north, yaw * self.arm
        self._require(self.settle(None))

    def solve(self, load: Sequence[float] | Array = (0.0, 0.0, 0.0)) -> None:
        """Free the vessel under a force east, a force north and a moment, fixed in earth axes."""
        outcome = self.settle(np.array([load[0], load[1], load[2] / self.arm], float))
        if outcome != BALANCED and (load[0] or load[1]) and not self._anchored():
            outcome = DRIFTS
        self._require(outcome)

    def settle(self, load: Array | None) -> int:
        """The kernel's outcome, for a moment that is divided by `arm`. None holds the vessel."""
        depth, free, load = self.system.depth, load is not None, _NO_LOAD if load is None else load
        given = self.points, self.lines, self.state, self._k, depth, self.arm, load, free
        if self.body:
            start = self._values.copy()
            outcome, self.steps = balance(*given, True)
            if outcome == BALANCED:
                return outcome
            self._values[:] = start
            self.lines["h"] = self.lines["down_a"] = 0.0
        outcome, self.steps = balance(*given, False)
        return outcome

    def _require(self, outcome: int) -> None:
        if outcome != BALANCED:
            self.reset()
            raise NoEquilibrium(_CAUSES[outcome])

    def at_rest(self) -> System:
        """The system, with its free points where they balance while the vessel is as drawn."""
        self.hold(*self.system.pose)
        points = list(self.system.points)
        for index in self._free:
            at = tuple(self.points["at"][index].tolist())
            points[index] = dataclasses.replace(points[index], position=at)
        return dataclasses.replace(self.system, points=tuple(points))

    def _anchored(self) -> bool:
        index = self.points["index"]
        ends = [{index[a], index[b]} for a, b, intact in self.lines[["a", "b", "intact"]] if intact]
        tied = {self.body}
        while more := [pair for pair in ends if pair & tied and pair - tied]:
            tied = tied.union(*more)
        return FIXED in tied

    @property
    def pose(self) -> Array:
        """The vessel's east, north and yaw."""
        return np.asarray(self._values[self.body :] / self._units)

    @property
    def force(self) -> Vector:
        """Of the lines on the vessel: east, north, and the moment about its origin."""
        east, north, turning = self._forces[self.body :].tolist()
        return east, north, turning * self.arm

    @property
    def stiffness(self) -> Array:
        """Minus the derivative of `force` by `pose`, with the free points following."""
        return np.asarray(self._k[self.body :, self.body :] * np.outer(self._units, self._units))

    def end_forces(self) -> tuple[Array, Array]:
        """The horizontal and the upward pull of each segment, on its ends A and B as columns."""
        lines, pulls = self.lines, np.empty((2, len(self.lines), 2))
        grip = lines["friction"] * lines["wet"] * lines["laid"]
        pulls[0] = np.maximum(lines["h"][:, None] - grip[:, None] * self._buried, 0.0)
        pulls[1, :, 0], pulls[1, :, 1] = 0.0 - lines["down_a"], 0.0 - lines["down_b"]
        horizontal, upward = pulls * lines["intact"][:, None]
        return horizontal, upward

    def tensions(self) -> Array:
        """Of each segment, at its ends A and B as columns."""
        return np.asarray(np.hypot(*self.end_forces()))

    def shapes(self, count: int = 21) -> dict[str, Array]:
        """East, north and z along each unbroken line towards the vessel, `count` to a segment."""
        found = {}
        for leg in self.legs:
            if self.lines["intact"][leg.segments[0]]:
                parts = zip(leg.segments, leg.points, strict=False)
                found[leg.name] = np.vstack([self._shape(*part, count) for part in parts])
        return found

    def _shape(self, index: int, start: int, count: int) -> Array:
        segment = self.system.segments[index]
        a, b = self.points["at"][segment.a], self.points["at"][segment.b]
        span, flat = math.hypot(*(b - a)[:2]), np.empty((count, 2))
        trace(self.lines[index], span, a[2], b[2], flat)
        shape = np.c_[a[:2] + flat[:, :1] * (b - a)[:2] / (span or 1.0), flat[:, 1]]
        return np.asarray(shape if start == segment.a else shape[::-1])


def _point_records(system: System, free: list[int]) -> Records:
    points = np.zeros(len(system.points), POINT)
    points["local"] = points["at"] = [point.position for point in system.points]
    points["index"] = [3 * len(free) if p.kind == "fairlead" else FIXED for p in system.points]
    points["index"][free] = 3 * np.arange(len(free))
    points["weight"] = [point.mass * system.gravity for point in system.points]
    volumes = np.array([point.volume for point in system.points])
    points["buoyancy"] = volumes * system.density * system.gravity
    points["height"] = BUOY_HEIGHT_M * np.cbrt(volumes).clip(max=1.0)
    points["carried"] = 1
    return points


def _line_records(system: System) -> Records:
    lines = np.zeros(len(system.segments), SEGMENT)
    for line, segment in zip(lines, system.segments, strict=True):
        wet = system.wet_weight(segment.type)
        ends = (system.points[segment.a], system.points[segment.b])
        buried = any(end.kind == "anchor" and end.position[2] <= -system.depth for end in ends)
        line["a"], line["b"], line["intact"] = segment.a, segment.b, 1
        line["length"], line["ea"] = segment.length, segment.type.stiffness
        line["wet"] = wet if abs(wet) > LEAST_WEIGHT else LEAST_WEIGHT
        line["dry"] = max(segment.type.mass * system.gravity, LEAST_WEIGHT)
        line["friction"] = system.friction if buried and wet > 0 else 0.0
    return lines
