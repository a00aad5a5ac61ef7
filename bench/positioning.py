"""DP in closed loop, beside the results of Arditti 2019. Offsets are from 300 s on."""

import numpy as np

from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import sail
from seahold.stack.request import Request

PD = "controller.integral=false"
KEYS = "position_error_mean_m", "position_error_max_m", "power_mean_w"


def runs(world, *changes, allocator="sqp", seeds=range(10)):
    """For each seed: mean offset, largest offset, mean power."""
    requests = (Request(world, allocator=allocator, seed=seed, changes=changes) for seed in seeds)
    summaries = (sail(load_scenario(request)).summary for request in requests)
    return np.array([[summary[key] for key in KEYS] for summary in summaries])


def words(found):
    mean, largest, power = found.T
    return f"{mean.mean():.2f} / {largest.max():.2f} m, {power.mean() / 1e6:.2f} MW"


def against_blind(what, aware, blind):
    ratio = aware[:, 0].mean() / blind[:, 0].mean()
    return (
        f"{what}: mean / largest offset, power",
        words(aware),
        f"`blind` {words(blind)}",
        f"{ratio:.2f}",
    )


def measure():
    pid = runs("pipe-lay")
    spread = f"{pid[:, 0].max():.2f}, {pid[:, 1].max():.2f}, {np.median(pid[:, 1]):.2f} m"
    losses = [f"faults=[{{kind: thruster_loss, thruster: t{n}, at_s: 600}}]" for n in range(1, 7)]
    lost = np.vstack([runs("pipe-lay", loss, seeds=[n, n + 6]) for n, loss in enumerate(losses)])
    few = range(3)
    return [
        (
            "`pipe-lay`, 10 seeds: worst mean, largest, median of the largest",
            spread,
            "0.7, 4.5, 3.6 m",
            "",
        ),
        against_blind("The same, PID", pid, runs("pipe-lay", allocator="blind")),
        against_blind(
            "The same, PD", runs("pipe-lay", PD), runs("pipe-lay", PD, allocator="blind")
        ),
        (
            "The same, with the pull as a step",
            words(runs("pipe-lay", "environment.pull.ramp_s=0")),
            "",
            "",
        ),
        ("Each thruster lost in turn, 2 seeds each", words(lost), "7 m", ""),
        ("`pipe-lay-1300`, 10 seeds", words(runs("pipe-lay-1300")), "", ""),
        against_blind(
            "`all-round`, PD, 3 seeds",
            runs("all-round", PD, seeds=few),
            runs("all-round", PD, allocator="blind", seeds=few),
        ),
    ]
