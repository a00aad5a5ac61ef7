"""What the model has predicted of late, by which a late reading is brought up to date."""

from __future__ import annotations

from collections import deque

import numpy as np

from seahold.core.angles import wrap
from seahold.core.signals import Array
from seahold.gnc.navigation import ekf


class DelayBuffer:
    """Corrections are left out: a reading that carried them would feed the filter its own words."""

    def __init__(self, span: float, arm_x: float, arm_y: float) -> None:
        self._span = span
        self._arm = arm_x, arm_y
        self._totals = deque([(-np.inf, np.zeros(4))])

    def add(self, start: float, end: float, before: Array, after: Array) -> None:
        """One prediction, and the state at each end of it."""
        totals = self._totals
        old, new = (ekf.antenna_velocity(x, *self._arm) for x in (before, after))
        turn, rate = wrap(after[ekf.YAW] - before[ekf.YAW]), after[ekf.R] - before[ekf.R]
        if len(totals) == 1:
            totals[0] = start, totals[0][1]
        totals.append((end, totals[-1][1] + (new[0] - old[0], new[1] - old[1], turn, rate)))
        while totals[1][0] < end - self._span:
            totals.popleft()

    def since(self, t: float) -> list[float]:
        """The change in the antenna's velocity east and north, in yaw, and in the turn rate."""
        later_t, later = self._totals[-1]
        now = later
        for earlier_t, earlier in reversed(self._totals):
            if earlier_t <= t < later_t:
                later = later + (earlier - later) * (later_t - t) / (later_t - earlier_t)
            if earlier_t <= t:
                break
            later_t, later = earlier_t, earlier
        return list((now - later).tolist())
