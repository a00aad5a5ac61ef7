"""Mooring statics against MoorPy, the paper's four experiments, and thruster assistance.

`--agreement` compares 200 random systems with MoorPy. `--seeds` runs each experiment ten times.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent))

import mooring_systems as systems

from seahold.formats.moorings.reader import read_mooring
from seahold.formats.moorings.writer import moordyn_text
from seahold.mooring.loads import case_loads
from seahold.mooring.search import optimize
from seahold.mooring.statics import Statics

Row = tuple[str, str, str, str]

TARGETS_M = {
    "four-lines-calm": 0.05,
    "four-lines-diagonal": 0.05,
    "four-lines-cross": 40.0,
    "eight-lines-cross": 15.9,
}
OFFSET_M, TENSION = 0.02, 1e-3


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    started = time.process_time()
    for _ in range(repeats):
        work()
    return (time.process_time() - started) / repeats


def race(kind: str, count: int, seed: int) -> tuple[float, float]:
    """Both start from the vessel at rest. MoorPy keeps its default tolerance, of 0.05 m."""
    system, load = systems.random_system(seed, kind, count)
    resting = Statics(system).at_rest()
    ours, peer = Statics(resting), systems.moorpy_system(moordyn_text(resting), load)
    own = seconds(lambda: (ours.reset(), ours.solve(load)), 50)
    return own, seconds(lambda: systems.moorpy_solve(peer))


def speed(kind: str, seeds: int) -> list[Row]:
    rows, times = [], {}
    for count in (4, 10, 20, 40):
        runs = np.array([race(kind, count, seed) for seed in range(seeds)])
        times[count] = own, peer = np.median(runs, axis=0)
        ratio = f"{np.median(runs[:, 1] / runs[:, 0]):,.0f}× faster"
        what = f"Mooring equilibrium, {count} {kind} lines"
        rows.append((what, f"{own * 1e6:,.0f} µs", f"MoorPy {peer * 1e3:,.0f} ms", ratio))
    own, peer = times[40] / times[4]
    return [*rows, (f"Growth from 4 to 40 {kind} lines", f"{own:.1f}×", f"MoorPy {peer:.1f}×", "")]


def experiment(name: str, seeds: int) -> Row:
    file = read_mooring(name)
    loads, cells = case_loads(file), []
    for method in ("hybrid", "genetic"):
        runs = [optimize(file.case, loads, method, seed).summary() for seed in range(seeds)]
        sums = [run["offset_sum_m"] for run in runs]
        met = sum(run["feasible"] and run["offset_sum_m"] <= TARGETS_M[name] for run in runs)
        spent, failed = (sum(run[key] for run in runs) for key in ("evaluations", "not_converged"))
        cells.append(
            f"{method}: median {np.median(sums):.3f} m, worst {max(sums):.3f} m, "
            f"{sum(run['feasible'] for run in runs)} in limits, {met} of {seeds} on target, "
            f"{failed} of {spent:,} not converged"
        )
    return f"Layout, {name}", *cells, f"target {TARGETS_M[name]} m"


def agreement(count: int = 200) -> list[Row]:
    """Where the two differ, MoorPy's own forces judge both answers."""
    rows, agreed = [], []
    for seed in range(count):
        peer, ours, converged, (offset, tension) = systems.compare(*systems.random_system(seed))
        if offset <= OFFSET_M and tension <= TENSION:
            agreed.append((offset, tension))
            continue
        theirs = systems.moorpy_residual(peer)
        systems.move_moorpy(peer, ours)
        rows.append(
            (
                f"Seed {seed} ({systems.KINDS[seed % 6]}): {offset:.3g} m and {tension:.2%} apart",
                f"leaves {systems.moorpy_residual(peer):.3g} N",
                f"MoorPy {'stops' if converged else 'gives up'} with {theirs:.3g} N",
                f"at our answer, tensions are {systems.differences(peer, ours)[1]:.4%} apart",
            )
        )
    offset, tension = np.max(agreed, axis=0)
    worst = f"at most {offset:.2g} m and {tension:.3%} apart"
    return [*rows, ("Random systems that agree", f"{len(agreed)} of {count}", "MoorPy", worst)]


def measure() -> list[Row]:
    """Rows of what was measured, our figure, the peer's, and their ratio."""
    race("composite", 3, 0)
    return [
        *speed("plain", 7),
        *speed("composite", 3),
        *(experiment(name, 1) for name in TARGETS_M),
    ]


if __name__ == "__main__":
    if "--agreement" in sys.argv:
        found = agreement()
    elif "--seeds" in sys.argv:
        found = [experiment(name, 10) for name in TARGETS_M]
    else:
        found = measure()
    for row in found:
        print(*row, sep=" | ")
