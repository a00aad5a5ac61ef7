"""The catamaran on the benchmark paths, with the filter in the loop."""

import numpy as np
import pytest
from sailing import sailed

from seahold.sim.result import cross_track, densify

FAR_OFF = "start={east_m: -20, north_m: 0, heading_deg: 172, speed_mps: 0}"


def errors(result):
    assert result.summary["completed"]
    return np.array([result.summary["cross_track_rms_m"], result.summary["cross_track_max_m"]])


def current(to_deg):
    return "environment.current_mps=0.3", f"environment.current_to_deg={to_deg}"


@pytest.mark.parametrize(("world", "length"), [("circuit", 445.66), ("figure-eight", 469.87)])
def test_calm(world, length):
    result = sailed(world)
    assert (errors(result) <= [0.05, 0.15]).all()
    assert np.hypot(*np.diff(result.path, axis=0).T).sum() == pytest.approx(2 * length, abs=0.1)
    assert result.summary["duration_s"] == pytest.approx(2 * length, rel=0.01)


@pytest.mark.parametrize(
    ("world", "to_deg", "start"),
    [
        ("circuit", 90, ()),
        ("circuit", 225, (FAR_OFF,)),
        ("figure-eight", 0, (FAR_OFF,)),
        ("figure-eight", 135, ()),
    ],
)
def test_in_a_current(world, to_deg, start):
    assert (errors(sailed(world, *current(to_deg), *start, seed=to_deg)) <= [0.10, 0.36]).all()


def test_the_baselines_rank_as_expected():
    laws = ("lyapunov", "ilos", "printed")
    rms = [errors(sailed("circuit", *current(90), f"controller.law={law}"))[0] for law in laws]
    assert rms[0] < rms[1] < 0.25 < rms[2]


def test_the_published_model_sails_too():
    result = sailed("circuit", *current(0), vessel="catamaran-published")
    assert (errors(result) <= [0.10, 0.36]).all()


def test_a_seed_gives_one_run():
    first, again, other = (sailed("lake-survey", "duration_s=20", seed=s).track for s in (3, 3, 4))
    assert np.array_equal(first["east_m"], again["east_m"])
    assert not np.array_equal(first["east_m"], other["east_m"])


def test_the_score_is_the_distance_from_the_path():
    angles = np.linspace(0, 2 * np.pi, 400)
    circle = densify(20 * np.column_stack([np.cos(angles), np.sin(angles)]))
    radii, at = np.linspace(17, 23, 50), np.linspace(0.1, 6, 50)
    found = cross_track(circle, radii * np.cos(at), radii * np.sin(at))
    assert found == pytest.approx(20 - radii, abs=1e-3)
