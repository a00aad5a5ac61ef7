"""Forbidden sectors of azimuth. Angles here are not wrapped: each result is near its argument."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from seahold.core.jit import kernel
from seahold.vessel.thruster import merged_sectors

SECTORS = 40  # A thruster's own, and one for each neighbour.
MARGIN = 1e-9


def sector_fields(sectors_deg: Sequence[tuple[float, float]]) -> dict[str, Any]:
    """The fields of a record that this module's kernels take."""
    merged = merged_sectors(sectors_deg)
    sectors = np.zeros((SECTORS, 2))
    for index, (start, width) in enumerate(merged):
        sectors[index] = math.radians(start + width / 2), math.radians(width / 2)
    return {"sector_count": len(merged), "sectors": sectors}


@kernel
def wrapped(angle: float) -> float:
    return angle if -math.pi <= angle < math.pi else (angle + math.pi) % math.tau - math.pi


@kernel
def nearest_allowed(record: Any, azimuth: float) -> float:
    """`azimuth` itself, or the nearer edge of the sector that it lies in."""
    for k in range(int(record.sector_count)):
        off, half = wrapped(azimuth - record.sectors[k, 0]), record.sectors[k, 1]
        if abs(off) < half - MARGIN:
            return azimuth - off + math.copysign(half, off)
    return azimuth


@kernel
def free_span(record: Any, azimuth: float) -> tuple[float, float]:
    """How far a thruster can turn either way from an allowed azimuth, as bounds on it."""
    low, high = -math.inf, math.inf
    for k in range(int(record.sector_count)):
        ahead, half = (record.sectors[k, 0] - azimuth) % math.tau, record.sectors[k, 1]
        high = min(high, azimuth + max(ahead - half, 0.0))
        low = max(low, azimuth - max(math.tau - ahead - half, 0.0))
    return low, high
