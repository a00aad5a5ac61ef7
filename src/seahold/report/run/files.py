"""A run's files."""

from __future__ import annotations

import json
from pathlib import Path

from seahold.report.run.events import samples
from seahold.report.run.layout import run_page
from seahold.report.run.samples import write_samples
from seahold.report.tables import write_csv
from seahold.sim.result import Result

_FIRST = (
    *("t_s", "east_m", "north_m", "yaw_rad", "lat", "lon"),
    *("est_east_m", "est_north_m", "est_yaw_rad"),
)


def write_run(result: Result, folder: Path) -> None:
    """Write summary.json, report.html, the tables and the samples into a folder that exists."""
    summary = json.dumps(result.summary, indent=2, allow_nan=False)
    (folder / "summary.json").write_text(summary + "\n", encoding="utf-8")
    run_page(result).write(folder / "report.html")
    track = {name: result.track[name] for name in _FIRST} | result.track
    write_csv(folder / "track.csv", track, dict.fromkeys(track, 6) | {"lat": 9, "lon": 9})
    path = {"east_m": result.path[:, 0], "north_m": result.path[:, 1]}
    write_csv(folder / "path.csv", path, dict.fromkeys(path, 6))
    # Written even if there are none, so that --force leaves no earlier run's behind.
    write_samples(samples(result), folder)
