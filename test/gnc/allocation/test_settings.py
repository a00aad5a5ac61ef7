"""Reserve, power limit, forbidden sectors, biasing, idle azimuths, rudders and the baselines."""

import itertools
import math

import allocation_reference as barge
import numpy as np
import pytest
from allocation_reference import STEP, Series, changed, error, vessel
from scipy.optimize import minimize

LOSSLESS = {"hull_loss": 0, "neighbours": "none"}
HEAVY = np.array([1500e3, 900e3, 10e6])


@pytest.mark.parametrize("method", ["sqp", "blind", "zones", "pinv"])
def test_a_reserve_is_never_commanded(method):
    result = Series(changed("bgl1", allocation={"reserve": 0.2}), [HEAVY], method, None)
    assert result.thrust.max() == pytest.approx(0.8 * barge.RATING)


@pytest.mark.parametrize("method", ["sqp", "blind", "zones", "pinv"])
def test_the_power_limit_holds_and_is_used(method):
    result = Series(changed("bgl1", allocation={"power_limit_w": 4e6}), [HEAVY] * 200, method)
    barge.assert_barge_limits(result)
    assert barge.power(result.thrust).max() <= 4e6 * (1 + 1e-9)
    assert result.power[-1] > 3.98e6
    if method == "sqp":
        assert result.achieved[-1, 2] == pytest.approx(HEAVY[2], rel=0.01)


def test_under_a_power_limit_all_thrusters_share_alike():
    boat = changed("bgl1", allocation={"power_limit_w": 3e6})
    result = Series(boat, [(1500e3, 0, 0)], "blind", None)
    assert result.thrust[0] == pytest.approx((3e6 / 6 / barge.WATTS) ** (2 / 3), rel=1e-3)


@pytest.mark.parametrize("restricted", [[1, 5], [0, 1, 2, 3, 4, 5]])
def test_a_forbidden_sector_is_crossed_with_a_stopped_shaft(restricted):
    boat = changed("bgl1", {"forbidden_deg": [(60, 100), (80, 120), (350, 10)]})
    units = [(boat if i in restricted else vessel("bgl1")).thrusters[i] for i in range(6)]
    demands = barge.rotating(400e3, 1200)
    result = Series(boat.model_copy(update={"thrusters": units}), demands)
    degrees = np.degrees(result.azimuth[:, restricted])
    inside = (barge.off(degrees, 90) < 30 - 1e-6) | (barge.off(degrees, 0) < 10 - 1e-6)
    barge.assert_barge_limits(result)
    assert inside[240:].any() and not result.thrust[:, restricted][inside].any()
    errors = error(result.achieved, demands)[240:]
    assert np.median(errors) < 0.003
    # A demand that enters a sector of every thruster is missed until the first has crossed.
    assert errors.max() < 0.02 or len(restricted) == 6


def test_a_demand_into_a_forbidden_sector_is_split_between_its_edges():
    boat = changed("bgl1", {"forbidden_deg": [(60, 120)]}, interactions=LOSSLESS)
    result = Series(boat, [(0, 600e3, 0)], dt=None)
    assert error(result.achieved, np.array([0, 600e3, 0])) < 0.003
    assert result.power[0] < 1.02 * 6 * barge.WATTS * (100e3 / math.sin(math.pi / 3)) ** 1.5


def test_biased_thrusters_push_against_each_other_at_no_demand():
    result = Series(changed("bgl1", allocation={"bias": 0.1}), np.zeros((240, 3)))
    barge.assert_barge_limits(result)
    assert result.thrust[-1] == pytest.approx(0.1 * barge.RATING, rel=0.1)
    assert np.abs(barge.wrench(result.thrust, result.azimuth)[-1] * barge.WEIGHTS).max() < 1e3
    assert np.abs(result.turns[-80:]).sum() < 1


def test_biasing_follows_a_wavering_demand_and_costs_nothing_at_a_large_one():
    biased = changed("bgl1", allocation={"bias": 0.1})
    demands = np.outer(np.sin(np.arange(800) * STEP / 5), [0, 50e3, 0])
    misses = [
        np.abs(Series(boat, demands).achieved - demands)[240:, :2].max()
        for boat in (biased, vessel("bgl1"))
    ]
    assert misses[0] < 1e3 < 20e3 < misses[1]
    assert Series(biased, [(800e3, 0, 0)], dt=None).power[0] == pytest.approx(
        barge.least_power(np.array([800e3, 0, 0])), rel=0.003
    )


def test_azimuths_ignore_noise_about_zero():
    noise = np.random.default_rng(0).normal(size=(800, 3)) * (5e3, 5e3, 2e5)
    assert not Series("bgl1", noise).azimuth.any()


def test_a_small_steady_demand_is_met_in_the_end():
    demand = np.array([-4e3, 3e3, 0])
    assert error(Series("bgl1", [demand] * 120).achieved[-1], demand) < 0.003


def test_two_fixed_thrusters_share_as_statics_says():
    result = Series("catamaran", [(60, 0, 40), (0, 0, -100), (300, 0, 100)], dt=None)
    arm = 2 * 1.385
    expected = [(30 - 40 / arm, 30 + 40 / arm), (100 / arm, -100 / arm), (100 - 200 / arm, 100)]
    assert result.thrust == pytest.approx(np.array(expected), abs=0.3)


def test_the_pseudo_inverse_is_numpys():
    matrix = np.block([[np.ones(6), np.zeros(6)], [np.zeros(6), np.ones(6)], [-barge.Y, barge.X]])
    demand = np.array([400e3, -300e3, 9e6])
    x, y = (np.linalg.pinv(matrix) @ demand).reshape(2, 6)
    result = Series("bgl1", [demand], "pinv", None)
    assert result.thrust[0] == pytest.approx(np.hypot(x, y), rel=1e-5)
    assert result.azimuth[0] == pytest.approx(np.arctan2(y, x), abs=1e-5)


@pytest.mark.parametrize("method", ["blind", "zones", "pinv"])
def test_a_baseline_is_exact_where_nothing_is_lost(method):
    lossless = changed("bgl1", interactions=LOSSLESS)
    demands = np.vstack([barge.random_demands(100), [(0, 1500e3, 15e6)]])
    result = Series(lossless, demands, method, None)
    assert error(result.achieved, demands).max() < 0.001
    if method == "zones":
        washing = np.array([(135, 225), (90, 45), (315, 270), (270, 225), (135, 90), (315, 45)])
        assert (
            barge.off(np.degrees(result.azimuth)[..., None], washing).min() >= 19.7
        )  # 45° is 44.7°.


def supply_optimum(demand):
    """SLSQP on the supply vessel in closed form, for each choice of ahead and astern."""
    lift = 0.0126 * 1.1 * 11 / 4**2
    tunnel = math.tau * 0.06 / (0.42**1.5 * 1025**0.5 * 2.2) / 0.95
    main = {1: (0.4451, 0.0666), -1: (0.3471, 0.0628)}
    best = math.inf
    for senses in itertools.product((1, -1), repeat=2):
        mains = [math.tau * main[s][1] / (main[s][0] ** 1.5 * 1025**0.5 * 4) / 0.95 for s in senses]
        watts = np.array([tunnel] * 4 + mains)

        def balance(z, senses=senses):
            total = np.array([0, z[:4].sum(), z[:4] @ (30, 22, -22, -30)])
            for thrust, helm, sense, y in zip(z[4:6], 30 * z[6:], senses, (8, -8), strict=True):
                way = (1 - 0.02 * lift * helm**2, lift * helm) if sense > 0 else (-0.9, 0)
                total += thrust * np.array([*way, -36 * way[1] - y * way[0]])
            return (total - demand / 1e5) / (1, 1, 30)

        found = minimize(
            lambda z, watts=watts: 100 * watts @ np.abs(z[:6]) ** 1.5,
            np.array([0.1] * 4 + [1, 1, 0, 0]),
            method="SLSQP",
            bounds=[(-2, 2)] * 4 + [(0, 7.99 if s > 0 else 6.23) for s in senses] + [(-1, 1)] * 2,
            constraints={"type": "eq", "fun": balance},
        )
        if np.abs(balance(found.x)).max() < 1e-4:
            best = min(best, found.fun / 100 * 1e5**1.5)
    return best


def test_rudders_and_tunnels_reach_the_optimum_of_an_independent_solver():
    demands = np.vstack([0.55 * barge.random_demands(20), [(0, 850e3, 0), (0, -700e3, 8e6)]])
    result = Series("supply", demands, dt=None)
    best = np.array([supply_optimum(demand) for demand in demands])
    assert np.isfinite(best).all()
    assert error(result.achieved, demands).max() < 0.003
    assert (result.power / best).max() < 1.005 and (result.power / best).min() > 0.98
    assert np.abs(result.azimuth[:, 4:]).max() == pytest.approx(math.radians(30))


def test_a_main_propeller_reverses_within_its_rates():
    demands = np.repeat([(500e3, 200e3, 0), (-500e3, 200e3, 0)], 120, axis=0)
    result = Series("supply", demands)
    assert np.abs(np.diff(result.shaft[:, 4:], axis=0)).max() <= 2 * STEP + 1e-9
    assert np.abs(result.turns[:, 4:]).max() <= 4 * STEP + 1e-9
    assert error(result.achieved, demands)[[119, 239]].max() < 0.003
    assert (result.thrust[-1, 4:] < 0).all()
