"""A worker runs from the client's files alone."""

import json
import pickle
import shutil

import pytest

from seahold.formats.bundled import locate, share_folder
from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import sail
from seahold.stack.request import Request
from seahold.tools.campaigns import shipping
from seahold.tools.campaigns.shipping import Depot, Need, Parcel
from seahold.tools.campaigns.worker import run_batch

WORLD = """
format: 1
name: mine
vessel: boats/mine
duration_s: 3
task: {mission: ../stops.csv}
chart: lake.geojson
"""


@pytest.fixture
def site(tmp_path):
    """A world that names a vessel, which names a table; a mission above it; and a chart."""
    folder = tmp_path / "site/worlds"
    (folder / "boats").mkdir(parents=True)
    (folder / "mine.yaml").write_text(WORLD)
    boat = locate("vessel", "catamaran").read_text()
    (folder / "boats/mine").write_text(boat.replace("lag_s: 0.2", "efficiency: loss.csv"))
    (folder / "boats/loss.csv").write_text("azimuth_deg,efficiency\n0,0.7\n120,0.8\n240,0.8\n")
    (folder.parent / "stops.csv").write_text("lat,lon\n60.0,4.0\n60.0003,4.0\n")
    ring = [[3.99, 59.99], [4.01, 59.99], [4.01, 60.01], [3.99, 60.01], [3.99, 59.99]]
    (folder / "lake.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    return folder


def shipped(request):
    """The parcel that the run asks for, file by file."""
    depot = Depot()
    while needs := run_batch([(1, request)], Parcel(dict(depot.answers))).needs:
        depot.add(needs.pop())
    return pickle.loads(pickle.dumps(Parcel(depot.answers)))


def test_a_run_needs_nothing_but_its_parcel(site):
    request = Request(str(site / "mine.yaml"))
    expected = json.loads(json.dumps(sail(load_scenario(request)).summary))
    del expected["loop_wall_s"]
    parcel = shipped(request)
    shutil.rmtree(site.parent)
    assert run_batch([(1, request)], parcel).rows == {1: {**expected, "error": None}}
    assert expected["min_clearance_m"] > 100


def test_a_file_that_the_client_lacks_is_the_reason_for_a_row(site):
    (site / "lake.geojson").unlink()
    request = Request(str(site / "mine.yaml"))
    row = run_batch([(1, request)], shipped(request)).rows[1]
    assert row["error"] == f"{site}/lake.geojson: no such file"


def test_a_worker_that_is_installed_elsewhere_gets_the_clients_bundled_files():
    need, depot = Need("/opt/x/worlds/box.yaml", 10**6, "bundled", "worlds/box.yaml"), Depot()
    depot.add(need)
    assert depot.answers[need] == (share_folder() / "worlds/box.yaml").read_bytes()


def test_a_file_that_is_edited_meanwhile_stays_the_same(site):
    depot, file = Depot(), site / "mine.yaml"
    before = depot.read_bytes(file, 1000)
    file.write_text("changed")
    depot.add(need := Need(str(file), 1000, "home", "elsewhere.yaml"))
    assert depot.answers[need] == before
    assert shipping.present_digest(str(file), 1000) not in depot.digests.values()


def test_runs_may_not_share_saved_progress(tmp_path):
    request = Request("lake-survey", changes=(f"supervisor.progress_folder={tmp_path}",))
    assert "each other's missions" in run_batch([(1, request)], Depot()).rows[1]["error"]
    assert not list(tmp_path.iterdir())


def test_any_fault_in_a_run_is_its_reason(monkeypatch):
    monkeypatch.setattr("seahold.sim.loop.sail", lambda scenario, timed: 1 / 0)
    row = run_batch([(1, Request("box"))], Depot()).rows[1]
    assert row["error"] == "ZeroDivisionError: division by zero"
    assert row["command"] == "seahold run box"
