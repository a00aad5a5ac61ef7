"""The supervisor: seeded missions, its cost, kills, latency and memory.

    python bench/safety.py [--full] [PART ...]

The parts are missions, pulls, thrusters, blind, cost, kills, latency and memory.

`--full` sails 500 missions, those of 10,000 that have a strong pull, and a simulated day in one
process and over ROS.
"""

import collections
import contextlib
import importlib.util
import sys
import tempfile
import time

import numpy as np
import psutil
import random_missions
import safety_missions

from seahold.sim.loop import Loop
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request

DAY_S = 86_400.0
SHUTTLE = ", ".join(
    f"{{east_m: {i % 7}, north_m: {i % 2 * 300}, hold_s: 30}}" for i in range(1, 400)
)
ENDLESS = (
    f"task={{waypoints: [{SHUTTLE}]}}",
    "vessel_changes.battery.capacity_wh=1.0e+5",
    "environment={current_mps: 0.1, wind_mps: 3}",
)


def missions(full):
    outcomes = safety_missions.sweep(range(500 if full else 30))
    faults = sum(len(outcome.faults) for outcome in outcomes)
    rows = [(f"{len(outcomes)} missions, {faults} faults", "", "", "")]
    for ending, count in collections.Counter(o.ending for o in outcomes).most_common():
        rows.append((f"Outcome: {ending}", str(count), "", ""))
    crossed = collections.Counter(o.crossing for o in outcomes if o.crossing)
    for lack, count in crossed.most_common():
        if lack != "unexcused":
            rows.append((f"Fence crossed: {lack}", str(count), "", ""))
    for what, seeds in (
        (
            "Fence crossed with position and thrust",
            [o.seed for o in outcomes if o.crossing == "unexcused"],
        ),
        ("A non-finite command", [o.seed for o in outcomes if o.non_finite]),
        ("A fault not reported", [o.seed for o in outcomes if o.unreported]),
    ):
        rows.append((what, str(len(seeds)), "0", f"seeds {seeds}" if seeds else "met"))
    return rows


def pulls(full):
    """The hardest missions in which the fence must hold: the pull only just leaves it possible."""

    def is_hard(faults):
        pulled = any(
            f.kind == "pull" and 55 < f.size <= safety_missions.FULL_PULL_N for f in faults
        )
        excuses = "thruster", "gnss_loss", "gnss_shift"
        return pulled and not any(fault.kind.startswith(excuses) for fault in faults)

    if not full:
        return []
    seeds = [seed for seed in range(10_000) if is_hard(safety_missions.draw(seed)[1])]
    crossed = {
        o.seed: f"{-o.clearance_m:.1f} m" for o in safety_missions.sweep(seeds) if o.crossing
    }
    return [
        (
            f"Fence crossed, of {len(seeds)} under a strong pull",
            str(len(crossed)),
            "0",
            str(crossed),
        )
    ]


def random_boats(count):
    """The boats and weather of `random_missions`, on open water and with no fault."""
    for seed in range(2_000_000, 2_000_000 + count):
        draw = random_missions.Draw(seed)
        draw.world |= {"faults": [], "linger_s": 0}
        yield draw


def thrusters(full):
    """One dies on a straight leg, and no shaft is measured."""
    delays = collections.defaultdict(list)
    for draw in random_boats(300 if full else 30):
        name, at = draw.either(*draw.vessel.thruster_names), draw.between(50, 70)
        draw.world |= {
            "task": {"waypoints": [{"east_m": 0, "north_m": 400}]},
            "faults": [{"kind": "thruster_loss", "thruster": name, "at_s": at}],
            "duration_s": at + 30,
        }
        events = random_missions.sail(draw, chart=False)[0].summary["events"]
        named = [event for event in events if event["kind"] == "thruster_failed"]
        right = [event["thruster"] for event in named] == [name]
        delays[draw.vessel.name].append(named[0]["t_s"] - at if right else np.inf)
    return [
        (
            f"Dead thruster named, {boat}",
            f"{np.median(found):.1f} s",
            f"{max(found):.1f} s at most",
            f"{sum(delay <= 10 for delay in found)} of {len(found)} within 10 s",
        )
        for boat, found in delays.items()
    ]


def blind(full):
    """The true error over the stated one, 15, 60 and 120 s after GNSS is lost."""
    ratios = collections.defaultdict(list)
    for draw in random_boats(150 if full else 15):
        at = round(draw.between(30, 120))
        draw.world["faults"] = [{"kind": "gnss_loss", "at_s": at}]
        with tempfile.TemporaryDirectory() as folder:
            loop = Loop(load_scenario(Request(str(draw.write(folder)))))
        for end in (at + 15, at + 60, at + 120):
            while loop.plant.t < end:
                loop.control()
                loop.plant.step()
            law = loop.stack.blocks["navigation"].law
            estimate, (east, north, *_) = law.estimate(loop.plant.t), loop.plant.motion
            error = np.hypot(estimate.east - east, estimate.north - north)
            ratios[draw.vessel.name].append(error / law.quality(estimate.t).position_sigma)
    return [
        (
            f"Error over its estimate without GNSS, {boat}",
            f"{np.sqrt(np.mean(np.square(found))):.2f} RMS",
            "1 is exact",
            f"{max(found):.1f} at most",
        )
        for boat, found in ratios.items()
    ]


def cost(_):
    return [step_cost("circuit"), step_cost("lake-survey")]


def step_cost(world):
    """The loop as it is, beside one whose supervisor is left out."""
    scenario = load_scenario(Request(world))
    watched, bare = Loop(scenario), Loop(load_scenario(Request(world, parts=("supervisor=none",))))
    seconds = np.zeros((150, 2))
    for index, row in enumerate(seconds):
        for column, loop in [(0, watched), (1, bare)][:: 1 if index % 2 else -1]:
            started = time.process_time()
            for _ in range(120):
                loop.control()
                loop.plant.step()
            row[column] = (time.process_time() - started) / 120
    (ours, theirs), more = 1e6 * np.median(seconds, axis=0), -np.median(np.diff(seconds))
    what = f"In-process step, `{world}`"
    return what, f"{ours:.1f} µs", f"unsupervised {theirs:.1f} µs", f"{1e6 * more:+.1f} µs"


@contextlib.contextmanager
def graph_bench():
    import safety_graph

    with tempfile.TemporaryDirectory() as folder, safety_graph.private_bench(folder) as bench:
        yield safety_graph, bench


def kills(_):
    with graph_bench() as (rig, bench), contextlib.closing(rig.Afloat(bench, rig.FAR)) as afloat:
        delays = {name: afloat.kill(name) for name in afloat.nodes}
    return [
        (
            f"`kill -9` {name}: neutral after",
            f"{delay:.2f} s",
            "1 s",
            "met" if delay <= 1 else "missed",
        )
        for name, delay in delays.items()
    ]


def latency(full):
    with graph_bench() as (rig, bench):
        ours, relay = rig.delays(bench, 1200 if full else 300)
    rows = []
    for name, percent in (("median", 50), ("99th percentile", 99)):
        mine, bare = 1e3 * np.percentile(ours, percent), 1e3 * np.percentile(relay, percent)
        what = f"IMU to thruster command, {name}"
        rows.append((what, f"{mine:.2f} ms", f"bare relay {bare:.2f} ms", f"{mine / bare:.2f}"))
    return rows


def memory(full):
    duration = DAY_S if full else DAY_S / 24
    loop, sizes = Loop(load_scenario(Request("circuit", changes=ENDLESS))), []
    for end in (duration / 10, duration):
        while loop.plant.t < end:
            loop.control()
            loop.plant.step()
        sizes.append(psutil.Process().memory_info().rss / 2**20)
    assert loop.stack.blocks["supervisor"].law.order.mode.value == "auto"
    rows = [growth(f"one process, {duration / 3600:g} h", *sizes)]
    if full and importlib.util.find_spec("rclpy"):
        # A day of the catamaran's 20 steps a second would take over an hour.
        with graph_bench() as (rig, bench):
            first, last = rig.memory(bench, Request("pipe-lay", changes=("step_s=1",)), duration)
        rows += [growth(f"DP graph, 24 h, {name}", first[name], last[name]) for name in first]
    return rows


def growth(what, first, last):
    return (
        f"Memory, {what}",
        f"{last:.1f} MB",
        f"{first:.1f} MB a tenth in",
        f"{last - first:+.1f} MB",
    )


PARTS = {
    part.__name__: part
    for part in (missions, pulls, thrusters, blind, cost, kills, latency, memory)
}


def measure(names=(), full=False):
    has_ros = importlib.util.find_spec("rclpy") is not None
    names = names or [name for name in PARTS if has_ros or name not in ("kills", "latency")]
    return [row for name in names for row in PARTS[name](full)]


if __name__ == "__main__":
    asked = [word for word in sys.argv[1:] if word != "--full"]
    if set(asked) - set(PARTS):
        sys.exit(__doc__)
    for found in measure(asked, "--full" in sys.argv):
        print("{:<52}{:<12}{:<26}{}".format(*found))
