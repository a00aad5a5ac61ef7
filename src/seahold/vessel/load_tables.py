"""Wind and current loads against the flow's direction, at even steps for a kernel to look up."""

from __future__ import annotations

import math

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Array
from seahold.vessel.description import Vessel
from seahold.vessel.seakeeping import LoadTable

AIR_DENSITY = 1.226
STEPS = 144


def wind_table(vessel: Vessel) -> Array:
    """Load over speed squared. All zero where the vessel gives no table."""
    rows = vessel.seakeeping.wind_table if vessel.seakeeping else None
    front, side = vessel.windage.frontal_area_m2, vessel.windage.lateral_area_m2
    scale = 0.5 * AIR_DENSITY * np.array([front, side, side * vessel.length_m])
    return _resampled(rows) * scale if rows else np.zeros((STEPS, 3))


def current_table(vessel: Vessel) -> Array:
    """Load over speed squared. All zero where the hull's own model gives the current's load."""
    shape, length = vessel.seakeeping, vessel.length_m
    if shape is None or vessel.hull is not None:
        return np.zeros((STEPS, 3))
    scale = 0.5 * vessel.water_density_kgpm3 * shape.draft_m
    scale *= np.array([vessel.beam_m, length, length**2])
    if shape.current_table:
        return np.asarray(_resampled(shape.current_table) * scale)
    bearing = np.arange(STEPS) * math.tau / STEPS
    off_bow = np.minimum(bearing, math.tau - bearing)
    side = shape.current_sway_coefficient * np.sin(bearing)
    arm = shape.centre_x_m / length + np.clip(0.4 * (1 - 2 * off_bow / math.pi), -0.2, 0.25)
    along = -shape.current_surge_coefficient * np.cos(bearing)
    return np.asarray(np.column_stack([along, side, side * arm]) * scale)


def _resampled(rows: LoadTable) -> Array:
    table = np.array(sorted(rows), float)
    if table[-1, 0] == 180:  # The other side is its mirror image.
        table = np.vstack([table, table[-2:0:-1] * [-1, 1, -1, -1] + [360, 0, 0, 0]])
    table = table[table[:, 0] < 360]
    bearings = np.arange(STEPS) * 360 / STEPS
    return np.column_stack([np.interp(bearings, table[:, 0], c, period=360) for c in table.T[1:]])


@kernel
def table_load(table: Array, x: float, y: float) -> tuple[float, float, float]:
    """The load of a fluid that moves past the vessel at (x, y) in `base_link`."""
    square = x * x + y * y
    if not 0.0 < square < math.inf:
        return square, square, square
    place = math.atan2(y, -x) % math.tau * STEPS / math.tau
    share, low, high = place % 1.0, int(place) % STEPS, (int(place) + 1) % STEPS
    return (
        square * (table[low, 0] + share * (table[high, 0] - table[low, 0])),
        square * (table[low, 1] + share * (table[high, 1] - table[low, 1])),
        square * (table[low, 2] + share * (table[high, 2] - table[low, 2])),
    )
