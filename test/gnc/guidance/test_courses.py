"""Paths of given shape, against the geometry of their straights and arcs."""

import math

import numpy as np
import pytest
from pytest import approx
from shapely import Polygon

from seahold.gnc.guidance.courses import course_path
from seahold.gnc.guidance.path import ARC, EAST, NORTH, SPEED, YAW
from seahold.gnc.guidance.task import Course

STADIUM = [{"straight_m": 30}, {"radius_m": 10, "turn_deg": 180}] * 2


def path_of(speed_at=lambda _: 1.0, **course):
    return course_path(Course.model_validate(course), speed_at)


@pytest.mark.parametrize(("heading", "end"), [(0, (0, 10)), (90, (10, 0)), (-90, (-10, 0))])
def test_the_heading_is_a_compass_bearing(heading, end):
    path = path_of(segments=[{"straight_m": 10}], heading_deg=heading)
    assert path[-1, EAST : NORTH + 1] == approx(end, abs=1e-9)


@pytest.mark.parametrize(("turn", "east"), [(90, 20), (-90, -20)])
def test_a_positive_turn_is_to_starboard(turn, east):
    path = path_of(segments=[{"radius_m": 20, "turn_deg": turn}])
    assert path[-1, EAST : NORTH + 1] == approx((east, 20), abs=1e-6)


def test_a_stadium_has_its_area_and_bounds():
    shape = Polygon(path_of(segments=STADIUM)[:, EAST : NORTH + 1])
    assert shape.area == approx(30 * 20 + math.pi * 10**2, rel=1e-4)
    assert shape.bounds == approx((0, -10, 20, 40), abs=1e-3)


def test_laps_close_and_their_yaw_runs_on():
    path = path_of(segments=STADIUM, laps=3)
    assert path[-1, :YAW] == approx((3 * (60 + 20 * math.pi), 0, 0), abs=1e-6)
    assert path[-1, YAW] - path[0, YAW] == approx(-3 * math.tau)


def test_each_segment_has_the_speed_for_its_curvature():
    path = path_of(lambda curvature: 2 - 10 * curvature, segments=STADIUM[:2])
    assert path[:, SPEED] == approx(np.where(path[:, ARC] < 29.999, 2.0, 1.0))
