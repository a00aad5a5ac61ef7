"""A rehearsed on-board graph: its memory, and how soon it is ready to arm."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

sys.path.append(str(Path(__file__).parents[1] / "test"))

SEAHOLD = os.environ.get("SEAHOLD", str(Path(sys.executable).with_name("seahold")))
UNDER_WAY_S = 20


def rehearse(*options):
    """Seconds until it is ready to arm, and each process's proportional memory under way in MB."""
    import safety_graph

    with tempfile.TemporaryDirectory() as folder, safety_graph.private_bench(folder) as bench:
        status, events = bench.listen("status"), bench.listen("events")

        def is_ready():
            has_thrust = any("thrusters_ready" in event.data for event in events)
            return has_thrust and status and not json.loads(status[-1].data)["missing"]

        command, started = [SEAHOLD, "onboard", "ardupilot", "--rehearse", *options], time.time()
        with psutil.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as graph:
            try:
                bench.until(is_ready, "the checks to pass")
                ready_s = time.time() - started
                safety_graph.get_under_way(bench, lambda: '"auto"' in status[-1].data)
                bench.pause(UNDER_WAY_S)
                memory = {
                    (
                        process.name(),
                        *process.cmdline()[3:4],
                        process.pid,
                    ): process.memory_full_info().pss / 1e6
                    for process in (graph, *graph.children())
                }
            finally:
                graph.send_signal(signal.SIGTERM)
    return ready_s, memory


def measure():
    rows = []
    for form, options in (("A process for each node", ()), ("Composed", ("--composed",))):
        ready_s, memory = rehearse(*options)
        print({name: round(size) for name, size in memory.items()}, file=sys.stderr)
        ours = f"{sum(memory.values()):.0f} MB in {len(memory)} processes, ready in {ready_s:.1f} s"
        rows.append((f"{form}, rehearsed", ours, "550 MB, 10 s" if options else "", ""))
    return rows
