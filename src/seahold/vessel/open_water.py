"""Propeller curves that a vessel file gives: polynomials in J, or a four-quadrant series.

The kernels return thrust or torque over its bollard gain, so ω² where the water is still.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Array
from seahold.vessel.thruster import HARMONICS, TERMS, Propeller

PARABOLA, POLYNOMIAL, FOURIER = range(3)


def curve_fields(propeller: Propeller) -> dict[str, Any]:
    """The fields of a thruster's record that describe its open-water curves."""
    polynomials, series = np.zeros((2, TERMS)), np.zeros((2, HARMONICS, 2))
    bollard = np.array(propeller.bollard_coefficients)
    form, advance, drag = PARABOLA, propeller.zero_thrust_advance, 0.0
    if propeller.thrust_polynomial and propeller.torque_polynomial:
        form, advance = POLYNOMIAL, propeller.polynomial_root
        assert advance is not None
        for row, terms in enumerate((propeller.thrust_polynomial, propeller.torque_polynomial)):
            polynomials[row, : len(terms)] = np.array(terms) / bollard[row]
        drag = -0.5 * advance * float(np.polyval(np.polyder(polynomials[0, ::-1]), advance))
    elif propeller.four_quadrant:
        form, terms_by_row = FOURIER, np.array(propeller.four_quadrant).reshape(-1, 2, 2)
        for row in range(2):
            given = terms_by_row[:, row]
            series[row, : len(given)] = given / given[:, 0].sum()
    return {
        "form": form,
        "diameter": propeller.diameter_m,
        # The shaft speed that gives no thrust, for each m/s of inflow.
        "idle_shaft": math.tau / (advance * propeller.diameter_m) if advance else 0,
        "drag": drag,
        "polynomials": polynomials,
        "series": series,
    }


@kernel
def given_thrust(unit: Any, shaft: float, advance: float) -> float:
    """Past its root a polynomial goes on as a parabola; against the flow it holds K_T(0)."""
    if unit.form == FOURIER:
        return _series(unit.series[0], shaft, advance / (0.35 * unit.diameter))
    sense = -1.0 if shaft < 0 else 1.0
    speed, idle = abs(shaft), sense * unit.idle_shaft * advance
    bollard: float = speed * speed * (unit.astern if shaft < 0 else 1.0)
    if idle <= 0:  # The second term meets the drag of a stopped propeller.
        return sense * float(max(bollard, bollard / 2 + unit.drag * idle * idle))
    if idle >= speed:
        return sense * float(unit.drag * (speed * speed - idle * idle))
    ratio = math.tau * abs(advance) / (speed * unit.diameter)
    return sense * bollard * _polynomial(unit.polynomials[0], ratio)


@kernel
def given_torque(unit: Any, shaft: float, advance: float) -> float:
    if unit.form == FOURIER:
        return _series(unit.series[1], shaft, advance / (0.35 * unit.diameter))
    if shaft == 0:
        return 0.0
    ratio = math.tau / unit.diameter * min(max(advance / shaft, 0.0), 1.0 / unit.idle_shaft)
    return shaft * abs(shaft) * _polynomial(unit.polynomials[1], ratio)


@kernel
def _polynomial(terms: Array, ratio: float) -> float:
    value = 0.0
    for k in range(TERMS - 1, -1, -1):
        value = value * ratio + terms[k]
    return value


@kernel
def _series(terms: Array, shaft: float, flow: float) -> float:
    """(ω² + w²) Σ (A cos kβ + B sin kβ), with tan β = w / ω."""
    size = math.sqrt(shaft * shaft + flow * flow)
    if size == 0:
        return 0.0
    cos, sin = shaft / size, flow / size
    value, cos_k, sin_k = 0.0, 1.0, 0.0
    for k in range(HARMONICS):
        value += terms[k, 0] * cos_k + terms[k, 1] * sin_k
        cos_k, sin_k = cos_k * cos - sin_k * sin, sin_k * cos + cos_k * sin
    return size * size * value
