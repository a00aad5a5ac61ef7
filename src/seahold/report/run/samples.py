"""The samples of a run, for a spreadsheet and for a map program."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seahold.report.tables import write_csv

_KEYS = (
    "name",
    "t_s",
    "lat",
    "lon",
    "east_m",
    "north_m",
    "hold_s",
    "distance_m",
    "distance_max_m",
    "uncertainty_m",
    "doubtful",
)


def write_samples(samples: Sequence[dict[str, Any]], folder: Path) -> None:
    """Write samples.csv and samples.geojson, from the events of the kind `sample`."""
    columns = {key: [sample[key] for sample in samples] for key in _KEYS}
    write_csv(folder / "samples.csv", columns, {"lat": 8, "lon": 8})
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [sample["lon"], sample["lat"]]},
            "properties": {key: sample[key] for key in _KEYS},
        }
        for sample in samples
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features}, indent=1)
    (folder / "samples.geojson").write_text(text + "\n", encoding="utf-8")
