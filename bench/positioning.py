"""DP in closed loop, beside the results of Arditti 2019. Offsets are from 300 s on.

There are two blind baselines. In the fair one, nothing on board knows of the thrusters' losses, so
the filter takes the missing thrust for a load and the controller makes up for it. In the other, the
allocator alone is blind. The filter then accounts for the missing thrust, and so nothing but an
integral can make up for it: that resembles the thesis's trial, and is no measure of the allocator.
"""

import numpy as np

from seahold.formats.vessels import load_vessel
from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import sail
from seahold.stack.request import Request
from seahold.vessel.interactions import Interactions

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


def all_blind():
    """Changes that take the barge's losses out of every model on board, and not from the plant."""
    lossless = Interactions(tables=False, inflow=False)
    return (
        f"vessel_changes.interactions={lossless.model_dump_json()}",
        f"plant_changes.interactions={load_vessel('bgl1').interactions.model_dump_json()}",
    )


def against_blind(what, world, *changes, seeds=range(10), aware=None):
    aware = runs(world, *changes, seeds=seeds) if aware is None else aware
    baselines = {
        "filter and allocator blind": runs(world, *changes, *all_blind(), seeds=seeds),
        "allocator alone blind": runs(world, *changes, allocator="blind", seeds=seeds),
    }
    for name, blind in baselines.items():
        offset, _, power = aware.mean(axis=0) / blind.mean(axis=0)
        yield (
            f"{what}: mean / largest offset, mean power",
            words(aware),
            f"{name} {words(blind)}",
            f"{offset:.2f} of the offset, {power:.2f} of the power",
        )


def measure():
    pid = runs("pipe-lay")
    spread = f"{pid[:, 0].max():.2f}, {pid[:, 1].max():.2f}, {np.median(pid[:, 1]):.2f} m"
    losses = [f"faults=[{{kind: thruster_loss, thruster: t{n}, at_s: 600}}]" for n in range(1, 7)]
    lost = np.vstack([runs("pipe-lay", loss, seeds=[n, n + 6]) for n, loss in enumerate(losses)])
    return [
        (
            "`pipe-lay`, 10 seeds: worst mean, largest, median of the largest",
            spread,
            "targets 0.7, 4.5, 3.6 m",
            "",
        ),
        *against_blind("`pipe-lay`, PID", "pipe-lay", aware=pid),
        *against_blind("`pipe-lay`, PD", "pipe-lay", PD),
        (
            "`pipe-lay`, PID, with the pull as a step",
            words(runs("pipe-lay", "environment.pull.ramp_s=0")),
            "",
            "",
        ),
        ("Each thruster lost in turn, 2 seeds each", words(lost), "target 7 m", ""),
        ("`pipe-lay-1300`, 10 seeds", words(runs("pipe-lay-1300")), "", ""),
        *against_blind("`all-round`, PD, 3 seeds", "all-round", PD, seeds=range(3)),
    ]
