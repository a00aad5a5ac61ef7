"""Sensors that are plausibly wrong, and thrusters that report nothing, judged on the truth."""

import json
import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from sailing import between, event, kinds, sailed, scenario

from seahold.core.signals import Estimate, GnssFix, GnssVelocity, ImuSample, Thrusters
from seahold.gnc.navigation.lasting_drift import LastingDrift
from seahold.sim.loop import Loop
from seahold.stack.blocks.navigation import navigator

CORNERS = [(-25, 60), (30, 85), (45, 30)]
TASK = "task=" + json.dumps({"waypoints": [{"east_m": e, "north_m": n} for e, n in CORNERS]})
WEATHER = "environment={current_mps: 0.2, current_to_deg: 100, wind_mps: 4, buffeting_n: 2}"
ONSETS = {"sudden": {"at_s": 30}, "gradual": {"at_s": 15, "ramp_s": 40}, "first": {"at_s": 0}}
LIES = [
    ("gnss_velocity", {"kind": "velocity_mirrored"}),
    ("gnss_velocity", {"kind": "velocity_turned", "angle_deg": 60}),
    ("gnss_velocity", {"kind": "velocity_scaled", "factor": 1.94}),
    ("gnss_velocity", {"kind": "velocity_stuck"}),
    ("heading", {"kind": "heading_offset", "angle_deg": 180}),
    ("heading", {"kind": "heading_offset", "angle_deg": -45}),
    ("heading", {"kind": "heading_frozen"}),
    ("heading", {"kind": "heading_disturbed", "angle_deg": 90}),
    ("gnss_position", {"kind": "gnss_frozen"}),
    ("gyro", {"kind": "gyro_reversed"}),
]
BOATS = "catamaran", "otter", "wamv"


def with_fault(boat, fault, *changes, task=TASK, **choices):
    """With the boat's own receiver, in place of the circuit's RTK."""
    faults = f"faults={json.dumps([fault] if fault else [])}"
    changes = "vessel_changes={}", task, WEATHER, faults, *changes
    return sailed("circuit", *changes, vessel=boat, **choices)


def named(result):
    return [e["sensor"] for e in result.summary["events"] if e["kind"] == "sensor_rejected"]


def off_route(result):
    here = result.track["east_m"] + 1j * result.track["north_m"]
    points = [0j, *(complex(*corner) for corner in CORNERS)]
    gaps = []
    for a, b in zip(points, points[1:], strict=False):  # noqa: RUF007
        along = (here - a) / (b - a)
        gaps.append(np.abs((along - along.real.clip(0, 1)) * (b - a)))
    return np.min(gaps, axis=0).max()


@pytest.mark.parametrize(
    ("sensor", "fault", "boat"),
    [
        pytest.param(sensor, fault | onset, boat, id=f"{fault['kind']}-{name}-{boat}")
        for i, (sensor, fault) in enumerate(LIES)
        for j, (name, onset) in enumerate(ONSETS.items())
        for boat in [BOATS[(i + j) % 3]]
    ],
)
def test_the_liar_is_named_and_the_boat_keeps_to_its_route(sensor, fault, boat):
    is_blind = sensor == "gnss_position"
    result = with_fault(boat, fault, *["duration_s=110"] * is_blind)
    assert set(named(result)) == {sensor}
    assert off_route(result) < 20
    assert result.summary["completed"] != is_blind
    assert "thruster_failed" not in kinds(result)


def test_a_sensor_is_taken_back_only_after_it_has_been_right_through_a_turn():
    fault = {"kind": "heading_frozen", "at_s": 0, "duration_s": 30}
    result = with_fault("otter", fault, "start.heading_deg=90")
    assert named(result) == ["heading"]
    # It is right for the rest of the first leg, on which a frozen compass would be right too.
    assert event(result, "sensor_restored")["t_s"] > event(result, "waypoint_reached")["t_s"] - 5


def test_a_mirrored_velocity_is_not_taken_back_on_the_course_where_it_is_right():
    legs = "task={waypoints: [{east_m: 0, north_m: 20}, {east_m: 90, north_m: 110}]}"
    result = with_fault("otter", {"kind": "velocity_mirrored"}, task=legs)
    assert named(result) == ["gnss_velocity"]
    assert "sensor_restored" not in kinds(result)


def test_a_receiver_that_repeats_its_whole_message_does_not_drive_the_boat_away():
    stuck = "faults=[{kind: gnss_frozen, at_s: 30}, {kind: velocity_stuck, at_s: 30}]"
    result = with_fault("catamaran", None, stuck, "duration_s=150")
    assert named(result) == ["gnss_position", "gnss_velocity"]
    assert off_route(result) < 20


def test_a_frozen_compass_is_named_on_a_boat_with_no_gyro():
    frozen = {"kind": "heading_frozen", "at_s": 30}
    result = with_fault("otter", frozen, "vessel_changes.sensors.imu.gyro=false")
    assert named(result) == ["heading"]
    assert off_route(result) < 20 and "thruster_failed" not in kinds(result)


STRAIGHT = "task={waypoints: [{east_m: 0, north_m: 200}]}"


@pytest.mark.parametrize("boat", BOATS)
@pytest.mark.parametrize("side", [0, 1])
def test_a_dead_thruster_is_named_within_ten_seconds_from_motion_alone(boat, side):
    name = scenario("circuit", vessel=boat).setup.vessel.thruster_names[side]
    fault = {"kind": "thruster_loss", "thruster": name, "at_s": 30, "duration_s": 15}
    result = with_fault(boat, fault, "linger_s=30", task=STRAIGHT)
    (failure,) = [e for e in result.summary["events"] if e["kind"] == "thruster_failed"]
    assert (failure["thruster"], failure["cause"]) == (name, "gives no thrust")
    assert 30 < failure["t_s"] < 40
    # It may have been somebody's switch, so the thrusters stay off though it works again.
    assert np.abs(between(result, 44)[f"{name}_thrust_n"]).max() < 2
    assert result.summary["aborted_by"] == "thruster_failed"


@pytest.mark.parametrize("boat", BOATS)
@pytest.mark.parametrize("kind", ["thrusters_swapped", "thruster_reversed"])
def test_wrong_wiring_is_found_within_seconds_of_arming(boat, kind):
    names = list(scenario("circuit", vessel=boat).setup.vessel.thruster_names)
    fault = {"kind": kind} | ({"thrusters": names} if "swap" in kind else {"thruster": names[0]})
    result = with_fault(boat, fault, "duration_s=15", "start.speed_mps=0")
    failures = [e for e in result.summary["events"] if e["kind"] == "thruster_failed"]
    assert [e["thruster"] for e in failures] == (names if "swap" in kind else names[:1])
    assert failures[0]["t_s"] < 8


@pytest.mark.parametrize("mass", [210, 390])
def test_no_alarm_on_a_boat_unlike_its_model_in_gusts_and_chop(mass):
    rough = "environment={wind_mps: 8, gust_ratio: 0.3, wave_height_m: 0.25, wave_period_s: 2.5}"
    result = with_fault("catamaran", None, rough, f"plant_changes.mass_kg={mass}")
    assert result.summary["completed"]
    assert {"sensor_rejected", "thruster_failed", "failsafe"}.isdisjoint(kinds(result))


@pytest.mark.parametrize("seed", [1_000_591, 1_000_618])
def test_a_wind_that_nothing_measures_is_not_taken_for_a_dead_thruster(seed):
    draw = runpy.run_path(str(Path(__file__).parents[3] / "bench/random_missions.py"))
    assert draw["one"](seed)["alarms"] == []


def test_small_boats_have_no_shaft_feedback_unless_their_file_says_so():
    dead = "faults=[{kind: thruster_loss, thruster: port}]"
    for feedback, spins in (("null", True), ("true", False)):
        plant = Loop(
            scenario("circuit", dead, f"vessel_changes.sensors.shaft_feedback={feedback}")
        ).plant
        for _ in range(8):
            plant.command(Thrusters(plant.t, np.array([[0, 0], [0, 0], [50.0, 50.0]])))
            plant.step()
        assert bool(plant.readings[0].values[2, 0] > 10) == spins


@pytest.mark.parametrize("seed", range(4))
def test_the_filter_stays_finite_on_a_hull_that_is_nothing_like_its_model(seed):
    """A toy that spins and darts, as ArduPilot's own simulated boat of 2 kg does."""
    setup, rng = scenario("circuit").setup, np.random.default_rng(seed)
    law, place, yaw, estimates = navigator(setup), 0j, 0.0, []
    for step in range(1200):
        t = step / 20
        if step % 40 == 0:
            speed, rate = rng.uniform(-30, 30), rng.uniform(-9, 9)
            law.observe(Thrusters(t, rng.uniform(-300, 300, (3, 2)) * [[0], [1], [0]]))
        yaw += rate / 20
        place += (velocity := speed * np.exp(1j * yaw)) / 20
        law.observe(ImuSample(t, math.remainder(yaw, math.tau), rate))
        law.observe(GnssFix(t, *setup.frame.to_geodetic(place.real, place.imag)))
        law.observe(GnssVelocity(t, velocity.real, velocity.imag))
        if estimate := law.estimate(t):
            estimates.append([getattr(estimate, name) for name in Estimate.__struct_fields__])
            assert np.isfinite(law.covariance()).all()
    assert len(estimates) > 1000 and np.isfinite(estimates).all()


def test_the_lasting_drift_is_the_point_of_the_hull_nearest_to_zero():
    drift = LastingDrift()
    for t in range(101):
        drift.add(t, 0.3 + 0.4j if t < 50 else 0.3 - 0.4j, 0.05)
    assert drift.reckon(0.3 - 0.4j) == pytest.approx((0.3, 0.4))


def test_a_blind_hold_does_not_stem_a_load_that_has_ended_and_owns_its_error():
    pull = "{kind: pull, at_s: 45, duration_s: 70, force_n: 35, to_deg: 90, ramp_s: 5}"
    faults = f"faults=[{pull}, {{kind: gnss_loss, at_s: 105}}]"
    loop = Loop(scenario("circuit", "vessel_changes={}", STRAIGHT, faults, vessel="otter"))
    places = []
    while loop.plant.t < 300:
        estimate, here = loop.control(), complex(*loop.plant.motion[:2])
        sigma = loop.stack.blocks["navigation"].law.quality(estimate.t).position_sigma
        assert abs(complex(estimate.east, estimate.north) - here) < 3 * sigma
        places += [here] * (loop.plant.t > 130)
        loop.plant.step()
    # Stemming the pull would take it 0.4 m/s to the west.
    assert np.abs(np.array(places) - places[0]).max() < 12
