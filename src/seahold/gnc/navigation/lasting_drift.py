"""The drift that dead reckoning may count on. Flows are east + i north.

The filter takes any steady push for a current, be it a fouled line or a wind that nothing measures.
Without fixes it cannot see that push end, and would have the vessel stem it for ever. So it counts
only on the part that has been there all along: the point nearest to zero in the convex hull of its
recent estimates. Whichever of them is the truth, stemming that leaves less drift than no thrust.
"""

from __future__ import annotations

import itertools
from collections import deque

_SETTLE_S = 20.0  # The filter's first estimates say little.
_SPAN_S = 20.0  # Of each mean.
_MEANS = 15
_PASSES = 8


class LastingDrift:
    """Keeps the means of the estimated current over the last five minutes."""

    def __init__(self) -> None:
        self._means: deque[complex] = deque(maxlen=_MEANS)
        self._sum, self._count = 0j, 0
        self._begins: float | None = None

    def add(self, t: float, current: complex) -> None:
        if self._begins is None:
            self._begins = t + _SETTLE_S
        if t >= self._begins:
            self._sum, self._count = self._sum + current, self._count + 1
        if t >= self._begins + _SPAN_S:
            self._means.append(self._sum / self._count)
            self._sum, self._count, self._begins = 0j, 0, t

    def reckon(self, latest: complex) -> tuple[complex, float]:
        """The lasting part, and how far from it the drift has lately been."""
        seen, lasting = [*self._means, latest], latest
        for other in itertools.chain(*[seen] * _PASSES):  # Gilbert's algorithm.
            if way := other - lasting:
                lasting += way * min(max(-(lasting / way).real, 0.0), 1.0)
        return lasting, max(abs(each - lasting) for each in seen)
