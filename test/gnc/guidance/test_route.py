"""Routes through places: where they stop, and how they round a corner."""

import math

import numpy as np
import pytest
from pytest import approx
from shapely import LineString, Point, Polygon

from seahold.gnc.guidance.path import ARC, EAST, NORTH, SPEED, YAW
from seahold.gnc.guidance.route import TURN, course_route, duration, place_route, room_share
from seahold.gnc.guidance.task import Course, Place

START = (0.0, 0.0)
END = Place(100, 100, "end", 2.0)


def line(path):
    return LineString(path[:, EAST : NORTH + 1])


def test_one_leg_cruises_and_then_brakes_to_a_stop(limits):
    place = Place(30, 40, "a", 2.0, hold=20)
    (stretch,) = route = place_route(START, [place], limits)
    path = stretch.path
    assert path[-1, :YAW] == approx((50, 30, 40))
    assert path[:, SPEED] == approx(np.minimum(1, np.sqrt(0.2 * (50 - path[:, ARC]))), abs=1e-6)
    assert stretch.stops == [place]
    cruising, braking, quarter_turn = 45, 10, math.pi / 2 / 0.2
    assert duration(route, limits) == approx(cruising + braking + quarter_turn + 20, rel=1e-3)


@pytest.mark.parametrize(("asked", "sailed"), [(None, 1.0), (0.5, 0.5), (9.0, 2.0)])
def test_a_leg_has_its_own_speed_up_to_the_top_speed(limits, asked, sailed):
    (stretch,) = place_route(START, [Place(100, 0, "a", 2.0, asked)], limits)
    assert stretch.path[:, SPEED].max() == approx(sailed)


@pytest.mark.parametrize("radius", [2.0, 5.0, 20.0])
def test_a_corner_is_rounded_within_its_radius_and_the_vessels_limits(limits, radius):
    corner = Place(100, 0, "corner", radius)
    (stretch,) = place_route(START, [corner, END], limits)
    path, ((arc, passed),) = stretch.path, stretch.passes
    assert passed == corner
    assert 0 < line(path).distance(Point(100, 0)) < radius
    assert arc == approx(line(path).project(Point(100, 0)), abs=0.05)
    assert Polygon([START, (100, 0), (100, 100)]).buffer(1e-4).covers(line(path))
    assert path[-1, :SPEED] == approx((line(path).length, 100, 100, math.pi / 2), abs=0.01)
    # The speeds are interpolated in a table, which is a little generous between its rows.
    turn_rates = np.diff(path[:, YAW]) / np.diff(path[:, ARC]) * path[1:, SPEED]
    assert turn_rates.max() < 0.125


@pytest.mark.parametrize(
    ("corner", "onward"),
    [
        (Place(100, 0, "station", 5.0, hold=10), END),
        (Place(100, 0, "hairpin", 5.0), Place(0, 10, "end", 2.0)),
        (Place(100, 0, "narrow", 0.1), END),
    ],
    ids=lambda place: place.name,
)
def test_the_vessel_stops_at_a_corner_that_is_not_to_be_rounded(limits, corner, onward):
    first, second = place_route(START, [corner, onward], limits)
    assert first.path[-1] == approx((100, 100, 0, 0, 0), abs=1e-6)
    assert second.path[0, EAST : NORTH + 1] == approx((100, 0))
    assert (first.stops, second.stops) == ([corner], [onward])


def test_places_at_one_spot_share_a_stop(limits):
    places = [Place(50, 0, "a", 2.0), Place(50.01, 0, "b", 2.0, hold=5)]
    (stretch,) = place_route(START, places, limits)
    assert stretch.stops == places


def test_a_planned_turn_is_tightened_until_it_is_clear(limits):
    places, rock = [Place(100, 0, "", math.inf, kind=TURN), END], Point(90, 10).buffer(11.5)
    island = rock.intersection(Polygon([(0, 1), (99, 1), (99, 100)]))
    (free,) = place_route(START, places, limits, lambda _: True)
    (tight,) = place_route(START, places, limits, lambda bend: not line(bend).intersects(island))
    assert line(free.path).intersects(island)
    assert not line(tight.path).intersects(island)
    assert tight.passes == []
    assert len(place_route(START, places, limits, lambda _: False)) == 2


def test_two_corners_share_a_leg_as_their_tangents_do():
    assert room_share(1.0, -1.0) == approx(0.5)
    wide, narrow = math.tan(math.radians(60)), math.tan(math.radians(30))
    share = room_share(math.radians(120), math.radians(60))
    assert share == approx(wide / (wide + narrow), abs=0.01)


def test_a_course_slows_for_its_turns_and_marks_its_laps(limits):
    segments = [{"straight_m": 60}, {"radius_m": 5, "turn_deg": 180}] * 2
    course = Course.model_validate({"segments": segments, "laps": 2, "speed_mps": 1.5})
    (stretch,) = course_route(course, limits)
    lap = 120 + 10 * math.pi
    assert stretch.laps == approx([lap, 2 * lap])
    speeds = np.interp([10, 55, 65], stretch.path[:, ARC], stretch.path[:, SPEED])
    assert speeds == approx([1.5, math.sqrt(0.5**2 + 2 * 0.1 * 5), 0.5], abs=1e-3)
