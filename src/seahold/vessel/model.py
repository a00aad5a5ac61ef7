"""The equations of motion: M ν̇ + C(ν) ν + D(ν) = τ, with ν = (u, v, r) through the water.

The plant integrates them, the filter predicts with them, and the tuner linearises them.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Records
from seahold.vessel.description import Vessel
from seahold.vessel.hydrodynamics import GRAVITY, hydrodynamics
from seahold.vessel.load_tables import AIR_DENSITY, current_table, table_load, wind_table

VISCOSITY = 1e-6
CREEP_MPS = 0.3
"""Above about this speed a current table holds all the drag, and linear damping fades out."""

Triple = tuple[float, float, float]

_layouts: dict[np.dtype[Any], np.dtype[Any]] = {}


def pack_model(vessel: Vessel) -> Records:
    """One record with all that this module's kernels need. They take its element 0."""
    hull, wind = hydrodynamics(vessel), vessel.windage
    mass, air, water = hull.mass_matrix, wind_table(vessel), current_table(vessel)
    fields: dict[str, Any] = {
        "mass": mass,
        "inverse_mass": np.linalg.inv(mass),
        "linear": hull.linear_damping,
        "quadratic": hull.quadratic_damping,
        "munk": mass[1, 1] - mass[0, 0] if hull.munk_moment else 0.0,
        "length": vessel.length_m,
        "max_step": 0.025 * math.sqrt(vessel.length_m),  # Time scales as the root of length.
        "half_spacing": hull.half_spacing,
        "friction": hull.friction,
        "reynolds_digits": math.log10(math.sqrt(GRAVITY * vessel.length_m**3) / VISCOSITY),
        "wave_scale": hull.waves.scale,
        "wave_m1": hull.waves.m1,
        "wave_m2": hull.waves.m2,
        "wavelength": hull.waves.wavelength,
        "cross_flow": hull.cross_flow,
        "lift": hull.lift,
        "published": float(hull.published),
        "wind_head": 0.5 * AIR_DENSITY * wind.frontal_area_m2 * wind.head_coefficient,
        "wind_stern": 0.5 * AIR_DENSITY * wind.frontal_area_m2 * wind.stern_coefficient,
        "wind_beam": 0.5 * AIR_DENSITY * wind.lateral_area_m2 * wind.beam_coefficient,
        "wind_cross": wind.cross_force,
        "wind_centre": wind.centre_x_m,
        "wind_by_table": float(air.any()),
        "current_by_table": float(water.any()),
        "wind_table": air,
        "current_table": water,
    }
    return pack([fields])


def pack(rows: list[dict[str, Any]]) -> Records:
    """A structured array of floats, with a record for each of `rows`.

    Each layout has one dtype object: at every call of a kernel, numba compares any other field by
    field, which takes microseconds.
    """
    layout = np.dtype([(key, "f8", np.shape(value)) for key, value in rows[0].items()], align=True)
    return np.array([tuple(row.values()) for row in rows], _layouts.setdefault(layout, layout))


@kernel
def hull_drag(model: Any, speed: float) -> float:
    """Friction and wave drag of one hull, along it."""
    if model.friction == 0.0:
        return 0.0
    size = abs(speed)
    froude = size / math.sqrt(GRAVITY * model.length)
    logarithm = math.log(froude)  # One serves both terms, and is most of this function's cost.
    digits = max(logarithm / math.log(10) + model.reynolds_digits, 5.0)  # ITTC has a pole at 2.
    drag = model.friction * size**2 / (digits - 2.0) ** 2
    if froude > 0.02:
        humps = model.wave_m2 * math.exp(-0.1 / froude**2) * math.cos(model.wavelength / froude**2)
        drag += model.wave_scale * math.exp(model.wave_m1 * math.exp(-0.9 * logarithm) + humps)
    return math.copysign(drag, speed)


@kernel
def cross_flow(length: float, v: float, r: float) -> tuple[float, float]:
    """∫ q|q| dx and ∫ x q|q| dx along the hull, with q = v + x r."""
    half = length / 2
    if abs(v) >= abs(r) * half:
        sign = math.copysign(1.0, v)
        return sign * (v**2 * length + r**2 * length**3 / 12), abs(v) * r * length**3 / 6
    force = 2 * half**2 * abs(r) * v + 2 * v**3 / (3 * abs(r))
    return force, math.copysign(half**4 * r**2 / 2 + half**2 * v**2 - (v * v / r) ** 2 / 6, r)


@kernel
def resistance(model: Any, u: float, v: float, r: float) -> Triple:
    """C(ν) ν + D(ν): the wrench that keeps this motion steady."""
    length, mass, linear, quadratic = model.length, model.mass, model.linear, model.quadratic
    port = hull_drag(model, u - model.half_spacing * r)
    starboard = hull_drag(model, u + model.half_spacing * r)
    if model.published:
        side = (length * abs(v) + length**2 * abs(r) / 4) * v
        turn = (length**3 * abs(v) / 12 + length**4 * abs(r) / 32) * r
    else:
        side, turn = cross_flow(length, v, r)
    coupling = (mass[1, 2] + mass[2, 1]) / 2

    x = port + starboard - mass[1, 1] * v * r - coupling * r**2
    y = model.cross_flow * side + model.lift * (abs(u) * v - u * length * r / 2)
    y += mass[0, 0] * u * r
    n = model.cross_flow * turn + model.lift * length * (abs(u) * length * r / 4 - u * v / 2)
    n += model.half_spacing * (starboard - port) + model.munk * u * v + coupling * u * r

    x, y, n = (
        x + quadratic[0] * abs(u) * u,
        y + quadratic[1] * abs(v) * v,
        n + quadratic[2] * abs(r) * r,
    )
    if model.current_by_table:
        load = table_load(model.current_table, -u, -v)
        x, y, n = x - load[0], y - load[1], n - load[2]
        fade = 1.0 / (1.0 + ((u * u + v * v) / CREEP_MPS**2) ** 2)
        u, v = fade * u, fade * v
    x += linear[0, 0] * u + linear[0, 1] * v + linear[0, 2] * r
    y += linear[1, 0] * u + linear[1, 1] * v + linear[1, 2] * r
    n += linear[2, 0] * u + linear[2, 1] * v + linear[2, 2] * r
    return x, y, n


@kernel
def accelerate(model: Any, u: float, v: float, r: float, load: Triple) -> Triple:
    """ν̇ under `load`."""
    against = resistance(model, u, v, r)
    x, y, n = load[0] - against[0], load[1] - against[1], load[2] - against[2]
    inverse = model.inverse_mass
    return (
        inverse[0, 0] * x,
        inverse[1, 1] * y + inverse[1, 2] * n,
        inverse[2, 1] * y + inverse[2, 2] * n,
    )


@kernel
def wind_load(model: Any, x: float, y: float) -> Triple:
    """The table's load or Blendermann's, for air that moves at (x, y) in `base_link`."""
    if model.wind_by_table:
        return table_load(model.wind_table, x, y)
    speed = math.sqrt(x * x + y * y)
    if speed < 1e-9:
        return 0.0, 0.0, 0.0
    along = model.wind_head if x < 0 else model.wind_stern
    peak = 1.0
    if model.wind_beam > along:
        sine_of_double = 2 * x * y / speed**2
        peak -= model.wind_cross / 2 * (1 - along / model.wind_beam) * sine_of_double**2
    side = model.wind_beam * speed * y / peak
    arm = model.wind_centre - 0.18 * model.length * math.atan2(x, abs(y))
    return along * speed * x / peak, side, side * arm
