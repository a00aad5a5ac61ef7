"""Straights, turns and projection, against closed forms and shapely."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import fresnel
from shapely import LineString, Point

from seahold.gnc.guidance import path as paths
from seahold.gnc.guidance.path import ARC, EAST, NORTH, SPEED, YAW

ORIGIN = np.zeros(2)


def circle(radius, angle):
    """From the origin heading east, so its centre is due north or south."""
    return paths.turn(ORIGIN, 0.0, angle, radius * abs(angle), 1.0, 0.0)


def project(path, east, north, index=0, reach=math.inf, window=1.0):
    return paths.project(path, index, float(east), float(north), reach, window, window)


def test_a_straight_has_close_points_from_end_to_end():
    path = paths.straight(np.array([1.0, 2.0]), math.atan2(4, 3), 10.0, 1.5)
    assert path[0, :YAW] == approx([0, 1, 2])
    assert path[-1, :YAW] == approx([10, 7, 10])
    assert np.diff(path[:, ARC]).max() <= 0.5
    assert paths.duration(path) == approx(10 / 1.5)


@pytest.mark.parametrize("side", [1, -1])
def test_a_turn_with_no_ramp_is_a_circle(side):
    path = circle(20, side * math.pi / 2)
    assert abs(paths.places_of(path) - side * 20j) == approx(20, abs=1e-6)
    assert path[-1, :SPEED] == approx([10 * math.pi, 20, side * 20, side * math.pi / 2], abs=1e-6)


def test_a_ramp_is_a_clothoid():
    angle, length, ramp = 1.2, 40.0, 0.25
    path = paths.turn(ORIGIN, 0.0, angle, length, 1.0, ramp)
    peak = angle / (length * (1 - ramp))
    scale = math.sqrt(math.pi * ramp * length / peak)
    rising = path[path[:, ARC] <= ramp * length]
    sine, cosine = fresnel(rising[:, ARC] / scale)
    assert paths.places_of(rising) == approx(scale * (cosine + 1j * sine), abs=1e-6)
    assert (np.diff(path[:, YAW]) / np.diff(path[:, ARC])).max() == approx(peak)
    assert path[-1, YAW] == approx(angle)


def test_a_joint_has_one_point_the_lower_speed_and_no_jump_in_yaw():
    first = paths.straight(ORIGIN, math.pi, 10.0, 2.0)
    second = paths.straight(np.array([-10.0, 0.0]), -math.pi, 5.0, 0.5)
    path = paths.join([first, second])
    assert path[:, ARC] == approx(-path[:, EAST])
    assert np.diff(path[:, ARC]).min() > 0
    assert path[:, YAW] == approx(math.pi)
    assert path[:, SPEED] == approx(np.where(path[:, ARC] < 9.999, 2.0, 0.5))


def test_braking_follows_the_parabola_of_a_steady_deceleration():
    path = paths.straight(ORIGIN, 0.0, 50.0, 2.0)
    path[-1, SPEED] = 0.0
    paths.brake(path, 0.1)
    assert path[:, SPEED] == approx(np.minimum(2.0, np.sqrt(0.2 * (50 - path[:, ARC]))), abs=1e-6)
    assert paths.duration(path) == approx(30 / 2 + 2 / 0.1, rel=1e-3)


@pytest.mark.parametrize("index", [0, 60])
def test_projection_agrees_with_shapely(index):
    path = circle(20, math.pi / 2)
    line = LineString(path[:, EAST : NORTH + 1])
    for bearing, radius in np.random.default_rng(1).uniform((0.1, 17), (1.5, 23), (30, 2)):
        point = Point(radius * math.sin(bearing), 20 - radius * math.cos(bearing))
        _, arc, east, north, yaw, *_ = project(path, point.x, point.y, index)
        # Near a vertex, two chords are almost equally near.
        assert arc == approx(line.project(point), abs=0.08)
        assert point.distance(Point(east, north)) == approx(line.distance(point), abs=1e-3)
        assert yaw == approx(bearing, abs=0.005)


@pytest.mark.parametrize(("east", "arc"), [(-5, 0), (15, 10)])
def test_projection_stops_at_the_ends(east, arc):
    assert project(paths.straight(ORIGIN, 0.0, 10.0, 1.0), east, 3)[1:4] == approx((arc, arc, 0))


def test_projection_goes_no_further_than_its_reach():
    assert 10 <= project(paths.straight(ORIGIN, 0.0, 100.0, 1.0), 80, 0, reach=10.0)[1] <= 11


@pytest.mark.parametrize("side", [1, -1])
def test_curvature_is_one_over_the_radius_and_positive_to_port(side):
    assert project(circle(20, side * math.pi), 20, side * 20)[-1] == approx(side / 20)


def test_curvature_is_averaged_across_the_start_of_a_turn():
    path = paths.join([paths.straight(np.array([-10.0, 0.0]), 0.0, 10.0, 1.0), circle(20, 1.0)])
    assert project(path, -5, 0, window=4.0)[-1] == approx(0)
    assert project(path, -2, 0, window=4.0)[-1] == approx(2 / 8 / 20)


def test_a_crossing_is_no_short_cut():
    """East along the axis, three quarters of a circle to port, and south across the axis."""
    path = paths.join(
        [
            paths.straight(np.array([-30.0, 0.0]), 0.0, 30.0, 1.0),
            circle(10, 1.5 * math.pi),
            paths.straight(np.array([-10.0, 10.0]), -math.pi / 2, 30.0, 1.0),
        ]
    )
    assert not LineString(path[:, EAST : NORTH + 1]).is_simple
    first, second = 20, 30 + 15 * math.pi + 10
    before_first, before_second = path[:, ARC].searchsorted([first - 2, second - 2]).tolist()
    # Each time, the position lies exactly on the other branch.
    assert project(path, -10, 1, before_first, reach=5.0)[1] == approx(first)
    assert project(path, -9, 0, before_second, reach=5.0)[1] == approx(second)
