"""A mooring system as plain data, whichever file it came from.

z is up from the still surface, and the seabed is flat.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

MAX_SEGMENTS = 1000
MAX_FREE_POINTS = 500
MAX_LENGTH_M = 1e5

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class LineType:
    """What a length of chain, wire or rope weighs, displaces, stretches and bears."""

    name: str
    diameter: float
    """Of a cylinder that displaces as much water, in m."""
    mass: float
    """In air, in kg/m."""
    stiffness: float
    """EA, in N."""
    breaking_load: float = math.nan


@dataclass(frozen=True)
class Point:
    """A fairlead's position is in the vessel's frame. A free point's is a first guess."""

    kind: Literal["anchor", "fairlead", "free"]
    position: Vector
    mass: float = 0.0
    volume: float = 0.0


@dataclass(frozen=True)
class Segment:
    """A uniform length between two points, which MoorDyn calls a line."""

    id: int
    name: str
    """Of the line that it is part of."""
    type: LineType
    a: int
    b: int
    length: float


@dataclass(frozen=True)
class System:
    """Points joined by segments of line, in water of one depth."""

    points: tuple[Point, ...]
    segments: tuple[Segment, ...]
    depth: float
    """Infinite where there is no seabed."""
    friction: float = 0.0
    density: float = 1025.0
    gravity: float = 9.81
    pose: Vector = (0.0, 0.0, 0.0)
    """The vessel's east, north and yaw as drawn, from which offsets are measured."""
    notices: tuple[str, ...] = ()

    def wet_weight(self, kind: LineType) -> float:
        """In N/m. Negative for a line that floats."""
        return (kind.mass - self.density * math.pi / 4 * kind.diameter**2) * self.gravity


def placed(local: Vector, pose: Vector) -> Vector:
    """Where a point of a body is, with the body at an east, north and yaw."""
    cos, sin = math.cos(pose[2]), math.sin(pose[2])
    x, y, z = local
    return pose[0] + cos * x - sin * y, pose[1] + sin * x + cos * y, z
