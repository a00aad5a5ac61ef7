"""Tells fixes that have jumped from a filter that has strayed. Places are east + i north."""

from __future__ import annotations

import math

REANCHOR_S = 10.0
"""How long fixes that have jumped must stay where they went, before the filter believes them."""
_STRAYED_S = 1.0  # The same for fixes that did not jump, as then the filter is at fault.
_PLAIN = 3.0  # Standard deviations. A smaller jump is the receiver's usual error.


class Jumps:
    """Give it each fix that the filter's gate refuses."""

    def __init__(self, cruise_speed: float) -> None:
        self.total = 0j
        """The sum of the jumps that the estimate has followed."""
        self.has_jumped = False
        """Whether the fixes now being refused have."""
        self._most_slip = 2 * cruise_speed
        self._last = 0.0, 0j

    @property
    def patience(self) -> float:
        return REANCHOR_S if self.has_jumped else _STRAYED_S

    def begin(self, accepted_t: float, was_blind: bool) -> None:
        """The first is refused. After an outage, the filter's uncertainty has allowed for drift."""
        self.has_jumped, self._last = was_blind, (accepted_t, 0j)

    def refuse(self, t: float, missed: complex, variance: float) -> None:
        """It has jumped, if it misses by more than a wrong velocity could add since the last."""
        (then, before), self._last = self._last, (t, missed)
        explained = 7 * math.sqrt(variance) + self._most_slip * abs(t - then)
        self.has_jumped |= abs(missed - before) > explained

    def follow(self, moved: complex, sigma: float) -> None:
        """The estimate has `moved` to fixes whose usual error is `sigma`."""
        if abs(moved) > _PLAIN * sigma:
            self.total += moved
            if abs(self.total) < max(_PLAIN * sigma, 0.25 * abs(moved)):
                self.total = 0j  # It is undone, but for the error of dead reckoning meanwhile.
