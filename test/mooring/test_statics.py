import dataclasses
import json
import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from seahold.formats.moorings.moordyn import read_moordyn
from seahold.formats.moorings.system import LineType, Point, Segment, System
from seahold.mooring.statics import NoEquilibrium, Statics

FILES = [
    *("oc3_spar_v2.txt", "oc4_semi_v2.dat", "volturnus_s_v1.dat"),
    *("buoy_clump_v2.dat", "semitaut_v2.dat"),
]


def weighing(newtons, ea):
    return LineType("line", 0.0, newtons / 9.81, ea)


def hung(kind, a, b, length, depth=math.inf, friction=0.0):
    points = Point("anchor", a), Point("fairlead", b)
    statics = Statics(System(points, (Segment(1, "1", kind, 0, 1, length),), depth, friction))
    statics.hold(0, 0, 0)
    return statics


@pytest.mark.parametrize("name", FILES)
def test_public_files_match_their_references(shared_data, name):
    reference = json.loads((shared_data / "mooring/reference.json").read_text())["files"][name]
    statics = Statics(read_moordyn(shared_data / "mooring" / name))
    statics.hold(0, 0, 0)
    for case in [reference["zero_offset"], *reference["loaded"]]:
        if "load_xy_kN" in case:
            statics.solve([*np.multiply(case["load_xy_kN"], 1e3), 0])
            assert statics.pose[:2] == approx([case["surge_m"], case["sway_m"]], abs=2e-4)
            assert math.degrees(statics.pose[2]) == approx(case["yaw_deg"], abs=2e-4)
        for line, tension in case["fairlead_tension_kN_by_line"].items():
            assert statics.tensions()[int(line) - 1, 1] == approx(tension * 1e3, rel=2e-5)
        for point, place in case.get("free_point_xyz_m", {}).items():
            assert statics.points["at"][int(point) - 1] == approx(place, abs=2e-3)


def test_a_weight_hung_in_air():
    kind = LineType("cord", 0.01, 0.14, 1e8)
    points = Point("anchor", (-2, 0, 2)), Point("free", (0, 0, 1), 2.0), Point("anchor", (2, 0, 2))
    segments = Segment(1, "1", kind, 0, 1, 2.4), Segment(2, "2", kind, 2, 1, 2.4)
    statics = Statics(System(points, segments, math.inf))
    statics.solve()
    assert statics.tensions()[:, 0] == approx(21.7, abs=0.05)


def test_a_line_that_would_float_sags_above_the_water():
    statics = hung(LineType("hose", 0.1, 1.0, 1e8), (0, 0, 5), (20, 0, 5), 24)
    heights = statics.shapes(41)["1"][:, 2]
    assert heights.max() == approx(5)
    assert heights.min() == approx(0, abs=1e-6)  # In air it would sag 5.9 m, so its middle floats.


def test_a_fairlead_below_its_anchor():
    statics = hung(weighing(10, 1e7), (0, 0, -10), (100, 0, -20), 100.4)
    horizontal, upward = statics.end_forces()
    assert horizontal[0, 1] == approx(12_435, abs=1)
    assert upward[0, 1] == approx(742, abs=1)


def test_a_slack_line_hangs_plumb():
    statics = hung(weighing(1065.6, 7.536e8), (0, 0, -200), (500, 0, -14), 835.35, 200)
    horizontal, upward = statics.end_forces()
    assert horizontal[0, 1] == 0
    assert upward[0, 1] == approx(-198_200, abs=50)


def test_a_vertical_tendon_is_a_spring():
    statics = hung(weighing(100, 1e9), (0, 0, -200), (0, 0, -20), 179, 200)
    middle = 1e9 / 179
    assert statics.tensions()[0] == approx([middle - 50 * 179, middle + 50 * 179])
    assert statics.stiffness[0, 0] == approx(middle / 180, rel=1e-3)


@pytest.mark.parametrize(
    ("mass", "a", "b", "length"),
    [
        (2.0, (0, 0, -80), (60, 0, -70), 75),  # It floats, and arches.
        (30.0, (0, 0, -60), (90, 0, 15), 125),  # It leaves the water.
        (30.0, (0, 0, 6), (90, 0, 15), 125),  # It dips into it.
    ],
)
def test_end_forces_lead_along_the_line_to_its_other_end(mass, a, b, length):
    kind = LineType("line", 0.1, mass, 1e7)
    statics = hung(kind, a, b, length)
    (h, _), (v, _) = (forces[0] for forces in statics.end_forces())

    def along(_, state):
        tension = math.hypot(h, state[2])
        weight = statics.system.wet_weight(kind) if state[1] < 0 else mass * 9.81
        return *np.multiply([h, state[2]], 1 / tension + 1e-7), weight

    end = solve_ivp(along, (0, length), [0, a[2], v], rtol=1e-10, atol=1e-10).y[:, -1]
    assert end[:2] == approx([b[0], b[2]], abs=1e-4)


@pytest.mark.parametrize("friction", [0.2, 2.0])
def test_friction_matches_moorpy(friction):
    from moorpy.Catenary import catenary

    statics = hung(weighing(1000, 5e8), (0, 0, -200), (780, 0, -14), 835, 200, friction)
    anchor_h, _, fairlead_h, fairlead_v, _ = catenary(780, 186, 835, 5e8, 1000, friction, Tol=1e-9)
    horizontal, upward = statics.end_forces()
    assert horizontal[0] == approx([anchor_h, -fairlead_h], rel=1e-6, abs=1e-3)
    assert upward[0, 1] == approx(fairlead_v, rel=1e-6)


@pytest.mark.parametrize("seed", [0, 1, 2, 5, 6, 7])
def test_moorpy_solves_the_written_file_to_the_same_answer(systems, seed):
    offset, tension = systems.compare(*systems.random_system(seed))[-1]
    assert offset < 0.02
    assert tension < 1e-3


def test_moorpy_weighs_lines_in_the_water_that_is_written(systems):
    system, load = systems.random_system(0)
    assert systems.compare(dataclasses.replace(system, density=1000.0), load)[-1][1] < 1e-5


def test_answers_close_when_summed_piece_by_piece(systems):
    for seed in range(36):
        system, load = systems.random_system(seed)
        statics = Statics(system)
        statics.solve(load)
        metres, newtons = systems.misclosure(statics, load)
        assert metres < 0.005
        assert newtons < 0.1


@pytest.mark.parametrize("seed", range(12))
def test_stiffness_is_the_slope_of_the_force(systems, seed):
    system, load = systems.random_system(seed)
    statics = Statics(dataclasses.replace(system, friction=0.5 * (seed % 2)))
    statics.solve(load)
    pose, stiffness, scale = statics.pose, statics.stiffness, np.array([1, 1, 30])

    def force(step):
        statics.hold(*(pose + step))
        return np.array(statics.force)

    slopes = np.array([(force(-h) - force(h)) / (2 * h.max()) for h in np.diag(1e-3 / scale)]).T
    assert np.abs((slopes - stiffness) / np.outer(scale, scale)).max() < 1e-3 * stiffness[0, 0]


def test_hard_cases_converge_on_the_force(systems):
    """With friction, with a line gone, and with the load reversed and tripled."""
    for seed in range(240):
        system, load = systems.random_system(seed)
        statics = Statics(dataclasses.replace(system, friction=0.4 * (seed % 3)))
        for factor, broken in ((1, []), (-3, []), (0.01, []), (1, [statics.legs[0].name])):
            statics.set_broken(broken)
            statics.solve(np.multiply(load, factor))
            left = np.add(statics.force, np.multiply(load, factor)) / (1, 1, 30)
            assert np.abs(left).max() < 1e-6 * statics.tensions().max()


def test_no_equilibrium_is_said_so(systems):
    statics = Statics(systems.random_system(0)[0])
    with pytest.raises(NoEquilibrium, match="cannot hold this moment"):
        hung(weighing(1000, 5e8), (780, 0, -200), (0, 0, -14), 835, 200).solve((0, 0, 1e5))
    statics.set_broken(leg.name for leg in statics.legs)
    with pytest.raises(NoEquilibrium, match="no line holds"):
        statics.solve((1e5, 0, 0))


def test_a_vessel_pushed_against_its_turret_swings_round():
    kind, anchors = weighing(1000, 5e8), [(830, 0), (-340, 675), (-340, -675)]
    points = [Point("fairlead", (50, 0, -14)), *(Point("anchor", (*a, -200)) for a in anchors)]
    segments = [Segment(n, str(n), kind, n, 0, 835) for n in (1, 2, 3)]
    statics = Statics(System(tuple(points), tuple(segments), 200))
    statics.solve((5e5, 0, 0))
    assert abs(statics.pose[2]) == approx(math.pi)
