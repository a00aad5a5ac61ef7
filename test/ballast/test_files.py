"""Cases and tables in; the report, the plan and vessel files out."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import trimesh

from seahold.formats.vessels import load_vessel


def rows(path):
    return list(csv.DictReader(Path(path).read_text("utf-8").splitlines()))


def test_fillings_as_a_spreadsheet_saves_them(barge):
    table = (
        "Noon soundings;;;\r\n\r\nTank;Fill (%);Sounding (cm);Volume (m³)\r\n"
        "ap;12,5;;\r\nAS;;100;\r\nFP;;;400,0\r\n;;;\r\n"
    )
    Path("noon.csv").write_bytes(table.encode("utf-16"))
    found = barge(options=("--fillings", "noon.csv")).data
    assert [tank["mass_before_t"] for tank in found["tanks"]] == pytest.approx([400, 400, 400, 320])
    assert "1 tank kept the case's filling: FS" in found["notices"][-1]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("name,fill\nAPP,0.5", "line 2, column 'name': there is no tank 'APP'"),
        ("name,fill\nAP,50", "head the column 'fill (%)'"),
        ("name,fill\nAP,-0.1", "line 2, column 'fill'"),
        ("name,fill\nAP,0.1\nap,0.2", "also on line 2"),
        ("name,fill\nAP,\n", "An empty tank has 0"),
        ("name,mass_t\nAP,4000", "more than full, which is 3200"),
        ("name,mass_t,fill\nAP,1600,0.9", "fills the tank to 90.0%, and mass_t to 50.0%"),
    ],
)
def test_bad_fillings(barge, table, message):
    Path("noon.csv").write_text(table)
    result = barge(options=("--fillings", "noon.csv"))
    assert result.exit_code == 2
    assert result.data["error"].startswith("noon.csv: ")
    assert message in result.data["error"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("tanks.AP.x_m=[-50, 20]", "tanks.csv: line 4: it overlaps 'AP'"),
        ("tanks.AP.z_m=[8, 0]", "from less to more"),
        ("tanks.AP.liquid=oil", "densities_tpm3 has no 'oil'"),
        ("tanks.AP.name=sea", "'sea' is the sea"),
        ("tanks.AP.name=fs", "used twice"),
        ("flooded=[APP]", "there is no tank 'APP'"),
        ("target.draught_m=5", "Did you mean 'draft_m'?"),
        ("objective=least", "'free-surface'"),
        ("weights=[]", "give the vessel's weight"),
        ("tanks=[]", "no tanks to plan"),
    ],
)
def test_bad_cases(barge, change, message):
    result = barge(change)
    assert result.exit_code == 2
    assert message in result.data["error"]


def test_tanks_from_a_mesh_and_a_cylinder(barge):
    ball = trimesh.creation.icosphere(2, radius=3000)
    ball.export("ball.obj")
    tanks = (
        "{name: ball, mesh: ball.obj, mesh_units: mm, offset_m: [0, 0, 4], permeability: 0.9}",
        "{name: drum, cylinder: x, x_m: [10, 20], y_m: [-2, 2], z_m: [1, 5], sounding_m: 2}",
    )
    found = barge(f"tanks=[{', '.join(tanks)}]", "target.draft_m=null").data["tanks"]
    assert found[0]["capacity_t"] == pytest.approx(0.9 * ball.volume / 1e9)
    assert found[1]["mass_before_t"] == pytest.approx(20 * np.pi, rel=1e-4)


def test_the_report_and_tables(barge, cli):
    name = "=<b>$A$</b>"
    found = barge(
        f"tanks.AP.name='{name}'", "flooded=[AS]", "target.draft_m=6", options=("--out", "plan")
    )
    assert json.loads(Path("plan/summary.json").read_text()) == found.data
    page = Path("plan/report.html").read_text("utf-8")
    assert name not in page
    assert "=&lt;b&gt;$A$&lt;/b&gt;" in page
    assert page.count("<svg") == 5
    assert ">Reaches the target" in page
    assert rows("plan/tanks.csv")[0]["name"] == "'" + name
    steps = rows("plan/plan.csv")
    assert sum(float(step["mass_t"]) for step in steps) == pytest.approx(found.data["moved_t"])
    assert barge(options=("--out", "plan")).exit_code == 2
    assert "reaches the target" in cli("ballast", "barge.yaml").stdout
    assert "Area under GZ" in cli("hydrostatics", "barge.yaml").stdout


def test_a_dp_vessel_is_loaded_as_planned(barge):
    barge("target.draft_m=6", options=("--vessel", "bgl1", "--out", "plan"))
    loaded, bare = load_vessel("plan/vessel.yaml"), load_vessel("bgl1")
    assert (loaded.mass_kg, loaded.seakeeping.draft_m) == pytest.approx((21_600_000, 6))
    ratio = loaded.coefficients.mass_matrix[1][1] / bare.coefficients.mass_matrix[1][1]
    assert ratio == pytest.approx(21_600_000 / bare.mass_kg)
    assert loaded.thrusters == bare.thrusters

    again = barge("target.draft_m=6", options=("--fillings", "plan/tanks.csv"))
    assert again.data["operations"] == []


def test_the_catamaran_floats_in_the_simulator_as_its_mesh_does(cli):
    cli("hull", "--mesh", "cat.stl")
    Path("cat.yaml").write_text(
        "format: 1\nname: samples\nwater_density_tpm3: 1.0\nhull: [{mesh: cat.stl}]\n"
        "weights: [{name: boat, mass_t: 0.32, centre_m: [0, 0, 0.5]}]\n"
    )
    found = cli("hydrostatics", "cat.yaml", "--vessel", "catamaran", "--out", "v.yaml", "--json")
    simulated = cli("vessel", "v.yaml", "--json").data
    assert simulated["mass_kg"] == pytest.approx(320)
    assert simulated["draft_m"] == pytest.approx(found.data["draft_m"], rel=1e-5)


def test_the_solver_prints_nothing_into_the_json(barge):
    command = "from seahold.cli.main import main; main()"
    arguments = ["ballast", "barge.yaml", "--set", "limits.gm_min_m=30", "--json"]
    done = subprocess.run([sys.executable, "-c", command, *arguments], capture_output=True)
    assert (done.returncode, json.loads(done.stdout)["converged"]) == (1, False)
