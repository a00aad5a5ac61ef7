"""Is the filter's covariance honest? The mean NEES for each degree of freedom should be 1."""

import numpy as np

from seahold.core.angles import wrap
from seahold.sim.loop import Loop
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request

GROUPS = {"position": [0, 1], "heading": [2], "velocity": [3, 4, 5], "current": [6, 7]}


def nees(world, seeds, duration_s, changes=()):
    """For each group: the normalised squared errors, over its size, as seeds by instants."""
    found = {group: [] for group in GROUPS}
    for seed in seeds:
        loop = Loop(load_scenario(Request(world, seed=seed, changes=tuple(changes))))
        errors, covariances = [], []
        for step in range(round(duration_s / 0.05)):
            e = loop.control()
            if step % 100 == 99:
                believed = [e.east, e.north, e.yaw, e.surge, e.sway, e.yaw_rate]
                error = np.subtract(
                    [*believed, e.current_east, e.current_north],
                    [*loop.plant.motion, *loop.plant.current],
                )
                error[2] = wrap(error[2])
                errors.append(error)
                covariances.append(loop.stack.blocks["navigation"].law.covariance())
            loop.plant.step()
        loop.recording.track()
        for group, rows in GROUPS.items():
            error, spread = np.array(errors)[:, rows], np.array(covariances)[:, rows][:, :, rows]
            weighed = np.linalg.solve(spread, error[..., None])[..., 0]
            found[group].append((error * weighed).sum(axis=1) / len(rows))
    return {group: np.array(values) for group, values in found.items()}


def measure():
    cases = {
        "lake-survey": ("lake-survey", ()),
        "circuit, calm": ("circuit", ()),
        "lake-survey, boat 30 % heavier than its model": (
            "lake-survey",
            ("plant_changes.mass_kg=390",),
        ),
    }
    rows = []
    for label, (world, changes) in cases.items():
        means = {g: v.mean() for g, v in nees(world, range(50), 400, changes).items()}
        figures = ", ".join(f"{group} {mean:.2f}" for group, mean in means.items())
        rows.append((f"NEES over 50 seeds: {label}", figures, "1 is exact", ""))
    return rows


if __name__ == "__main__":
    for row in measure():
        print(*row, sep=" | ")
