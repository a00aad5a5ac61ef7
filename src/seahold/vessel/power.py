"""The power that a steady motion draws from the battery, from the hull, propellers and motors."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Array, Records
from seahold.geo.currents import Points
from seahold.vessel.description import Vessel
from seahold.vessel.model import Triple, pack_model, resistance, wind_load
from seahold.vessel.propulsion import bollard_thrust, pack_thrusters, shaft_for, torque


class Powering:
    """Surge force and yaw moment are shared out by least squares. Side force is left to leeway."""

    def __init__(self, vessel: Vessel) -> None:
        self._model, self._thrusters = pack_model(vessel), pack_thrusters(vessel)
        self.hotel_load = vessel.battery.hotel_load_w if vessel.battery else 0.0
        units = self._thrusters
        # A column for each thruster's push along its axis, then one for its push across.
        axes = np.append(units["mounting"], units["mounting"] + math.pi / 2)
        x, y = np.tile(units["x"], 2), np.tile(units["y"], 2)
        layout = np.array([np.cos(axes), x * np.sin(axes) - y * np.cos(axes)]).round(9)
        weights = np.sqrt(np.append(units["max_thrust"], units["max_thrust"] * units["steers"]))
        self._mix = np.ascontiguousarray(weights[:, None] * np.linalg.pinv(layout * weights))
        self._motors = np.zeros((len(units), 2))
        for row, thruster, top in zip(
            self._motors, vessel.thrusters, units["max_shaft"], strict=True
        ):
            if motor := thruster.motor:
                constant = 60.0 / (math.tau * motor.speed_constant_rpm_per_v)
                row[:] = (
                    constant * motor.no_load_current_a / top,
                    motor.resistance_ohm / constant**2,
                )

    @property
    def full(self) -> float:
        """Watts at full thrust ahead, at the bollard."""
        return float(self.steady(np.zeros(1, complex), np.zeros(1, complex), gain=1e6)[0][0])

    def steady(
        self, water: Points, air: Points, rate: Array | float = 0.0, gain: Array | float = 0.0
    ) -> tuple[Array, Array]:
        """Watts, with the hotel load, and the share of its thrust that the busiest thruster gives.

        `water` is the vessel's velocity through the water and `air` the air's past the vessel, as
        east + i north. It turns at `rate`, and speeds up at `gain`.
        """
        zero = np.zeros(len(water))
        power, effort = zero.copy(), zero.copy()
        water, air = water.astype(np.complex128), (air + zero).astype(np.complex128)
        vessel = self._model, self._thrusters, self._mix, self._motors
        _steady(*vessel, water, air, rate + zero, gain + zero, power, effort)
        return power + self.hotel_load, effort


@kernel
def _steady(
    models: Records,
    thrusters: Records,
    mix: Array,
    motors: Array,
    water: Points,
    air: Points,
    rate: Array,
    gain: Array,
    power: Array,
    effort: Array,
) -> None:
    model, count = models[0], len(thrusters)
    for k in range(len(water)):
        speed = abs(water[k])
        # At rest in the water the bow is to the wind.
        ahead = water[k] / speed if speed > 1e-9 else -air[k] / max(abs(air[k]), 1e-9)
        wind = air[k] * ahead.conjugate()
        low, high, leeway = -1.2, 1.2, 0.0
        for _ in range(14 if speed > 1e-9 else 0):
            if _needed(model, speed, leeway, rate[k], wind)[1] > 0:
                high = leeway
            else:
                low = leeway
            leeway = (low + high) / 2
        force, _, moment = _needed(model, speed, leeway, rate[k], wind)
        force += model.mass[0, 0] * gain[k]
        for i in range(count):
            unit = thrusters[i]
            push = mix[i, 0] * force + mix[i, 1] * moment
            axis = unit.mounting
            if unit.steers:
                across = mix[count + i, 0] * force + mix[count + i, 1] * moment
                push, axis = math.hypot(push, across), axis + math.atan2(across, push)
            advance = unit.exposure * (speed * math.cos(leeway) - rate[k] * unit.y) * math.cos(axis)
            shaft = shaft_for(unit, push, advance)
            load = torque(unit, shaft, advance) + motors[i, 0] * shaft
            power[k] += max(load * shaft + motors[i, 1] * load**2, 0.0) / unit.drive_efficiency
            share = abs(bollard_thrust(unit, shaft) / bollard_thrust(unit, unit.max_shaft))
            effort[k] = max(effort[k], share / unit.astern if shaft < 0 else share)


@kernel
def _needed(model: Any, speed: float, leeway: float, rate: float, wind: complex) -> Triple:
    """The wrench that holds a motion `leeway` to port of the bow. `wind` is in its axes."""
    cos, sin = math.cos(leeway), math.sin(leeway)
    air = wind * complex(cos, sin)
    x, y, n = resistance(model, speed * cos, speed * sin, rate)
    push = wind_load(model, air.real, air.imag)
    return x - push[0], y - push[1], n - push[2]
