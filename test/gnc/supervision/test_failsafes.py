"""The supervisor in the loop, judged on the plant's truth."""

import json
import math
import sys
from pathlib import Path

import numpy as np
import pytest
from afloat import Boat, north
from sailing import between, event, kinds, sailed, scenario

from seahold.core.orders import Mode
from seahold.core.signals import Estimate
from seahold.gnc.supervision.fence import Fence
from seahold.gnc.supervision.modes import Command
from seahold.report.run.layout import run_page

sys.path.append(str(Path(__file__).parents[3] / "bench"))
import safety_missions

METRE_CLASS = "vessel_changes={}"
FEEDBACK = "vessel_changes.sensors.shaft_feedback=true"
WEATHER = "environment={current_mps: 0.2, current_to_deg: 100, wind_mps: 4}"


def first(result, kind, **details):
    events = result.summary["events"]
    return next(e for e in events if e["kind"] == kind and details.items() <= e.items())


@pytest.mark.parametrize("seconds", [1, 3, 8])
def test_a_gnss_glitch_moves_the_boat_under_half_a_metre(seconds):
    fault = f"faults=[{{kind: gnss_offset, at_s: 60, duration_s: {seconds}, east_m: 11}}]"
    calm, glitch = (
        sailed("circuit", north(120), METRE_CLASS, WEATHER, *faults) for faults in ([], [fault])
    )
    assert glitch.summary["completed"]
    assert glitch.summary["failsafes"] == []
    moved = between(glitch, 0, 100)["east_m"] - between(calm, 0, 100)["east_m"]
    assert np.abs(moved).max() < 0.5


def test_without_gnss_the_boat_stops_and_goes_on_when_it_is_back():
    task = "task={waypoints: [{east_m: 0, north_m: 250, speed_mps: 1.5}]}"
    result = sailed(
        "circuit", task, WEATHER, "faults=[{kind: gnss_loss, at_s: 40, duration_s: 90}]"
    )
    assert first(result, "failsafe", failsafe="gnss_lost")["t_s"] == pytest.approx(55, abs=1)
    assert between(result, 39, 40)["surge_mps"].min() > 1.4
    assert np.ptp(between(result, 85, 130)["north_m"]) < 5
    assert first(result, "mode", mode="auto")["t_s"] == pytest.approx(135, abs=1)
    assert result.summary["completed"]


def test_a_run_that_a_failsafe_ends_says_so_and_exits_1(cli):
    fault = "faults=[{kind: battery_loss, at_s: 60, left_percent: 8}]"
    done = cli("run", "circuit", "--set", fault, "--json")
    assert (done.exit_code, done.data["completed"]) == (1, False)
    assert (done.data["aborted_by"], done.data["final_mode"]) == ("battery_low", "return_home")
    assert "battery is at 8%" in done.data["events"][-1]["message"]


def test_the_boat_turns_back_with_the_charge_to_get_home_against_the_current():
    boat = Boat(
        "circuit",
        north(3000),
        METRE_CLASS,
        "vessel_changes.battery.capacity_wh=40",
        "environment={current_mps: 0.4, current_to_deg: 0}",
    )
    while "returned_home" not in boat.told() and boat.plant.charge:
        here = boat.run(5)
    assert abs(here) < 5
    assert 0.1 <= boat.plant.charge < 0.45


def test_a_catamaran_with_one_thruster_drifts_and_goes_on_when_it_has_two():
    fault = "faults=[{kind: thruster_loss, thruster: port, at_s: 20, duration_s: 12}]"
    result = sailed("circuit", north(100), WEATHER, FEEDBACK, fault)
    assert first(result, "mode", drifting=True)["t_s"] < 25
    assert np.abs(between(result, 27, 32)["starboard_thrust_n"]).max() < 0.1
    assert result.summary["completed"]


def test_a_current_that_cannot_be_stemmed_is_no_progress():
    pull = "faults=[{kind: pull, force_n: 230, to_deg: 180}]"
    boat = Boat(
        "circuit",
        north(100),
        pull,
        "supervisor={runaway: {action: ignore}, thruster_failed: {action: ignore}}",
    )
    boat.run(150)
    events = boat.loop.recording.events
    assert [e.details["failsafe"] for e in events if e.kind == "failsafe"] == ["no_progress"]


def test_a_fence_stops_a_boat_that_the_stick_sends_at_it(tmp_path):
    chart, origin = str(safety_missions.write_chart(tmp_path)), "origin={lat: 46.4, lon: 6.5}"
    boat = Boat("circuit", north(90), origin, "start={heading_deg: 270}", chart=chart)
    while "fence" not in boat.supervisor.active:
        boat.run(0.5, stick=(1.5, 0.0, 0.0))
    assert boat.supervisor.order.mode is Mode.MANUAL
    places = [boat.run(1) for _ in range(60)]
    assert min(place.real for place in places) > -25 + 5.84 / 2
    assert places[-1].real > -25 + 8

    outside = Boat("circuit", north(90), origin, "start={east_m: -40, armed: false}", chart=chart)
    outside.run(2)
    assert "outside the fence" in outside.supervisor.command(2.0, Command.ARM).message


def test_a_dp_vessel_that_is_dragged_out_of_its_watch_circle():
    pull = "faults=[{kind: pull, force_n: 3.0e+6, to_deg: 90, at_s: 20}]"
    changes = "task={}", "duration_s=200", "supervisor.watch_circle={limit_m: 5, action: estop}"
    result = sailed("box", *changes, pull)
    assert result.summary["aborted_by"] == "watch_circle"
    assert 4 < result.track["position_error_m"][-1] < 10  # The estimate lags so sudden a pull.


def test_hold_resume_and_home_are_bumpless():
    boat = Boat("circuit", north(150), WEATHER)
    boat.run(40)
    for command, seconds in (("hold", 60), ("resume", 30), ("return_home", 200)):
        boat.tell(command)
        began, start = len(boat.thrust), complex(*boat.plant.motion[:2])
        end = boat.run(seconds)
        # Unfaded, the first step is from cruise thrust to a limit: 80 N or more.
        assert np.abs(np.diff(boat.thrust[began - 1 : began + 2], axis=0)).max() < 25
        if command == "hold":
            assert abs(end - start) < 8
        elif command == "resume":
            assert end.imag - start.imag > 10
    assert abs(end) < 4
    assert "returned_home" in boat.told()
    assert "completed" not in boat.told()


def test_a_path_and_a_dp_move_go_on_from_where_they_were_held():
    path = "task={path: {segments: [{straight_m: 60}]}}"
    for name, seconds in (("circuit", 120), ("box", 400)):
        boat = Boat(name, path)
        boat.run(25)
        boat.tell("hold")
        held = boat.run(150)
        assert 5 < held.imag < 45
        boat.tell("resume")
        places = [boat.run(2) for _ in range(seconds // 2)]
        assert min(place.imag for place in places) > held.imag - 2
        assert boat.told().count("completed") == 1


def test_a_stop_is_at_once_and_the_mission_goes_on_after_it():
    boat = Boat("circuit", north(60))
    boat.run(20)
    boat.tell("estop")
    boat.run(10, stick=(1.0, 0.0, 0.0))
    assert not np.any(boat.thrust[-200:])
    boat.tell("disarm")
    boat.tell("arm")
    assert boat.run(90).imag == pytest.approx(60, abs=3)


@pytest.mark.parametrize("name", ["circuit", "box"])
def test_manual_control_and_its_dead_man(name):
    boat = Boat(name, north(900), WEATHER)
    boat.run(5)
    boat.run(90, stick=(0.4, 0.0, 0.005))
    assert boat.plant.motion[3] == pytest.approx(0.4, abs=0.1)
    assert boat.plant.motion[5] == pytest.approx(0.005, abs=0.002)
    released = boat.run(0.8)
    assert boat.supervisor.order.mode is Mode.HOLD
    assert abs(boat.run(120) - released) < 5


def test_manual_control_needs_no_estimate():
    boat = Boat("circuit", north(900), "supervisor.estimate_diverged.limit_m=0.001")
    start = boat.run(5)
    assert boat.supervisor.order.drifting
    assert abs(boat.run(40, stick=(1.5, 0.0, 0.0)) - start) > 40


def test_a_heading_that_is_lost_is_told():
    result = sailed("circuit", north(90), "faults=[{kind: heading_loss, at_s: 20, duration_s: 30}]")
    assert event(result, "failsafe")["failsafe"] == "heading_lost"
    assert kinds(result)[-1] == "completed"
    json.dumps(result.summary, allow_nan=False)


def test_a_slice_of_the_seeded_missions():
    outcomes = safety_missions.sweep([*range(1, 9), 111])  # The last is driven off its route.
    assert sum(len(outcome.faults) for outcome in outcomes) >= 8
    for outcome in outcomes:
        assert (outcome.non_finite, outcome.unreported) == (0, []), outcome
        assert outcome.crossing != "unexcused", outcome
        assert math.isfinite(outcome.clearance_m)


def test_the_report_lists_the_modes():
    fault = "faults=[{kind: battery_loss, at_s: 10, left_percent: 5}]"
    page = run_page(sailed("circuit", north(90), fault))
    ((table,),) = [section.blocks for section in page.sections if section.title == "Modes"]
    assert [row[2:] for row in table.rows] == [
        ("auto", "the start"),
        ("return home", "failsafe battery low"),
    ]


def test_a_boat_that_is_driven_ahead_stops_with_all_its_thrust_astern():
    """The pull is more than one thruster gives astern, and well under what both do."""
    pull = "environment.pull={force_n: 90, to_deg: 15}"
    task = "task={waypoints: [{east_m: 0, north_m: 60, hold_s: 60}]}"
    result = sailed("circuit", task, pull, "start={speed_mps: 1}", "duration_s=130")
    assert 60 < result.track["north_m"].max() < 70


def test_the_fence_is_a_danger_sooner_with_the_wind_astern():
    fence = Fence(lambda place: -place.real, scenario("circuit").setup.vessel, 10.0, 0.0)

    def stops_from(wind):
        closing = (Estimate(0, x, 0, 0, 1, 0, 0, wind_east=wind) for x in np.arange(-30, 0, 0.1))
        return -next(estimate.east for estimate in closing if fence.danger(estimate, 500j))

    # 2 s to react, and then half of 140 N against 303 kg with its added mass.
    assert stops_from(0.0) == stops_from(-12.0) == pytest.approx(2 + 303 / 140, abs=0.15)
    assert stops_from(12.0) > stops_from(0.0) + 1
