"""Tells when the vessel has been far from its route for long, and when it is back."""

from __future__ import annotations

import math

from seahold.core.signals import Event

_LONG_S = 10.0


class Excursion:
    """Far is more than `limit`, and back is within half of that."""

    def __init__(self, limit: float) -> None:
        self._limit = limit
        self._since, self._farthest, self._is_told = math.inf, 0.0, False

    def watch(self, t: float, distance: float) -> Event | None:
        if distance > self._limit:
            self._since, self._farthest = min(self._since, t), max(self._farthest, distance)
            if not self._is_told and t - self._since >= _LONG_S:
                self._is_told = True
                message = f"The vessel is {distance:.1f} m off its route."
                return Event(t, "off_route", message, {"distance_m": round(distance, 1)})
        elif distance < self._limit / 2 or not self._is_told:
            was_told, seconds, farthest = self._is_told, t - self._since, self._farthest
            self._since, self._farthest, self._is_told = math.inf, 0.0, False
            if was_told:
                message = f"Back on the route after {seconds:.0f} s, and {farthest:.1f} m at most."
                return Event(t, "on_route", message, {"distance_max_m": round(farthest, 1)})
        return None
