"""Static capability against closed forms, a multi-start solve and the closed loop."""

import csv
import json
import math

import numpy as np
import pytest
from holding import at_share_of_limit, delivered, motion_in, multi_start
from scipy.optimize import brentq

from seahold.formats.vessels import load_vessel
from seahold.tools.capability.balance import Balancer
from seahold.tools.capability.scale import Scale, dp_number
from seahold.tools.capability.static import Bearing, capability, dp_numbers, failures
from seahold.vessel.description import Vessel
from seahold.vessel.propulsion import pack_thrusters

T, FRONT, SIDE = 1e5, 400.0, 1000.0
WIND_ONLY = Scale(current_mps=0, wave_height_m=0)
CORNERS = [(40, 8, "a"), (40, -8, "b"), (-40, 8, "b"), (-40, -8, "a")]


def unit(index, x, y=0, **more):
    screw = {"diameter_m": 2.0, "zero_thrust_advance": None}
    common = {"kind": "azimuth", "max_thrust_n": T, "propeller": screw}
    return {"name": f"t{index}", "x_m": x, "y_m": y, **common, **more}


def barge(thrusters=None, **more):
    corners = [unit(i, x, y, switchboard=board) for i, (x, y, board) in enumerate(CORNERS)]
    shape = {"length_m": 100, "beam_m": 20, "linear_damping": np.eye(3).tolist()}
    shape["mass_matrix"] = np.diag([1e7, 1.5e7, 1e10]).tolist()
    areas = {"frontal_area_m2": FRONT, "lateral_area_m2": SIDE}
    return {
        "format": 1,
        "name": "barge",
        "mass_kg": 1e7,
        "water_density_kgpm3": 1026,
        "coefficients": shape,
        "windage": {**areas, "head_coefficient": 0.7, "beam_coefficient": 0.9},
        "seakeeping": {"draft_m": 5},
        "thrusters": thrusters or corners,
        **more,
    }


def wind_for(force, area_times_coefficient):
    return math.sqrt(force / (1.25 * 0.5 * 1.226 * area_times_coefficient))


def limit(content, from_deg, lost=(), scale=WIND_ONLY):
    return Bearing(Vessel.model_validate(content), from_deg, scale, 1.25).wind_limit(lost)


def test_four_azimuths_in_wind():
    result = capability(Vessel.model_validate(barge()), WIND_ONLY, step_deg=90)
    for heading, area in zip(result["headings"], (0.7 * FRONT, 0.9 * SIDE), strict=False):
        assert heading["wind_limit_mps"] == pytest.approx(wind_for(4 * T, area), abs=0.02)
        after = heading["wind_limit_worst_failure_mps"]
        assert after == pytest.approx(wind_for(2 * T, area), abs=0.02)
        assert heading["at_limit"]["thruster_use"] == pytest.approx([1] * 4, abs=2e-3)
    # 24.1 and 17.0 m/s abeam, where DP 8 is 20.7 m/s and DP 6 is 13.8 m/s.
    abeam = result["headings"][1]
    assert (abeam["dp_number"], abeam["dp_number_worst_failure"]) == (8, 6)
    share = (20.7 / wind_for(4 * T, 0.9 * SIDE)) ** 2
    assert abeam["utilisation"] == pytest.approx(share, rel=1e-3)
    full = 4 * math.tau * 0.06 / 0.42**1.5 / math.sqrt(1026) / 2.0 * T**1.5 / 0.95
    assert abeam["at_limit"]["power_w"] == pytest.approx(full, rel=3e-3)
    assert abeam["power_w"] == pytest.approx(full * share**1.5, rel=3e-3)


def test_tunnels_share_a_beam_wind_by_the_lever_rule():
    tunnels = [unit(i, x, kind="tunnel") for i, x in enumerate((40, 30, -20))]
    content = barge([*tunnels, unit(3, -45, kind="fixed", astern_ratio=0.5)])
    # The stern tunnel's moment, 20 T, bounds what the bow gives: 40 a + 30 b = 20 T, |a|, |b| ≤ T.
    assert limit(content, 90) == pytest.approx(wind_for(1.75 * T, 0.9 * SIDE), abs=0.02)
    assert limit(content, 90, [1]) == pytest.approx(wind_for(1.5 * T, 0.9 * SIDE), abs=0.02)
    assert limit(content, 90, [2]) == pytest.approx(wind_for(0.25 * T, 0.9 * SIDE), abs=0.02)
    assert limit(content, 180) == pytest.approx(wind_for(0.5 * T, 0.6 * FRONT), abs=0.02)
    assert limit(content, 0, [3]) == 0


def test_the_whole_scale_abeam():
    def load(wind):
        height = np.interp(wind, [13.8, 17.1], [3.1, 4.2])
        period = np.interp(wind, [13.8, 17.1], [8.5, 9.0]) / 1.4049 / (0.75 * math.sqrt(20))
        waves = 0.09 * 0.5 * 1026 * 9.81 * height**2 * 100 * period**-3 * math.exp(1 - period**-3)
        return 0.5 * 1.226 * 0.9 * SIDE * wind**2 + 0.5 * 1026 * 0.6 * 500 * 0.75**2, waves

    def spare(wind):  # The drift acts 2 m abaft midships, and the thrusters are 40 m from it.
        steady, waves = load(wind)
        return 3 * T - 1.25 * (steady / 2 + waves * 42 / 80)

    big = [unit(i, x, kind="tunnel", max_thrust_n=3 * T) for i, x in enumerate((40, -40))]
    found = limit(barge([*big, unit(2, 0, kind="fixed")]), 90, scale=Scale())
    assert found == pytest.approx(brentq(spare, 13.8, 17.1), abs=0.03)


@pytest.mark.parametrize(
    ("settings", "share"), [({"reserve": 0.2}, 0.8), ({"power_limit_w": 8e5}, None)]
)
def test_reserve_and_power_limit(settings, share):
    full = 4 * math.tau * 0.06 / 0.42**1.5 / math.sqrt(1026) / 2.0 * T**1.5 / 0.95
    force = 4 * T * (share or (8e5 / full) ** (2 / 3))
    found = limit(barge(allocation=settings), 90)
    assert found == pytest.approx(wind_for(force, 0.9 * SIDE), rel=3e-3)


@pytest.mark.parametrize(
    "obstacle",
    [{"forbidden_deg": [[320, 40]]}, {"efficiency": [[-40, 1], [-39, 0.05], [39, 0.05], [40, 1]]}],
)
def test_a_dip_is_neither_bridged_nor_a_trap(obstacle):
    """Of three thrusters, two go to one edge at part thrust, and one to 50° on the other side.

    Bridging the dip would give 3 cos 40° = 2.30, and staying in it 0.15.
    """
    vessel = Vessel.model_validate(barge([unit(i, 0, **obstacle) for i in range(3)]))
    found = Balancer(vessel, pack_thrusters(vessel), 0j).largest(np.array([T, 0, 0]))
    alone = 1 / math.sin(math.radians(40))
    # Or one stays at the dip's side, and pushes a little that way, as the others take the edges.
    in_dip = 2 * math.cos(math.radians(40)) + 0.05 if "efficiency" in obstacle else 0
    assert found.multiple == pytest.approx(max(alone, in_dip), rel=0.01)


@pytest.mark.parametrize(
    ("name", "from_deg", "failure"),
    [("bgl1", 10, None), ("drillship", 160, 1), ("supply", 120, None), ("bgl1-jets", 90, 0)],
)
def test_the_limit_is_reached_and_no_start_beats_it(name, from_deg, failure):
    vessel = load_vessel(name)
    lost = () if failure is None else failures(vessel)[failure].thrusters
    bearing, motion = Bearing(vessel, from_deg, Scale(), 1.25), motion_in(0.75, from_deg)
    wind = bearing.wind_limit(lost)
    use, arms = bearing.use(wind, lost), np.array([1, 1, vessel.length_m / 2])
    left = delivered(vessel, use["thrust_n"], use["azimuth_rad"], motion) + use["load"]
    assert np.linalg.norm(left / arms) < 3e-3 * np.linalg.norm(use["load"] / arms)
    assert max(use["thruster_use"]) <= 1 + 1e-9
    assert not any(use["thrust_n"][index] for index in lost)
    best = multi_start(vessel, -bearing.load(wind), motion, lost, starts=12).max()
    assert 0.9 < best < 1.003


def test_a_jet_that_cannot_be_steered_away_is_counted():
    screw = {"diameter_m": 2.0}
    in_line = [unit(i, x, kind="fixed", propeller=screw) for i, x in enumerate((0, -10))]
    vessel = Vessel.model_validate(barge(in_line, interactions={"neighbours": "jets"}))
    found = Balancer(vessel, pack_thrusters(vessel), 0j).largest(np.array([T, 0, 0]))
    both = delivered(vessel, [T, T], [0.0, 0.0], (0.0, 0.0, 0.0))[0] / T
    assert both < 1.95
    assert found.multiple <= both + 1e-6


@pytest.mark.parametrize(("name", "from_deg", "failure"), [("bgl1", 50, None), ("supply", 90, 0)])
def test_it_holds_at_80_percent_of_the_limit_and_drifts_at_120(name, from_deg, failure):
    vessel = load_vessel(name)
    lost = () if failure is None else failures(vessel)[failure].thrusters
    wind = Bearing(vessel, from_deg, Scale(), 1.25).wind_limit(lost)
    names = [vessel.thruster_names[index] for index in lost]
    held, drifted = (
        at_share_of_limit(name, from_deg, wind, k, names, seconds=1200) for k in (0.8, 1.2)
    )
    assert held["position_error_max_m"] < 3
    assert drifted["position_error_max_m"] > 30


def test_a_group_stands_for_its_thrusters():
    thrusters = [unit(0, 40, switchboard=1), unit(1, 0), unit(2, -40, switchboard=1)]
    found = failures(Vessel.model_validate(barge(thrusters)))
    assert {case.name: case.thrusters for case in found} == {
        "switchboard 1": (0, 2),
        "thruster t1": (1,),
    }


def test_numbers():
    assert [dp_number(wind) for wind in (0, 1.49, 1.5, 20.69, 20.7, 70)] == [0, 0, 1, 7, 8, 11]
    rows = [(0, 9, 8), (30, 8, 8), (40, 5, 3), (330, 9, 6)]
    keys = ("weather_from_deg", "dp_number", "dp_number_worst_failure")
    found = dp_numbers([dict(zip(keys, row, strict=True)) for row in rows])
    assert list(found.values()) == [8, 5, 6, 3]


def test_the_command(cli, tmp_path):
    content = barge(name='<b>&"', interactions={"hull_loss": 0.2})
    content["thrusters"][0]["switchboard"] = "=<i>"
    (tmp_path / "barge.yaml").write_text(json.dumps(content))
    result = cli("capability", "barge.yaml", "--step", 90, "--out", "plot", "--json")
    assert result.exit_code == 0
    headings = result.data["headings"]
    assert [heading["weather_from_deg"] for heading in headings] == [0, 90, 180, 270]
    assert headings[0]["wind_limit_mps"] < headings[0]["wind_limit_no_losses_mps"] - 0.5
    assert all(h["wind_limit_worst_failure_mps"] < h["wind_limit_mps"] for h in headings)
    with (tmp_path / "plot/headings.csv").open() as file:
        assert [int(row["dp_number"]) for row in csv.DictReader(file)] == [
            heading["dp_number"] for heading in headings
        ]
    page = (tmp_path / "plot/report.html").read_text()
    assert "not a class-approved" in page and "The plot ends at 50 m/s" in page
    assert "<b>" not in page and "<i>" not in page
    assert cli("capability", "barge.yaml", "--out", "plot").exit_code == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["catamaran"], "DP needs thrust ahead, abeam and in yaw"),
        (["bgl1", "--step", 0], "--step: must be from 1 to 90"),
        (["bgl1", "--current", "nan"], "--current: must be"),
        (["bgl1", "--position-limit", 3], "needs --dynamic"),
        (["bgl1", "--dynamic", "--scheduler", "nowhere"], "no address"),
        (["catamaran", "--dynamic"], "need a `dp` section"),
    ],
)
def test_bad_input(cli, tmp_path, arguments, message):
    result = cli("capability", *arguments)
    assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert not list(tmp_path.iterdir())
