import csv
import json
from pathlib import Path

import allocation_reference as barge
import numpy as np
import pytest

from seahold.formats.bundled import locate

DEMANDS = np.array([(800e3, 0, 0), (-200e3, 500e3, 8e6)])


def write(rows, header="fx_n,fy_n,mz_nm"):
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    Path("demands.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return "demands.csv"


def column(result, key):
    return np.array([step[key] for step in result.data["steps"]])


@pytest.mark.parametrize("method", ["sqp", "blind", "zones", "pinv"])
def test_achieved_is_the_wrench_after_the_true_losses(cli, method):
    result = cli("allocate", "bgl1", write(DEMANDS), "--allocator", method, "--json")
    assert result.exit_code == 0
    assert [(t["x_m"], t["y_m"]) for t in result.data["thrusters"]] == list(
        zip(barge.X, barge.Y, strict=True)
    )
    true = barge.wrench(column(result, "thrust_n"), column(result, "azimuth_rad"))
    assert barge.error(column(result, "achieved"), true).max() < 0.002
    assert column(result, "power_w") == pytest.approx(barge.power(column(result, "thrust_n")))
    assert (barge.error(true, DEMANDS).max() < 0.003) == (method == "sqp")
    assert column(result, "solve_s").min() > 0


def test_a_series_starts_from_rest_within_the_rates(cli):
    result = cli("allocate", "bgl1", write([(0, 500e3, 0)] * 4), "--dt", 0.5, "--json")
    assert result.exit_code == 0
    assert np.degrees(column(result, "azimuth_rad")[:, 0]) == pytest.approx([6, 12, 18, 24])


def test_a_column_of_power_has_one_unit(cli):
    shown = cli("allocate", "bgl1", write(DEMANDS)).stdout
    rows = [line.split() for line in shown.splitlines() if line.startswith((" 1 ", " 2 "))]
    assert [row[-1] for row in rows] == ["MW", "MW"]


def test_units_in_the_header_are_converted(cli):
    table = write(DEMANDS / 1e3, "Fx (kN),Fy (kN),Mz (kNm)")
    assert column(cli("allocate", "bgl1", table, "--json"), "demand") == pytest.approx(DEMANDS)


def test_a_demand_beyond_capacity_reports_its_shortfall(cli):
    result = cli("allocate", "bgl1", write([(1800e3, 1800e3, 0)]), "--json")
    assert result.exit_code == 1 and result.data["demands_unmet"] == 1
    assert np.hypot(*column(result, "shortfall")[0, :2]) > 1800e3 * 2**0.5 - 6 * barge.RATING


def test_compare_lists_every_allocator(cli):
    table = write(DEMANDS)
    rows = cli("allocate", "bgl1", table, "--compare", "--json").data["comparison"]
    assert [row["allocator"] for row in rows] == ["sqp", "blind", "zones", "pinv", "yaw-first"]
    assert min(rows, key=lambda row: row["power_equal_force_w"]) is rows[0]
    assert "At equal force" in cli("allocate", "bgl1", table, "--compare").stdout


@pytest.mark.parametrize(
    ("name", "options"), [("bgl1-jets", ["--dt", 1]), ("supply", ["--compare"])]
)
def test_out_writes_a_page_and_a_table_and_replaces_nothing(cli, name, options):
    text = locate("vessel", name).read_text(encoding="utf-8")
    Path("boat.yaml").write_text(text.replace(f"name: {name}", "name: <b>"), encoding="utf-8")
    arguments = ("allocate", "boat.yaml", write(DEMANDS / 2), *options, "--out", "result")
    assert cli(*arguments).exit_code == 0
    page = Path("result/report.html").read_text(encoding="utf-8")
    assert "Thrust vectors on the hull" in page and "Efficiency against azimuth" in page
    assert "&lt;b&gt;" in page and ("Time series" in page) == ("--dt" in options)
    rows = list(csv.DictReader(Path("result/steps.csv").read_text(encoding="utf-8").splitlines()))
    assert [float(row["fx_n"]) for row in rows] == [400e3, -100e3]
    assert json.loads(Path("result/summary.json").read_bytes())["allocator"] == "sqp"
    assert cli(*arguments).exit_code == 2


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([(1, "nan", 0)], [], "demands.csv: line 2, column 'fy_n'"),
        ([(1, 0, 0), (1, 0, 1e30)], [], "line 3, column 'mz_nm': 1e+30 is too large"),
        ([], [], "no rows"),
        (DEMANDS, ["--dt", 0], "--dt: must be"),
        (DEMANDS, ["--dt", "nan"], "--dt: must be"),
        (DEMANDS, ["--allocator", "zone"], "Did you mean 'zones'"),
    ],
)
def test_bad_input_is_named(cli, rows, options, message):
    result = cli("allocate", "bgl1", write(rows), *options, "--json")
    assert result.exit_code == 2 and message in result.data["error"]
