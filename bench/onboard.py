"""The bundled on-board task with GNSS alone, beside the same with a compass and a gyro."""

import numpy as np

from seahold.formats.bundled import locate
from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import sail
from seahold.stack.request import Request

HEADINGS = range(0, 360, 30)
SETTLED_S = 40


def voyages(*changes):
    """A row for each starting heading: completed, found after, heading RMS and cross-track."""
    world, rows = str(locate("settings file", "ardupilot")), []
    for seed, heading in enumerate(HEADINGS):
        given = (*changes, f"start.heading_deg={heading}", "plant_changes.mass_kg=360")
        result = sail(load_scenario(Request(world, seed=seed, changes=given)))
        track, summary = result.track, result.summary
        found = [event["t_s"] for event in summary["events"] if event["kind"] == "heading_found"]
        missed = np.angle(np.exp(1j * (track["est_yaw_rad"] - track["yaw_rad"])), deg=True)
        error = np.sqrt(np.mean(missed[track["t_s"] > SETTLED_S] ** 2))
        rows.append(
            (summary["completed"], max(found, default=0), error, summary["cross_track_max_m"])
        )
    return np.array(rows).T


def measure():
    rows = []
    for rate, current in ((5, 0.1), (1, 0.1), (5, 0.4)):
        changes = (
            f"vessel_changes.sensors.gnss.rate_hz={rate}",
            f"environment.current_mps={current}",
        )
        alone = voyages(*changes, "vessel_changes.sensors.imu={compass: false, gyro: false}")
        done, found, error, off = alone
        *_, usual_error, usual_off = voyages(*changes)
        rows.append(
            (
                f"GNSS alone at {rate} Hz, in {current} m/s of current",
                f"heading found in {found.min():.0f} to {found.max():.0f} s, then within "
                f"{error.max():.1f}° RMS; {off.max():.1f} m off the path",
                f"with a compass: {usual_error.max():.1f}° RMS; {usual_off.max():.1f} m",
                f"{done.sum():.0f} of {len(HEADINGS)} completed",
            )
        )
    return rows


if __name__ == "__main__":
    for row in measure():
        print(" | ".join(row))
