"""Everything released keeps working: more may be added, but nothing may go.

`released.json` and `files/` come from running the release itself, by `record.py`.
"""

import json
import sqlite3
from contextlib import closing

import pytest
from released import interface
from released.interface import invoke, printed

RELEASED = json.loads((interface.HERE / "released.json").read_text())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    interface.unpack(folder)
    return folder


@pytest.fixture(scope="module")
def results(folder):
    """Of every command, run on the release's files."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setenv("XDG_STATE_HOME", str(folder / "state"))
        return {command: invoke(command) for command in RELEASED["outputs"]}


@pytest.fixture(scope="module")
def python_api():
    return interface.python_api()


@pytest.fixture(scope="module")
def command_line():
    return interface.command_line()


@pytest.mark.parametrize("command", RELEASED["command_line"])
def test_flags_and_arguments(command, command_line):
    before, now = RELEASED["command_line"][command], command_line[command]
    assert before.keys() - now.keys() == set()
    for name, old in before.items():
        new = now[name]
        assert new["values"] == old["values"], name
        assert new["repeats"] or not old["repeats"], name
        assert old["required"] or new["default"] == old["default"], name
    required = {name for name, new in now.items() if new["required"]}
    assert required <= {name for name, old in before.items() if old["required"]}


@pytest.mark.parametrize("name", RELEASED["python"])
def test_python_names(name, python_api):
    before, now = RELEASED["python"][name], python_api[name]
    assert set(before["attributes"]) <= set(now["attributes"])
    assert set(before["bases"]) <= set(now["bases"])
    for method, old in before["signatures"].items():
        new = now["signatures"][method]
        positional = [parameter for parameter in old if parameter[1] != "KEYWORD_ONLY"]
        assert [p[:2] for p in new[: len(positional)]] == [p[:2] for p in positional], method
        defaults = {word: default for word, kind, default in new if not kind.startswith("VAR_")}
        for word, _, default in old:
            assert default in (None, defaults.pop(word)), (method, word)
        assert None not in defaults.values(), f"{method} has a new parameter with no default"


@pytest.mark.parametrize("command", RELEASED["outputs"])
def test_json_output(command, results):
    before, data = RELEASED["outputs"][command], printed(results[command])
    assert results[command].exit_code == before["status"]
    assert set(before["keys"]) - interface.key_paths(data) == set()
    if expected := before.get("numbers"):
        found = interface.numbers(data)
        assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("run", RELEASED["tracks"])
def test_the_columns_of_a_track(run, folder, results):
    assert set(RELEASED["tracks"][run]) - set(interface.track_columns(folder / run)) == set()


def test_a_mission_resumes_after_the_samples_already_taken(results):
    (saved,) = (interface.FILES / "progress").iterdir()
    assert json.loads(saved.read_text())["done"] == 1
    summary = printed(results[interface.RESUME_MISSION])
    assert [event["name"] for event in summary["events"] if event["kind"] == "sample"] == ["b", "c"]
    assert summary["completed"]


def test_a_campaign_resumes_after_the_runs_already_done(folder, results):
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(interface.journal_script(folder))
        kept = [json.loads(row) for (row,) in database.execute("SELECT row FROM runs")]
    result = results[interface.RESUME_CAMPAIGN]
    runs = printed(result)["runs"]
    assert f"Resuming: {len(kept)} of 6 runs are done" in result.stderr
    assert [runs[row["run"] - 1] for row in kept] == kept
    assert [run["completed"] for run in runs] == [True] * 6
