"""The DP controller: feedback linearisation with a PID law on each axis.

    τ = M (a_ref − s − (ω/10) ∫s) + C(ν)ν + D(ν) − wind − slow load,    s = 2ζω ν̃ + ω² η̃

The model's terms take the velocity through the water, and the wind and the slow load are
navigation's estimates. What is left is a double integrator with poles at −ω. The integral is of
s and not of η̃, so it does not grow while the vessel is already on its way back.
"""

from __future__ import annotations

import math

from seahold.core.angles import wrap
from seahold.core.signals import Aim, Estimate, Reference, Wrench
from seahold.vessel.description import Vessel
from seahold.vessel.model import pack_model
from seahold.vessel.positioning import pace
from seahold.vessel.trim import feed_forward

_MAX_STEP_S = 3.0  # A longer gap is a pause, not something to integrate over.
_MOST_INTEGRAL = 0.5  # Of what the thrusters can give.


class PositionController:
    """Call `update`, allocate its wrench, and pass what the allocator reached to `achieved`."""

    def __init__(self, vessel: Vessel, integral: bool = True) -> None:
        self._pace = pace(vessel)
        self.bandwidth, self.damping_ratio = self._pace.bandwidth, self._pace.damping_ratio
        self.integral_ratio = 0.1 if integral else 0.0
        self._model = pack_model(vessel)
        self._mass = self._model["mass"][0].diagonal().tolist()
        self._flow(Estimate(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0))
        self.reset()

    def reset(self) -> None:
        self._demand: Wrench | None = None
        self._velocity = 0.0, 0.0, 0.0
        self._acceleration = 0.0, 0.0, 0.0
        self._reference_t = math.nan
        self._integral = [0.0, 0.0, 0.0]
        self._short = False

    def update(self, reference: Reference, e: Estimate) -> Wrench:
        """A zero wrench unless the reference is a pose, and for any input that is not finite."""
        given = reference.east + reference.north + reference.yaw + e.yaw
        if reference.aim is not Aim.POSE or not math.isfinite(given):
            self.reset()
            return Wrench(e.t, 0.0, 0.0, 0.0)
        dt = e.t - self._demand.t if self._demand else 0.0
        dt = dt if 0.0 < dt <= _MAX_STEP_S else 0.0
        self._follow(reference)
        cos, sin = math.cos(e.yaw), math.sin(e.yaw)
        omega, damping = self.bandwidth, 2 * self.damping_ratio * self.bandwidth

        # Far off, the pull is that of a steady return, and no stronger.
        east, north = reference.east - e.east, reference.north - e.north
        near = 2 * self._pace.speed * damping / omega**2
        scale = near / max(math.hypot(east, north), near)
        near = 2 * self._pace.turn_rate * damping / omega**2
        turn = min(max(wrap(reference.yaw - e.yaw), -near), near)
        errors = east * scale, north * scale, turn
        moving = cos * e.surge - sin * e.sway, sin * e.surge + cos * e.sway, e.yaw_rate

        wanted = []
        limits = self._pace.force, self._pace.force, self._pace.moment
        for axis, error in enumerate(errors):
            pull = damping * (self._velocity[axis] - moving[axis]) + omega**2 * error
            # While the thrusters fall short, the integral may only unwind.
            if not self._short or pull * self._integral[axis] < 0:
                most = _MOST_INTEGRAL * limits[axis] / self._mass[max(axis, 1)]
                grown = self._integral[axis] + self.integral_ratio * omega * pull * dt
                self._integral[axis] = min(max(grown, -most), most)
            wanted.append(self._acceleration[axis] + pull + self._integral[axis])
        x, y, moment = self._flow(
            e, (cos * wanted[0] + sin * wanted[1], cos * wanted[1] - sin * wanted[0], wanted[2])
        )
        demand = Wrench(e.t, x - e.load_x, y - e.load_y, moment - e.load_moment)
        if not math.isfinite(demand.x + demand.y + demand.moment):
            self.reset()
            return Wrench(e.t, 0.0, 0.0, 0.0)
        self._demand = demand
        return demand

    def achieved(self, wrench: Wrench) -> None:
        if demand := self._demand:
            force = math.hypot(demand.x - wrench.x, demand.y - wrench.y) / self._pace.force
            self._short = not force + abs(demand.moment - wrench.moment) / self._pace.moment < 0.05

    def _follow(self, reference: Reference) -> None:
        """The reference's velocity in `map`, and its acceleration from the one before."""
        cos, sin = math.cos(reference.yaw), math.sin(reference.yaw)
        surge, sway, dt = reference.speed, reference.sway, reference.t - self._reference_t
        east, north = cos * surge - sin * sway, sin * surge + cos * sway
        if dt != 0:
            old, rate = self._velocity, 1 / dt if 0 < dt <= _MAX_STEP_S else 0.0
            turning = reference.yaw_rate - old[2]
            self._acceleration = (east - old[0]) * rate, (north - old[1]) * rate, turning * rate
        self._velocity, self._reference_t = (east, north, reference.yaw_rate), reference.t

    def _flow(self, e: Estimate, wanted: tuple[float, float, float]) -> tuple[float, float, float]:
        cos, sin = math.cos(e.yaw), math.sin(e.yaw)
        u = e.surge - cos * e.current_east - sin * e.current_north
        v = e.sway + sin * e.current_east - cos * e.current_north
        air_x = cos * e.wind_east + sin * e.wind_north - e.surge
        air_y = cos * e.wind_north - sin * e.wind_east - e.sway
        return feed_forward(self._model, (u, v, e.yaw_rate), (air_x, air_y), wanted)
