"""The trials of Arditti 2013 and 2019. `pytest -s` prints the figures of the manual."""

import allocation_reference as barge
import numpy as np
from allocation_reference import STEP, Series, changed, error


def test_saturation_gives_up_sway_before_heading():
    t = np.arange(0, 400, STEP)
    moment = 40e6 * np.sin(np.pi * t / 100)
    demands = np.stack([0 * t + 300e3, 0 * t + 1300e3, moment], axis=1)
    result = Series("bgl1", demands, motion=(2, 0, 0), start=demands[0])
    short = np.abs(demands - result.achieved)
    worst = short.max(axis=0) / (300e3, 1300e3, 40e6)
    print(
        f"\nshort by at most {worst[0]:.1%} in surge, {worst[1]:.1%} in sway, {worst[2]:.2%} in yaw"
    )
    barge.assert_barge_limits(result)
    assert worst[2] < 0.005
    assert short[np.abs(moment) > 39e6, 1].min() > 100e3
    assert np.median(short[np.abs(moment) < 5e6, 1]) < 4e3
    assert short[:, 0].max() < short[:, 1].max() / 2


def test_saturation_can_keep_the_direction_instead():
    boat = changed("bgl1", allocation={"priority": "direction"})
    demand = np.array([900e3, 1800e3, 50e6])
    result = Series(boat, [demand], dt=None)
    shares = barge.wrench(result.thrust, result.azimuth)[0] / demand
    assert 0.5 < shares.min() < 0.9 and np.ptp(shares) < 0.005
    assert np.median(result.thrust) == barge.RATING


def test_a_demand_drops_to_zero_and_returns():
    t = np.arange(0, 240, STEP)
    share = np.interp(t, [0, 20, 60, 120, 160], [1, 1, 0, 0, 1]) ** 2
    demands = share[:, None] * (2000e3, 1200e3, 20e6)
    result = Series("drillship", demands, start=demands[0])
    miss = np.linalg.norm((result.achieved - demands) / (1, 1, 114), axis=1).max() / 2330e3
    print(f"\nlargest miss {miss:.2%} of the full demand")
    assert miss < 0.005
    assert not result.thrust[share == 0].any()
    assert not result.turns[share[1:] == 0].any()


def test_after_a_sudden_drop_the_demand_is_met_as_fast_as_the_shafts_allow():
    demand = np.array([700e3, 300e3, 0])
    demands = np.repeat([demand, 0 * demand, demand], 160, axis=0)
    result = Series("bgl1", demands, start=demand)
    barge.assert_barge_limits(result)
    assert not result.thrust[319].any()
    # At 1 rad/s², a shaft needs as many seconds as its speed in rad/s.
    needed = int(result.shaft[0].max() / STEP) + 1
    assert error(result.achieved[320 + needed :], demand).max() < 0.003


def test_a_rotating_demand_crosses_dips_at_full_rate():
    demands = barge.rotating(2300e3)
    result = Series("drillship", demands, start=demands[0])
    errors = error(result.achieved, demands)
    # The bow thruster washes its neighbours at ±30°, where half of its thrust is left.
    near = barge.off(np.degrees(result.azimuth[1:, 0]), 30) < 8
    rate = np.abs(result.turns[near, 0]).min() / STEP
    print(f"\n{near.sum() * STEP} s within 8° of a dip, at {rate:.1f}°/s; error {errors.max():.2%}")
    assert near.any() and rate > 11.9
    assert errors.max() < 0.02


def test_weather_from_every_30_degrees_is_balanced_in_a_current():
    worst = {"sqp": 0.0, "blind": 0.0}
    for angle in np.radians(np.arange(0, 360, 30)):
        cos, sin = np.cos(angle), np.sin(angle)
        demand = np.array([200e3 * cos, 550e3 * sin, 6e6 * sin * cos])
        for method in worst:
            result = Series("bgl1", [demand], method, None, (1.2 * cos, 1.2 * sin, 0))
            advance = 1.2 * np.cos(result.azimuth - angle) / (result.shaft / np.pi / 2 * 2.5)
            curve = np.polyval([-0.391137, 0.285076, -0.598582, 0.525678], np.maximum(advance, 0))
            true = barge.wrench(result.thrust * curve / 0.525678, result.azimuth)
            worst[method] = max(worst[method], error(true, demand).max())
    print(f"\nlargest error {worst['sqp']:.2%}, blind {worst['blind']:.1%}")
    assert worst["sqp"] < 0.003 and worst["blind"] > 0.1
