"""Every bundled world over DDS in lock-step, beside the same seed in one process."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import seahold
from seahold.formats.bundled import bundled

SEAHOLD = str(Path(sys.executable).with_name("seahold"))
SEED = 81


def compare(world, seed=SEED):
    """The most distance between the tracks, whether the events agree, and the graph's pace."""
    alone = seahold.simulate(world, seed=seed)
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "run")
        command = [SEAHOLD, "run", world, "--ros", "--json", f"--seed={seed}", f"--out={out}"]
        summary = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
        track = np.genfromtxt(out / "track.csv", delimiter=",", names=True)
    events = [[(e["t_s"], e["kind"]) for e in run["events"]] for run in (summary, alone.summary)]
    if events[0] != events[1]:
        print(*events, sep="\n", file=sys.stderr)
    apart = np.inf
    if len(track) == len(alone.track["t_s"]):
        apart = np.hypot(*(track[axis] - alone.track[axis] for axis in ("east_m", "north_m"))).max()
    return apart, events[0] == events[1], summary["duration_s"] / summary["loop_wall_s"]


def measure(worlds=(), seed=SEED):
    rows = []
    for world in worlds or bundled("world"):
        apart, agree, pace = compare(world, seed)
        row = (
            f"`{world}` over DDS, seed {seed}",
            f"{1000 * apart:.2f} mm apart, {'the same' if agree else 'OTHER'} events",
            "50 mm",
            f"{pace:.0f}× real time",
        )
        print(" | ".join(row), file=sys.stderr)
        rows.append(row)
    return rows


if __name__ == "__main__":
    measure(sys.argv[2:], int(sys.argv[1]) if sys.argv[1:] else SEED)
