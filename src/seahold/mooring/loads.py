"""A case's loads, as forces."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from seahold.core.signals import Array
from seahold.formats.moorings.reader import CaseFile

_WEATHER = {
    *("wind_mps", "wind_from_deg", "current_mps", "current_to_deg"),
    *("wave_height_m", "wave_period_s", "waves_from_deg"),
}


@dataclass(frozen=True)
class Loads:
    """The steady force and moment on the vessel in each load case, with the cases' names."""

    names: list[str]
    forces: Array
    """A row for each: east, north, and the moment about the vessel's origin."""


def case_loads(file: CaseFile) -> Loads:
    """Weather acts on the vessel at the case's heading, however far the lines let it turn."""
    case, rows = file.case, []
    for load in case.loads:
        towards = math.radians(load.to_deg or 0.0)
        east, north = round(math.sin(towards), 15), round(math.cos(towards), 15)
        rows.append((load.force_n * east, load.force_n * north, load.moment_nm))
    forces = np.array(rows, float)
    if (path := file.vessel_path()) and any(load.has_weather for load in case.loads):
        from seahold.formats.vessels import load_vessel
        from seahold.vessel.weather_loads import steady_load

        vessel = load_vessel(path)
        for force, load in zip(forces, case.loads, strict=True):
            weather = load.model_dump(include=_WEATHER, exclude_none=True)
            force += steady_load(vessel, case.heading_deg, **weather)
    return Loads([load.name or str(n) for n, load in enumerate(case.loads, 1)], forces)
