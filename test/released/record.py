"""Stores what a release offers, and some files that it wrote or shipped.

    PYTHONPATH=RELEASE/src python test/released/record.py

RELEASE is a checkout of the released commit. Never run this on the code under test: a failing test
means that something released has gone, and not that the stored data is out of date.
"""

import json
import os
import re
import shlex
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import interface
from interface import FILES, FOLDER_MARK, HERE, invoke, printed

import seahold

RELEASE = Path(seahold.__file__).parents[2]
SHIPPED = {
    "worlds": "circuit lake-survey line-break thruster-failure trial",
    "config/onboard": "ardupilot vrx",
    "config/vessels": "bgl1",
    "config/mooring": "barge-laid four-lines-calm",
    "config/ballast": "semisub-flooded",
}
INPUTS = {
    "stations.csv": "name,lat,lon,hold_s\na,-15.77905,-47.81958,5\nb,-15.78032,-47.81944,5\n",
    "demands.csv": "fx_n,fy_n,mz_nm\n300000,0,0\n300000,100000,1000000\n",
    "samples.yaml": """\
format: 1
name: samples
vessel: tuned.yaml
origin: {lat: 45, lon: 5}
task:
  waypoints:
    - {name: a, east_m: 0, north_m: 12, hold_s: 2}
    - {name: b, east_m: 0, north_m: 40, hold_s: 2}
    - {name: c, east_m: 0, north_m: 60, hold_s: 2}
""",
    "campaign.yaml": """\
format: 1
name: breezes
world: samples.yaml
samples: 6
random:
  environment.wind_mps: {kind: uniform, min: 0, max: 3}
""",
}


def write_files(folder):
    """The shipped files and the inputs above, and what the release makes of them."""
    for place, names in SHIPPED.items():
        for name in names.split():
            shutil.copy(RELEASE / place / f"{name}.yaml", folder)
    shutil.copy(RELEASE / "worlds/lake-survey.geojson", folder)
    shutil.copy(RELEASE / "config/ballast/semisub-tanks.csv", folder)
    for name, text in INPUTS.items():
        (folder / name).write_text(text)
    for command in (
        "hull --length 4 --mass 120 --out tuned.yaml",
        "tune tuned.yaml",
        "run trial.yaml --set plant_changes.mass_kg=390 --record trial.mcap",
        "identify trial.mcap --out identified.yaml",
        "plan stations.csv --chart lake-survey.geojson --world lake-survey.yaml --out route.plan",
        "moor optimize four-lines-calm.yaml --out optimized",
        f"{interface.RESUME_MISSION} --set duration_s=30",
    ):
        printed(invoke(command))
    shutil.move(folder / "optimized/layout.yaml", folder)
    shutil.rmtree(folder / "optimized")
    (folder / "trial.mcap").unlink()
    (folder / "hull.stl").write_text(box_mesh())
    (folder / "journal.sql").write_text(interrupted_journal(folder))


def box_mesh():
    import trimesh

    return trimesh.creation.box(bounds=[(-2, -0.5, 0), (2, 0.5, 0.5)]).export(file_type="stl_ascii")


def interrupted_journal(folder):
    """Stop the campaign once its first run is saved, and give its journal as SQL."""
    start = [sys.executable, "-c", "from seahold.cli.main import main; main()"]
    log = folder / "interrupted/journal.sqlite-wal"
    with subprocess.Popen([*start, *shlex.split(interface.RESUME_CAMPAIGN)]) as process:
        while not (log.exists() and b'"run": ' in log.read_bytes()):
            assert process.poll() is None
            time.sleep(0.005)
        process.terminate()
    with closing(sqlite3.connect(folder / "interrupted/journal.sqlite")) as database:
        assert 0 < database.execute("SELECT count(*) FROM runs").fetchone()[0] < 6
        script = "\n".join(database.iterdump())
    shutil.rmtree(folder / "interrupted")
    return script.replace(str(folder), FOLDER_MARK) + "\n"


def describe(folder):
    interface.unpack(folder)
    outputs = {}
    for command in interface.COMMANDS:
        result = invoke(command)
        data = printed(result)
        outputs[command] = {"status": result.exit_code, "keys": sorted(interface.key_paths(data))}
        if command in interface.CALCULATIONS:
            outputs[command]["numbers"] = interface.numbers(data)
    git = ["git", "-C", RELEASE, "describe", "--always", "--dirty"]
    return {
        "commit": subprocess.check_output(git, text=True).strip(),
        "command_line": interface.command_line(),
        "python": interface.python_api(),
        "outputs": outputs,
        "tracks": {name: interface.track_columns(folder / name) for name in interface.TRACKS},
    }


def compact(description):
    """JSON with each innermost list, and each parameter, on one line."""
    text = json.dumps(description, indent=1)
    for pattern in (r'\[\n(?:\s*(?:".*"|null),?\n)+\s*\]', r'\{\n\s*"required"[^}]*\}'):
        text = re.sub(pattern, lambda found: json.dumps(json.loads(found[0])), text)
    return text + "\n"


def main():
    if HERE.resolve().is_relative_to(RELEASE):
        sys.exit("this is the code under test: put the release's src on PYTHONPATH")
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        os.chdir(first)
        write_files(Path.cwd())
        shutil.rmtree(FILES, ignore_errors=True)
        shutil.copytree(first, FILES)
        os.chdir(second)
        (HERE / "released.json").write_text(compact(describe(Path.cwd())))


if __name__ == "__main__":
    main()
