from pathlib import Path

import pytest
from geographiclib.geodesic import Geodesic
from mission_samples import HOME, POINTS, command, plan, visit


def test_json(cli):
    items = command(178, 1, 1.5), visit(0, 30, 2), command(206), visit(1), command(20)
    Path("m.plan").write_text(plan(*items))
    result = cli("mission", "m.plan", "--json")
    assert result.exit_code == 0
    lat, lon = POINTS[0]
    first = {"lat": lat, "lon": lon, "name": "", "speed_mps": 1.5, "hold_s": 30, "acceptance_m": 2}
    assert result.data["waypoints"][0] == first
    length_m = Geodesic.WGS84.Inverse(*POINTS[0], *POINTS[1])["s12"]
    assert result.data["length_m"] == pytest.approx(length_m, abs=1e-6)
    assert result.data["home"] == {"lat": HOME[0], "lon": HOME[1]}
    assert result.data["return_home"] is True
    assert result.stderr == f"notice: {result.data['notices'][0]}\n"


def test_the_table_shows_names_as_plain_text(cli):
    Path("m.csv").write_text("name,lat,lon,hold_s\n[/red]\x1b[2J,47.25,-8.5,90\n")
    result = cli("mission", "m.csv")
    assert "\x1b" not in result.stdout
    for words in ("[/red]", "47.2500000", "-8.5000000", "1 sampling station, 90 s"):
        assert words in result.stdout


def test_a_long_table_is_cut_and_says_so(cli):
    Path("m.csv").write_text("lat,lon\n" + "47,8\n" * 520)
    assert "20 more" in cli("mission", "m.csv").stdout


@pytest.mark.parametrize(
    ("name", "cause"), [("absent", "no such file"), (".", "folder"), ("big", "20 MB")]
)
def test_bad_input_exits_with_2(cli, name, cause):
    with Path("big").open("wb") as file:
        file.truncate(10**9)
    result = cli("mission", name, "--json")
    assert result.exit_code == 2
    assert cause in result.data["error"]
    assert cause in result.stderr
