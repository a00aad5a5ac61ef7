"""`seahold identify`, on trials of a simulated boat whose true model is known."""

import dataclasses
import json
import math
from pathlib import Path

import numpy as np
import pytest
from bags import rewrite

from seahold.core.errors import InputError
from seahold.core.signals import THRUST, Thrusters
from seahold.formats.vessels import load_vessel
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance.trial import trial_places
from seahold.sim.plant.conditions import Environment, Start
from seahold.sim.plant.plant import Plant
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request
from seahold.tools.identification import identify
from seahold.tools.recorder import sail_and_record
from seahold.vessel.hydrodynamics import hydrodynamics

OFF = {
    "inertia_factors": [1.3, 0.7, 1.3],
    "form_factor": 1.5,
    "wave_drag_factor": 1.3,
    "cross_flow_coefficient": 0.91,
    "lift_factor": 0.7,
}
# Half the usual rates, to halve the work.
COARSE = ("step_s=0.1", "vessel_changes={sensors: {imu: {rate_hz: 10}, shaft_feedback: true}}")


def open_loop(vessel):
    """Speed and turn rate in a zigzag, a turn and a pivot, in still water and air."""
    plant, history = Plant(vessel, LocalFrame(0, 0), Environment(), Start()), []
    for thrusts in ((20, 20), (60, -10), (-10, 60), (50, 50), (80, 10), (0, 0), (-30, 40)):
        values = plant.thruster_state.copy()
        values[THRUST] = thrusts
        for _ in range(400):
            plant.command(Thrusters(plant.t, values))
            plant.step()
            history.append((plant.motion[3], plant.motion[5]))
    return np.array(history)


def errors(vessel, truth):
    seen = open_loop(truth)
    return np.sqrt(np.mean((open_loop(vessel) - seen) ** 2, axis=0) / np.mean(seen**2, axis=0))


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    """The recording holds sensors and thrusters, and neither the truth nor an estimate."""
    folder = tmp_path_factory.mktemp("trial")
    knock = "faults=[{kind: pull, at_s: 500, duration_s: 1, force_n: 400, to_deg: 90, x_m: 2.5}]"
    changes = (*COARSE, knock, f"plant_changes={json.dumps({'hull': OFF})}")
    scenario = load_scenario(Request("trial", changes=changes))
    assert sail_and_record(scenario, folder / "all.mcap").summary["completed"]
    kept = ("/gnss/", "/imu/", "/wind", "/thrusters/")
    return rewrite(
        folder / "all.mcap", folder / "trial.mcap", lambda n: n.startswith(kept)
    ), scenario


def test_a_boat_30_percent_off_is_predicted_within_5_percent_and_can_be_sailed(trial, cli):
    path, scenario = trial
    result = cli("identify", path, "--json")
    assert (result.exit_code, result.data["file"]) == (0, "trial-vessel.yaml")
    fitted, truth = load_vessel("trial-vessel.yaml"), scenario.actual_vessel
    assert errors(fitted, truth).max() < 0.05 < errors(scenario.setup.vessel, truth).min()
    inertias = np.diag(hydrodynamics(truth).mass_matrix)
    for figure, true in zip(result.data["figures"], inertias, strict=False):
        assert abs(figure["value"] - true) < 3 * figure["sigma"] < 0.4 * true
    assert "yaw_inertia_kgm2" not in result.data["undetermined"]
    assert load_scenario(Request("circuit", "trial-vessel.yaml")).setup.vessel.hull == fitted.hull
    assert "exists already" in cli("identify", path, "--json").data["error"]
    assert "the recording itself" in cli("identify", path, "--out", path, "--force").stderr


def test_late_commands_stand_in_for_feedback_and_a_steady_wind_for_an_anemometer(trial, tmp_path):
    path, scenario = trial
    bare = rewrite(
        path,
        tmp_path / "a.mcap",
        lambda name: name not in ("/thrusters/state", "/wind"),
        late=["/thrusters/command"],
    )
    found = identify(bare, end=420)
    assert errors(found.vessel, scenario.actual_vessel).max() < 0.05
    assert found.summary["thrust_delay_s"] == pytest.approx(-0.25, abs=0.1)
    notices = " ".join(found.summary["notices"])
    assert "their commands are used" in notices and "No wind was recorded" in notices


def test_a_straight_run_says_that_it_cannot_tell_sway_or_pivoting(trial, cli):
    result = cli("identify", trial[0], "--end", "45")
    rows = {line.split("  ")[0].strip(): line for line in result.stdout.splitlines()}
    assert "?" in rows["Inertia in sway (kg)"] and "?" in rows["hull.wave_drag_factor"]
    assert "?" not in rows["Inertia in surge (kg)"]


def test_a_vessel_given_by_coefficients_is_fitted_in_its_own_terms(trial, cli):
    text = load_vessel("catamaran").model_dump(mode="json", exclude_none=True, exclude={"hull"})
    text["coefficients"] = {
        "length_m": 5.84,
        "beam_m": 3.06,
        "quadratic_damping": [20, 1000, 5000],
        "mass_matrix": [[300, 0, 0], [0, 600, 50], [0, 50, 3000]],
        "munk_moment": False,
        "linear_damping": [[5, 0, 0], [0, 100, 0], [0, 0, 800]],
    }
    Path("own.yaml").write_text(json.dumps(text))
    data = cli("identify", trial[0], "--vessel", "own.yaml", "--end", "250", "--json").data
    found = load_vessel(data["file"]).coefficients.mass_matrix
    assert (found[0][0], found[2][2]) == pytest.approx((1.3 * 303, 1.3 * 3786.75), rel=0.06)
    assert data["misfit"]["turn_rate"] < data["misfit_before"]["turn_rate"] / 2


def test_thrusters_that_are_swapped_give_no_file(trial, cli):
    text = load_vessel("catamaran").model_dump(mode="json", exclude_none=True)
    for thruster in text["thrusters"]:
        thruster["y_m"] *= -1
    Path("swapped.yaml").write_text(json.dumps(text))
    result = cli("identify", trial[0], "--vessel", "swapped.yaml", "--start", "100", "--end", "170")
    assert result.exit_code == 1
    assert "Check the thrusters' order" in result.stdout
    assert not Path("trial-vessel.yaml").exists()


@pytest.mark.parametrize(
    ("missing", "cause"),
    [("/imu/", "no heading"), ("/gnss/", "no GNSS fix"), ("/thrusters/", "no thrusters/state")],
)
def test_a_recording_that_lacks_something_is_refused_with_its_name(trial, tmp_path, missing, cause):
    path = rewrite(trial[0], tmp_path / "a.mcap", lambda name: missing not in name, until=5)
    with pytest.raises(InputError, match=cause):
        identify(path)


def test_other_input_is_refused(trial, cli):
    Path("log.nmea").write_text("$GPGGA,\n")
    short = rewrite(trial[0], Path("short.mcap"), until=20)
    for arguments, cause in (
        ([short], "never under power"),
        ([short, "--vessel", "catamaran-published"], "cannot be fitted"),
        ([short, "--start", "9", "--end", "3"], "in order"),
        (["log.nmea"], "not a recording"),
        (["none.mcap"], "No such file"),
    ):
        result = cli("identify", *arguments)
        assert result.exit_code == 2 and cause in result.stderr


def test_the_trial_lies_ahead_and_to_starboard_of_the_start_and_takes_no_samples():
    places = trial_places(load_vessel("catamaran"), 100.0, 50.0, math.pi)
    east, north, *_ = zip(*map(dataclasses.astuple, places), strict=True)
    assert (min(east), max(east)) == pytest.approx((100 - 18 * 5.84, 100))
    assert (min(north), max(north)) == pytest.approx((50, 50 + 10 * 5.84))
    assert not any(place.hold for place in places)
