"""The keys of a vessel file that are fitted, and how far each may be from its starting value."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seahold.core.signals import Array
from seahold.formats.documents import Keys
from seahold.vessel.description import Vessel
from seahold.vessel.hydrodynamics import hydrodynamics
from seahold.vessel.model import pack_model
from seahold.vessel.trim import holding_wrench

_INERTIA_SPREAD = 0.6  # Of a logarithm: a factor of 1.8.
_DRAG_SPREAD = 0.8
_MOST_SPREADS = 5.0
_COUPLING_SPREAD = 0.3


@dataclass(frozen=True)
class Parameter:
    """A fit moves it by `z` standard deviations of what is believed before the trial."""

    keys: Keys
    start: float
    spread: float
    """Of its logarithm, unless it has a `least` value."""
    least: float | None = None
    floor: float = 0.0
    """The least value of one that moves by its logarithm."""

    def value(self, z: float) -> float:
        if self.least is None:
            return self.start * math.exp(self.spread * z)
        return max(self.start + self.spread * z, self.least)

    @property
    def bounds(self) -> tuple[float, float]:
        if self.least is None:
            lowest = math.log(self.floor / self.start) / self.spread if self.floor else -math.inf
            return max(lowest, -_MOST_SPREADS), _MOST_SPREADS
        return (self.least - self.start) / self.spread, math.inf


def usual_motion(vessel: Vessel) -> Array:
    """Cruise speed, a drift of 6°, and the rate of a turn whose radius is three lengths."""
    speed = vessel.cruise_speed_mps
    return np.array([speed, 0.1 * speed, speed / (3 * vessel.length_m)])


def parameters(vessel: Vessel) -> list[Parameter]:
    """Windage is fitted too, or else its error would go into the drag."""
    data = vessel.model_dump(mode="json")

    def scaled(spread: float, *keys: str | int) -> Parameter:
        return Parameter(keys, _get(data, keys), spread)

    def shifted(spread: float, least: float, *keys: str | int) -> Parameter:
        return Parameter(keys, _get(data, keys), spread, min(least, _get(data, keys)))

    motion, damping = usual_motion(vessel), _secant_damping(vessel)
    if vessel.hull:
        section, share = "hull", 0.5
        found = [scaled(_INERTIA_SPREAD, section, "inertia_factors", axis) for axis in range(3)]
        drags = ("form_factor", "wave_drag_factor", "cross_flow_coefficient", "lift_factor")
        found += [scaled(_DRAG_SPREAD, section, key) for key in drags]
    else:
        section, share = "coefficients", 1.0
        found = [scaled(_INERTIA_SPREAD, section, "mass_matrix", i, i) for i in range(3)]
        for i, spread in enumerate((damping / motion).tolist()):
            found.append(shifted(spread, 1e-4 * spread, section, "quadratic_damping", i))
    # Left free, a light inertia in sway would stand in for forces that the model lacks.
    dry = min(vessel.mass_kg / float(hydrodynamics(vessel).mass_matrix[1, 1]), 1.0)
    found[1] = replace(found[1], floor=dry * found[1].start)
    for i, spread in enumerate(damping.tolist()):
        found.append(shifted(share * spread, 0.0, section, "linear_damping", i, i))
    coupling = _COUPLING_SPREAD * math.sqrt(damping[1] * damping[2])
    found += [shifted(coupling, -math.inf, section, "linear_damping", i, 3 - i) for i in (1, 2)]
    if vessel.windage.frontal_area_m2 and vessel.windage.lateral_area_m2:
        found += [scaled(_DRAG_SPREAD, "windage", f"{s}_area_m2") for s in ("frontal", "lateral")]
        found.append(shifted(vessel.length_m / 6, -math.inf, "windage", "centre_x_m"))
    return found


def changed(vessel: Vessel, fitted: Sequence[Parameter], values: Sequence[float]) -> Vessel:
    data = vessel.model_dump(mode="json")
    for parameter, value in zip(fitted, values, strict=True):
        _get(data, parameter.keys[:-1])[parameter.keys[-1]] = value
    if vessel.coefficients:  # The coupling keeps its proportion, so the matrix stays positive.
        old, new = vessel.coefficients.mass_matrix, data["coefficients"]["mass_matrix"]
        ratio = math.sqrt(new[1][1] * new[2][2] / (old[1][1] * old[2][2]))
        new[1][2] = new[2][1] = old[1][2] * ratio
    return Vessel.model_validate(data)


def _secant_damping(vessel: Vessel) -> Array:
    """Force over speed on each axis, as the starting model has it at cruise."""
    model, (u, v, r) = pack_model(vessel), usual_motion(vessel).tolist()
    surge, sway, yaw = (
        holding_wrench(model, u, 0.0, 0.0)[0] / u,
        holding_wrench(model, u, v, 0.0)[1] / v,
        holding_wrench(model, u, 0.0, r)[2] / r,
    )
    return np.abs([surge, sway, yaw])


def _get(data: Any, keys: Keys) -> Any:
    return functools.reduce(lambda inner, key: inner[key], keys, data)
