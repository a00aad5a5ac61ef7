"""`completed` is true only if it is."""

import csv
from pathlib import Path

import numpy as np
import pytest
from afloat import Boat
from sailing import between, event, kinds, sailed, scenario

import seahold
from seahold.core.commands import KeepOut
from seahold.core.errors import InputError
from seahold.stack.topics import KEEP_OUT

SHARED = Path(__file__).parents[4] / "shared/data/safety"
CORNER = "task={waypoints: [{east_m: 0, north_m: 50}, {east_m: 0, north_m: 100}]}"
STATION = "task={waypoints: [{east_m: 0, north_m: 20, hold_s: 20}, {east_m: 0, north_m: 70}]}"


def nearest(result, place):
    return np.abs(result.track["east_m"] + 1j * result.track["north_m"] - place).min()


def test_the_boat_goes_back_for_a_waypoint_that_it_was_pushed_past():
    pull = "faults=[{kind: pull, at_s: 26, duration_s: 8, force_n: 250, to_deg: 90}]"
    result = sailed("circuit", CORNER, pull, vessel="wamv")
    assert event(result, "going_back")["name"] == "waypoint 1"
    assert nearest(result, 50j) <= 2.5
    assert result.summary["completed"]


def test_a_place_that_cannot_be_reached_is_given_up_and_the_run_exits_1(cli):
    task = "task={waypoints: [{east_m: 0, north_m: 30, acceptance_m: 0.01, hold_s: 30}]}"
    done = cli("run", "lake-survey", "--set", task, "--set", "chart=null", "--json")
    assert (done.exit_code, done.data["completed"]) == (1, False)
    assert done.data["events"][-1]["kind"] == "incomplete"


def test_a_sample_is_begun_again_if_the_boat_is_pushed_off_its_station():
    calm = sailed("circuit", STATION, vessel="otter")
    at = event(calm, "waypoint_reached")["t_s"] + 5
    pull = f"faults=[{{kind: pull, at_s: {at}, duration_s: 6, force_n: 200, to_deg: 90}}]"
    result = sailed("circuit", STATION, pull, vessel="otter")
    sample = event(result, "sample")
    held = between(result, sample["t_s"] - 20, sample["t_s"])
    assert "sample_restarted" in kinds(result)
    assert np.hypot(held["east_m"], held["north_m"] - 20).max() < 2.1
    assert result.summary["completed"] and not sample["doubtful"]


def test_a_sample_has_the_uncertainty_of_its_fixes(cli, tmp_path):
    cli("run", "circuit", "--set", STATION, "--set", "vessel_changes={}", "--out", tmp_path / "o")
    (row,) = csv.DictReader((tmp_path / "o/samples.csv").read_text().splitlines())
    assert float(row["uncertainty_m"]) == pytest.approx(2**0.5, rel=0.15)  # 1 m on each axis.


def test_a_later_jump_puts_a_sample_in_doubt_for_as_long_as_it_stands():
    jump = "faults=[{kind: gnss_offset, at_s: 60, east_m: 30%s}]"
    undone = sailed("circuit", STATION, jump % ", duration_s: 40")
    assert [k for k in kinds(undone) if k.startswith("sample")] == [
        "sample",
        "sample_doubtful",
        "sample_confirmed",
    ]
    assert undone.summary["completed"]

    boat = Boat("circuit", STATION, jump % "")
    boat.run(80)
    boat.tell("resume")
    boat.run(120)
    assert "incomplete" in boat.told() and "completed" not in boat.told()


def test_a_miss_outlasts_a_restart(tmp_path):
    task = STATION.replace("hold_s: 20", "acceptance_m: 0.01, hold_s: 30")
    changes = task, "vessel_changes={}", f"supervisor.progress_folder={tmp_path}"
    first = Boat("circuit", *changes, vessel="otter")
    while not {"waypoint_missed", "sample_doubtful"} & set(first.told()):
        first.run(5)
    second = Boat("circuit", *changes, vessel="otter")
    second.run(120)
    assert second.told()[-1] == "incomplete"


def test_a_skipped_place_is_missed_though_another_has_its_name():
    places = ", ".join(f"{{name: mark, east_m: {east}, north_m: 20}}" for east in (0, 60))
    boat = Boat("circuit", f"task={{waypoints: [{places}]}}", vessel="otter")
    boat.run(2)
    boat.loop.bus.publish(KEEP_OUT, KeepOut(2.0, [55 + 15j, 65 + 15j, 65 + 25j, 55 + 25j]))
    boat.run(60)
    assert "waypoint_skipped" in boat.told() and boat.told()[-1] == "incomplete"


def test_a_simulation_does_not_call_complete_what_its_truth_belies():
    result = sailed("circuit", STATION, "faults=[{kind: gnss_offset, east_m: 9}]")
    assert event(result, "misplaced")["distance_m"] == pytest.approx(9, abs=2.5)
    assert not result.summary["completed"]


def test_what_happens_while_lingering_is_scored():
    changes = {"task": {"waypoints": [{"east_m": 0, "north_m": 10}]}}
    short = seahold.simulate("circuit", changes).summary
    end = short["duration_s"]
    pull = {"kind": "pull", "at_s": end + 5, "force_n": 400, "to_deg": 90}
    assert (
        "was not tried"
        in seahold.simulate("circuit", changes | {"faults": [pull]}).summary["notices"][-1]
    )
    run = seahold.simulate("circuit", changes | {"linger_s": 60, "faults": [pull]})
    assert (run.summary["ended_s"], run.summary["duration_s"]) == pytest.approx((end, end + 60))
    assert run.summary["linger_distance_max_m"] == pytest.approx(run.track["east_m"][-1], rel=0.2)
    assert run.summary["final_mode"] == "hold"


@pytest.mark.parametrize(
    ("vessel", "fault", "words"),
    [
        ("wamv", "battery_loss, left_percent: 5", "has no battery"),
        ("otter", "thruster_stuck, thruster: port", "port does not steer"),
        ("otter", "thrusters_swapped, thrusters: [port, port]", "twice"),
        ("otter", "thrusters_swapped, thrusters: [port, stbd]", "no thruster 'stbd'"),
    ],
)
def test_a_fault_that_cannot_act_is_refused(vessel, fault, words):
    with pytest.raises(InputError, match=words):
        scenario("circuit", f"faults=[{{kind: {fault}}}]", vessel=vessel)


@pytest.mark.skipif(not SHARED.is_dir(), reason="the worlds that ended badly are not here")
@pytest.mark.parametrize(
    ("name", "completes"),
    [
        ("jump-then-aground", True),
        ("samples-astray", False),
        ("blind-hold", False),
        ("missed-waypoints", True),
        ("sample-off-station", True),
    ],
)
def test_worlds_that_ended_badly(name, completes):
    pull = "kind: pull, at_s: 7.13, duration_s: 96.29, force_n: 200, to_deg: 101.91, ramp_s: 2.94"
    # The last also asks for the loss of a battery that its boat lacks.
    changes = [f"faults=[{{{pull}}}]"] if name == "sample-off-station" else []
    summary = sailed(str(SHARED / f"{name}.yaml"), "linger_s=60", *changes).summary
    assert summary["completed"] == completes
    assert summary["min_clearance_m"] > 0
    assert "misplaced" not in [told["kind"] for told in summary["events"]]
