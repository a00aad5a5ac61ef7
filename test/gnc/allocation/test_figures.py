"""Accuracy and power against closed forms. `pytest -s` prints the figures of the manual."""

import allocation_reference as barge
import numpy as np
import pytest
from allocation_reference import Series, changed, error, least_power, vessel

from seahold.gnc.allocation.trial import compare_methods, run_trial
from seahold.vessel.propulsion import pack_thrusters, thrust_wrench

SETTLED = slice(240, None)


def test_single_demands_are_met_at_the_global_optimum():
    demands = barge.random_demands(200)
    result = Series("bgl1", demands, dt=None)
    errors = error(barge.wrench(result.thrust, result.azimuth), demands)
    bounds = np.array([least_power(demand) for demand in demands])
    gap = result.power.mean() / bounds.mean() - 1
    print(f"\nerror {np.median(errors):.3%}, at most {errors.max():.3%}; power over the bound")
    print(f"{gap:.2%}, at most {(result.power / bounds).max() - 1:.2%}")
    assert np.median(errors) < 0.003
    assert result.thrust.min() >= 0 and result.thrust.max() <= barge.RATING
    assert result.power == pytest.approx(barge.power(result.thrust))
    assert -0.001 < gap < 0.01


@pytest.mark.parametrize("period_s", [300, 600, 1800])
def test_a_rotating_demand_is_not_trapped_behind_dips(period_s):
    demands = barge.rotating(period_s=period_s)
    result = Series("bgl1", demands)
    errors = error(barge.wrench(result.thrust, result.azimuth), demands)[SETTLED]
    bound = np.mean([least_power(demand) for demand in barge.rotating(period_s=18, lead_s=0)])
    gap = result.power[SETTLED].mean() / bound - 1
    print(f"\n{period_s} s: error {np.median(errors):.3%}, at most {errors.max():.2%}; {gap:.2%}")
    barge.assert_barge_limits(result)
    assert np.median(errors) < 0.003
    assert -0.001 < gap < 0.01


@pytest.mark.parametrize("shift_deg", [5, -5])
@pytest.mark.parametrize("dt", [None, barge.STEP])
def test_a_wrong_model_still_beats_the_pseudo_inverse(dt, shift_deg):
    demands = barge.rotating() if dt else barge.random_demands(500)
    median, mean = {}, {}
    for method in ("sqp", "pinv"):
        result = Series("bgl1", demands, method, dt)
        true = barge.wrench(result.thrust, result.azimuth, 1.25, shift_deg)
        errors = error(true, demands)[SETTLED if dt else slice(None)]
        median[method], mean[method] = np.median(errors), errors.mean()
    print(f"\ndt {dt}, {shift_deg:+}°: median {median['sqp']:.2%} against {median['pinv']:.2%},")
    print(f"mean {mean['sqp']:.2%} against {mean['pinv']:.2%}")
    assert median["sqp"] < median["pinv"] / 4


def test_two_keys_give_the_plant_that_wrong_model():
    true = pack_thrusters(changed("bgl1", interactions={"loss_scale": 1.25, "loss_shift_deg": 5}))
    azimuth = np.radians([140.0, 10, 300, 95, 220, 45])
    values = np.array([azimuth, true["max_shaft"], 0 * azimuth])
    expected = barge.wrench(np.full(6, barge.RATING), azimuth, 1.25, 5)
    assert error(thrust_wrench(true, values, 0.0, 0.0, 0.0), expected) < 0.002


@pytest.mark.parametrize(("name", "size"), [("bgl1", 1), ("bgl1-jets", 1), ("drillship", 2.9)])
def test_power_saved_at_equal_force(name, size):
    demands = size * barge.random_demands(100)
    rows = compare_methods(run_trial(vessel(name), "sqp", demands))
    power = {row["allocator"]: row["power_equal_force_w"] for row in rows}
    saved = ", ".join(f"{m} {1 - power['sqp'] / power[m]:.1%}" for m in ("zones", "blind", "pinv"))
    print(f"\n{name}, over {rows[0]['equal_force_demands']} demands, saved against {saved}")
    assert rows[0]["equal_force_demands"] > 80
    assert power["sqp"] < power["zones"] < power["pinv"]


@pytest.mark.parametrize("period_s", [150, 300, 600])
@pytest.mark.parametrize(("name", "force"), [("bgl1-jets", 800e3), ("drillship", 2300e3)])
def test_no_thruster_is_left_waiting_in_a_dip(name, force, period_s):
    demands = barge.rotating(force, period_s)
    series = Series(name, demands).power[SETTLED]
    free = Series(name, demands[SETTLED], dt=None).power
    over_ten_seconds = np.convolve(series / free, np.ones(40) / 40, "valid")
    assert over_ten_seconds.max() < 1.05


def test_capacity_in_every_direction_reaches_the_bound_of_its_support_function():
    boat = changed("bgl1", allocation={"priority": "direction"})
    for angle in np.radians(np.arange(0, 360, 21)):
        way = np.array([np.cos(angle), np.sin(angle), 0])
        reached = Series(boat, [3e6 * way], dt=None).achieved[0] @ way
        assert reached == pytest.approx(barge.most_force(way), rel=0.01)
