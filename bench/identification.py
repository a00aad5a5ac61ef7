"""How well a model fitted to the `trial` predicts another manoeuvre of a boat 30 % off its file.

python bench/identification.py            the worst of ten seeds for each boat
python bench/identification.py --seeds 1  a quick look
"""

from __future__ import annotations

import argparse
import json
import tempfile
import time
from pathlib import Path

import numpy as np

from seahold.core.signals import THRUST, Thrusters
from seahold.geo.geodesy import LocalFrame
from seahold.sim.plant.conditions import Environment, Start
from seahold.sim.plant.plant import Plant
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request
from seahold.tools.identification import identify
from seahold.tools.recorder import sail_and_record
from seahold.vessel.hydrodynamics import hydrodynamics


def _off(inertia, drag):
    hull = {
        "inertia_factors": inertia,
        "form_factor": 1.15 * drag[0],
        "wave_drag_factor": drag[0],
        "cross_flow_coefficient": 1.3 * drag[1],
        "lift_factor": drag[2],
    }
    return {"hull": hull, "windage": {"lateral_area_m2": 1.8 * drag[1]}}


BOATS = {
    "30 % more inertia and drag": _off([1.3] * 3, [1.3] * 3),
    "30 % less inertia and drag": _off([0.7] * 3, [0.7] * 3),
    "each 30 % off, either way": _off([0.7, 1.3, 0.7], [1.3, 0.7, 1.3]),
    "30 % more mass, so deeper": {"mass_kg": 390},
}
# Seconds, and the share of full thrust to port and starboard. Nothing like it is in the trial.
MANOEUVRE = [
    (30, 0.15, 0.15),
    *[(15, 0.6, -0.1), (15, -0.1, 0.6)] * 2,
    (40, 0.5, 0.5),
    (40, 0.8, 0.1),
    (20, 0.0, 0.0),
    (30, -0.3, 0.4),
    (30, 0.1, 0.3),
]


def open_loop(vessel):
    """Speed and turn rate in still water and air."""
    plant, history = Plant(vessel, LocalFrame(0, 0), Environment(), Start()), []
    for seconds, *shares in MANOEUVRE:
        values = plant.thruster_state.copy()
        values[THRUST] = np.multiply(shares, vessel.thrusters[0].max_thrust_n)
        for _ in range(20 * seconds):
            plant.command(Thrusters(plant.t, values))
            plant.step()
            history.append((plant.motion[3], plant.motion[5]))
    return np.array(history)


def errors(vessel, truth):
    """RMS error over RMS value."""
    seen = open_loop(truth)
    return np.sqrt(np.mean((open_loop(vessel) - seen) ** 2, axis=0) / np.mean(seen**2, axis=0))


def trial(plant_changes, seed, *changes, vessel=""):
    measured = "vessel_changes.sensors.shaft_feedback=true"
    changes = (f"plant_changes={json.dumps(plant_changes)}", *changes, measured)
    scenario = load_scenario(Request("trial", vessel, seed=seed, changes=changes))
    with tempfile.TemporaryDirectory() as folder:
        sail_and_record(scenario, Path(folder, "trial.mcap"))
        began = time.process_time()
        return scenario, identify(Path(folder, "trial.mcap")), time.process_time() - began


def measure(seeds: int = 10) -> list[tuple[str, str, str, str]]:
    rows, sigmas, times = [], [], []
    for index, (name, boat) in enumerate(BOATS.items()):
        worst = np.zeros(2)
        for seed in range(seeds):
            scenario, found, seconds = trial(boat, index * seeds + seed)
            truth = scenario.actual_vessel
            worst = np.maximum(worst, errors(found.vessel, truth))
            times.append(seconds)
            inertias = np.diag(hydrodynamics(truth).mass_matrix)
            for figure, true in zip(found.summary["figures"], inertias, strict=False):
                sigmas.append(abs(figure["value"] - true) / figure["sigma"])
        rows.append(
            (
                f"Identification, {name}, worst of {seeds} seeds: error in speed / turn rate",
                "{:.1%} / {:.1%}".format(*worst),
                "{:.1%} / {:.1%} unfitted".format(*errors(scenario.setup.vessel, truth)),
                "within 5 %" if worst.max() <= 0.05 else "OVER 5 %",
            )
        )
    within = np.mean(np.array(sigmas) <= 2)
    what = f"Identification: {len(sigmas)} fitted inertias within 2σ of the truth"
    rows.append((what, f"{within:.0%}", "95% if exact", f"{np.median(times):.1f} s a fit"))
    return rows


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10, help="the worst of so many is given")
    for row in measure(parser.parse_args().seeds):
        print(" | ".join(row))
