"""The filter's priors and process noise, scaled to the vessel."""

from __future__ import annotations

import math

import numpy as np

from seahold.core.signals import Records
from seahold.navigation import ekf
from seahold.vessel.description import Vessel
from seahold.vessel.hydrodynamics import hydrodynamics
from seahold.vessel.model import pack


def pack_tuning(vessel: Vessel) -> Records:
    """For each state: its first variance, its rate of decay, and the density of its noise."""
    gnss, imu, settings = vessel.sensors.gnss, vessel.sensors.imu, vessel.navigation
    prior, decay, density = np.zeros((3, ekf.SIZE))

    def wandering(index: int, spread: float, time: float) -> None:
        prior[index], decay[index], density[index] = spread**2, 1 / time, 2 * spread**2 / time

    scale = math.sqrt(vessel.length_m / 6)  # Of speeds and times, against a 6 m boat.
    prior[ekf.U] = max(vessel.cruise_speed_mps, 1.0) ** 2
    prior[ekf.V] = 0.1**2
    prior[ekf.R] = (0.1 / scale) ** 2
    prior[[ekf.CURRENT_EAST, ekf.CURRENT_NORTH]] = settings.current_mps**2
    density[[ekf.CURRENT_EAST, ekf.CURRENT_NORTH]] = settings.current_change_mps**2 / 60
    prior[ekf.GYRO_BIAS] = imu.gyro_bias_radps**2
    density[ekf.GYRO_BIAS] = imu.gyro_bias_radps**2 / 36_000
    prior[ekf.HEADING_BIAS] = math.radians(imu.heading_bias_deg) ** 2
    density[ekf.HEADING_BIAS] = prior[ekf.HEADING_BIAS] / 1800  # Deviation changes as it turns.
    wandering(ekf.DRIFT_EAST, gnss.drift_m, gnss.drift_time_s)
    wandering(ekf.DRIFT_NORTH, gnss.drift_m, gnss.drift_time_s)

    force = settings.unknown_force_n or 0.015 * sum(t.max_thrust_n for t in vessel.thrusters)
    loads = np.array([force, force, force * vessel.length_m / 2])
    for axis, spread in enumerate(loads / np.diag(hydrodynamics(vessel).mass_matrix)):
        wandering(ekf.LOAD + axis, spread, 10.0 * scale)
    fields = {
        "prior": prior,
        "decay": decay,
        "density": density,
        "model_error": settings.model_error**2 * scale,
        "arm_x": gnss.x_m,
        "arm_y": gnss.y_m,
    }
    return pack([fields])
