"""Every bundled world sails the track on record, so a change of behaviour is never an accident.

The records are regression data and prove nothing right. After a change that is meant to alter how
a vessel sails, run this file with Python to write them again, and review the difference.
"""

import json
from pathlib import Path

import numpy as np
import pytest

import seahold

FOLDER = Path(__file__).with_name("golden")
WORLDS = sorted(path.stem for path in (Path(__file__).parents[2] / "worlds").glob("*.yaml"))
POINTS = 40


def record(world):
    run = seahold.simulate(world, seed=81)
    rows = np.linspace(0, len(run.track["t_s"]) - 1, POINTS).astype(int)
    track = np.column_stack([run.track[name][rows] for name in ("t_s", "east_m", "north_m")])
    return {
        "energy_wh": round(run.summary["energy_wh"], 3),
        "events": [[event["t_s"], event["kind"]] for event in run.summary["events"]],
        "track": track.round(4).tolist(),
    }


@pytest.mark.parametrize("world", WORLDS)
def test_a_world_sails_its_golden_track(world):
    golden, sailed = json.loads((FOLDER / f"{world}.json").read_text()), record(world)
    assert [kind for _, kind in sailed["events"]] == [kind for _, kind in golden["events"]]
    times = [[t for t, _ in run["events"]] for run in (sailed, golden)]
    assert times[0] == pytest.approx(times[1], abs=0.5)  # The supervisor's period.
    assert np.abs(np.subtract(sailed["track"], golden["track"])).max() < 0.001
    assert sailed["energy_wh"] == pytest.approx(golden["energy_wh"], rel=1e-4)


if __name__ == "__main__":
    for name in WORLDS:
        (FOLDER / f"{name}.json").write_text(json.dumps(record(name)) + "\n")
