"""The drift that dead reckoning may count on. Flows are east + i north.

The filter takes any steady push for a current, be it a fouled line or a wind that nothing measures.
Without fixes it cannot see that push end, and would have the vessel stem it for ever. So it counts
only on the part that has been there all along: the point nearest to zero in the convex hull of its
recent estimates. Whichever of them is the truth, stemming that leaves less drift than no thrust.
"""

from __future__ import annotations

import itertools
import math
from collections import deque

_SPAN_S = 20.0  # Of each mean. The first are shorter.
_MEANS = 30
_KNOWN_MPS = 0.15  # An estimate that is less sure than this says little.
_PASSES = 8
_FADE_S = 15.0  # Without fixes, a drift that may not last fades from the estimate in this time.
_UNSEEN = 0.15  # The share by which any drift may change unseen.


class LastingDrift:
    """Keeps the means of the estimated current over the last ten minutes."""

    def __init__(self) -> None:
        self.due = -math.inf
        """When to call `add` next."""
        self.fading = 0j
        """The part of the estimated current that has yet to fade."""
        self._means: deque[complex] = deque(maxlen=_MEANS)
        self._latest: list[complex] = []

    def add(self, t: float, current: complex, sigma: float) -> None:
        self.due = t + 1.0
        if sigma < _KNOWN_MPS or self._means:
            self._latest.append(current)
        if len(self._latest) >= min(2 ** (len(self._means) + 1), _SPAN_S):
            self._means.append(sum(self._latest) / len(self._latest))
            self._latest.clear()

    def go_blind(self, current: complex, surge: float, creep: float) -> float:
        """Begin to let the rest of `current` fade. Returns the variance to add on each axis."""
        lasting, spread = self.reckon(current)
        # The model's error in speed has passed for a current too.
        unseen = math.hypot(_UNSEEN * abs(current), _UNSEEN * surge)
        lasting *= abs(lasting) ** 2 / (abs(lasting) ** 2 + unseen**2 / 2 + 1e-9)
        self.fading = current - lasting
        return (spread**2 + unseen**2 + creep**2) / 2

    def fade(self, dt: float) -> complex:
        """What to take off the estimated current after `dt`."""
        faded = self.fading * min(dt / _FADE_S, 1.0)
        self.fading -= faded
        return faded

    def reckon(self, latest: complex) -> tuple[complex, float]:
        """The lasting part, and how far from it the drift has lately been."""
        seen, lasting = [*self._means, latest], latest
        for other in itertools.chain(*[seen] * _PASSES):  # Gilbert's algorithm.
            if way := other - lasting:
                lasting += way * min(max(-(lasting / way).real, 0.0), 1.0)
        return lasting, max(abs(each - lasting) for each in seen)
