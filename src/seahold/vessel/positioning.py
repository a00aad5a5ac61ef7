"""The figures that a DP vessel's controller and guidance take from its model."""

from __future__ import annotations

import math
from dataclasses import dataclass

from seahold.vessel.capacity import capacity
from seahold.vessel.description import Vessel
from seahold.vessel.hydrodynamics import hydrodynamics
from seahold.vessel.seakeeping import Positioning


@dataclass(frozen=True)
class Pace:
    """How briskly a DP vessel moves and answers an error, and the thrust that it has for that."""

    bandwidth: float
    damping_ratio: float
    speed: float
    turn_rate: float
    force: float
    """What the thrusters give in their weaker direction."""
    moment: float


def pace(vessel: Vessel) -> Pace:
    settings, most = vessel.dp or Positioning(), capacity(vessel)
    force, mass = min(most.ahead, most.abeam), hydrodynamics(vessel).mass_matrix
    # A fifth of the thrust answers an offset of a twentieth of the length.
    stiff = math.sqrt(0.2 * force / (mass[1, 1] * 0.05 * vessel.length_m))
    density = vessel.water_density_kgpm3
    slowest = max(
        8 * unit.lag_s + 0.5 * unit.max_shaft(density) / (unit.shaft_rate_radps2 or math.inf)
        for unit in vessel.thrusters
    )
    # The thrusters must follow the loop, and the wave filter's notch must lie well above it.
    waves = vessel.navigation.wave_period_s
    bandwidth = min(stiff, 1 / slowest, 0.15 * math.tau / waves if waves else math.inf)
    turn_rate = min(vessel.cruise_speed_mps / (vessel.length_m / 2), 0.2)
    return Pace(
        settings.bandwidth_radps or bandwidth,
        settings.damping_ratio,
        vessel.cruise_speed_mps,
        math.radians(settings.turn_rate_dps) if settings.turn_rate_dps else turn_rate,
        force,
        most.moment,
    )
