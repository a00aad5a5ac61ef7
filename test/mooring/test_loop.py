import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from seahold.core.errors import InputError
from seahold.core.signals import Aim, Estimate, LineTensions, Reference
from seahold.formats.bundled import locate
from seahold.gnc.control.assistance import MooringAssistance
from seahold.mooring.spread import Spread
from seahold.mooring.statics import Statics
from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import sail
from seahold.stack.blocks import navigation
from seahold.stack.request import Request

EARLY = "faults.0.at_s=120", "duration_s=240", "task.settle_s=120"
PULLED = "environment={pull: {force_n: 900000, to_deg: 250}}"
AT_REST, NORTH = Estimate(1.0, 0, 0, np.pi / 2, 0, 0, 0), Reference(1.0, Aim.POSE, yaw=np.pi / 2)


def world(*changes):
    return load_scenario(Request("line-break", changes=changes))


def test_the_plant_comes_to_rest_where_statics_says():
    scenario = world(PULLED, "faults.0.at_s=100")
    plant, statics = scenario.plant(), Statics(scenario.setup.mooring)
    while plant.t < 1200:
        plant.step()
    statics.set_broken(["bow-stbd-2"])
    statics.solve([9e5 * np.sin(np.radians(250)), 9e5 * np.cos(np.radians(250)), 0])
    assert plant.motion[:3] == approx(statics.pose, abs=0.02)
    measured = plant.readings[-1].values
    assert measured == approx(Spread(scenario.setup.mooring).tensions(statics), rel=0.04)
    assert measured[1] == 0


def test_assistance_lowers_the_peak_tension_and_the_offset_after_a_break():
    alone, helped = (sail(world(*EARLY, *more)).summary for more in (["mooring.assist=[]"], []))
    assert alone["power_mean_w"] == 0
    assert helped["tension_max_n"] < 0.8 * alone["tension_max_n"]
    assert helped["position_error_max_m"] < 0.9 * alone["position_error_max_m"]
    assert helped["heading_error_max_deg"] < alone["heading_error_max_deg"]
    assert helped["completed"]


def test_navigation_learns_of_a_break_from_the_tensions():
    scenario = world("environment={}", "faults.0.at_s=20")
    plant, navigator = scenario.plant(), navigation.navigator(scenario.setup)
    while plant.t < 20.5:
        plant.step()
        for reading in plant.readings:
            navigator.observe(reading)
    statics = Statics(scenario.setup.mooring)
    statics.set_broken(["bow-stbd-2"])
    statics.hold(*scenario.setup.mooring.pose)
    assert navigator.estimate(plant.t).load_y == approx(-statics.force[0], rel=0.15)


def test_relief_pushes_towards_the_loaded_lines_anchor_and_ignores_nan():
    scenario = world()
    spread = Spread(scenario.setup.mooring)
    law = MooringAssistance(scenario.setup.vessel, spread, ["relief"], relief_above=1e6)
    law.observe(LineTensions(1.0, spread.pretensions))
    assert law.update(NORTH, AT_REST).x == 0
    law.observe(LineTensions(1.0, np.where(np.arange(8) == 0, 1.2e6, spread.pretensions)))
    law.observe(LineTensions(1.0, np.full(8, np.nan)))
    demand = law.update(NORTH, AT_REST)  # The anchor bears 30° to starboard.
    assert (demand.x, demand.y) == approx((2e5 * np.sqrt(0.75), -1e5))


def test_the_report_shows_the_lines_and_an_overload(cli):
    weak = locate("mooring case", "barge-laid")
    Path("weak.yaml").write_text(
        weak.read_text().replace("wire, diam", "wire, breaking_load_n: 700000, diam")
    )
    changes = "--set", "duration_s=30", "--set", "mooring.file=weak.yaml"
    result = cli("run", "line-break", *changes, "--out", "o", "--json")
    assert "line_overloaded" in [event["kind"] for event in result.data["events"]]
    assert "bow-stbd-1_tension_n" in Path("o/track.csv").read_text()
    assert "Line tensions" in Path("o/report.html").read_text()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("faults.0.line=bow-stbd", "Did you mean 'bow-stbd-"),
        ("mooring=null", "only break in a world that has a `mooring`"),
        ("mooring.file=barge-layd", "Did you mean 'barge-laid'"),
        ("mooring.assist=[surge]", "'damping', 'heading' or 'relief'"),
        ("vessel=catamaran", "needs a `dp` section"),
        ("task.waypoints=[{east_m: 50, north_m: 0}]", "stays where it is"),
    ],
)
def test_a_world_that_does_not_suit_its_mooring_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        world(change)


def test_a_step_too_long_for_a_stiff_mooring_is_refused():
    light = (
        "plant_changes={coefficients: {mass_matrix: [[9000, 0, 0], [0, 9000, 0], [0, 0, 1.0e+9]]}}"
    )
    with pytest.raises(InputError, match="give a step of"):
        world(light).plant()


def test_a_world_without_a_mooring_loads_none_of_it():
    code = (
        "import sys; from seahold.sim import simulator, scenario; import seahold.report.run; "
        "scenario.load_scenario(scenario.Request('pipe-lay')); "
        "print([name for name in sys.modules if 'moor' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_heading_is_held_against_a_steady_moment():
    turned = "environment={pull: {force_n: 300000, to_deg: 270, x_m: 60}}", "faults=[]"
    late = "duration_s=700", "task.settle_s=350", "step_s=1"
    alone, held = (
        sail(world(*turned, *late, f"mooring.assist={modes}")).track["heading_error_deg"][-100:]
        for modes in ("[]", "[heading]")
    )
    assert abs(held.mean()) < 0.25 * abs(alone.mean())
