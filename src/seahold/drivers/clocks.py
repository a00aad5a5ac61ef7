"""Puts a sensor's own time on ours, so that a reading held up on its way keeps its age."""

from __future__ import annotations

import math

_WINDOW_S = 5.0


class SensorClock:
    """The two clocks differ by the least that arrival has followed the stamp by, of late.

    So a clock that drifts or is set is followed within two windows.
    """

    def __init__(self) -> None:
        self.offset = math.inf
        self._least = math.inf
        self._window_start = -math.inf

    def ours(self, theirs: float, arrival: float) -> float:
        """When the reading would have arrived at its quickest."""
        if not 0 <= arrival - self._window_start < _WINDOW_S:
            self.offset, self._least, self._window_start = self._least, math.inf, arrival
        self._least = min(self._least, arrival - theirs)
        self.offset = min(self.offset, self._least)
        return theirs + self.offset
