"""Campaigns on real Dask schedulers and worker processes, on loopback."""

import csv
import json
import os
import shlex
import signal
import socket
import subprocess
import sys
import time

import dask
import psutil
import pytest
from distributed import KilledWorker

from seahold.formats.bundled import locate
from seahold.stack.request import Request
from seahold.tools.campaigns import engine
from seahold.tools.campaigns.cluster import connect
from seahold.tools.campaigns.engine import Engine
from seahold.tools.campaigns.file_transfer import FileRecorder
from seahold.tools.campaigns.journal import open_journal

CAMPAIGN = """
format: 1
name: <b>&"
world: circuit
set:
  task.path: {segments: [{straight_m: 5}]}
grid:
  vessel: [mine.yaml, lost.yaml]
samples: %d
random:
  environment.wind_mps: {kind: uniform, min: 0, max: 6}
"""
COMMAND = [sys.executable, "-c", "from seahold.cli.main import main; main()", "campaign"]


@pytest.fixture(scope="module")
def client():
    with connect(None, 2, 2) as client:
        yield client


@pytest.fixture
def on_cluster(client):
    return "--scheduler", client.scheduler.address


def write(folder, samples):
    (folder / "study").mkdir(exist_ok=True)
    (folder / "study/mine.yaml").write_text(locate("vessel", "catamaran").read_text())
    (folder / "study/c.yaml").write_text(CAMPAIGN % samples)
    return "study/c.yaml"


def jobs(count):
    return [(n, Request("circuit", seed=n, changes=("duration_s=2",))) for n in range(count)]


def until(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_rows_reasons_commands_and_files(cli, tmp_path, on_cluster):
    arguments = "campaign", write(tmp_path, 4), *on_cluster, "--out", "out"
    result = cli(*arguments, "--json")
    runs = result.data["runs"]
    assert result.exit_code == 1
    assert [run["run"] for run in runs] == list(range(1, 9))
    assert [run["completed"] for run in runs] == [True] * 4 + [False] * 4
    assert all(run["error"] == "lost.yaml: no such file" for run in runs[4:])
    assert result.data == json.loads((tmp_path / "out/summary.json").read_text())

    errors = [run["cross_track_max_m"] for run in runs[:4]]
    assert result.data["worst"] == sorted(range(1, 5), key=lambda n: -errors[n - 1])
    mean = result.data["statistics"]["cross_track_max_m"]["mean"]
    assert mean == pytest.approx(sum(errors) / 4, rel=1e-5)

    again = cli(*shlex.split(runs[2]["command"])[1:], "--json").data
    del again["loop_wall_s"]
    assert {**again, "run": 3, "settings": runs[2]["settings"], "error": None} == runs[2]

    with (tmp_path / "out/runs.csv").open() as file:
        table = list(csv.DictReader(file))
    assert [row["command"] for row in table] == [run["command"] for run in runs]
    assert [row["set.vessel"] for row in table[3:5]] == ["mine.yaml", "lost.yaml"]
    page = (tmp_path / "out/report.html").read_text()
    assert "<b>" not in page and "lost.yaml: no such file" in page

    # A finished campaign is shown again, and nothing of it is replaced.
    (tmp_path / "out/runs.csv").write_text("mine")
    shown = cli(*arguments)
    assert "done already" in shown.stderr and runs[4]["command"] in shown.stdout
    assert (tmp_path / "out/runs.csv").read_text() == "mine"

    with (tmp_path / "study/mine.yaml").open("a") as file:
        file.write("# edited\n")
    assert "mine.yaml has changed since" in cli(*arguments).stderr
    write(tmp_path, 1)
    assert "a different campaign" in cli(*arguments).stderr
    assert len(cli(*arguments, "--force", "--json").data["runs"]) == 2
    assert (tmp_path / "out/runs.csv").read_text().startswith("run,")


def test_an_interrupted_campaign_resumes_to_the_same_results(cli, tmp_path, on_cluster):
    """It begins on one worker of its own, and ends on the two of another scheduler."""
    file, log = write(tmp_path, 40), tmp_path / "out/journal.sqlite-wal"
    command = [*COMMAND, file, "--workers", "1", "--out", "out"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            until(lambda: log.exists() and b'"run": 1,' in log.read_bytes())
            family = [me := psutil.Process(process.pid), *me.children(recursive=True)]
            for member in family:  # So that it cannot finish while it is looked at.
                member.suspend()
            try:
                sockets = [found for member in family for found in member.net_connections()]
            finally:
                for member in family:
                    member.resume()
        finally:
            process.send_signal(signal.SIGTERM)
        errors = process.communicate(timeout=240)[1]
    assert {found.laddr.ip for found in sockets} == {"127.0.0.1"}
    assert process.returncode == 143, errors
    assert "run the command again with --out out" in errors and "Traceback" not in errors
    until(lambda: not any(m.is_running() and m.status() != "zombie" for m in family))

    resumed = cli("campaign", file, *on_cluster, "--out", "out", "--json")
    assert "Resuming: " in resumed.stderr
    assert resumed.data == cli("campaign", file, *on_cluster, "--json").data


def test_a_killed_worker_loses_nothing(client):
    def rows(kill):
        found = {}
        for some in Engine(client, FileRecorder(), print).run(jobs(24), 24):
            if kill and not found:
                os.kill(min(client.run(os.getpid).values()), signal.SIGKILL)
            assert not set(some) & set(found)
            found |= some
        return found

    whole = rows(kill=False)
    assert len(whole) == 24 and not any(row["error"] for row in whole.values())
    assert rows(kill=True) == whole


def test_a_run_that_kills_every_worker_fails_alone(client, monkeypatch):
    """Dask's verdict on such a batch is raised here, since each real death takes seconds."""
    result = engine._result

    def deadly(future):
        if 7 in (outcome := result(future)).rows:
            raise KilledWorker(future.key, None, 3)
        return outcome

    monkeypatch.setattr(engine, "_result", deadly)
    runner, rows = Engine(client, FileRecorder(), print), {}
    for some in runner.run(jobs(20), 20):
        rows |= some
    assert len(rows) == 20
    assert {n: row["error"] for n, row in rows.items() if row["error"]} == {
        7: "its worker died each time that it was tried"
    }


def test_dynamic_capability(cli, tmp_path, on_cluster, monkeypatch):
    (tmp_path / "short.yaml").write_text(
        locate("world", "station").read_text().replace("1800", "300")
    )
    monkeypatch.setattr("seahold.tools.capability.dynamic.WORLD", "short.yaml")
    monkeypatch.setattr("seahold.tools.capability.dynamic.WINDS_MPS", [0.0, 5.4, 32.6])
    result = cli("capability", "supply", "--step", 90, "--dynamic", *on_cluster, "--json").data
    abeam = result["headings"][1]
    assert (abeam["dynamic_wind_limit_mps"], abeam["dynamic_dp_number_worst_failure"]) == (5.4, 3)
    again = cli(*shlex.split(abeam["dynamic_command_worst_failure"])[1:], "--json").data
    assert again["position_error_max_m"] < 5
    assert [event["kind"] for event in again["events"]].count("fault") == 3


def test_no_scheduler_at_the_address(cli, tmp_path):
    with socket.socket() as unused, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        result = cli("campaign", write(tmp_path, 1), "--scheduler", address)
    assert result.exit_code == 2
    assert f"no Dask scheduler could be reached at {address}" in result.stderr
    assert not list(tmp_path.glob("runs/*"))


def test_folders_that_cannot_be_used(cli, tmp_path):
    def refusal():
        result = cli("campaign", write(tmp_path, 1), "--out", "out")
        assert result.exit_code == 2
        return result.stderr

    (tmp_path / "out").mkdir()
    (tmp_path / "out/notes.txt").write_text("mine")
    assert "not empty" in refusal()
    (tmp_path / "out/journal.sqlite").write_text("not a database" * 100)
    assert "is damaged" in refusal()
    with open_journal(tmp_path / "out", "", afresh=True):
        assert "another campaign is running" in refusal()


def test_a_part_sails_every_run_and_its_file_is_one_of_the_inputs(cli, tmp_path):
    law = tmp_path / "law.py"
    law.write_text(
        "import seahold\n"
        "class Law:\n"
        "    def __init__(self, vessel): pass\n"
        "    def update(self, reference, at): return seahold.VelocityCommand(at.t, 0.5, 0)\n"
    )
    case = "{format: 1, name: parts, world: circuit, set: {duration_s: 40}, samples: 2}"
    (tmp_path / "case.yaml").write_text(case)
    given = "campaign", "case.yaml", "--workers=1", "--json", "--out=out"
    runs = cli(*given, "--part=kinematic_controller=law.py:Law").data["runs"]
    assert [run["distance_m"] for run in runs] == pytest.approx([20, 20], abs=3)
    assert runs[0]["command"].endswith(f"--part kinematic_controller={law}:Law")
    assert cli(*given).exit_code == 2  # The journal is of another campaign.
    law.write_text(law.read_text().replace("0.5", "0.6"))
    assert "law.py" in cli(*given, "--part=kinematic_controller=law.py:Law").data["error"]
