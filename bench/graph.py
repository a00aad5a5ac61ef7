"""The ROS graph: how fast it keeps step, how well it steers, and each node's memory."""

import contextlib
import json
import subprocess
import sys
import time
from pathlib import Path

import psutil

SEAHOLD = str(Path(sys.executable).with_name("seahold"))
CURRENT = "--set", "environment.current_mps=0.3", "--set", "environment.current_to_deg=90"


def over_ros(*arguments):
    """The run's summary, and each node's most resident and proportional memory in MiB."""
    command, memory = [SEAHOLD, "run", "--ros", "--json", *arguments], {}
    with psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error, IndexError):
                for child in process.children():
                    name, used = child.cmdline()[3], child.memory_full_info()
                    sizes = used.rss / 2**20, used.pss / 2**20
                    memory[name] = max(sizes, memory.get(name, (0, 0)))
            time.sleep(3)
        summary = json.loads(process.stdout.read())
    assert summary["completed"], summary
    memory.pop("prepare-simulation", None)
    return summary, memory


def measure():
    rows = []
    for label, arguments, limits in (
        ("`circuit`, calm", ["circuit"], "0.05 / 0.15 m"),
        ("`figure-eight`, 0.3 m/s current", ["figure-eight", *CURRENT], "0.10 / 0.36 m"),
        ("`lake-survey`", ["lake-survey"], ""),
        ("`pipe-lay`", ["pipe-lay"], ""),
    ):
        summary, memory = over_ros(*arguments)
        pace, largest = summary["duration_s"] / summary["loop_wall_s"], max(memory, key=memory.get)
        rows.append((f"{label}: pace", f"{pace:.0f}× real time", "20×", f"{pace / 20:.2f}"))
        if limits:
            errors = "{cross_track_rms_m:.3f} / {cross_track_max_m:.3f} m".format(**summary)
            rows.append((f"{label}: cross-track, RMS / most", errors, limits, ""))
        else:
            size, own = memory[largest]
            ours = f"{largest} {size:.0f} MiB resident, {own:.0f} MiB proportional"
            rows.append((f"{label}: largest node", ours, "", ""))
    return rows
