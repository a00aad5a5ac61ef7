import csv
import json
import shlex
from pathlib import Path

import numpy as np
import pytest

LEG = "task.path={segments: [{straight_m: 20}]}"


def test_a_run_writes_its_files(cli):
    summary = cli("run", "circuit", "--set", LEG, "--out", "leg", "--json").data
    assert json.loads(Path("leg/summary.json").read_text()) == summary
    with Path("leg/track.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {"t_s", "east_m", "north_m", "yaw_rad", "lat", "lon", "est_east_m"} <= set(rows[0])
    assert len(rows) == round(summary["duration_s"] / summary["step_s"]) + 1
    path = np.loadtxt("leg/path.csv", delimiter=",", skiprows=1)
    assert np.hypot(*np.diff(path, axis=0).T).max() <= 0.5
    assert Path("leg/report.html").stat().st_size > 10_000

    again = cli("run", "circuit", "--set", LEG, "--out", "leg", "--json")
    assert (again.exit_code, "--force" in again.stderr) == (2, True)


def test_the_command_in_a_summary_repeats_the_run(cli):
    first = cli("run", "circuit", "--set", LEG, "--seed", 7, "--json").data
    again = cli(*shlex.split(first["command"])[1:], "--json").data
    assert again["energy_wh"] == first["energy_wh"]


def test_a_task_that_is_not_finished_exits_with_1(cli):
    result = cli("run", "circuit", "--set", "duration_s=5", "--json")
    assert (result.exit_code, result.data["completed"]) == (1, False)
    assert result.data["events"][-1]["kind"] == "time_limit"


@pytest.mark.parametrize("world", ["lake-survey", "pipe-lay"])
def test_a_mission_moves_the_origin_and_the_boat(cli, world):
    Path("mine.csv").write_text("lat,lon\n46.2,6.15\n46.2003,6.15\n")
    summary = cli("run", world, "--mission", "mine.csv", "--json").data
    assert summary["origin"] == {"lat": 46.2, "lon": 6.15}
    assert (summary["completed"], summary["waypoints_reached"]) == (True, 2)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["lake-servey"], "lake-survey"),
        (["nowhere.yaml"], "nowhere.yaml"),
        (["circuit", "--set", "environment.wind_mpss=3"], "wind_mps"),
        (["circuit", "--set", "environment.wind_mps=.nan"], "environment.wind_mps"),
        (["circuit", "--set", "environment.wind_mps=3,5"], "point for decimals"),
        (["circuit", "--set", "environment"], "KEY=VALUE"),
        (["circuit", "--set", "faults=[{kind: gnss_los}]"], "gnss_loss"),
        (["circuit", "--set", "faults=[{kind: thruster_loss, thruster: prot}]"], "port"),
        (["circuit", "--set", "task={}"], "no `dp` section"),
        (["circuit", "--allocator", "best"], "sqp"),
        (["circuit", "--seed", "-1"], "--seed"),
        (["circuit", "--rate", "2"], "--ros"),
    ],
)
def test_bad_input_is_named(cli, arguments, words):
    result = cli("run", *arguments)
    assert (result.exit_code, words in result.stderr) == (2, True), result.stderr
    assert not list(Path().iterdir())
