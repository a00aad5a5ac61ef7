"""Staying at a place with thrusters that cannot push sideways."""

from __future__ import annotations

import math

from seahold.core.signals import Aim, Estimate, Reference
from seahold.gnc.guidance.task import Place
from seahold.vessel.handling import Handling


class Holding:
    """Coasts inside the radius where the drift is weak, so that no propeller stirs the sample.

    Otherwise it lies bow or stern to the drift, whichever is nearer, and stems it. A strong
    drift abeam is met with the bow, as thrust is weaker astern.
    """

    def __init__(self, place: Place, limits: Handling, bandwidth: float) -> None:
        self._place = place
        self._limits = limits
        self._gain = 0.5 * bandwidth
        self._slow = 0.1 * limits.cruise_speed
        # A drift is weak if the vessel can make a quarter turn before it has crossed the circle.
        self._weak = place.radius * limits.pivot_rate / (math.pi / 2)
        self._coasting = False
        self._sense = 0.0

    def update(self, estimate: Estimate) -> Reference:
        place, limits = self._place, self._limits
        cos, sin = math.cos(estimate.yaw), math.sin(estimate.yaw)
        east, north = place.east - estimate.east, place.north - estimate.north
        ahead, abeam = cos * east + sin * north, cos * north - sin * east
        drift_east = estimate.current_east + limits.leeway * estimate.wind_east
        drift_north = estimate.current_north + limits.leeway * estimate.wind_north
        drift, distance = math.hypot(drift_east, drift_north), math.hypot(east, north)

        if self._coasting:
            soon = 0.5 / self._gain
            coming = math.hypot(ahead - soon * estimate.surge, abeam - soon * estimate.sway)
            self._coasting = coming < 0.9 * place.radius
        else:
            still = abs(estimate.surge) < 0.3 * self._slow
            still &= abs(estimate.yaw_rate) < 0.2 * limits.pivot_rate
            self._coasting = still and drift < self._weak and distance < 0.5 * place.radius
        if self._coasting:
            self._sense = 0.0
            return Reference(estimate.t, Aim.COAST)

        # The velocity through the water that would close on the place, in `base_link`. The sway
        # over ground is the sideways drift as it really is, whatever its cause.
        gain = min(self._gain, 0.6 * limits.cruise_speed / max(distance, 1e-9))
        along = gain * ahead - (cos * drift_east + sin * drift_north)
        across = gain * abeam - estimate.sway
        if abs(estimate.sway) > 2 * self._slow:
            self._sense = 1.0
        elif not self._sense or self._sense * along < -self._slow:
            self._sense = math.copysign(1.0, along)
        turn = math.atan2(self._sense * across, max(self._sense * along, 4 * self._slow))
        if drift < self._weak and distance < 0.4 * place.radius:
            turn = 0.0
        return Reference(
            estimate.t, Aim.HEADING, place.east, place.north, estimate.yaw + turn, gain * ahead
        )
