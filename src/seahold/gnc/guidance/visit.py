"""A stop at one place: closing on it, settling, and staying while a sample is taken."""

from __future__ import annotations

import cmath
import math

from seahold.core.signals import Estimate, Event, Reference
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.guidance.events import arrival, missed, sample
from seahold.gnc.guidance.holding import Holding
from seahold.gnc.guidance.task import Place
from seahold.vessel.handling import Handling

RETAKES = 2
"""How often a sample is begun again, after the vessel has left the station's radius."""
_TURNS, _TIME_CONSTANTS = 2.0, 10.0  # Together, the time allowed for closing on a place.
_SETTLED = 0.3  # Of the cruise speed.
_LOOK_S = 4.0  # A vessel that has settled will still be inside the radius after this.


class Visit:
    """Call `update` until it gives nothing. `holding` will then keep the vessel there."""

    def __init__(
        self,
        place: Place,
        limits: Handling,
        bandwidth: float,
        frame: LocalFrame,
        t: float,
        events: list[Event],
    ) -> None:
        self.events = events
        self.holding = Holding(place, limits, bandwidth)
        self.is_sampling = False
        self._place, self._frame, self._slow = place, frame, _SETTLED * limits.cruise_speed
        self._patience = _TURNS * math.tau / limits.pivot_rate + _TIME_CONSTANTS / bandwidth
        self._deadline, self._retakes = t + self._patience, 0
        self._nearest, self._farthest = math.inf, 0.0
        self._has_sampler = False

    def update(self, estimate: Estimate, doubt: float, waiting: bool) -> Reference | None:
        """`doubt` is the error that dead reckoning may have. A sampler is at work if `waiting`."""
        place, t = self._place, estimate.t
        off = complex(estimate.east - place.east, estimate.north - place.north)
        is_inside = max(abs(off), doubt) <= place.radius
        if not self.is_sampling:
            self._nearest = min(self._nearest, abs(off))
            if is_inside and (
                not place.hold or t >= self._deadline or self._settled(estimate, off)
            ):
                if not self._retakes:
                    self.events.append(arrival(t, place, self._nearest))
                self.is_sampling, self._deadline, self._farthest = True, t + place.hold, 0.0
            elif t >= self._deadline:
                self.events.append(missed(t, place, abs(off)))
                return None
        if self.is_sampling:
            self._farthest = max(self._farthest, abs(off))
            self._has_sampler |= waiting
            if not is_inside and not self._has_sampler and self._retakes < RETAKES:
                message = f"The vessel may have left {place.name}: the sample is begun again."
                self.events.append(Event(t, "sample_restarted", message, {"name": place.name}))
                self.is_sampling, self._deadline = False, t + self._patience
                self._retakes += 1
            elif t >= self._deadline - 1e-9 and not waiting:
                if place.hold:
                    self.events.append(sample(estimate, place, self._farthest, self._frame))
                return None
        return self.holding.update(estimate)

    def _settled(self, estimate: Estimate, off: complex) -> bool:
        velocity = complex(estimate.surge, estimate.sway) * cmath.rect(1.0, estimate.yaw)
        # A second try waits until the vessel is well inside.
        radius = self._place.radius * (0.6 if self._retakes else 0.9)
        return abs(velocity) < self._slow and max(abs(off), abs(off + _LOOK_S * velocity)) < radius
