from pathlib import Path

import pytest
from pytest import approx


def test_solve_balances_the_load_and_writes_files_that_read_back(cli, spread):
    Path("a<b>.dat").write_text(spread)
    load = "--load", -5e5, 2e5, 1e6
    first = cli(
        "moor", "solve", "a<b>.dat", *load, "--breaking-load", "main=8e6", "--out", "o", "--json"
    )
    assert first.exit_code == 0
    lines = first.data["lines"]
    assert [line["id"] for line in lines] == [1, 2, 3]
    assert first.data["offset_m"][0] < 0 < first.data["offset_m"][1]
    assert lines[0]["tension_b_n"] > lines[0]["pretension_n"]
    assert lines[0]["safety_factor"] == approx(8e6 / lines[0]["tension_b_n"])
    again = cli("moor", "solve", "o/moordyn.dat", *load, "--json")
    assert again.data["offset_m"] == approx(first.data["offset_m"])
    assert "<b>" not in Path("o/report.html").read_text()
    assert "broken" in cli("moor", "solve", "a<b>.dat", "--broken", "2").stdout
    assert cli("moor", "solve", "a<b>.dat", "--out", "o").exit_code == 2


def test_optimize_writes_a_layout_that_passes_its_own_check(cli):
    budget = "--set", "search.evaluations=500"
    best = cli("moor", "optimize", "four-lines-cross", *budget, "--compare", "--out", "o", "--json")
    assert best.exit_code == 0
    assert best.data["feasible"]
    assert sum(best.data["offsets_m"]) <= 40.0
    assert best.data["comparison"][0]["method"] == "genetic"
    assert (best.data["anchors"][0]["fairlead_x_m"], len(best.data["offsets_m"])) == (35, 5)
    check = cli("moor", "solve", "o/layout.yaml", "--check", "--json")
    assert check.exit_code == 0
    assert check.data["check"]["offsets_m"] == approx(best.data["offsets_m"], abs=1e-6)
    page = Path("o/report.html").read_text()
    for title in ("Plan view", "Line profiles", "Offset envelope", "Utilisation", "Convergence"):
        assert title in page


def test_limits_out_of_reach_exit_with_1_and_are_named(cli):
    changes = "--set", "limits.offset_m=2", "--set", "search.evaluations=200"
    result = cli("moor", "optimize", "four-lines-cross", *changes)
    assert result.exit_code == 1
    assert "NO" in result.stdout
    assert "Outside its limits" in result.stdout


def test_no_equilibrium_exits_with_1(cli, spread):
    Path("a.dat").write_text(spread)
    broken = [word for line in "123" for word in ("--broken", line)]
    result = cli("moor", "solve", "a.dat", "--load", 1e5, 0, 0, *broken, "--json")
    assert result.exit_code == 1
    assert "no equilibrium exists" in result.data["error"]
    assert "lines are slack" in cli("moor", "solve", "a.dat", *broken[:4]).stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve a.dat --load nan 0 0", "--load"),
        ("solve a.dat --broken 7", "no line named '7'"),
        ("solve a.dat --breaking-load wire=5", "no line is of type"),
        ("solve a.dat --check", "no loads or limits"),
        ("solve missing.dat", "no such file"),
        ("optimize a.dat", "use a YAML case"),
        ("optimize four-lines", "Did you mean"),
        ("optimize four-lines-calm --method genetc", "Did you mean 'genetic'"),
        ("optimize four-lines-calm --set line_types.chain.breaking_load_n=null", "breaking_load_n"),
    ],
)
def test_bad_input_exits_with_2(cli, spread, arguments, message):
    Path("a.dat").write_text(spread)
    result = cli("moor", *arguments.split())
    assert result.exit_code == 2
    assert message in result.stderr
