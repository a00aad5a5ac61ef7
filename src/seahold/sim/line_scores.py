"""A moored run's true tensions. They follow from its true poses, as the lines have no memory."""

from __future__ import annotations

from typing import Any

import numpy as np

from seahold.core.signals import Array, Event
from seahold.formats.moorings.system import System
from seahold.mooring.spread import Spread
from seahold.mooring.statics import Statics
from seahold.sim.plant.conditions import Fault
from seahold.sim.plant.moored import broken_lines


def score_lines(
    system: System, faults: list[Fault], track: dict[str, Array], since: float, events: list[Event]
) -> dict[str, Any]:
    """Adds a column for each line to `track`, and an event if one passes its breaking load."""
    spread, statics, t = Spread(system), Statics(system), track["t_s"]
    tensions = np.empty((len(t), len(spread.names)))
    broken: list[str] = []
    for row, pose in enumerate(
        zip(track["east_m"], track["north_m"], track["yaw_rad"], strict=True)
    ):
        if (now := broken_lines(faults, t[row])) != broken:
            statics.set_broken(broken := now)
        statics.hold(*pose)
        tensions[row] = spread.tensions(statics)
    scored, lines = tensions[t >= since - 1e-6], []
    for index, (name, strength) in enumerate(zip(spread.names, spread.breaking_loads, strict=True)):
        track[f"{name}_tension_n"], peak = tensions[:, index], float(scored[:, index].max())
        lines.append(
            {
                "name": name,
                "pretension_n": float(spread.pretensions[index]),
                "tension_mean_n": float(scored[:, index].mean()),
                "tension_max_n": peak,
                "safety_factor": float(strength / peak) if peak and strength > 0 else None,
            }
        )
        if len(over := np.flatnonzero(tensions[:, index] > strength)):
            message = f"Line {name} passed its breaking load. It was left whole."
            events.append(Event(float(t[over[0]]), "line_overloaded", message, {"line": name}))
    events.sort(key=lambda event: event.t)
    return {"tension_max_n": float(scored.max()), "lines": lines}
