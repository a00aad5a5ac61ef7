import math

import numpy as np
import pytest
import shapely
from pytest import approx

from seahold.formats.moorings.reader import read_mooring
from seahold.formats.moorings.writer import moordyn_text
from seahold.mooring import genetic
from seahold.mooring.assessment import assess
from seahold.mooring.layout import Layout
from seahold.mooring.loads import case_loads
from seahold.mooring.problem import Problem
from seahold.mooring.search import optimize
from seahold.mooring.statics import Statics

CORNERS = ("ne", "nw", "sw", "se")


def design(name, *changes, method="hybrid", seed=0):
    file = read_mooring(name, changes)
    return optimize(file.case, case_loads(file), method, seed)


def assessed(name, distance, *changes):
    file = read_mooring(
        name, [*(f"lines.{c}.anchor.distance_m={distance}" for c in CORNERS), *changes]
    )
    return assess(file.case, case_loads(file))


def worst(assessment):
    return {check.key: check.worst for check in assessment.checks}


@pytest.mark.parametrize(
    ("name", "distance", "total", "tension", "feasible"),
    [
        ("four-lines-diagonal", 930, 54.94, 6126.6, False),
        ("four-lines-diagonal", 953.15, 34.69, 6819.6, True),
        ("four-lines-cross", 800, 734.37, 3094.1, False),
        ("eight-lines-cross", 930, 115.79, 3664.0, True),
    ],
)
def test_even_layouts_match_moorpys_table(name, distance, total, tension, feasible):
    found = assessed(name, distance)
    assert found.summary()["offset_sum_m"] == approx(total, abs=0.01)
    assert 13_640 / worst(found)["safety_factor"] == approx(tension, abs=0.1)
    assert found.feasible == feasible


def test_a_broken_line_matches_moorpys_figures():
    limits = "limits.broken_safety_factor=1.5", "limits.broken_offset_m=20"
    found = assessed("eight-lines-cross", 984.17, *limits)
    assert 13_640 / worst(found)["broken_safety_factor"] == approx(9210, abs=1)
    assert worst(found)["broken_offset_m"] == approx(14.9, abs=0.05)
    assert [check.key for check in found.checks if not check.ok] == ["broken_safety_factor"]


@pytest.mark.parametrize(
    ("name", "target"),
    [("four-lines-diagonal", 0.05), ("eight-lines-cross", 15.9)],
)
def test_experiments_reach_their_targets_as_moorpy_sees_them(systems, name, target):
    found = design(name, "search.evaluations=2500", seed=3)
    assert found.assessment.feasible
    assert found.tally.failures == 0
    total, text = 0.0, moordyn_text(Layout(found.case).system())
    for load in found.assessment.problem.loads.forces:
        peer = systems.moorpy_system(text, load)
        assert systems.moorpy_solve(peer, tol=1e-5)
        assert systems.moorpy_tensions(peer).max() <= 6820e3
        assert min(line.HF for line in peer.lineList) >= 200e3
        assert abs(peer.bodyList[0].r6[5]) <= math.radians(5)
        total += math.hypot(*peer.bodyList[0].r6[:2])
    assert total <= target


def test_a_zone_and_drag_anchors_move_the_layout():
    """The best layout has an anchor at (728, 728), and lifts it."""
    zone = "limits.keep_out=[{name: wreck, route: [[700, 700]], clearance_m: 120}]"
    longer = [f"lines.{c}.segments.0.length_m=[1100, 1600]" for c in CORNERS]
    further = [f"lines.{c}.anchor.distance_m=[900, 1500]" for c in CORNERS]
    limits = zone, "limits.anchor_uplift_n=0", "search.evaluations=1000"
    found = design("four-lines-cross", *limits, *longer, *further)
    assert found.assessment.feasible
    statics = Statics(Layout(found.case).system())
    for load in found.assessment.problem.loads.forces:
        statics.solve(load)
        assert statics.end_forces()[1][:, 0].max() == 0
        shape = statics.shapes()["ne"]
        resting = shapely.MultiPoint(shape[shape[:, 2] < -499.999, :2]).convex_hull
        assert resting.distance(shapely.Point(700, 700)) > 119.9


def test_a_resting_line_may_not_cross_a_pipe_but_a_hanging_one_may():
    def crossing(out):
        zone = f"[{{name: pipe, route: [[0, {out}], [{out}, 0]], clearance_m: 10}}]"
        return assessed("four-lines-calm", 800, f"limits.keep_out={zone}").feasible

    assert crossing(300)
    assert not crossing(900)


def test_a_line_is_kept_only_if_it_pays():
    counts = [f"lines.{c}.count=[1, 2]" for c in CORNERS]
    quick = "search.evaluations=250", *counts
    free, dear = (design("four-lines-cross", *quick, f"search.line_cost_m={c}") for c in (0, 500))
    assert [count for count, _, _ in free.by_count] == [8, 7, 6, 5, 4]
    assert len(free.case.lines) > len(dear.case.lines) == 4


def test_the_papers_encoding_spans_a_lines_length_each_way():
    file = read_mooring("four-lines-diagonal")
    problem = Problem(Layout(file.case), case_loads(file))
    bits = np.array([int(bit) for bit in ("1111111111" + "0000000011") * 4], bool)
    values = problem.score(genetic.decode(problem, bits)).values
    assert problem.layout.anchors(values)[0, :2] == approx([35 + 1100, 35 - 1100 + 3 * 2200 / 1023])


def test_the_genetic_algorithm_repeats_within_its_budget():
    runs = [design("four-lines-calm", "search.evaluations=600", method="genetic") for _ in "ab"]
    assert runs[0].summary() == runs[1].summary()
    assert runs[0].tally.evaluations == 600


def test_weather_pushes_the_way_that_it_goes():
    loads = case_loads(read_mooring("barge-spread"))
    east, north, _ = loads.forces[loads.names.index("from-090")]
    wind_alone = 0.5 * 1.226 * 30**2 * 1500
    assert -3 * wind_alone < east < -wind_alone
    assert abs(north) < 0.05 * -east


def test_the_genetic_algorithm_solves_the_papers_first_experiment():
    """As published: no limits, and anchors anywhere. The paper reached 0.63 m."""
    anywhere = [
        f"lines.{c}.anchor={{distance_m: [0, 1600], bearing_deg: [0, 360]}}" for c in CORNERS
    ]
    unlimited = "limits={safety_factor: null}", "search.evaluations=5000"
    found = design("four-lines-calm", *anywhere, *unlimited, method="genetic")
    assert found.summary()["offset_sum_m"] < 0.63
