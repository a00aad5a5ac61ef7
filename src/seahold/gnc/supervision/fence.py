"""Tells when a vessel must act now to stay within its fence."""

from __future__ import annotations

import cmath
from collections.abc import Callable

from seahold.core.signals import Estimate
from seahold.vessel.capacity import capacity
from seahold.vessel.description import Vessel
from seahold.vessel.hydrodynamics import hydrodynamics
from seahold.vessel.model import pack_model, wind_load

Room = Callable[[complex], float]
"""The distance from east + i north to the edge of the allowed water, negative beyond it."""

_REACTION_S = 2.0  # To notice, and for the thrust to turn round.
_BRAKING = 0.5  # The share of the thrust astern that steering and unseen loads are taken to leave.
_TRACKING_M = 2.0  # How far a vessel may stray from its route.


class Fence:
    """`clearance` is what the route keeps from the edge. With no `margin`, one is made to suit."""

    def __init__(self, room: Room, vessel: Vessel, clearance: float, margin: float | None) -> None:
        self._room, self._clearance, self._margin = room, clearance, margin
        self._length = vessel.length_m
        most = capacity(vessel)
        mass = float(hydrodynamics(vessel).mass_matrix[0, 0])
        self._braking = _BRAKING * (most.astern or 0.1 * most.ahead) / mass
        self._windage = wind_load(pack_model(vessel)[0], 1.0, 0.0)[0] / mass
        self._cruising_run = abs(self._run(vessel.cruise_speed_mps, 0j))
        self._usual = self._margins(clearance)
        self._known = 0j, 0.0

    def forget(self) -> None:
        """The edge has changed."""
        self._known = 0j, 0.0

    def outside(self, place: complex) -> float:
        """How far `place` lies beyond the edge, or 0."""
        known, room = self._known
        return 0.0 if room > abs(place - known) else max(-self._room(place), 0.0)

    def danger(self, estimate: Estimate, home: complex | None, astray: float = 0.0) -> str:
        """Empty while the vessel can still stop clear of the margin. With no `home`, it is here.

        A vessel that is `astray` of its route may be overpowered, so its margin is wider.
        """
        here = complex(estimate.east, estimate.north)
        velocity = complex(estimate.surge, estimate.sway) * cmath.exp(1j * estimate.yaw)
        wind = complex(estimate.wind_east, estimate.wind_north)
        run, (margin, edge) = self._run(velocity, wind), self._usual
        margin += min(max(astray - _TRACKING_M, 0.0), 2 * self._length)
        # The room last measured settles most checks: it shrinks no faster than the vessel moves.
        place, room = self._known
        safe = max(margin, edge) + abs(run)
        if room - abs(here - place) > safe:
            return ""
        room = self._room(here)
        self._known = here, room
        if room - abs(run) > max(margin, edge):
            return ""
        # Home may be a jetty, nearer the edge than any route would go.
        if home is None:
            margin, edge = map(min, self._usual, self._suited(max(room, 0.0)))
        elif abs(here - home) < max(self._clearance, 0.0) + 2 * self._length:
            margin, edge = map(min, self._usual, self._suited(self._room(home)))
        if room < edge:
            return f"the vessel is {-room:.1f} m outside the fence"
        ahead = min(self._room(here + run / 2), self._room(here + run))
        if ahead < min(margin, room - 0.1 * abs(run)):
            return f"the fence is {room:.1f} m off and closing, at {abs(velocity):.1f} m/s"
        return ""

    def _run(self, velocity: complex, wind: complex) -> complex:
        """The way made before the vessel can have stopped."""
        speed = abs(velocity)
        following = max((wind * velocity.conjugate()).real / speed, 0.0) if speed else 0.0
        braking = max(self._braking - self._windage * abs(wind) * following, self._braking / 4)
        return velocity * (_REACTION_S + speed / (2 * braking))

    def _margins(self, clearance: float) -> tuple[float, float]:
        """The least room for the place where it would stop, and for the vessel itself."""
        return self._suited(clearance) if self._margin is None else (self._margin, 0.0)

    def _suited(self, clearance: float) -> tuple[float, float]:
        spare = clearance - _TRACKING_M
        return min(self._length, spare - self._cruising_run), min(spare, 0.0)
