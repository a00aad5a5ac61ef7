"""Keeping a place with no sideways thrust: when to coast, and which way to lie."""

import math

import pytest
from pytest import approx

from seahold.core.signals import Aim, Estimate
from seahold.gnc.guidance.holding import Holding
from seahold.gnc.guidance.task import Place


@pytest.fixture
def holding(limits):
    """At the origin, within 3 m. A drift is weak below 3 m in a quarter turn, or 0.38 m/s."""
    return Holding(Place(0.0, 0.0, "station", 3.0), limits, bandwidth=0.2)


def at(east=0.0, north=0.0, yaw=0.0, surge=0.0, sway=0.0, **weather):
    return Estimate(0.0, east, north, yaw, surge, sway, 0.0, **weather)


@pytest.mark.parametrize(
    ("estimate", "aim"),
    [
        (at(east=1.0), Aim.COAST),
        (at(east=2.0), Aim.HEADING),
        (at(surge=0.3), Aim.HEADING),
        (at(current_east=0.35), Aim.COAST),
        (at(current_east=0.41), Aim.HEADING),
        (at(current_east=0.2, wind_east=5.0), Aim.HEADING),
        (at(current_east=0.5, wind_east=-5.0), Aim.COAST),
    ],
)
def test_it_coasts_only_when_near_and_still_in_a_weak_drift(holding, estimate, aim):
    assert holding.update(estimate).aim is aim


def test_it_coasts_on_until_it_nears_the_edge(holding):
    aims = [holding.update(at(east=east)).aim for east in (0.0, 2.5, 2.9, 2.5)]
    assert aims == [Aim.COAST, Aim.COAST, Aim.HEADING, Aim.HEADING]


def test_it_stops_coasting_early_when_it_is_drifting_out(holding):
    holding.update(at())
    assert holding.update(at(east=2.0, surge=-0.2)).aim is Aim.COAST
    assert holding.update(at(east=2.0, surge=0.2)).aim is Aim.HEADING


@pytest.mark.parametrize("yaw", [0.0, 0.5, 2.0])
def test_from_afar_it_points_at_the_place_and_keeps_below_cruise_speed(holding, yaw):
    bearing = math.atan2(4, 3) - 0.2 + yaw / 2
    reference = holding.update(at(-50 * math.cos(bearing), -50 * math.sin(bearing), yaw))
    assert reference.yaw == approx(bearing)
    assert 0 < reference.speed < 1


def test_it_backs_to_a_place_astern(holding):
    reference = holding.update(at(east=5.0))
    assert reference.yaw == approx(0)
    assert reference.speed < 0


@pytest.mark.parametrize("end", [1, -1], ids=["bow", "stern"])
def test_it_turns_its_nearer_end_into_a_current(holding, end):
    """The current flows along the east axis, and carries the hull sideways with it."""
    yaw, current = 0.2, -0.8 * end
    reference = holding.update(at(yaw=yaw, sway=-current * math.sin(yaw), current_east=current))
    assert (reference.yaw, reference.speed) == approx((0, 0), abs=1e-9)


def test_a_strong_drift_abeam_is_met_with_the_bow(holding):
    """The flow is from the port quarter, so the stern is nearer to it. The bow turns to port."""
    reference = holding.update(at(sway=-0.6, current_east=0.2, current_north=-0.6))
    assert 0.5 < reference.yaw <= math.pi / 2
