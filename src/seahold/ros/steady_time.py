"""Time on board: the date as it was when the graph started, carried on by the monotonic clock."""

from __future__ import annotations

import time

_SAME_S = 0.02


def wall_offset() -> float:
    """The wall clock less the monotonic one, which all of a machine's processes share."""
    return time.time() - time.monotonic()


class SteadyTime:
    """`offset` is the `wall_offset` that the whole graph goes by."""

    def __init__(self, offset: float) -> None:
        self._offset = offset
        self._lags: dict[str, float] = {}

    def now(self) -> float:
        return time.monotonic() + self._offset

    def wall_lead(self) -> float:
        """How far the wall clock has been set forward since the graph started."""
        return wall_offset() - self._offset

    def ours(self, stream: str, stamp: float) -> float:
        """Other programs stamp by the wall clock, and seahold's nodes by this one.

        Of the two meanings of a stamp, the one is taken that makes it as old as its stream's last.
        """
        now, lead = self.now(), self.wall_lead()
        if abs(lead) > _SAME_S:
            usual = now - self._lags.get(stream, 0.0)
            stamp = min(stamp, stamp - lead, key=lambda t: abs(t - usual))
        if abs(now - stamp) < 2.0:  # One that fits neither clock says nothing of the next.
            self._lags[stream] = now - stamp
        return stamp
