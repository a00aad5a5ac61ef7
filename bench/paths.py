"""Path following with the filter in the loop: each law's second-lap error, and the lake survey.

`python bench/paths.py --tune` tries a grid of gains for the `los` and `ilos` baselines, on seeds
and directions of the current that `measure` does not use.
"""

import argparse
import itertools
from unittest.mock import patch

import numpy as np

from seahold.gnc.control import kinematic
from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import sail
from seahold.stack.request import Request

WORLDS = "circuit", "figure-eight"
FAR_OFF = "start={east_m: -20, north_m: 0, heading_deg: 172, speed_mps: 0}"
# Both worlds replace the receiver of the vessel file by RTK. This leaves it as it is.
OWN_GNSS = "vessel_changes.sensors.gnss={}"
BASELINES = {"los": "LOS", "ilos": "ILOS", "printed": "as printed"}
GRIDS = {
    "los": {"LOS_LOOKAHEAD": (0.5, 0.625, 0.75, 1.0), "LOS_GAIN": (2.0, 2.5, 3.0, 3.5, 4.0)},
    "ilos": {
        "ILOS_LOOKAHEAD": (0.75, 1.0),
        "ILOS_GAIN": (2.0, 3.0, 4.0),
        "ILOS_INTEGRAL": (1.2, 1.8, 2.7, 4.0, 6.0),
    },
}


def current(to_deg):
    return "environment.current_mps=0.3", f"environment.current_to_deg={to_deg}"


CURRENTS = [current(to) for to in range(0, 360, 45)]
CASES = {
    "3 cm RTK, calm, 4 seeds": [()] * 4,
    "3 cm RTK, 0.3 m/s from 8 directions": CURRENTS,
    "the same, from rest 20 m off and facing away": [(*flow, FAR_OFF) for flow in CURRENTS],
    "metre-class GNSS, 0.3 m/s from 8 directions": [(*flow, OWN_GNSS) for flow in CURRENTS],
}


def summary(world, changes, seed):
    return sail(load_scenario(Request(world, seed=seed, changes=changes))).summary


def worst(world, law, runs):
    """The worst RMS and largest errors of the runs, and their mean power."""
    found = [summary(world, (*c, f"controller.law={law}"), seed) for seed, c in enumerate(runs)]
    done = [s for s in found if s["completed"]]
    if not done:
        return "all failed"
    rms, most = (max(s[key] for s in done) for key in ("cross_track_rms_m", "cross_track_max_m"))
    power = np.mean([s["power_mean_w"] for s in done])
    failed = f" ({len(runs) - len(done)} failed)" * (len(done) < len(runs))
    return f"{rms:.3f} / {most:.3f} m, {power:.0f} W{failed}"


def measure():
    rows = []
    for world in WORLDS:
        for case, runs in CASES.items():
            others = (f"{name} {worst(world, law, runs)}" for law, name in BASELINES.items())
            what = f"`{world}`, {case}: worst RMS / most, mean power"
            rows.append((what, worst(world, "lyapunov", runs), "; ".join(others), ""))
    surveys = [summary("lake-survey", (), seed) for seed in range(20)]
    done = sum(s["completed"] and s["samples_taken"] == s["samples_total"] for s in surveys)
    minutes = np.mean([s["duration_s"] for s in surveys]) / 60
    return [*rows, ("`lake-survey`, 20 seeds", f"{done} complete, in {minutes:.1f} min", "20", "")]


def tune():
    """Print the mean RMS error with RTK at each point of the grids, and the mean power."""
    trials = list(zip(WORLDS * 2, (20, 110, 200, 290), itertools.count(100)))

    def score(law):
        found = [summary(w, (*current(to), f"controller.law={law}"), n) for w, to, n in trials]
        if not all(s["completed"] for s in found):
            return "failed"
        error, power = np.mean([(s["cross_track_rms_m"], s["power_mean_w"]) for s in found], axis=0)
        return f"{error:.4f} m, {power:.0f} W"

    print("lyapunov:", score("lyapunov"))
    for law, grid in GRIDS.items():
        for values in itertools.product(*grid.values()):
            with patch.multiple(kinematic, **dict(zip(grid, values, strict=True))):
                print(f"{law} {values}:", score(law), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tune", action="store_true", required=True)
    parser.parse_args()
    tune()
