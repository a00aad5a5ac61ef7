"""The filter's priors and process noise, scaled to the vessel."""

from __future__ import annotations

import math

import numpy as np

from seahold.core.signals import Records
from seahold.gnc.navigation import ekf
from seahold.vessel.description import Vessel
from seahold.vessel.hydrodynamics import hydrodynamics
from seahold.vessel.model import pack, pack_model, resistance

_LASTING = 0.3


def pack_tuning(vessel: Vessel) -> Records:
    """For each state: its first variance, its rate of decay, and the density of its noise."""
    gnss, imu, settings = vessel.sensors.gnss, vessel.sensors.imu, vessel.navigation
    prior, decay, density = np.zeros((3, ekf.SIZE + (6 if settings.wave_period_s else 0)))

    def wandering(index: int, spread: float, time: float) -> None:
        prior[index], decay[index], density[index] = spread**2, 1 / time, 2 * spread**2 / time

    scale = math.sqrt(vessel.length_m / 6)  # Of speeds and times, against a 6 m boat.
    prior[ekf.U] = max(vessel.cruise_speed_mps, 1.0) ** 2
    # A boat under way hardly slips sideways. A vessel on station takes the current as it comes.
    prior[ekf.V] = settings.current_mps**2 if vessel.dp else 0.1**2
    prior[ekf.R] = (0.1 / scale) ** 2
    prior[[ekf.CURRENT_EAST, ekf.CURRENT_NORTH]] = settings.current_mps**2
    density[[ekf.CURRENT_EAST, ekf.CURRENT_NORTH]] = settings.current_change_mps**2 / 60
    prior[ekf.GYRO_BIAS] = imu.gyro_bias_radps**2
    density[ekf.GYRO_BIAS] = imu.gyro_bias_radps**2 / 36_000
    prior[ekf.HEADING_BIAS] = math.radians(imu.heading_bias_deg) ** 2
    density[ekf.HEADING_BIAS] = prior[ekf.HEADING_BIAS] / 1800  # Deviation changes as it turns.
    wandering(ekf.DRIFT_EAST, gnss.drift_m, gnss.drift_time_s)
    wandering(ekf.DRIFT_NORTH, gnss.drift_m, gnss.drift_time_s)

    thrust = sum(thruster.max_thrust_n for thruster in vessel.thrusters)
    force = _unknown_force(vessel)
    arm = vessel.length_m / (10 if vessel.dp else 2)
    per_newton = np.array([1, 1, arm]) / np.diag(hydrodynamics(vessel).mass_matrix)
    for axis, acceleration in enumerate(per_newton):
        wandering(ekf.LOAD + axis, force * acceleration, 10.0 * scale)
        if vessel.dp:  # A pull may be as large as the thrust, and need not fade.
            prior[ekf.LOAD + axis], decay[ekf.LOAD + axis] = (thrust * acceleration / 2) ** 2, 0.0
    frequency = math.tau / (settings.wave_period_s or 1.0)
    if settings.wave_period_s:
        spreads = settings.wave_motion_m * np.array([1.0, 1.0, 2 / vessel.length_m])
        prior[ekf.WAVES :] = np.outer(spreads, [1.0, frequency]).ravel() ** 2
    fields = {
        "prior": prior,
        "decay": decay,
        "density": density,
        "model_error": settings.model_error**2 * scale,
        "lasting_load": float(vessel.dp is not None),
        "usual_frequency": frequency,
        "wave_frequency": frequency,
        "wave_square": 0.0,
        "wave_rate_square": 0.0,
        "arm_x": gnss.x_m,
        "arm_y": gnss.y_m,
    }
    return pack([fields])


def creep_speed(vessel: Vessel) -> float:
    """The speed at which a part of the unknown force drives the vessel, if it lasts."""
    model, force = pack_model(vessel)[0], _LASTING * _unknown_force(vessel)
    speeds = (0.01 * 1.2**k for k in range(25))
    return next((u for u in speeds if resistance(model, u, 0.0, 0.0)[0] > force), 1.0)


def _unknown_force(vessel: Vessel) -> float:
    thrust = sum(thruster.max_thrust_n for thruster in vessel.thrusters)
    return vessel.navigation.unknown_force_n or (0.05 if vessel.dp else 0.015) * thrust
