"""Thrust lost to the hull and to neighbours, as a curve of efficiency against azimuth."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from seahold.core.periodic import hermite, monotone_slopes, spline_slopes
from seahold.core.schema import Fraction, Section
from seahold.core.signals import Array
from seahold.vessel.thruster import Thruster

NODES = 360
"""A curve is kept as its value and slope at each whole degree."""

_REACH = 15.0  # Diameters within which the ABS guide counts a neighbour.
_LEAST = 0.01  # Deepened losses never turn the thrust round.


class Interactions(Section):
    """Which of the models of thrust loss apply to a vessel, and how strongly."""

    tables: bool = True
    """Whether the thrusters' `efficiency` tables are used. A thruster's table replaces its hull,
    Coanda and `abs` losses.
    """
    hull_loss: Annotated[float, Field(strict=True, ge=0, le=0.9)] = 0.0
    """The share of thrust that is lost with the jet along the whole hull. It falls linearly to
    nothing with the jet across the hull.
    """
    coanda_efficiency: Fraction = 1.0
    """A constant factor on the thrust of all but tunnels. ABS suggests 0.97."""
    neighbours: Literal["none", "abs", "jets"] = "none"
    """The model of the loss between thrusters. Tunnels neither cause nor suffer it."""
    inflow: bool = True
    """Whether the current and the vessel's own motion reach the propellers' curves."""
    loss_scale: Annotated[float, Field(strict=True, ge=0, le=3)] = 1.0
    """A factor on the depth of the efficiency curves, and on the speed of inflow and jets."""
    loss_shift_deg: Annotated[float, Field(strict=True, ge=-180, le=180)] = 0.0
    """The angle by which the curves, and the dips that jets make, are moved counter-clockwise."""


def in_line_efficiency(diameters: float, off_deg: Array) -> Array:
    """ABS: a thruster whose jet passes `off_deg` from another, so many `diameters` away."""
    in_line = 1.0 - 0.75 ** (max(diameters, 0.1) ** (2 / 3))
    cube = np.abs(off_deg) ** 3
    return np.asarray(in_line + (1.0 - in_line) * cube / (130.0 / in_line**3 + cube))


def washes(thruster: Thruster, thrusters: Sequence[Thruster]) -> list[tuple[float, float]]:
    """For each neighbour, the azimuth in degrees that washes it and its distance in diameters."""
    found = []
    for other in thrusters:
        dx, dy = thruster.x_m - other.x_m, thruster.y_m - other.y_m
        diameters = math.hypot(dx, dy) / thruster.propeller.diameter_m
        if 0 < diameters <= _REACH and "tunnel" not in (thruster.kind, other.kind):
            found.append((math.degrees(math.atan2(dy, dx)), diameters))
    return found


def efficiency_curve(
    thruster: Thruster, thrusters: Sequence[Thruster], settings: Interactions
) -> tuple[Array, Array]:
    """The efficiency at each whole degree of azimuth, and its slope per degree."""
    table = thruster.efficiency if settings.tables else None
    derived = settings.hull_loss or settings.coanda_efficiency < 1 or settings.neighbours == "abs"
    if not (table or derived):
        return np.ones(NODES), np.zeros(NODES)
    if table:  # Shape-preserving, since a spline overshoots beside a dip.
        angles, values = np.array(sorted({angle % 360: value for angle, value in table}.items())).T
        slopes = monotone_slopes(angles, values)
    else:
        angles = np.arange(0.0, 360.0, 5.0)
        values = _from_layout(thruster, thrusters, settings, angles)
        slopes = spline_slopes(values)
    curve, slope = hermite(
        angles, values, slopes, np.arange(NODES, dtype=float) - settings.loss_shift_deg
    )
    deepened = 1.0 - settings.loss_scale * (1.0 - curve)
    bounded = np.clip(deepened, _LEAST, 1.0)
    return bounded, np.where(bounded == deepened, settings.loss_scale * slope, 0.0)


def _from_layout(
    thruster: Thruster, thrusters: Sequence[Thruster], settings: Interactions, azimuths: Array
) -> Array:
    def off(centre: float) -> Array:
        return np.asarray(np.abs((azimuths - centre + 180.0) % 360.0 - 180.0))

    along_hull = np.maximum(1.0 - off(0.0 if thruster.x_m >= 0 else 180.0) / 90.0, 0.0)
    values = 1.0 - settings.hull_loss * along_hull
    if thruster.kind != "tunnel":
        values *= settings.coanda_efficiency
    if settings.neighbours == "abs":
        for azimuth, diameters in washes(thruster, thrusters):
            values *= in_line_efficiency(diameters, off(azimuth))
    return np.asarray(values)
