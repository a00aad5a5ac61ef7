"""Angles. Yaw is in radians, counter-clockwise from east; a compass runs clockwise from north."""

import math


def wrap(angle: float) -> float:
    """The same direction, in [-π, π)."""
    return (angle + math.pi) % math.tau - math.pi


def yaw_from_compass(degrees: float) -> float:
    return wrap(math.radians(90.0 - degrees))


def compass_from_yaw(yaw: float) -> float:
    """Compass degrees, in [0, 360)."""
    return (90.0 - math.degrees(yaw)) % 360.0 % 360.0
