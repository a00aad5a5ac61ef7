"""A path of given shape."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from seahold.core.angles import yaw_from_compass
from seahold.core.signals import Array
from seahold.gnc.guidance import path as paths
from seahold.gnc.guidance.path import EAST, NORTH, YAW
from seahold.gnc.guidance.task import Course


def course_path(course: Course, speed_at: Callable[[float], float]) -> Array:
    """Every lap. `speed_at` gives the speed for a curvature."""
    place, yaw = np.zeros(2), yaw_from_compass(course.heading_deg)
    pieces = []
    for segment in course.segments * course.laps:
        if segment.radius_m is None:
            piece = paths.straight(place, yaw, segment.length_m, speed_at(0.0))
        else:
            angle, speed = -math.radians(segment.turn_deg or 0.0), speed_at(1 / segment.radius_m)
            piece = paths.turn(place, yaw, angle, segment.length_m, speed, 0.0)
        pieces.append(piece)
        place, yaw = piece[-1, EAST : NORTH + 1], piece[-1, YAW]
    return paths.join(pieces)
