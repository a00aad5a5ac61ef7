"""`seahold hull`, `vessel`, `tune` and `list`."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from seahold.formats.bundled import bundled, locate
from seahold.formats.vessels import load_vessel


def test_hull_gives_table_2_1(cli):
    printed = {
        "beam_m": 0.29,
        "design_draft_m": 0.15,
        "midship_area_m2": 0.02175,
        "volume_m3": 0.07494,
        "block_coefficient": 0.295,
        "waterplane_area_m2": 1.2025,
        "spacing_m": 2.7682,
    }
    found = cli("hull", "--json").data
    assert {key: found[key] for key in printed} == pytest.approx(printed, rel=1e-3)


@pytest.mark.parametrize("length", [2.0, 12.0])
def test_a_hull_of_another_size_sails(cli, length):
    assert cli("hull", "--length", length, "--out", "mine.yaml").exit_code == 0
    route = "task={waypoints: [{east_m: 0, north_m: 60}, {east_m: 60, north_m: 90, hold_s: 10}]}"
    summary = cli("run", "circuit", "--vessel", "mine.yaml", "--set", route, "--json").data
    assert (summary["completed"], summary["samples_taken"]) == (True, 1)
    assert summary["cross_track_max_m"] < 0.5


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["hull", "--length", "nan"], "--length"),
        (["hull", "--length-to-spacing", "40"], "overlap"),
        (["vessel", "catamarn"], "catamaran"),
        (["vessel", "catamaran", "--mass", "-5"], "--mass"),
        (["vessel", "bgl1", "--mass", "5"], "coefficients"),
        (["tune", "bgl1"], "needs no tuning"),
    ],
)
def test_bad_input_is_named(cli, arguments, words):
    result = cli(*arguments)
    assert (result.exit_code, words in result.stderr) == (2, True), result.stderr


def test_vessel_runs_a_speed_trial(cli):
    found = cli("vessel", "catamaran-published", "--mass", 450, "--thrust", 50, "--json").data
    assert (found["speed_mps"], found["distance_m"]) == pytest.approx((1.21, 354), rel=0.005)


@pytest.mark.parametrize("name", bundled("vessel"))
def test_every_bundled_vessel_is_shown(cli, name):
    assert cli("vessel", name, "--json").data["bollard_pull_n"] > 0


def test_tune_stores_the_gains_and_keeps_the_comments(cli):
    text = locate("vessel", "catamaran").read_text().partition("\ngains:")[0]
    Path("mine.yaml").write_text(text.replace("mass_kg: 300", "mass_kg: 400  # with the winch"))
    assert "seahold tune mine.yaml" in cli("run", "circuit", "--vessel", "mine.yaml").stderr
    found = cli("tune", "mine.yaml", "--json").data
    assert load_vessel("mine.yaml").gains.model_dump() == found["gains"]
    assert "# with the winch" in Path("mine.yaml").read_text()


def test_a_tuned_copy_still_finds_its_tables(cli):
    shutil.copy(locate("vessel", "drillship").with_suffix("") / "bow.csv", "losses.csv")
    text = locate("vessel", "catamaran").read_text()
    Path("mine.yaml").write_text(
        text.replace("    x_m: -2.7", "    efficiency: losses.csv\n    x_m: -2.7")
    )
    Path("tuned").mkdir()
    assert cli("tune", "mine.yaml", "--out", "tuned/mine.yaml").exit_code == 0
    assert load_vessel("tuned/mine.yaml").thrusters == load_vessel("mine.yaml").thrusters


def test_list_names_what_is_bundled(cli):
    found = cli("list", "--json").data
    assert {"lake-survey", "pipe-lay"} <= {world["name"] for world in found["worlds"]}


def test_help_loads_no_heavy_library():
    code = "import sys, seahold.cli.app; print({'numpy', 'pydantic', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
