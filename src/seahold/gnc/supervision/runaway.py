"""The last guard: it holds raw fixes against where the vessel should be, and trusts no filter."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable

from seahold.core.orders import Voyage

_GAP_S = 12.0  # Fixes further apart than this show no motion.
_STEP_M = 3.0  # With the most speed: a longer way between two fixes is a jump, and no motion.
_OUTSIDE = 0.4  # The share of the limit that counts beyond the fence.


class Runaway:
    """Adds up the way made away from the hold, the route or the fence, less any made back.

    So a vessel that is far off and returning does not trip it, nor do fixes that jump.
    """

    def __init__(self, limit: float, cruise: float, outside: Callable[[complex], float]) -> None:
        """`outside` gives how far a place lies beyond the fence, or 0."""
        self._limit, self._most_speed, self._outside = limit, max(5.0, 4 * cruise), outside
        self.reset()

    def reset(self) -> None:
        self._last = -math.inf, 0j
        self._strayed = self._astray = self._beyond = 0.0
        self._aim = ""

    def danger(self, t: float, fix: complex, voyage: Voyage) -> str:
        """Call it with the latest fix and its stamp, while the thrusters may run."""
        (last_t, last), aim = self._last, complex(voyage.aim_east, voyage.aim_north)
        if t == last_t or not cmath.isfinite(fix):
            return ""
        self._last, dt = (t, fix), t - last_t
        if not (0 < dt < _GAP_S and abs(fix - last) < _STEP_M + self._most_speed * dt):
            return ""
        if voyage.aim and voyage.aim != self._aim:
            self._aim, self._strayed, self._astray = voyage.aim, 0.0, 0.0
        if voyage.aim:
            self._strayed = max(self._strayed + abs(fix - aim) - abs(last - aim), 0.0)
        if voyage.aim == "route":
            # The aim moves on along the route, wherever the filter puts the vessel.
            across = cmath.rect(1.0, -voyage.aim_yaw)
            now, before = abs(((fix - aim) * across).imag), abs(((last - aim) * across).imag)
            self._astray = min(max(self._astray + now - before, 0.0), now)
            self._strayed = min(self._strayed, abs(fix - aim))
        outside = self._outside(fix)
        self._beyond = outside and max(self._beyond + outside - self._outside(last), 0.0)
        if self._beyond > _OUTSIDE * self._limit:
            return f"the fixes show the vessel {outside:.0f} m outside the fence, and leaving"
        if (way := max(self._strayed, self._astray)) > self._limit:
            return f"the fixes show the vessel leaving its {self._aim} under power, by {way:.0f} m"
        return ""
