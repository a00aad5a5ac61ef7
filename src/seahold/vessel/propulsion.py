"""What thrusters deliver: propeller curves with inflow, and the wrench of any layout."""

from __future__ import annotations

import math
from typing import Any

from seahold.core.jit import kernel
from seahold.core.signals import AZIMUTH, SHAFT, Array, Records
from seahold.vessel.description import Vessel
from seahold.vessel.model import Triple, pack

TORQUE_RELIEF = 0.8
"""The share of its bollard torque that a propeller has shed when its thrust reaches zero."""


def pack_thrusters(vessel: Vessel) -> Records:
    """A record a thruster, for this module's kernels."""
    density = vessel.water_density_kgpm3
    rows = []
    for thruster in vessel.thrusters:
        advance = thruster.propeller.zero_thrust_advance
        rows.append(
            {
                "x": thruster.x_m,
                "y": thruster.y_m,
                "mounting": math.radians(thruster.azimuth_deg),
                "steers": float(thruster.kind == "azimuth"),
                "azimuth_rate": math.radians(thruster.azimuth_rate_dps),
                "max_thrust": thruster.max_thrust_n,
                "max_shaft": thruster.max_shaft(density),
                "astern": thruster.astern_ratio,
                "thrust_gain": thruster.thrust_gain(density),
                "torque_gain": thruster.torque_gain(density),
                # The shaft speed that gives no thrust, for each m/s of inflow.
                "idle_shaft": math.tau / (advance * thruster.propeller.diameter_m)
                if advance
                else 0,
            }
        )
    return pack(rows)


@kernel
def inflow(thruster: Any, azimuth: float, u: float, v: float, r: float) -> float:
    """The thruster's speed through the water, along the way that it pushes."""
    return float(
        (u - r * thruster.y) * math.cos(azimuth) + (v + r * thruster.x) * math.sin(azimuth)
    )


@kernel
def thrust(thruster: Any, shaft: float, advance: float) -> float:
    """K_T = K_T0 (1 − (J/J0)²), continued to all four quadrants. `advance` is the inflow."""
    idle = thruster.idle_shaft * advance
    force: float = thruster.thrust_gain * (shaft * abs(shaft) - idle * abs(idle))
    return force if force >= 0 else float(force * thruster.astern)


@kernel
def torque(thruster: Any, shaft: float, advance: float) -> float:
    idle = thruster.idle_shaft * advance
    return float(thruster.torque_gain * (shaft * abs(shaft) - TORQUE_RELIEF * idle * abs(idle)))


@kernel
def shaft_for(thruster: Any, force: float, advance: float) -> float:
    """The shaft speed at which `thrust` gives `force`, or the nearest within the limits."""
    if force < 0:
        if thruster.astern == 0:
            return 0.0
        force /= thruster.astern
    idle = thruster.idle_shaft * advance
    square = force / thruster.thrust_gain + idle * abs(idle)
    if square < 0 and thruster.astern == 0:
        return 0.0
    return math.copysign(min(math.sqrt(abs(square)), thruster.max_shaft), square)


@kernel
def thrust_wrench(thrusters: Records, values: Array, u: float, v: float, r: float) -> Triple:
    """The wrench of thrusters at the azimuths and shaft speeds in `values`, after all losses."""
    x = y = n = 0.0
    for i in range(len(thrusters)):
        unit, azimuth = thrusters[i], values[AZIMUTH, i]
        force = thrust(unit, values[SHAFT, i], inflow(unit, azimuth, u, v, r))
        along, across = force * math.cos(azimuth), force * math.sin(azimuth)
        x += along
        y += across
        n += unit.x * across - unit.y * along
    return x, y, n
