"""The GZ curve, and the general criteria of the IMO 2008 IS Code, part A, 2.2."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from seahold.ballast.floating import Afloat, Lost, at_free_trim
from seahold.ballast.ship import Ship
from seahold.core.signals import Array

_LAST_DEG = 90
_PITCH_OVER = math.radians(10)
"""A trim that outruns the heel by this much has jumped to another equilibrium."""


@dataclass(frozen=True)
class Criterion:
    """One figure of the GZ curve, beside the least that the Code allows."""

    name: str
    value: float
    least: float
    unit: str

    def figures(self) -> dict[str, Any]:
        verdict = {"margin": self.value - self.least, "passed": self.value >= self.least}
        return {**vars(self), **verdict}


@dataclass(frozen=True)
class Curve:
    """To one side, on which both the angles and a lever that rights the vessel are positive."""

    heel_deg: Array
    gz: Array
    flooding_deg: float | None
    """Where the first opening reaches the water."""

    def figures(self) -> dict[str, Any]:
        points = {"heel_deg": self.heel_deg.tolist(), "gz_m": self.gz.tolist()}
        return {**points, "flooding_deg": self.flooding_deg}

    def between(self, first: float, last: float) -> tuple[Array, Array]:
        """The part that lies before flooding. It may be empty."""
        last = min(last, self.heel_deg[-1], 180 if self.flooding_deg is None else self.flooding_deg)
        inner = self.heel_deg[(self.heel_deg > first) & (self.heel_deg < last)]
        angles = np.array([first, *inner, last] if last >= first else [])
        return angles, np.interp(angles, self.heel_deg, self.gz)

    def area(self, first: float, last: float) -> float:
        angles, levers = self.between(first, last)
        return float(np.radians(np.diff(angles)) @ (levers[1:] + levers[:-1]) / 2)


@dataclass(frozen=True)
class Stability:
    """A loading's GZ curves to both sides, and how they stand against the criteria."""

    starboard: Curve
    port: Curve
    criteria: list[Criterion]
    """Each on the side where it is worse."""

    def figures(self) -> dict[str, Any]:
        criteria = [criterion.figures() for criterion in self.criteria]
        return {
            "gz": {"starboard": self.starboard.figures(), "port": self.port.figures()},
            "criteria": criteria,
            "criteria_passed": all(criterion["passed"] for criterion in criteria),
        }

    def notices(self) -> list[str]:
        """Why the criteria do not see the curves to their end."""
        curves = (self.starboard, self.port)
        floods = min((c.flooding_deg for c in curves if c.flooding_deg is not None), default=None)
        if floods is not None:
            return [f"An opening or an open edge reaches the water at {floods:.1f}° of heel."]
        if (last := min(curve.heel_deg[-1] for curve in curves)) < _LAST_DEG:
            return [f"GZ ends at {last:g}° of heel: beyond that the vessel pitches over."]
        return []


def gz_curve(ship: Ship, fills: Array, heels_deg: Iterable[float], side: int = 1) -> Curve:
    """At free trim, for rising angles to starboard, or with `side` -1 to port.

    It ends where an open edge of the mesh goes under, or where the vessel pitches over.
    """
    angles, levers = [], []
    flooding, height = None, math.inf
    state: Afloat | None = None
    for angle in heels_deg:
        last = state
        try:
            state = at_free_trim(ship, fills, side * math.radians(angle), last)
        except Lost:
            if last is None:
                raise
            break
        if last and abs(state.trim - last.trim) > _PITCH_OVER + abs(state.heel - last.heel):
            break
        angles.append(float(angle))
        levers.append(side * state.gz)
        before, height = height, state.opening_height
        if flooding is None and height < 0:
            flooding = angles[-1]
            if len(angles) > 1:
                share = height / (height - before)
                flooding -= share * (angles[-1] - angles[-2])
                if ship.hull.rim_height(state.axes[2], state.level) < 0:
                    angles[-1], levers[-1] = flooding, levers[-1] - share * np.diff(levers)[-1]
        if ship.hull.rim_height(state.axes[2], state.level) < 0:
            break
    return Curve(np.array(angles), np.array(levers), flooding)


def stability(ship: Ship, fills: Array) -> Stability:
    curves = [gz_curve(ship, fills, range(_LAST_DEG + 1), side) for side in (1, -1)]
    gm = at_free_trim(ship, fills, 0.0).gm
    sides = zip(*(_criteria(curve, gm) for curve in curves), strict=True)
    return Stability(curves[0], curves[1], [min(both, key=lambda c: c.value) for both in sides])


def _criteria(curve: Curve, gm: float) -> list[Criterion]:
    angles, levers = curve.between(0, _LAST_DEG)
    beyond = curve.between(30, _LAST_DEG)[1]
    return [
        Criterion("Area under GZ to 30°", curve.area(0, 30), 0.055, "m·rad"),
        Criterion("Area under GZ to 40°", curve.area(0, 40), 0.09, "m·rad"),
        Criterion("Area under GZ from 30° to 40°", curve.area(30, 40), 0.03, "m·rad"),
        Criterion("Largest GZ from 30° on", float(max(beyond, default=0.0)), 0.2, "m"),
        Criterion("Angle of the largest GZ", float(angles[levers.argmax()]), 25.0, "°"),
        Criterion("GM upright", gm, 0.15, "m"),
    ]
