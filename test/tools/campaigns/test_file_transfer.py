"""A worker runs from the client's files alone."""

import json
import pickle
import shutil

import pytest

from seahold.formats.bundled import locate
from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import sail
from seahold.stack.request import Request
from seahold.tools.campaigns import file_transfer, inputs
from seahold.tools.campaigns.file_transfer import FileRecorder, present_digest
from seahold.tools.campaigns.inputs import FileFinder
from seahold.tools.campaigns.worker import run_batch

WORLD = """
format: 1
name: mine
vessel: boats/mine
duration_s: 3
task: {mission: ../stops.csv}
chart: lake.geojson
environment: {current_grid: flow.csv}
"""


@pytest.fixture
def site(tmp_path):
    """A world that names a vessel, which names a table; a mission above it; a chart; a grid."""
    folder = tmp_path / "site/worlds"
    (folder / "boats").mkdir(parents=True)
    (folder / "mine.yaml").write_text(WORLD)
    boat = locate("vessel", "catamaran").read_text()
    (folder / "boats/mine").write_text(boat.replace("lag_s: 0.2", "efficiency: loss.csv"))
    (folder / "boats/loss.csv").write_text("azimuth_deg,efficiency\n0,0.7\n120,0.8\n240,0.8\n")
    (folder.parent / "stops.csv").write_text("lat,lon\n60.0,4.0\n60.0003,4.0\n")
    ring = [[3.99, 59.99], [4.01, 59.99], [4.01, 60.01], [3.99, 60.01], [3.99, 59.99]]
    (folder / "lake.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    nodes = (f"{lat},{lon},0.1,0\n" for lat in (59.99, 60.01) for lon in (3.99, 4.01))
    (folder / "flow.csv").write_text("lat,lon,east_mps,north_mps\n" + "".join(nodes))
    return folder


def sent(*requests):
    """The files that the client finds for these runs, as a worker receives them."""
    recorder = FileRecorder()
    finder = FileFinder(recorder)
    for request in requests:
        finder.record(request)
    return pickle.loads(pickle.dumps(recorder.snapshot()))


def row(request, files):
    return run_batch([(1, request)], files).rows[1]


def test_a_run_needs_nothing_but_the_files_sent(site):
    request = Request(str(site / "mine.yaml"))
    expected = json.loads(json.dumps(sail(load_scenario(request)).summary))
    del expected["loop_wall_s"]
    files = sent(request)
    shutil.rmtree(site.parent)
    assert row(request, files) == {**expected, "error": None}
    assert expected["min_clearance_m"] > 100


@pytest.mark.parametrize(
    ("original", "change"),
    [
        ("lake.geojson", "chart=%s"),
        ("flow.csv", 'environment={"wind_mps": 2, "current_grid": "%s"}'),
        ("../stops.csv", 'task.mission="%s"'),
        ("boats/loss.csv", "vessel_changes.thrusters.port.efficiency=%s"),
        ("boats/mine", "vessel=%s"),
    ],
)
def test_runs_may_name_different_files(site, original, change):
    source = site / original
    copies = [shutil.copy(source, source.with_stem(str(n))) for n in (1, 2)]
    requests = [Request(str(site / "mine.yaml"), changes=(change % copy,)) for copy in copies]
    files = sent(*requests)
    shutil.rmtree(site.parent)
    assert [row(request, files)["error"] for request in requests] == [None, None]


def test_runs_that_differ_only_in_numbers_are_loaded_once(monkeypatch):
    loaded = []
    monkeypatch.setattr(inputs, "load_run", loaded.append)
    fault = 'faults=[{"kind": "gnss_loss", "at_s": %d}]'
    sent(*(Request("box", seed=n, changes=(f"step_s={n / 7}", fault % n)) for n in range(1, 99)))
    assert len(loaded) == 1


def test_a_run_that_cannot_be_loaded_does_not_stand_for_others(site):
    bad, good = (Request(str(site / "mine.yaml"), changes=(f"step_s={s}",)) for s in (-1, 0.1))
    files = sent(bad, good)
    assert "step_s" in row(bad, files)["error"]
    assert row(good, files)["error"] is None


def test_a_file_that_the_client_lacks_is_the_reason_for_a_row(site):
    (site / "lake.geojson").unlink()
    request = Request(str(site / "mine.yaml"))
    assert row(request, sent(request))["error"] == f"{site}/lake.geojson: no such file"


def test_a_worker_does_not_fall_back_on_its_own_disk(site):
    error = row(Request(str(site / "mine.yaml")), sent(Request("box")))["error"]
    assert error == f"{site}/mine.yaml: is not among the files that the client sent to this worker"


def test_a_worker_may_have_its_bundled_home_and_working_folders_elsewhere(tmp_path, monkeypatch):
    def move_to(machine):
        (work := tmp_path / machine / "home/work").mkdir(parents=True)
        monkeypatch.setenv("HOME", str(work.parent))
        monkeypatch.chdir(work)
        return work

    work = move_to("client")
    shutil.copy(locate("vessel", "bgl1"), work.parent / "barge.yaml")
    shutil.copy(locate("mooring case", "barge-laid"), work / "lines.yaml")
    changes = "mooring.file=lines.yaml", "duration_s=2"
    requests = [
        Request("line-break", vessel, changes=changes)
        for vessel in ("~/barge.yaml", str(work.parent / "barge.yaml"), "../barge.yaml")
    ]
    files = sent(*requests)
    shutil.rmtree(tmp_path / "client")

    share = move_to("worker").parent / "share"
    (share / "worlds").mkdir(parents=True)
    (share / "worlds/line-break.yaml").write_text("not the client's")
    monkeypatch.setattr("seahold.formats.bundled.share_folder", lambda: share)
    monkeypatch.setattr(file_transfer, "share_folder", lambda: share)
    assert [row(request, files)["error"] for request in requests] == [None] * 3


def test_a_file_that_is_edited_meanwhile_stays_the_same(site):
    recorder, file = FileRecorder(), site / "mine.yaml"
    before = recorder.read_bytes(file, 1000)
    assert recorder.digests == {(str(file), 1000): present_digest(str(file), 1000)}
    file.write_text("changed")
    assert recorder.read_bytes(file, 1000) == recorder.snapshot().read_bytes(file, 1000) == before
    assert present_digest(str(file), 1000) not in recorder.digests.values()


def test_runs_may_not_share_saved_progress(tmp_path):
    request = Request("lake-survey", changes=(f"supervisor.progress_folder={tmp_path}",))
    assert "each other's missions" in row(request, sent(request))["error"]
    assert not list(tmp_path.iterdir())


def test_any_fault_in_a_run_is_its_reason(monkeypatch):
    monkeypatch.setattr("seahold.sim.simulator.sail", lambda scenario, timed: 1 / 0)
    found = row(Request("box"), sent(Request("box")))
    assert found["error"] == "ZeroDivisionError: division by zero"
    assert found["command"] == "seahold run box"
