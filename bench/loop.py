"""The in-process loop: the cost of a step, its growth with a mission's length, and start-up."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import peer

from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import sail
from seahold.stack.request import Request

SEAHOLD = str(Path(sys.executable).with_name("seahold"))
ROUNDS = 7
LAP_S = 445.66


def step(world, *changes):
    """Whole runs, as `loop_wall_s` times them, in turns with the peer."""
    scenario, ours, theirs = load_scenario(Request(world, changes=changes)), [], []
    for _ in range(ROUNDS):
        result = sail(scenario)
        ours.append(result.summary["loop_wall_s"] / len(result.track["t_s"]))
        theirs.append(peer.step_seconds(4000))
    ratio = np.median(np.divide(ours, theirs))
    ours, theirs = np.median(ours) * 1e6, np.median(theirs) * 1e6
    return f"A whole step of `{world}`", f"{ours:.0f} µs", f"RK4 {theirs:.0f} µs", f"{ratio:.2f}"


def long_run(hours):
    """Seconds a step, and the peak of the whole command's memory in MB."""
    laps = f"task.path.laps={round(hours * 3600 / LAP_S)}"
    command = [SEAHOLD, "run", "circuit", "--set", laps, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        summary = json.loads(process.stdout.read())
        usage = os.wait4(process.pid, 0)[2]
    assert summary["completed"]
    return summary["loop_wall_s"] * summary["step_s"] / summary[
        "duration_s"
    ], usage.ru_maxrss / 1024


def growth():
    steps, memory = np.array([long_run(hours) for hours in (1, 5, 10)]).T
    slopes = np.diff(memory) / [4, 5]
    return [
        (
            "A step, in a mission of 1, 5 and 10 hours",
            ", ".join(f"{seconds * 1e6:.0f}" for seconds in steps) + " µs",
            "constant",
            f"{steps[2] / steps[0]:.2f}",
        ),
        (
            "Peak memory of those runs, with scoring",
            ", ".join(f"{size:.0f}" for size in memory) + " MB",
            "linear",
            "{:.0f}, then {:.0f} MB an hour".format(*slopes),
        ),
    ]


def start_up():
    commands = [SEAHOLD, "--help"], [sys.executable, "-c", "import numpy"]
    times = np.zeros((3 * ROUNDS, 2))
    for index in np.ndindex(times.shape):
        started = time.perf_counter()
        subprocess.run(commands[index[1]], check=True, stdout=subprocess.DEVNULL)
        times[index] = time.perf_counter() - started
    ours, theirs = np.median(times, axis=0) * 1e3
    return (
        "`seahold --help`",
        f"{ours:.0f} ms",
        f"`import numpy` {theirs:.0f} ms",
        f"{ours / theirs:.2f}",
    )


def measure():
    return [step("circuit"), step("lake-survey"), step("pipe-lay"), *growth(), start_up()]
