import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial import ConvexHull

from seahold.ballast.planner import plan

TARGETS = runpy.run_path(str(Path(__file__).parents[2] / "bench/ballast_targets.py"))


def masses(result):
    return np.array([tank["mass_t"] for tank in result.data["tanks"]])


@pytest.mark.parametrize("seed", [0, 1, 3, 6, 9, 10, *range(12, 24)])
def test_seeded_targets_are_reached(seed):
    draft, angle, lost = TARGETS["misses"](seed)
    assert draft < 1e-3
    assert angle < 0.01
    assert lost < 1e-9


def below(solid, up, level):
    """The volume and its moments, of a convex solid below a plane, by Qhull."""
    starts = solid.triangles.reshape(-1, 3)
    ends = np.roll(solid.triangles, 1, axis=1).reshape(-1, 3)
    a, b = starts @ up - level, ends @ up - level
    cut = a * b < 0
    crossings = starts[cut] + (a[cut] / (a - b)[cut])[:, None] * (ends - starts)[cut]
    points = np.unique(np.vstack([starts[a <= 0], crossings]).round(12), axis=0)
    apex = points.mean(axis=0)
    faces = points[ConvexHull(points).simplices] - apex
    volumes = np.abs(np.linalg.det(faces)) / 6
    return np.array([volumes.sum(), *volumes @ (apex + faces.sum(axis=1) / 4)])


def test_a_plan_balances_by_an_independent_geometry():
    ship, start, target = TARGETS["task"](18)
    fills = plan(ship, start, target).afloat.fills
    axes, level = target.plane()
    total = np.array([ship.dry_mass, *ship.dry_moment])
    total -= ship.density * below(ship.hull, axes[2], level)
    for tank, fill in zip(ship.tanks, fills, strict=True):
        assert tank.least <= fill <= tank.most
        heights = tank.solid.triangles @ axes[2]
        volume = fill * below(tank.solid, axes[2], heights.max() + 1)[0]

        def excess(height, solid=tank.solid, volume=volume):
            return below(solid, axes[2], height)[0] - volume

        if fill > 0:
            top = heights.max() + 1
            surface = brentq(excess, heights.min() + 1e-4, top) if fill < 1 else top
            total += tank.density * below(tank.solid, axes[2], surface)
    left = [total[0], axes[0] @ total[1:] + ship.couple[1], axes[1] @ total[1:] - ship.couple[0]]
    assert left == pytest.approx([0, 0, 0], abs=1e-7)
    assert (fills == start)[~ship.free].all()


def test_locked_and_limited_tanks(barge):
    result = barge("tanks.AP.locked=true", "tanks.AS.max_fill=0.5")
    assert masses(result) == pytest.approx([320, 1480, 1480, 320])
    result = barge("tanks.AP.locked=true", "tanks.AS.max_fill=0.4")
    assert result.exit_code == 1
    assert masses(result)[:2] == pytest.approx([320, 1280])
    assert "not pumped: AP" in result.data["stopped_by"]["tanks"]


def test_a_crane_and_the_wind_are_balanced(barge):
    crane = "{name: crane, force_kn: [0, 0, -980.665], at_m: [30, -20, 25]}"
    wind = "{name: wind, force_kn: [0, -490.3325, 0], at_m: [0, 0, 22.5]}"
    result = barge(f"loads=[{crane}, {wind}]")
    assert result.data["start"]["heel_deg"] > 0
    assert result.data["start"]["trim_deg"] > 0
    arms = np.array([[1, 1, 1, 1], [-30, -30, 30, 30], [10, -10, 10, -10]])
    assert arms @ masses(result) == pytest.approx([3600 - 100, -100 * 30, 100 * 20 + 50 * 20])


@pytest.mark.parametrize(("together", "hours"), [("false", 2320 / 4000), ("true", 2320 / 10_000)])
def test_least_time_prefers_fast_pumps(barge, together, hours):
    fast = ("tanks.AP.pump_m3ph=4000", "tanks.FS.pump_m3ph=4000")
    result = barge(*fast, f"pumps.together={together}", "objective=time")
    assert result.data["pumping_time_s"] == pytest.approx(3600 * hours)


def test_a_damaged_tank_loses_its_buoyancy(barge):
    result = barge("damaged=[AP, FS]", "target.draft_m=6")
    assert result.data["start"]["draft_m"] == pytest.approx((14400 + 640) / (3600 - 800))
    assert masses(result) == pytest.approx([2400, 1200, 1200, 2400])
    assert {step["to"] for step in result.data["operations"]} == {"AS", "FP"}


@pytest.mark.parametrize(
    ("draft", "limit", "cause", "nearest"),
    [
        (3, "tanks", "3,600 t too heavy", 4),
        (7.9, "tanks", "1,240 t too light", 4 + 12800 / 3600),
        (20, "hull", "z = 0 to 8 m", 4 + 12800 / 3600),
    ],
)
def test_a_draft_out_of_reach(barge, draft, limit, cause, nearest):
    result = barge(f"target.draft_m={draft}")
    assert (result.exit_code, result.data["converged"]) == (1, False)
    assert cause in result.data["stopped_by"][limit]
    assert result.data["draft_m"] == pytest.approx(nearest, abs=1e-3)


def test_the_nearest_attitude_is_reached_with_least_transfer(cli):
    """To float as deep as it can, the platform has no reason to empty one tank into another."""
    deep, deeper = (
        cli("ballast", "semisub", "--set", f"target.draft_m={draft}", "--json").data
        for draft in (55, 70)
    )
    assert deep["draft_m"] == pytest.approx(deeper["draft_m"], abs=1e-3)
    assert deep["moved_t"] == pytest.approx(deeper["moved_t"], rel=1e-3)


def test_a_limit_on_gm_empties_tanks_to_lose_their_free_surface(barge):
    """With all four slack, GM is 10.93 m at most. Two diagonal tanks alone give 11.08 m."""
    result = barge("limits.gm_min_m=11.05")
    kg = (14400 * 7 + 3600 * 2.25) / 18000
    assert result.data["gm_m"] == pytest.approx(2.5 + 15 - kg - 2 * (40 * 1000 / 12) / 18000)
    assert (result.exit_code, result.data["slack_tanks"]) == (0, 2)


@pytest.mark.parametrize("limit", ["gm_min_m=30", "shear_max_t=1", "bending_max_tm=1"])
def test_the_limit_in_the_way_is_named(barge, limit):
    result = barge(f"limits.{limit}")
    assert result.exit_code == 1
    assert list(result.data["stopped_by"]) == [f"limits.{limit.partition('=')[0]}"]


def test_a_vessel_that_no_plan_saves_says_why(barge):
    result = barge("weights.0.mass_t=40000")
    assert result.exit_code == 1
    assert "sinks" in result.data["error"]
    assert "22,000 t too heavy" in result.data["error"]


def test_operations_add_up_and_are_split_to_keep_the_heel_small(barge):
    result = barge("on_the_way.heel_max_deg=0.5")
    assert result.exit_code == 0
    held, clock = dict.fromkeys(("AP", "AS", "FP", "FS"), 320.0), 0.0
    for step in result.data["operations"]:
        assert step["start_s"] == pytest.approx(clock)
        clock += 3600 * step["mass_t"] / 1000
        held[step["to"]] += step["mass_t"]
        moment = 10 * (held["AP"] + held["FP"] - held["AS"] - held["FS"])
        heel = np.degrees(moment / (14400 + sum(held.values())) / step["gm_m"])
        assert abs(heel) < 0.51
        assert step["heel_deg"] == pytest.approx(-heel, abs=0.01)
    assert list(held.values()) == pytest.approx(masses(result))


@pytest.mark.parametrize(
    ("change", "breach"),
    [
        ("on_the_way.heel_max_deg=0.001", "on_the_way.heel_max_deg"),
        ("openings=[{name: door, at_m: [0, 15, 4.9]}]", "openings"),
    ],
)
def test_an_unsafe_way_is_reported(barge, change, breach):
    result = barge(change)
    assert (result.exit_code, result.data["converged"]) == (1, True)
    assert breach in result.data["on_the_way"]["breaches"]
