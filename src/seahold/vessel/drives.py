"""Thruster drives: from a command to voltage, shaft speed, azimuth and the power drawn."""

from __future__ import annotations

import math
from typing import Any

from seahold.core.jit import kernel
from seahold.core.signals import AZIMUTH, SHAFT, THRUST, Array, Records
from seahold.vessel.description import Vessel
from seahold.vessel.model import pack
from seahold.vessel.motor import drive_of
from seahold.vessel.propulsion import bollard_shaft, bollard_thrust, inflow, torque


def pack_drives(vessel: Vessel) -> Records:
    """A record a thruster."""
    density = vessel.water_density_kgpm3
    return pack(
        [{**drive_of(unit, density)._asdict(), "working": 1.0} for unit in vessel.thrusters]
    )


@kernel
def run_drives(
    thrusters: Records,
    drives: Records,
    command: Array,
    state: Array,
    supply: float,
    motion: tuple[float, float, float],
    dt: float,
) -> float:
    """Move `state` on by `dt`, on a `supply` of so many volts. Returns the power drawn."""
    power = 0.0
    for i in range(len(thrusters)):
        unit, drive = thrusters[i], drives[i]
        alive = drive.working != 0 and supply > 0
        if unit.steers and alive:
            turn = (command[AZIMUTH, i] - state[AZIMUTH, i] + math.pi) % math.tau - math.pi
            turn = min(max(turn, -unit.azimuth_rate * dt), unit.azimuth_rate * dt)
            state[AZIMUTH, i] = (state[AZIMUTH, i] + turn + math.pi) % math.tau - math.pi
        elif unit.helm and alive:
            turn = min(max(command[AZIMUTH, i], -unit.helm), unit.helm) - state[AZIMUTH, i]
            state[AZIMUTH, i] += min(max(turn, -unit.azimuth_rate * dt), unit.azimuth_rate * dt)
        target = bollard_shaft(unit, command[THRUST, i]) if alive else 0.0
        advance = inflow(unit, state[AZIMUTH, i], motion[0], motion[1], motion[2])
        shaft, drawn = state[SHAFT, i], 0.0
        if drive.constant:
            shaft, drawn = _motor(unit, drive, shaft, target, advance, supply, dt)
        else:
            shaft += (target - shaft) * -math.expm1(-dt / drive.lag)
        if alive:  # A drive that trips does not ramp down.
            ramp = unit.shaft_rate * dt
            shaft = min(max(shaft, state[SHAFT, i] - ramp), state[SHAFT, i] + ramp)
        if not drive.constant:
            drawn = shaft * torque(unit, shaft, advance)
        state[SHAFT, i] = min(max(shaft, -unit.max_shaft), unit.max_shaft)
        state[THRUST, i] = bollard_thrust(unit, state[SHAFT, i])
        if alive:
            power += max(drawn, 0.0) / drive.efficiency  # Nothing is regenerated.
    return power


@kernel
def _motor(
    unit: Any, drive: Any, shaft: float, target: float, advance: float, supply: float, dt: float
) -> tuple[float, float]:
    """J ω̇ = K (V − K ω) / R − b ω − Q(ω), at the voltage that holds `target` at the bollard."""
    constant, resistance = drive.constant, drive.resistance
    holding = torque(unit, target, 0.0) + drive.friction * target
    wanted = holding / constant + constant * (target - shaft) / resistance
    allowed = min(max(wanted, -drive.current_limit), drive.current_limit)
    voltage = min(max(constant * shaft + resistance * allowed, -supply), supply)
    surplus = constant * (voltage - constant * shaft) / resistance
    surplus -= drive.friction * shaft + torque(unit, shaft, advance)
    # Exact for the equation linearised here, so stable at any step.
    stiffness = constant**2 / resistance + drive.friction + 2 * unit.torque_gain * abs(shaft)
    change = surplus / stiffness * -math.expm1(-stiffness * dt / drive.inertia)
    current = (voltage - constant * (shaft + change / 2)) / resistance
    return shaft + change, voltage * current
