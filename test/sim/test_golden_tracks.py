"""Every bundled world sails the track on record, so a change of behaviour is never an accident.

The records are regression data and prove nothing right. After a change that is meant to alter how
a vessel sails, run this file with Python to write them again, and review the difference.
"""

import json
from pathlib import Path

import numpy as np
import pytest

import seahold
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request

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
    # On DP, the last bit in which two processors' libraries differ grows to 0.6 m, as the
    # allocator chooses another azimuth. A boat's loop forgets such a difference.
    is_dp = load_scenario(Request(world)).setup.vessel.dp
    seconds, metres, share = (5.0, 1.5, 0.05) if is_dp else (0.01, 0.001, 1e-4)
    times = [[t for t, _ in run["events"]] for run in (sailed, golden)]
    assert times[0] == pytest.approx(times[1], abs=seconds)
    assert np.abs(np.subtract(sailed["track"], golden["track"]))[:, 1:].max() < metres
    assert sailed["energy_wh"] == pytest.approx(golden["energy_wh"], rel=share)


if __name__ == "__main__":
    for name in WORLDS:
        (FOLDER / f"{name}.json").write_text(json.dumps(record(name)) + "\n")
