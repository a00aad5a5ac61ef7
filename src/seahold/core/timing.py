"""How long a command stays good, and when a periodic job is due."""

from __future__ import annotations

import math

MAX_LEAD_S = 1.0
"""A reading stamped further ahead of the present than this comes from another clock."""


def command_timeout(step: float) -> float:
    """Seconds after which a command is stale, in a loop that runs every `step` seconds."""
    return max(0.5, 3.0 * step)


class Every:
    """Is due once in each interval from one multiple of `period` to the next.

    Two of these that are asked at the same times agree, wherever they run.
    """

    def __init__(self, period: float) -> None:
        self._period = period
        self._begins = self._ends = math.nan

    def due(self, t: float) -> bool:
        if self._begins <= t < self._ends:
            return False
        self._begins = (t + 1e-6) // self._period * self._period - 1e-6
        self._ends = self._begins + self._period
        return True
