"""Static DP capability against other methods, and campaigns on a real Dask scheduler.

    python bench/studies.py [--memory]

--memory  the client's memory for 1,000 and 10,000 runs, in place of the rest
"""

from __future__ import annotations

import contextlib
import json
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

from seahold.formats.vessels import load_vessel
from seahold.tools.capability.scale import MOST_WIND_MPS, Scale
from seahold.tools.capability.static import LOAD_FACTOR, Bearing, failures

sys.path.insert(0, str(Path(__file__).parents[1] / "test"))
from holding import at_share_of_limit, motion_in, multi_start

Row = tuple[str, str, str, str]

LOOPBACK = "127.0.0.1"
SEAHOLD = [sys.executable, "-c", "from seahold.cli.main import main; main()"]
DASK = [sys.executable, "-m", "dask"]
QUIET = ["--host", LOOPBACK, "--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]
CAMPAIGN = """
format: 1
name: bench
world: circuit
set:
  task.path: {{segments: [{{straight_m: {metres}}}]}}
samples: {runs}
random:
  environment.wind_mps: {{kind: uniform, min: 0, max: 6}}
  environment.wind_from_deg: {{kind: uniform, min: 0, max: 360}}
"""


def limits(name: str, directions: list[int]) -> Iterator[tuple[Bearing, int, tuple, float]]:
    """Intact and with one group lost, by turns."""
    vessel = load_vessel(name)
    for index, angle in enumerate(directions):
        lost = failures(vessel)[0].thrusters if index % 2 else ()
        bearing = Bearing(vessel, angle, Scale(), LOAD_FACTOR)
        if (wind := bearing.wind_limit(lost)) < MOST_WIND_MPS:
            yield bearing, angle, lost, wind


def against_multi_start(name: str, directions: list[int]) -> Row:
    best = []
    for bearing, angle, lost, wind in limits(name, directions):
        ours = bearing.balance(wind, lost).multiple
        found = multi_start(load_vessel(name), -bearing.load(wind), motion_in(0.75, angle), lost)
        best.append(100 * (found.max() / ours - 1))
    return (
        f"Static limit of `{name}`, {len(best)} directions, against SLSQP from 20 starts",
        "100 %",
        f"best start {min(best):+.2f} to {max(best):+.2f} %",
        "",
    )


def against_closed_loop(name: str, directions: list[int], wave_groups: bool = False) -> Row:
    offsets: dict[float, list[float]] = {0.8: [], 1.2: []}
    names = load_vessel(name).thruster_names
    for _, angle, lost, wind in limits(name, directions):
        for share, found in offsets.items() if wind * (1.2 * LOAD_FACTOR) ** 0.5 < 70 else ():
            summary = at_share_of_limit(
                name, angle, wind, share, [names[i] for i in lost], wave_groups
            )
            found.append(summary["position_error_max_m"])
    sea = "wave groups" if wave_groups else "steady drift"
    held, lost = offsets.values()
    return (
        f"Largest offset of `{name}` in gusts and {sea}, {len(held)} directions",
        f"{min(held):.1f} to {max(held):.1f} m at 80 % of the limit",
        f"{min(lost):,.0f} to {max(lost):,.0f} m at 120 %",
        "holds, then drifts off" if max(held) < 5 < min(lost) else "beyond 5 m at 80 %",
    )


@contextlib.contextmanager
def running(command: list[str], folder: str) -> Iterator[subprocess.Popen]:
    process = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


def campaign_command(folder: str, runs: int, metres: int, *more: str) -> list[str]:
    file = Path(folder, f"{runs}.yaml")
    file.write_text(CAMPAIGN.format(runs=runs, metres=metres))
    return [*SEAHOLD, "campaign", str(file), *more]


def speed_up(runs: int = 120) -> Row:
    """The whole command is timed, with its start-up. Each worker has done a run before."""
    from distributed import Client

    with socket.socket() as spare:
        spare.bind((LOOPBACK, 0))
        port = spare.getsockname()[1]
    address, seconds, results = f"tcp://{LOOPBACK}:{port}", [], []
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        stack.enter_context(running([*DASK, "scheduler", "--port", str(port), *QUIET], folder))
        client = stack.enter_context(Client(address))
        for workers in (1, 2):
            worker = [*DASK, "worker", address, "--nthreads", "1", *QUIET]
            stack.enter_context(running(worker, folder))
            client.wait_for_workers(workers, timeout=120)
            for count in (6, runs):
                command = campaign_command(folder, count, 100, "--scheduler", address, "--json")
                started = time.perf_counter()
                output = subprocess.run(command, capture_output=True, check=True).stdout
            seconds.append(time.perf_counter() - started)
            results.append(json.loads(output))
    same = "the same results" if results[0] == results[1] else "DIFFERENT RESULTS"
    return (
        f"Campaign of {runs} runs on `dask scheduler`",
        f"{seconds[1]:.1f} s on two workers",
        f"{seconds[0]:.1f} s on one",
        f"{seconds[0] / seconds[1]:.2f}×, {same}",
    )


def memory() -> Row:
    """On its own cluster, so the client's process holds the scheduler too."""
    peaks = []
    with tempfile.TemporaryDirectory() as folder:
        for runs in (1000, 10_000):
            command = campaign_command(folder, runs, 2, "--out", f"{folder}/{runs}", "--json")
            client, peak = psutil.Popen(command, stdout=subprocess.DEVNULL), 0
            while client.poll() is None:
                with contextlib.suppress(psutil.Error):
                    peak = max(peak, client.memory_info().rss)
                time.sleep(0.05)
            summary = json.loads(Path(folder, str(runs), "summary.json").read_text())
            assert summary["runs_completed"] == runs
            peaks.append(peak / 1e6)
    return (
        "Peak memory of a campaign's client, with its report",
        f"{peaks[1]:.0f} MB for 10,000 runs",
        f"{peaks[0]:.0f} MB for 1,000",
        f"{peaks[1] / peaks[0]:.2f}×",
    )


def capability_checks() -> Iterator[Row]:
    directions = [10, 70, 130, 160]
    for name in ("bgl1", "bgl1-jets", "drillship", "supply"):
        yield against_multi_start(name, directions)
    yield against_closed_loop("bgl1", directions)
    yield against_closed_loop("supply", directions)
    yield against_closed_loop("bgl1", directions, wave_groups=True)


def measure() -> list[Row]:
    return [*capability_checks(), speed_up()]


if __name__ == "__main__":
    for row in [memory()] if "--memory" in sys.argv else measure():
        print(" | ".join(row))
