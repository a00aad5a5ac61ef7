"""The model for a log that says nothing of thrust: a boat that goes where its bow points.

Whatever drives and steers it, sails included, is a load that the filter has to estimate.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from seahold.core.signals import ImuSample, Thrusters
from seahold.vessel.description import Vessel

STAND_IN = "(no vessel)"

_MASS = 1000.0
_LENGTH_M = 6.0
_SURGE_MPS2 = 0.05  # With the next: one standard deviation of the unknown acceleration.
_YAW_RADPS2 = 0.03
_COAST_S, _SLIP_S, _SWING_S = 1000.0, 1.0, 2.0  # The time constants of surge, sway and yaw.
# Yacht instruments smooth speed and course over seconds, so those are given little weight.
_SENSORS = {
    "gnss": {"rate_hz": 0.5, "noise_m": 1.0, "drift_m": 0.5, "velocity_noise_mps": 0.4},
    "imu": {"rate_hz": 1.0, "heading_noise_deg": 2.0, "heading_bias_deg": 5.0},
    "speed_log": {"noise_mps": 0.15},
}


def for_log(known: Vessel | None, first: Iterable[object]) -> tuple[Vessel, list[str]]:
    """The vessel to filter with, given the log's `first` signals, and what to say of it."""
    first, notices = list(first), []
    vessel = known
    if vessel is None or not any(isinstance(signal, Thrusters) for signal in first):
        vessel = _kinematic_vessel(known)
    imu = vessel.sensors.imu
    if imu.compass and not any(isinstance(s, ImuSample) and math.isfinite(s.yaw) for s in first):
        notices.append("The log starts with no heading, so the filter does without one.")
        sensors = vessel.sensors.model_copy(
            update={"imu": imu.model_copy(update={"compass": False})}
        )
        vessel = vessel.model_copy(update={"sensors": sensors})
    return vessel, notices


def _kinematic_vessel(known: Vessel | None) -> Vessel:
    """It takes the sensors of a `known` vessel, and else has those of a yacht."""
    force = _MASS * _SURGE_MPS2
    inertia = force * _LENGTH_M / 2 / _YAW_RADPS2
    idle = {"name": "none", "x_m": 0.0, "y_m": 0.0, "max_thrust_n": 1.0}
    description: dict[str, Any] = {
        "format": 1,
        "name": STAND_IN,
        "mass_kg": _MASS,
        "cruise_speed_mps": 5.0,
        "coefficients": {
            "length_m": _LENGTH_M,
            "beam_m": 2.0,
            "mass_matrix": _diagonal(_MASS, _MASS, inertia),
            "linear_damping": _diagonal(_MASS / _COAST_S, _MASS / _SLIP_S, inertia / _SWING_S),
            "munk_moment": False,
        },
        "thrusters": [{**idle, "propeller": {"diameter_m": 0.01}}],
        "sensors": known.sensors if known else _SENSORS,
        "navigation": {"unknown_force_n": force, "current_change_mps": 0.1},
    }
    return Vessel.model_validate(description)


def _diagonal(surge: float, sway: float, yaw: float) -> list[list[float]]:
    return [[surge, 0.0, 0.0], [0.0, sway, 0.0], [0.0, 0.0, yaw]]
