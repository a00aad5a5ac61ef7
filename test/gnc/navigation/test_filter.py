import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from sailing import between, event, kinds, sailed, scenario

from seahold.core.angles import wrap
from seahold.core.signals import GnssFix, GnssVelocity, ImuSample
from seahold.gnc.navigation import ekf
from seahold.stack.blocks import navigation

STRAIGHT = "task.path={speed_mps: 1.5, segments: [{straight_m: 300}]}"


def miss(track):
    return np.hypot(track["est_east_m"] - track["east_m"], track["est_north_m"] - track["north_m"])


def test_the_covariance_is_honest():
    nees = runpy.run_path(str(Path(__file__).parents[3] / "bench/consistency.py"))["nees"]
    for group, values in nees("lake-survey", range(16), 120).items():
        assert 0.4 < values.mean() < 1.8, group


@pytest.mark.parametrize("size", [ekf.SIZE, ekf.SIZE + 6])
@pytest.mark.parametrize(
    "measure",
    [
        lambda x: ekf.antenna_position(x, -0.8, 0.3, 0.2),
        lambda x: ekf.antenna_velocity(x, -0.8, 0.3),
    ],
)
def test_jacobians_against_finite_differences(size, measure):
    x = np.random.default_rng(size).normal(size=size)
    x[ekf.WAVES :] *= 1e-7  # The waves' own effect on the Jacobian is left out.
    steps = 1e-6 * np.eye(size)
    slopes = [np.subtract(measure(x + h)[:2], measure(x - h)[:2]) / 2e-6 for h in steps]
    assert measure(x)[2] == pytest.approx(np.array(slopes).T, abs=1e-5)


def test_it_finds_the_current():
    flow = ["environment.current_mps=0.3", "environment.current_to_deg=135"]
    track = between(sailed("circuit", *flow, "task.path.laps=1"), 200)
    found = track["est_current_east_mps"].mean(), track["est_current_north_mps"].mean()
    assert found == pytest.approx((0.3 / math.sqrt(2), -0.3 / math.sqrt(2)), abs=0.03)


def test_fixes_that_jump_for_three_seconds_are_ignored():
    fault = "faults=[{kind: gnss_offset, at_s: 60, duration_s: 3, east_m: 11}]"
    result = sailed("circuit", STRAIGHT, fault)
    track = between(result, 55, 90)
    assert result.summary["completed"]
    assert "gnss_rejected" in kinds(result)
    assert max(miss(track).max(), np.abs(track["east_m"]).max()) < 0.2


def still_navigator(seconds, yaw=lambda t: 0.0, rate=0.0, north=lambda t: 0.0):
    """Feeds a filter the readings of a boat that stays where it is. Yields each estimate."""
    world = scenario("circuit", "vessel_changes.sensors.gnss.x_m=0")
    navigator = navigation.navigator(world.setup)
    for step in range(round(seconds * 10)):
        t = step / 10
        navigator.observe(ImuSample(t, yaw(t), rate))
        if math.isfinite(north(t)):
            navigator.observe(GnssFix(t, *world.setup.frame.to_geodetic(0.0, north(t))))
            navigator.observe(GnssVelocity(t, 0.0, 0.0))
        yield navigator, navigator.estimate(t)


def test_fixes_that_shift_for_good_are_believed_after_ten_seconds():
    *_, (navigator, last) = still_navigator(40, north=lambda t: 150.0 * (t >= 20))
    (moved,) = [e for e in navigator.events if e.kind == "gnss_reanchored"]
    assert (moved.t, moved.details["distance_m"]) == pytest.approx((30, 150), abs=0.2)
    assert last.north == pytest.approx(150, abs=0.05)


def test_without_fixes_the_estimate_is_flagged_and_its_spread_grows():
    spreads = []
    for navigator, _ in still_navigator(80, north=lambda t: 0.0 if t < 20 else math.nan):
        spreads.append(math.sqrt(navigator.covariance()[1, 1]))
    assert navigator.dead_reckoning
    assert [e.kind for e in navigator.events] == ["gnss_lost"]
    assert (np.diff(spreads[200:]) > 0).all()
    assert spreads[-1] > 20 * spreads[199]


def test_dead_reckoning_stays_near_the_truth():
    result = sailed("circuit", STRAIGHT, "faults=[{kind: gnss_loss, at_s: 60, duration_s: 15}]")
    assert event(result, "gnss_restored")["t_s"] == pytest.approx(75, abs=0.3)
    assert miss(between(result, 60, 80)).max() < 1.0


def test_a_heading_that_alternates_about_a_half_turn_gives_no_spin():
    readings = still_navigator(30, yaw=lambda t: math.radians(179) * (-1) ** round(t * 10))
    for _, estimate in readings:
        assert abs(wrap(estimate.yaw - math.pi)) < math.radians(1.1)
        assert abs(estimate.yaw_rate) < 0.01


def test_three_full_circles_give_no_spike():
    for _, estimate in still_navigator(190, yaw=lambda t: wrap(0.1 * t), rate=0.1):
        if estimate.t > 5:
            assert estimate.yaw_rate == pytest.approx(0.1, abs=0.01)
            assert abs(wrap(estimate.yaw - 0.1 * estimate.t)) < 0.03


def test_it_finds_the_gyro_bias():
    *_, (navigator, _) = still_navigator(120, rate=0.004)
    assert navigator.gyro_bias == pytest.approx(0.004, abs=3e-4)


def test_readings_that_are_not_finite_are_ignored():
    *_, (navigator, before) = still_navigator(5)
    for bad in (math.nan, math.inf):
        navigator.observe(GnssFix(5.0, bad, bad))
        navigator.observe(GnssVelocity(5.0, bad, 0.0))
        navigator.observe(ImuSample(5.0, bad, bad))
    after = navigator.estimate(5.0)
    assert (after.east, after.yaw) == pytest.approx((before.east, before.yaw), abs=0.01)
    assert np.isfinite(navigator.covariance()).all()


@pytest.mark.parametrize("origin", [(58.0, 11.9995), (-0.0004, 32.0), (-17.0, 179.9996)])
def test_no_step_at_a_zone_edge_the_equator_or_the_date_line(origin):
    leg = "task.path={heading_deg: 45, segments: [{straight_m: 100}]}"
    place = "origin={{lat: {}, lon: {}}}".format(*origin)
    track = between(sailed("circuit", leg, "start.heading_deg=45", place), 1)
    assert miss(track).max() < 0.1
    crossed = np.ptp(np.floor(track["lon"] / 6)) + np.ptp(np.sign(track["lat"]))
    assert crossed > 0
