"""A thruster's drive as constants. This needs no numba, so a driver's process can stay small."""

from __future__ import annotations

from typing import NamedTuple

from seahold.vessel.thruster import Thruster


class Drive(NamedTuple):
    """`constant` is zero where the vessel gives no motor."""

    constant: float
    resistance: float
    friction: float
    current_limit: float
    inertia: float
    lag: float
    efficiency: float


def drive_of(thruster: Thruster, density: float) -> Drive:
    motor, top = thruster.motor, thruster.max_shaft(density)
    constant = motor.constant if motor else 0.0
    resistance = motor.resistance_ohm if motor else 1.0
    friction = constant * motor.no_load_current_a / top if motor else 0.0
    limit = motor.current_limit_ratio * thruster.full_thrust_current(density) if motor else 0.0
    stiffness = constant**2 / resistance + friction + 2 * thruster.torque_gain(density) * top
    lag = thruster.lag_s
    return Drive(
        constant, resistance, friction, limit, lag * stiffness, lag, thruster.drive_efficiency
    )
