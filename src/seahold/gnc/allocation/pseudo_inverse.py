"""The classical allocators of Arditti 2013, section 2, as baselines. They know of no losses.

The pseudo-inverse is solved again each time that a thruster is pinned, at its rating or at the
edge of a forbidden zone. The result is then approached as fast as rate limits allow.
"""

from __future__ import annotations

import math

from seahold.core.jit import kernel
from seahold.core.signals import AZIMUTH, SHAFT, THRUST, Array, Records
from seahold.gnc.allocation.algebra import column, plus_thruster, solve
from seahold.gnc.allocation.base import Allocator
from seahold.gnc.allocation.sectors import nearest_allowed, sector_fields, wrapped
from seahold.vessel.description import Vessel
from seahold.vessel.interactions import washes
from seahold.vessel.model import Triple, pack
from seahold.vessel.propulsion import (
    bollard_power,
    bollard_shaft,
    bollard_thrust,
    thrust_wrench,
)

ZONE_DEG = 20.0
"""To either side of an azimuth that washes a neighbour, as in the thesis's trials."""


class PseudoInverseAllocator(Allocator):
    """Rudders stay amidships."""

    def __init__(self, vessel: Vessel, step_s: float, zones: bool) -> None:
        super().__init__(vessel, step_s)
        self._arm = vessel.length_m / 2
        self._power_limit = vessel.allocation.power_limit_w or math.inf
        rows = []
        for thruster in vessel.thrusters:
            sectors = []
            if zones and thruster.kind == "azimuth":
                centres = [azimuth for azimuth, _ in washes(thruster, vessel.thrusters)]
                sectors = [(centre - ZONE_DEG, centre + ZONE_DEG) for centre in centres]
                sectors += thruster.forbidden_deg or []
            most = (1 - vessel.allocation.reserve) * thruster.max_thrust_n
            state = dict.fromkeys(("t", "a", "turns", "free"), 0.0)
            rows.append({"most": most, **state, **sector_fields(sectors)})
        self._plans = pack(rows)

    def _solve(self, values: Array, demand: Triple, motion: Triple, dt: float) -> Triple:
        _plan(self._thrusters, self._plans, values, self._arm, demand)
        if self._power_limit < math.inf:
            self._approach_within_power(values, dt)
        else:
            _approach(self._thrusters, self._plans, values, dt)
        return thrust_wrench(self._thrusters, values, *motion)

    def _approach_within_power(self, values: Array, dt: float) -> None:
        """Scale all thrusts down together, and further while a shaft is too slow to follow."""
        before = values.copy()
        _approach(self._thrusters, self._plans, values, math.inf)
        over = bollard_power(self._thrusters, values) / self._power_limit
        shares = [min(over ** (-2 / 3) * (1 - 1e-12), 1.0) if over else 1.0, *[0.98] * 50, 0.0]
        for share in shares:
            self._plans["t"] *= share
            values[:] = before
            _approach(self._thrusters, self._plans, values, dt)
            if bollard_power(self._thrusters, values) <= self._power_limit:
                return


@kernel
def _plan(thrusters: Records, plans: Records, values: Array, arm: float, demand: Triple) -> None:
    for i in range(len(plans)):
        unit, plan = thrusters[i], plans[i]
        plan.t, plan.a = 0.0, values[AZIMUTH, i] if unit.steers else unit.mounting
        plan.turns, plan.free = unit.steers, unit.working
    left = (demand[0], demand[1], demand[2] / arm)
    for _ in range(2 * len(plans) + 1):
        at = _multiplier(thrusters, plans, arm, left)
        offender, deepest, overloaded, worst = -1, 0.0, -1, 0.0
        for i in range(len(plans)):
            unit, plan = thrusters[i], plans[i]
            if not plan.free:
                continue
            x = plan.most * (at[0] - unit.y * at[2] / arm)
            y = plan.most * (at[1] + unit.x * at[2] / arm)
            if plan.turns and (x != 0 or y != 0):
                plan.a = math.atan2(y, x)
            wanted = x * math.cos(plan.a) + y * math.sin(plan.a)
            plan.t = min(max(wanted, 0.0 if unit.steers else -plan.most * unit.astern), plan.most)
            depth, excess = abs(nearest_allowed(plan, plan.a) - plan.a), abs(wanted - plan.t)
            if depth > deepest and plan.t > 0:
                offender, deepest = i, depth
            if excess > worst * plan.most:
                overloaded, worst = i, excess / plan.most
        if offender >= 0:
            plans[offender].a = nearest_allowed(plans[offender], plans[offender].a)
            plans[offender].turns = 0.0
        elif overloaded >= 0:
            unit, plan = thrusters[overloaded], plans[overloaded]
            plan.free = 0.0
            x, y, n = column(unit, plan.a, arm)
            left = (left[0] - plan.t * x, left[1] - plan.t * y, left[2] - plan.t * n)
        else:
            return


@kernel
def _multiplier(thrusters: Records, plans: Records, arm: float, left: Triple) -> Triple:
    """λ in B W Bᵀ λ = τ, over the free thrusters. W holds their ratings."""
    damping = 1e-6 * plans[0].most
    gram = (damping, damping, damping), (0.0, 0.0, 0.0)
    for i in range(len(plans)):
        plan = plans[i]
        gram = plus_thruster(
            gram, thrusters[i], plan.a, plan.turns != 0, plan.free * plan.most, arm
        )
    return solve(gram, left)


@kernel
def _approach(thrusters: Records, plans: Records, values: Array, dt: float) -> None:
    """A thruster that is still turning gives the part of its force that lies along it."""
    for i in range(len(plans)):
        unit, plan = thrusters[i], plans[i]
        if not unit.working:
            continue
        swing, ramp = unit.azimuth_rate * dt, unit.shaft_rate * dt
        away = wrapped(plan.a - values[AZIMUTH, i])
        turn = min(max(away, -swing), swing)
        if unit.steers or unit.helm:
            values[AZIMUTH, i] = wrapped(values[AZIMUTH, i] + turn)
        shaft = bollard_shaft(unit, plan.t * max(math.cos(away - turn), 0.0))
        values[SHAFT, i] = min(max(shaft, values[SHAFT, i] - ramp), values[SHAFT, i] + ramp)
        values[THRUST, i] = min(bollard_thrust(unit, values[SHAFT, i]), unit.max_thrust)
