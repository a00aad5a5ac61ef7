"""A DP vessel's moves, and the reference that follows them through three lags."""

import math

import numpy as np
import pytest
from pytest import approx
from shapely import LineString, Point

from seahold.core.signals import Aim, Estimate
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance.moves import Move, PoseGuidance, duration, moves
from seahold.gnc.guidance.task import Course, Place, Station
from seahold.vessel.positioning import Pace

PACE = Pace(bandwidth=0.1, damping_ratio=1.0, speed=0.5, turn_rate=0.01, force=1e6, moment=1e7)
LENGTH, STEP = 100.0, 0.1


def guidance(route):
    return PoseGuidance(route, PACE, LENGTH, LocalFrame(0.0, 0.0))


def move(east, north, yaw=0.0, hold=0.0):
    return Move(Place(east, north, "there", 5.0, hold=hold), yaw)


def sail(guide, seconds, yaw=0.0):
    """The references given to a vessel that starts at the origin and follows them exactly."""
    pose, references = (0.0, 0.0, yaw), []
    for step in range(round(seconds / STEP) + 1):
        references.append(now := guide.update(Estimate(step * STEP, *pose, 0.0, 0.0, 0.0)))
        pose = now.east, now.north, now.yaw
    return references


def test_a_set_point_keeps_what_it_leaves_out():
    steps = [{"north_m": 50}, {"heading_deg": 90, "hold_s": 60}, {"east_m": 0}]
    found = moves(Station.model_validate({"east_m": 10, "moves": steps}), 1.0, LENGTH)
    poses = [(m.place.east, m.place.north, m.yaw, m.place.hold) for m in found]
    assert poses == [(10, 0, 1, 0), (10, 50, 1, 0), (10, 50, 0, 60), (0, 50, 0, 0)]


def test_a_move_takes_the_longer_of_its_travel_and_its_turn():
    settling = 4 / PACE.bandwidth
    assert duration([move(30, 40, 0.1, hold=7)], (0, 0, 0), PACE) == approx(100 + 7 + settling)
    assert duration([move(3, 4, 1.0)], (0, 0, 0), PACE) == approx(100 + settling)
    assert duration([move(0, 0, -3)], (0, 0, 3), PACE) == approx((math.tau - 6) / 0.01 + settling)


def test_the_reference_is_the_ramp_response_of_three_equal_lags():
    references = sail(guidance([move(300, 400)]), 60)
    rate = 2 * PACE.bandwidth
    x = rate * np.array([r.t for r in references])
    run = PACE.speed / rate * (x - 3 + np.exp(-x) * (3 + 2 * x + x**2 / 2))
    speed = PACE.speed * (1 - np.exp(-x) * (1 + x + x**2 / 2))
    along = 0.6 + 0.8j
    # In discrete time the lags are a step or two late.
    assert [complex(r.east, r.north) for r in references] == approx(run * along, abs=0.1)
    assert [complex(r.speed, r.sway) for r in references] == approx(speed * along, abs=0.015)


def test_velocities_are_along_the_hulls_axes():
    last = sail(guidance([move(300, 0, math.pi / 2)]), 60, yaw=math.pi / 2)[-1]
    assert (last.speed, last.sway, last.yaw_rate) == approx((0, -PACE.speed, 0), abs=0.01)


def test_a_turn_goes_the_short_way_round_within_its_rate():
    references = sail(guidance([move(0, 0, -3.0)]), 100, yaw=3.0)
    assert min(abs(r.yaw) for r in references) > 2.999
    assert max(abs(r.yaw_rate) for r in references) < 1.02 * PACE.turn_rate
    assert references[-1].yaw == approx(-3.0, abs=1e-3)


def test_with_no_heading_it_keeps_the_first_that_it_sees():
    references = sail(guidance(moves(Station(east_m=20), math.nan, LENGTH)), 100, yaw=0.7)
    assert [r.yaw for r in references] == approx([0.7] * len(references))
    assert references[-1].east == approx(20, abs=0.01)


def test_a_path_is_followed_and_not_cut_across():
    course = Course.model_validate({"segments": [{"radius_m": 50, "turn_deg": 90}]})
    references = sail(guidance(moves(course, 0.0, LENGTH)), 220)
    track = LineString([(r.east, r.north) for r in references])
    # On a circle of radius R at speed U, each lag scales the radius by 1 / √(1 + (U / R rate)²).
    assert track.distance(Point(50, 0)) == approx(50 * (1 + 0.05**2) ** -1.5, abs=0.01)
    assert track.coords[-1] == approx((50, 50), abs=0.01)


def test_a_station_is_held_for_its_time_before_the_task_is_complete():
    guide = guidance([move(20, 0, hold=30)])
    sail(guide, 120)
    reached, sampled, _ = guide.events
    assert [event.kind for event in guide.events] == ["waypoint_reached", "sample", "completed"]
    assert sampled.t - reached.t == approx(30, abs=STEP)


def test_a_place_is_not_reached_by_the_reference_alone():
    guide = guidance([move(20, 0)])
    for t in range(200):
        reference = guide.update(Estimate(float(t), 0.0, 0.0, 0.0, 0.0, 0.0, 0.0))
    assert reference.east == approx(20)
    assert guide.events == []


@pytest.mark.parametrize("pose", [(math.nan, 0.0, 0.0), (0.0, 0.0, math.inf)])
def test_it_coasts_on_an_estimate_that_is_not_finite(pose):
    assert guidance([move(20, 0)]).update(Estimate(0.0, *pose, 0.0, 0.0, 0.0)).aim is Aim.COAST
