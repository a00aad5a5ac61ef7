"""What a vessel can do, from its model: how fast it goes, stops and turns."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import AZIMUTH, SHAFT, Array, Records
from seahold.vessel.capacity import capacity
from seahold.vessel.description import Vessel
from seahold.vessel.model import Triple, pack_model
from seahold.vessel.propulsion import pack_thrusters, thrust_wrench
from seahold.vessel.trim import holding_wrench, steady_turn

PLANNED_THRUST = 0.7
"""The share of the thrust that a plan may use. The rest is for weather and for feedback."""


@dataclass(frozen=True)
class Handling:
    """The speeds, accelerations and turns that guidance and the planner may ask of a vessel."""

    cruise_speed: float
    top_speed: float
    """The most that a plan asks for."""
    acceleration: float
    """Planned, ahead and astern."""
    ahead: float
    """Bollard pull."""
    moment: float
    """The most yaw moment, with no net force."""
    pivot_rate: float
    """On the spot, at full thrust."""
    speeds: Array
    curvatures: Array
    """The tightest planned turn at each of `speeds`, which rise as these fall."""
    leeway: float
    """Drift through the water over wind speed."""
    length: float

    def speed_in_turn(self, curvature: float) -> float:
        return float(np.interp(-abs(curvature), -self.curvatures, self.speeds))

    def curvature_at(self, speed: float) -> float:
        return float(np.interp(speed, self.speeds, self.curvatures))


_latest: dict[str, Handling] = {}


def handling(vessel: Vessel) -> Handling:
    """The latest is kept: several parts of a run ask for it, and every run of a campaign."""
    key = vessel.model_dump_json()
    if (found := _latest.get(key)) is None:
        _latest.clear()
        found = _latest[key] = _from_model(vessel)
    return found


def _from_model(vessel: Vessel) -> Handling:
    model, thrusters = pack_model(vessel), pack_thrusters(vessel)
    ahead, astern, moment, *_ = capacity(vessel)
    flat_out = np.zeros((3, len(thrusters)))
    flat_out[AZIMUTH] = np.where(thrusters["steers"], 0.0, thrusters["mounting"])
    flat_out[SHAFT] = thrusters["max_shaft"] * np.sign(np.cos(flat_out[AZIMUTH]).round(6))

    def effort(speed: float, rate: float) -> float:
        """The share of the thrust that a steady turn takes."""
        _, (force, _, turning) = steady_turn(model, speed, rate)
        lost = _push(thrusters, flat_out, 0.0) - _push(thrusters, flat_out, speed)
        return (max(force, 0.0) + lost * (rate == 0)) / ahead + abs(turning) / moment

    def drag(u: float, v: float) -> Triple:
        return holding_wrench(model, u, v, 0.0)

    def turn_rate(speed: float) -> float:
        return _first(lambda rate: effort(speed, rate) > PLANNED_THRUST, 1e-5)

    cruise = vessel.cruise_speed_mps
    top = _first(lambda speed: effort(speed, 0.0) > PLANNED_THRUST, 1e-3)
    speeds = np.linspace(0.3 * min(cruise, top), top, 16)
    drift = 0.1 * math.sqrt(vessel.length_m / 6)
    air = math.sqrt(model["wind_head"][0] * model["wind_beam"][0])
    water = math.sqrt(drag(drift, 0.0)[0] * drag(0.0, drift)[1])
    return Handling(
        cruise_speed=min(cruise, top),
        top_speed=top,
        acceleration=(0.25 * astern or 0.5 * drag(0.5 * cruise, 0.0)[0])
        / float(model["mass"][0, 0, 0]),
        ahead=ahead,
        moment=moment,
        pivot_rate=_first(lambda rate: effort(0.0, rate) > 1.0, 1e-5),
        speeds=speeds,
        curvatures=np.minimum.accumulate([turn_rate(u) / u for u in speeds.tolist()]),
        leeway=drift * math.sqrt(air / water),
        length=vessel.length_m,
    )


def _first(exceeds: Callable[[float], bool], start: float) -> float:
    """The least value above `start` at which `exceeds` turns true, to 0.1 %."""
    low = high = start
    while not exceeds(high) and high < 50:
        low, high = high, high * 1.5
    while high - low > 1e-3 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if exceeds(middle) else (middle, high)
    return low


@kernel
def _push(thrusters: Records, values: Array, speed: float) -> float:
    return thrust_wrench(thrusters, values, speed, 0.0, 0.0)[0]
