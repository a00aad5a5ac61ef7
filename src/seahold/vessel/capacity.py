"""Round figures for what a vessel's thrusters can give, from their layout alone."""

from __future__ import annotations

import math
from typing import NamedTuple

from seahold.vessel.description import Vessel

TRACE = 1e-9
"""What stands for no capacity, so that it can be divided by."""


class Capacity(NamedTuple):
    """The most force in each direction, in N, and the most yaw moment, in N·m."""

    ahead: float
    astern: float
    moment: float
    """With no net force."""
    arm: float
    """The moment of every thruster at full thrust ahead, over `ahead`."""
    abeam: float


def capacity(vessel: Vessel) -> Capacity:
    ahead = astern = abeam = moment = leverage = 0.0
    for unit in vessel.thrusters:
        most, least = unit.max_thrust_n, unit.max_thrust_n * unit.astern
        if unit.kind == "azimuth":
            along, arm, least = 1.0, math.hypot(unit.x_m, unit.y_m), most
        else:
            angle = math.radians(unit.azimuth_deg)
            along = round(math.cos(angle), 12)
            arm = abs(unit.x_m * math.sin(angle) - unit.y_m * along)
        abeam += least * (1.0 if unit.kind == "azimuth" else math.sqrt(1 - along**2))
        ahead += abs(along) * (most if along > 0 else least)
        astern += abs(along) * (least if along > 0 else most)
        moment += arm * (least or most / 2)
        leverage += arm * most
    ahead = max(ahead, TRACE)
    return Capacity(ahead, astern, max(moment, TRACE), leverage / ahead, max(abeam, TRACE))
