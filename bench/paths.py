"""Path following with the filter in the loop: each law's second-lap error, and the lake survey."""

import numpy as np

from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import sail
from seahold.stack.request import Request

FAR_OFF = "start={east_m: -20, north_m: 0, heading_deg: 172, speed_mps: 0}"
CURRENTS = [
    ("environment.current_mps=0.3", f"environment.current_to_deg={to}") for to in range(0, 360, 45)
]
CASES = {
    "calm, 4 seeds": [()] * 4,
    "0.3 m/s from 8 directions": CURRENTS,
    "the same, from rest 20 m off and facing away": [(*flow, FAR_OFF) for flow in CURRENTS],
}


def summary(world, changes, seed):
    return sail(load_scenario(Request(world, seed=seed, changes=changes))).summary


def worst(world, law, runs):
    found = [summary(world, (*c, f"controller.law={law}"), seed) for seed, c in enumerate(runs)]
    errors = [(s["cross_track_rms_m"], s["cross_track_max_m"]) for s in found if s["completed"]]
    failed = f" ({len(runs) - len(errors)} failed)" * (len(errors) < len(runs))
    return "{:.3f} / {:.3f}".format(*np.max(errors, axis=0)) + failed if errors else "all failed"


def measure():
    rows = []
    for world in ("circuit", "figure-eight"):
        for case, runs in CASES.items():
            ours, ilos, printed = (
                worst(world, law, runs) for law in ("lyapunov", "ilos", "printed")
            )
            what = f"`{world}`, {case}: worst RMS / most, m"
            rows.append((what, ours, f"ILOS {ilos}; as printed {printed}", ""))
    surveys = [summary("lake-survey", (), seed) for seed in range(20)]
    done = sum(s["completed"] and s["samples_taken"] == s["samples_total"] for s in surveys)
    minutes = np.mean([s["duration_s"] for s in surveys]) / 60
    return [*rows, ("`lake-survey`, 20 seeds", f"{done} complete, in {minutes:.1f} min", "20", "")]
