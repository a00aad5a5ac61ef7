"""Mooring statics against MoorPy, the paper's four experiments, and thruster assistance.

`--agreement` compares 200 random systems with MoorPy. `--seeds` runs the rest on ten seeds.
"""

import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent))

import mooring_systems as systems

from seahold.formats.moorings.reader import read_mooring
from seahold.formats.moorings.writer import moordyn_text
from seahold.mooring.loads import case_loads
from seahold.mooring.search import optimize
from seahold.mooring.statics import Statics
from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import sail
from seahold.stack.request import Request

Row = tuple[str, str, str, str]

TARGETS_M = {
    "four-lines-calm": 0.05,
    "four-lines-diagonal": 0.05,
    "four-lines-cross": 40.0,
    "eight-lines-cross": 15.9,
}
PAPER_EVALUATIONS = dict(zip(TARGETS_M, (15_000, 3000, 3000, 1500), strict=True))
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


def as_published(name: str, seeds: int) -> Row:
    """The paper's algorithm on the paper's problem: no limits, and anchors anywhere."""
    anywhere = "anchor={distance_m: [0, 1600], bearing_deg: [0, 360]}"
    changes = [f"lines.{corner}.{anywhere}" for corner in ("ne", "nw", "sw", "se")]
    budget = f"search.evaluations={PAPER_EVALUATIONS[name]}"
    file = read_mooring(name, [*changes, "limits={safety_factor: null}", budget])
    runs = [optimize(file.case, case_loads(file), "genetic", seed) for seed in range(seeds)]
    total = np.median([run.summary()["offset_sum_m"] for run in runs])
    used = np.median([run.assessment.utilisation.max() for run in runs])
    failed, spent = np.sum([(run.tally.failures, run.tally.evaluations) for run in runs], axis=0)
    ours = f"median {total:.2f} m at {used:.0%} of breaking load"
    return f"Without limits, {name}", ours, "", f"{failed} of {spent:,} not converged"


def agreement(count: int = 200) -> list[Row]:
    """Where the two differ, a piecewise sum that uses neither solver judges our answer."""
    rows, agreed = [], []
    for seed in range(count):
        system, load = systems.random_system(seed)
        peer, ours, converged, (offset, tension) = systems.compare(system, load)
        if offset <= OFFSET_M and tension <= TENSION:
            agreed.append((offset, tension))
            continue
        newtons = np.abs(systems.moorpy_tensions(peer) - ours.tensions()).max()
        ending = "stops" if converged else "gives up"
        rows.append(
            (
                f"Seed {seed}, {systems.KINDS[seed % len(systems.KINDS)]}",
                "closes to {:.1g} m and {:.1g} N".format(*systems.misclosure(ours, load)),
                f"MoorPy {ending} with {systems.moorpy_residual(peer):.3g} N unbalanced",
                f"{offset:.2g} m and {newtons:.3g} N apart, of {ours.tensions().max():.3g} N",
            )
        )
    offset, tension = np.max(agreed, axis=0)
    worst = f"at most {offset:.2g} m and {tension:.3%} apart"
    return [*rows, ("Random systems that agree", f"{len(agreed)} of {count}", "MoorPy", worst)]


def assistance(seeds: int) -> list[Row]:
    """From the break to the end of the bundled world, with the thrusters and without."""
    keys, peaks = ("tension_max_n", "position_error_max_m", "power_mean_w"), []
    for changes in ((), ("mooring.assist=[]",)):
        requests = (
            Request("line-break", seed=seed, changes=("task.settle_s=600", *changes))
            for seed in range(seeds)
        )
        summaries = [sail(load_scenario(request)).summary for request in requests]
        peaks.append(np.array([[summary[key] for key in keys] for summary in summaries]))
    helped, alone = peaks
    rows = []
    for column, (what, scale, unit) in enumerate((("tension", 1e3, "kN"), ("offset", 1, "m"))):
        ours, peer = (f"{np.median(each[:, column]) / scale:,.1f} {unit}" for each in peaks)
        less = 1 - helped[:, column] / alone[:, column]
        verdict = f"{np.median(less):.0%} less" + f" ({less.min():.0%} at least)" * (seeds > 1)
        rows.append((f"Peak {what} after a line breaks", ours, f"unassisted {peer}", verdict))
    return [*rows, ("Power of that assistance", f"{np.median(helped[:, 2]) / 1e6:.1f} MW", "", "")]


def measure() -> list[Row]:
    """Rows of what was measured, our figure, the peer's, and their ratio."""
    race("composite", 3, 0)
    return [
        *speed("plain", 7),
        *speed("composite", 3),
        *(experiment(name, 1) for name in TARGETS_M),
        *assistance(10),
    ]


def ten_seeds() -> Iterator[Row]:
    yield from (experiment(name, 10) for name in TARGETS_M)
    yield from assistance(10)
    yield from (as_published(name, 10) for name in TARGETS_M)


if __name__ == "__main__":
    chosen = {"--agreement": agreement, "--seeds": ten_seeds}.get(sys.argv[-1], measure)
    for row in chosen():
        print(*row, sep=" | ", flush=True)
