"""Missions, sailed to their end."""

import numpy as np
import pytest
from sailing import between, event, sailed


def through(*waypoints):
    return "task={}", f"task.waypoints=[{', '.join(waypoints)}]", "start.speed_mps=0"


@pytest.mark.parametrize("seed", [0, 1])
def test_the_lake_survey_takes_every_sample(seed):
    result = sailed("lake-survey", seed=seed)
    summary = result.summary
    samples = [e for e in summary["events"] if e["kind"] == "sample"]
    stations = [place for place in result.scenario.setup.places if place.hold]
    assert summary["completed"]
    assert 10 < summary["duration_s"] / 60 < 20
    assert len(samples) == len(stations) >= 3
    for sample, station in zip(samples, stations, strict=True):
        at = between(result, sample["t_s"] - station.hold, sample["t_s"])
        off = np.hypot(at["east_m"] - station.east, at["north_m"] - station.north)
        assert off.max() < station.radius + 4  # The fixes themselves wander by metres.
        logged = result.scenario.setup.frame.to_local(sample["lat"], sample["lon"])
        assert np.hypot(logged[0] - at["east_m"][-1], logged[1] - at["north_m"][-1]) < 4


@pytest.mark.parametrize("name", ["qgroundcontrol_sample_with_survey.plan", "rover1.txt"])
def test_real_missions(shared_data, name):
    summary = sailed("lake-survey", mission=str(shared_data / "missions" / name)).summary
    assert summary["completed"]
    assert summary["waypoints_reached"] == summary["waypoints_total"] > 5


def test_a_speed_change_takes_effect():
    legs = "{east_m: 0, north_m: 100, speed_mps: 1.5}", "{east_m: 0, north_m: 160, speed_mps: 0.5}"
    track = sailed("circuit", *through(*legs)).track
    for north, speed in ((50, 1.5), (130, 0.5)):
        assert track["surge_mps"][np.argmax(track["north_m"] > north)] == pytest.approx(
            speed, abs=0.03
        )


def test_a_tiny_radius_in_a_cross_current_is_not_circled_for_ever():
    legs = [f"{{east_m: {e}, north_m: {n}, acceptance_m: 0.3}}" for e, n in ((0, 40), (30, 60))]
    flow = "environment.current_mps=0.5", "environment.current_to_deg=90"
    result = sailed("circuit", *through(*legs), *flow)
    assert result.summary["completed"]
    assert np.ptp(np.unwrap(result.track["yaw_rad"])) < 2 * np.pi


def test_a_hold_in_a_weak_current_uses_little_thrust():
    station = "{east_m: 0, north_m: 30, hold_s: 240, acceptance_m: 3}"
    flow = "environment.current_mps=0.03", "environment.current_to_deg=100"
    result = sailed("circuit", *through(station), *flow)
    end = event(result, "sample")["t_s"]
    assert end - event(result, "waypoint_reached")["t_s"] == pytest.approx(240, abs=0.1)
    track = between(result, end - 230, end)
    thrust = np.abs(track["port_thrust_n"]) + np.abs(track["starboard_thrust_n"])
    assert np.mean(thrust < 1) > 0.4
    # Adrift all that time, it would be 7 m off.
    assert np.hypot(track["east_m"], track["north_m"] - 30).max() < 3.6
