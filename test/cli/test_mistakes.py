"""The slips of a new user, which every command answers in the same way."""

from pathlib import Path

import pytest

from seahold.formats.bundled import locate


def refusal(cli, *arguments):
    result = cli(*arguments)
    assert result.exit_code == 2
    return result.stderr


@pytest.mark.parametrize(
    ("command", "kind", "name"),
    [
        ("run", "vessel", "catamaran"),
        ("run", "campaign", "catamaran-weather"),
        ("run", "mooring case", "barge-laid"),
        ("capability", "world", "pipe-lay"),
        ("campaign", "world", "lake-survey"),
        ("ballast", "mooring case", "barge-spread"),
        ("moor solve", "ballast case", "semisub"),
    ],
)
def test_a_file_for_another_command_is_called_what_it_is(cli, command, kind, name):
    assert f"'{name}': that is a {kind}." in refusal(cli, *command.split(), name)
    assert f"This file looks like a {kind}," in refusal(cli, *command.split(), locate(kind, name))


def test_a_stray_key_does_not_make_a_file_another_kind(cli):
    Path("w.yaml").write_text(locate("world", "circuit").read_text() + "world: lake\n")
    assert "world: unknown key. Choose from" in refusal(cli, "run", "w.yaml")


@pytest.mark.parametrize("name", ["my.plan", "my.csv", "MY.GPX"])
def test_a_mission_in_place_of_the_world_is_sent_to_its_option(cli, name):
    Path(name).write_text("lat,lon\n1,2\n")
    assert "--mission" in refusal(cli, "run", name)


@pytest.mark.parametrize(
    ("arguments", "meant"),
    [
        ("run circuit --set wind_mps=5", "'environment.wind_mps'"),
        ("run circuit --set heading_deg=5", "'task.heading_deg' or 'start.heading_deg'"),
        ("ballast semisub --set draft_m=5", "'target.draft_m'"),
    ],
)
def test_a_key_without_its_section_is_shown_where_it_belongs(cli, arguments, meant):
    assert f"Did you mean {meant}?" in refusal(cli, *arguments.split())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("hydrostatics semisub --density 1025", "--density: must be from 0.9 to 1.3, not 1025"),
        ("plan m.csv --clearance 0.1", "--clearance: must be from 0.5 to 2,000 m, not 0.1"),
        ("allocate bgl1 d.csv --dt nan", "--dt: must be from 0.001 to 3,600 s, not nan"),
        ("capability bgl1 --step 0", "--step: must be from 1 to 90, not 0"),
        ("ballast semisub --objective tim", "--objective: should be 'transfer'"),
        ("run circuit --seed -1", "--seed: should be"),
    ],
)
def test_an_option_out_of_range_is_named_once_with_its_range(cli, arguments, message):
    assert refusal(cli, *arguments.split()).startswith(f"Error: {message}")


@pytest.mark.parametrize("out", ["report.html", "results"])
def test_hydrostatics_writes_its_table_under_no_other_name(cli, out):
    assert "must end in .csv" in refusal(cli, "hydrostatics", "semisub", "--out", out)
    assert not Path(out).exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("check-board", "vrx"), "no `drivers.mavlink` section"),
        (("onboard", "ardupilot", "--sitl", "ardurover"), "for a rehearsal only"),
    ],
)
def test_a_board_is_asked_for_where_there_can_be_none(cli, arguments, cause):
    pytest.importorskip("rclpy")
    assert cause in refusal(cli, *arguments)
