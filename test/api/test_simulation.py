"""A world that a program steps."""

import math

import numpy as np
import pytest

import seahold

SHORT = {"task": {"waypoints": [{"east_m": 10, "north_m": 25, "hold_s": 3}]}, "chart": None}


def comparable(run):
    return {key: value for key, value in run.summary.items() if key != "loop_wall_s"}


def test_two_stepped_in_turn_each_equal_simulate():
    arguments = [("lake-survey", SHORT), ("pipe-lay", {"duration_s": 60})]
    simulations = [seahold.Simulation(*each, seed=3) for each in arguments]
    while not all(simulation.done for simulation in simulations):
        for simulation in simulations:
            simulation.step()
            if simulation.t == 5:
                assert not simulation.result().summary["completed"]
    for simulation, each in zip(simulations, arguments, strict=True):
        stepped, whole = simulation.result(), seahold.simulate(*each, seed=3)
        assert comparable(stepped) == comparable(whole)
        for name, column in whole.track.items():
            np.testing.assert_array_equal(stepped.track[name], column)


def test_it_shows_the_truth_and_the_estimate_of_its_own_time():
    simulation = seahold.Simulation("circuit", {"start.east_m": 4})
    assert (simulation.t, simulation.truth.east) == (0, 4)
    for _ in range(200):
        simulation.step()
    truth, estimate, track = simulation.truth, simulation.estimate, simulation.result().track
    assert simulation.t == truth.t == estimate.t == pytest.approx(10)
    assert (truth.north, estimate.north) == (track["north_m"][-1], track["est_north_m"][-1])
    assert 0 < math.dist((truth.east, truth.north), (estimate.east, estimate.north)) < 0.2


def test_a_station_is_not_held_until_its_time_is_up():
    simulation = seahold.Simulation("station", {"duration_s": 20})
    for _ in range(40):
        simulation.step()
    summary = simulation.result().summary
    assert (summary["completed"], summary["events"][-1]["kind"]) == (False, "unfinished")


def test_a_measurement_moves_the_estimate_as_a_kalman_update_does():
    """Of two equally good readings of one number, the estimate takes the mean."""
    exact = {"x_m": 0, "noise_m": 2, "drift_m": 0, "rate_hz": 0.2}
    simulation = seahold.Simulation("circuit", {"vessel_changes.sensors.gnss": exact})
    before = simulation.estimate.east
    simulation.observe(seahold.Measurement(0, before + 3, 2**2, lambda at: at.east))
    simulation.observe(seahold.Measurement(0, before + 300, 2**2, lambda at: at.east))
    simulation.observe(seahold.Measurement(0, math.nan, 2**2, lambda at: at.east))
    simulation.step()
    assert simulation.estimate.east == pytest.approx(before + 1.5, abs=0.05)
