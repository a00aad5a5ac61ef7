"""The shapes of hulls and tanks, as triangles that face outward. Lengths are in metres."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from seahold.ballast import clipping
from seahold.core.errors import InputError
from seahold.core.signals import Array

_CYLINDER_SIDES = 256
_SAMPLES = 256
# Roberts's sequence: points that fill a cube evenly, and never line up with its edges.
_SPREAD = (0.5 + np.outer(np.arange(1, _SAMPLES + 1), 1.2207440846057596 ** -np.arange(1, 4))) % 1


@dataclass(frozen=True)
class Rim:
    """The corners of a mesh's open edges."""

    source: str
    points: Array


@dataclass(frozen=True, eq=False)
class Solid:
    """A triangle mesh that can be cut by a waterplane, or filled to a volume."""

    triangles: Array
    shares: Array
    """How many times each triangle counts: a tank's permeability, or minus that once breached."""
    rims: Sequence[Rim] = field(default=())

    @classmethod
    def of(cls, triangles: Array, rims: Sequence[Rim] = ()) -> Solid:
        return cls(np.array(triangles, float, order="C"), np.ones(len(triangles)), rims)

    def times(self, share: float) -> Solid:
        return Solid(self.triangles, self.shares * share, self.rims)

    @cached_property
    def bounds(self) -> Array:
        """The least and the greatest corner."""
        return np.array([self.triangles.min(axis=(0, 1)), self.triangles.max(axis=(0, 1))])

    @cached_property
    def size(self) -> Array:
        return np.asarray(self.bounds[1] - self.bounds[0])

    @cached_property
    def _whole(self) -> Array:
        return self.cut(np.eye(3), self.bounds[1, 2])

    @property
    def volume(self) -> float:
        return float(self._whole[clipping.VOLUME])

    @property
    def centre(self) -> Array:
        return self._whole[clipping.X : clipping.Z + 1] / self.volume

    def cut(self, axes: Array, level: float) -> Array:
        sums = np.empty(clipping.SUMS)
        clipping.cut(self.triangles, self.shares, axes, float(level), sums)
        return sums

    def fill(self, axes: Array, volume: float, guess: float = math.nan) -> Array:
        sums = np.empty(clipping.SUMS)
        clipping.fill(
            self.triangles, self.shares, self.bounds, axes, float(volume), float(guess), sums
        )
        return sums

    def is_cut_by(self, axes: Array, level: float) -> bool:
        heights = self.triangles @ axes[2]
        return bool(heights.min() < level < heights.max())

    def holds(self, points: Array) -> Array:
        """Whether each point is inside. An open top is taken as closed at its highest."""
        counts = np.zeros(len(points))
        clipping.count_around(self.triangles, np.ascontiguousarray(points), counts)
        return np.asarray((counts > 0.5) & (points[:, 2] < self.bounds[1, 2]))

    def rim_height(self, up: Array, level: float) -> float:
        """How far the lowest open edge is above the water. Infinite for a closed solid."""
        heights = (float((rim.points @ up).min()) - level for rim in self.rims)
        return min(heights, default=math.inf)

    def require_tight(self, up: Array, level: float) -> None:
        for rim in self.rims:
            depths = level - rim.points @ up
            if depths.max() > 1e-6 * self.size.max():
                wet = rim.points[depths > 0]
                cause = f"the mesh is open {depths.max():.3g} m under water"
                if np.ptp(wet[:, 1]) < 1e-4 * np.ptp(wet[:, 0]):
                    cause += ". If it is half a hull, mirror it"
                raise InputError(cause, rim.source, place_of(rim.points[depths.argmax()]))


def place_of(point: Array) -> str:
    return "at x = {:.5g}, y = {:.5g}, z = {:.5g} m".format(*(np.round(point, 6) + 0.0))


def joined(solids: Sequence[Solid]) -> Solid:
    return Solid(
        np.concatenate([np.zeros((0, 3, 3)), *(solid.triangles for solid in solids)]),
        np.concatenate([np.zeros(0), *(solid.shares for solid in solids)]),
        [rim for solid in solids for rim in solid.rims],
    )


def box(low: Sequence[float], high: Sequence[float]) -> Solid:
    return _prism(np.array([(-1.0, -1), (1, -1), (1, 1), (-1, 1)]), low, high, 2)


def cylinder(low: Sequence[float], high: Sequence[float], axis: int) -> Solid:
    """The cylinder that fits a box, as a prism with the same area of section."""
    step = 2 * math.pi / _CYLINDER_SIDES
    # At this phase the polygon crosses the circle on both axes, so that its diameters are true.
    angles = step * (np.arange(_CYLINDER_SIDES) + 0.5 - 0.5 / math.sqrt(3))
    outline = math.sqrt(step / math.sin(step)) * np.column_stack([np.cos(angles), np.sin(angles)])
    return _prism(outline, low, high, axis)


def _prism(outline: Array, low: Sequence[float], high: Sequence[float], axis: int) -> Solid:
    bottom, top = (np.column_stack([outline, np.full(len(outline), z)]) for z in (-1.0, 1.0))
    next_bottom, next_top = np.roll(bottom, -1, axis=0), np.roll(top, -1, axis=0)
    fans = len(outline) - 2
    faces = [
        (bottom, next_bottom, next_top),
        (bottom, next_top, top),
        (np.tile(top[0], (fans, 1)), top[1:-1], top[2:]),
        (np.tile(bottom[0], (fans, 1)), bottom[2:], bottom[1:-1]),
    ]
    unit = np.roll(np.concatenate([np.stack(face, axis=1) for face in faces]), axis + 1, axis=2)
    return Solid.of(np.multiply(low, (1 - unit) / 2) + np.multiply(high, (1 + unit) / 2))


def overlaps(solids: Sequence[Solid]) -> Iterator[tuple[int, int, Array]]:
    """Pairs that share more than a thousandth of the smaller's space, with a point in both."""
    bounds = np.array([solid.bounds for solid in solids])
    for later, solid in enumerate(solids):
        low = np.maximum(bounds[:later, 0], solid.bounds[0])
        size = np.maximum(np.minimum(bounds[:later, 1], solid.bounds[1]) - low, 0)
        for earlier in np.flatnonzero(size.prod(axis=1)).tolist():
            points = low[earlier] + size[earlier] * _SPREAD
            shared = points[np.logical_and(solid.holds(points), solids[earlier].holds(points))]
            volume = size[earlier].prod() * len(shared) / _SAMPLES
            if volume > 1e-3 * min(solid.volume, solids[earlier].volume):
                yield earlier, later, shared[0]


def point_outside(inner: Solid, outer: Solid) -> Array | None:
    """A point of `inner` that `outer` does not hold, if a fiftieth of them or more are such."""
    points = inner.bounds[0] + inner.size * _SPREAD
    points = points[np.flatnonzero(inner.holds(points))]
    outside = points[np.logical_not(outer.holds(points))]
    return outside[0] if len(outside) > len(points) / 50 else None
