"""Static DP capability: for each direction, the most weather that the thrusters can balance."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seahold.core.errors import InputError
from seahold.core.signals import AZIMUTH, THRUST, Array
from seahold.gnc.allocation.standalone import ThrustAllocator
from seahold.tools.capability.balance import Balance, Balancer
from seahold.tools.capability.scale import MOST_WIND_MPS, WIND_MPS, Scale, dp_number
from seahold.vessel.capacity import capacity
from seahold.vessel.description import Vessel
from seahold.vessel.interactions import Interactions
from seahold.vessel.propulsion import bollard_power, pack_thrusters, thrust_wrench
from seahold.vessel.weather_loads import steady_load

LOAD_FACTOR = 1.25
"""DNV-ST-0111's allowance for what a static balance leaves out."""
BOW_SECTOR_DEG = 30
_WIND_DIGITS = 2


@dataclass(frozen=True)
class Failure:
    """A named set of thrusters that are lost together."""

    name: str
    thrusters: tuple[int, ...]


def failures(vessel: Vessel) -> list[Failure]:
    """Each switchboard, and each thruster that has none. A part of a group is never worse."""
    groups: dict[str, list[int]] = {}
    for index, unit in enumerate(vessel.thrusters):
        name = f"switchboard {unit.switchboard}" if unit.switchboard else f"thruster {unit.name}"
        groups.setdefault(name, []).append(index)
    return [Failure(name, tuple(indices)) for name, indices in groups.items()]


class Bearing:
    """A vessel at rest, in weather from `from_deg` clockwise of its bow."""

    def __init__(self, vessel: Vessel, from_deg: float, scale: Scale, load_factor: float) -> None:
        self._vessel, self._from_deg, self._scale = vessel, from_deg, scale
        self._load_factor = load_factor
        self._thrusters = pack_thrusters(vessel)
        self._balancers: dict[complex, Balancer] = {}
        self._loads: dict[float, Array] = {}

    def load(self, wind_mps: float) -> Array:
        """In `base_link`, with the load factor."""
        if wind_mps not in self._loads:
            weather = self._scale.environment(wind_mps, self._from_deg)
            east, north, moment = steady_load(self._vessel, 0.0, **weather)
            self._loads[wind_mps] = self._load_factor * np.array([north, -east, moment])
        return self._loads[wind_mps]

    def balance(self, wind_mps: float, lost: Sequence[int] = ()) -> Balance:
        """The weather is held if the multiple is 1 or more."""
        demand, motion = -self.load(wind_mps), self._motion(wind_mps)
        if lost:  # A stopped propeller drags.
            stopped, values = self._thrusters[list(lost)], np.zeros((3, len(lost)))
            values[AZIMUTH] = stopped["mounting"]
            demand = demand - thrust_wrench(stopped, values, motion.real, motion.imag, 0.0)
        return self._balancer(motion).largest(demand, lost)

    def wind_limit(self, lost: Sequence[int] = ()) -> float:
        """Where the balance first fails, going up the scale."""
        from scipy.optimize import brentq

        known: dict[float, float] = {}

        def overload(wind: float) -> float:  # Nearly linear in the wind.
            if wind not in known:
                known[wind] = (self.balance(wind, lost).multiple + 1e-9) ** -0.5 - 1
            return known[wind]

        held = 0.0
        for wind in (*WIND_MPS, MOST_WIND_MPS):
            if overload(wind) > 0:
                step = 10**-_WIND_DIGITS
                limit = brentq(overload, held, wind, xtol=step / 2) if wind else 0.0
                return round(max(min(limit, wind - step), held), _WIND_DIGITS)
            held = wind
        return held

    def use(self, wind_mps: float, lost: Sequence[int] = ()) -> dict[str, Any]:
        """What the thrusters do at a limit. Short of one, it is those forces scaled down."""
        found, units = self.balance(wind_mps, lost), self._thrusters
        forces = [force / max(found.multiple, 1.0) for force in found.forces]
        values = self._balancer(self._motion(wind_mps)).settings(forces, lost)
        ratings = units["max_thrust"] * np.where(values[THRUST] < 0, units["astern"], 1.0)
        return {
            "load": self.load(wind_mps).tolist(),
            "thrust_n": values[THRUST].tolist(),
            "azimuth_rad": values[AZIMUTH].tolist(),
            "thruster_use": (np.abs(values[THRUST]) / ratings).tolist(),
            "power_w": float(bollard_power(units, values)),
        }

    def effort(
        self, wind_mps: float, cases: Sequence[Failure], allocator: ThrustAllocator
    ) -> tuple[float | None, float | None]:
        """In the worst case: the load over the most that could be held, and the power drawn."""
        multiple, lost = min(
            (self.balance(wind_mps, c.thrusters).multiple, c.thrusters) for c in cases
        )
        if multiple < 1:
            return None, None
        allocator.reset()
        for index in lost:
            allocator.leave_out(self._vessel.thrusters[index].name)
        (x, y, moment), motion = -self.load(wind_mps), self._motion(wind_mps)
        return 1 / multiple, allocator.solve(x, y, moment, (motion.real, motion.imag, 0.0)).power_w

    def _motion(self, wind_mps: float) -> complex:
        current = self._scale.environment(wind_mps, self._from_deg)["current_mps"]
        speed = current * self._vessel.interactions.inflow
        return cmath.rect(speed, -math.radians(self._from_deg))

    def _balancer(self, motion: complex) -> Balancer:
        if motion not in self._balancers:
            self._balancers[motion] = Balancer(self._vessel, self._thrusters, motion)
        return self._balancers[motion]


def capability(
    vessel: Vessel,
    scale: Scale | None = None,
    load_factor: float = LOAD_FACTOR,
    step_deg: float = 10,
    progress: Callable[[float, str], None] | None = None,
) -> dict[str, Any]:
    """As `seahold capability --json` prints it."""
    most, scale = capacity(vessel), scale or Scale()
    if min(most.ahead, most.abeam, most.moment) < 1e-6:
        raise InputError(f"DP needs thrust ahead, abeam and in yaw, and '{vessel.name}' lacks one")
    lossless = vessel.model_copy(update={"interactions": Interactions(tables=False, inflow=False)})
    cases = failures(vessel)
    directions = np.arange(0.0, 360.0, step_deg).tolist()
    real = [Bearing(vessel, angle, scale, load_factor) for angle in directions]
    headings = []
    for angle, bearing in zip(directions, real, strict=True):
        if progress:
            progress(angle / 360, f"weather from {angle:g}°")
        ideal = Bearing(lossless, angle, scale, load_factor)
        headings.append(_heading(angle, bearing, ideal, cases))
    numbers = dp_numbers(headings)
    allocator, intact = ThrustAllocator(vessel), [Failure("none", ())]
    for heading, bearing in zip(headings, real, strict=True):
        for suffix, among in (("", intact), ("_worst_failure", cases)):
            share, power = bearing.effort(WIND_MPS[numbers[f"all_round{suffix}"]], among, allocator)
            heading |= {f"utilisation{suffix}": share, f"power{suffix}_w": power}
    names = vessel.thruster_names
    return {
        "vessel": vessel.name,
        "load_factor": load_factor,
        "current_mps": scale.current_mps,
        "wave_height_m": scale.wave_height_m,
        "thrusters": names,
        "failures": {case.name: [names[i] for i in case.thrusters] for case in cases},
        "dp_numbers": numbers,
        "headings": headings,
    }


def dp_numbers(headings: Sequence[dict[str, Any]], key: str = "dp_number") -> dict[str, int]:
    """The lowest near the bow and all round, intact and after the worst failure."""
    bow = [h for h in headings if abs(math.remainder(h["weather_from_deg"], 360)) <= BOW_SECTOR_DEG]
    return {
        name + suffix: min(heading[key + suffix] for heading in among)
        for suffix in ("", "_worst_failure")
        for name, among in (("bow", bow), ("all_round", headings))
    }


def _heading(
    angle: float, real: Bearing, ideal: Bearing, cases: Sequence[Failure]
) -> dict[str, Any]:
    intact = real.wind_limit()
    limits = {case.name: real.wind_limit(case.thrusters) for case in cases}
    worst = min(cases, key=lambda case: limits[case.name])
    return {
        "weather_from_deg": angle,
        "dp_number": dp_number(intact),
        "dp_number_worst_failure": dp_number(limits[worst.name]),
        "wind_limit_mps": intact,
        "wind_limit_worst_failure_mps": limits[worst.name],
        "worst_failure": worst.name,
        "wind_limit_by_failure_mps": limits,
        "wind_limit_no_losses_mps": ideal.wind_limit(),
        "wind_limit_worst_failure_no_losses_mps": min(
            ideal.wind_limit(case.thrusters) for case in cases
        ),
        "at_limit": real.use(intact),
        "at_limit_worst_failure": real.use(limits[worst.name], worst.thrusters),
    }
