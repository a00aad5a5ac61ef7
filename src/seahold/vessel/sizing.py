"""A catamaran from its ratios (Oliveira 2013, chapter 2), with parts to match."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from seahold.vessel.description import Hull, Vessel
from seahold.vessel.hydrodynamics import GRAVITY


@dataclass(frozen=True)
class Ratios:
    """The lengths and form coefficients from which twin hulls are sized."""

    length_m: float
    overall_length_m: float
    length_to_beam: float
    beam_to_draft: float
    midship: float
    prismatic: float
    waterplane: float
    length_to_spacing: float

    def cautions(self) -> list[str]:
        """The ratios that lie outside what the thesis calls usual."""
        usual = {
            "length-to-beam ratio": (self.length_to_beam, 8.0, 30.0),
            "beam-to-draft ratio": (self.beam_to_draft, 1.1, 2.8),
            "prismatic coefficient": (self.prismatic, 0.55, 0.64),
            "waterplane coefficient": (self.waterplane, 0.69, 0.72),
        }
        return [
            f"A {name} of {value:g} is outside the usual {low:g} to {high:g}."
            for name, (value, low, high) in usual.items()
            if not low <= value <= high
        ]


def size_hull(ratios: Ratios, exact: bool = False) -> Hull:
    """Beam and draft are rounded to two figures, as the thesis rounds them, unless `exact`."""
    figures = 12 if exact else 2
    beam = _rounded(ratios.length_m / ratios.length_to_beam, figures)
    return Hull(
        length_m=ratios.length_m,
        beam_m=beam,
        design_draft_m=_rounded(beam / ratios.beam_to_draft, figures),
        spacing_m=_rounded(ratios.overall_length_m / ratios.length_to_spacing, 6),
        midship_coefficient=ratios.midship,
        prismatic_coefficient=ratios.prismatic,
        waterplane_coefficient=ratios.waterplane,
    )


def fit_out(name: str, hull: Hull, mass: float | None, thrust: float | None) -> Vessel:
    """The hull with thrusters, battery and windage scaled from those of the bundled catamaran."""
    mass = mass or _rounded(2000 * hull.design_volume_m3, 4)
    scale = hull.length_m / 5.84
    # Short hulls have less inertia to turn, but no less weather to stem.
    thrust = thrust or _rounded(0.034 * mass * GRAVITY * max(1.0, scale**-0.75), 3)
    thruster: dict[str, Any] = {
        "x_m": _rounded(-0.46 * hull.length_m, 3),
        "max_thrust_n": thrust,
        "astern_ratio": 0.7,
        "lag_s": _rounded(0.2 * math.sqrt(max(scale, 1.0)), 2),
        "propeller": {"diameter_m": _rounded(0.012 * math.sqrt(thrust / math.sqrt(scale)), 2)},
        "drive_efficiency": 0.8,
    }
    return Vessel.model_validate(
        {
            "format": 1,
            "name": name,
            "mass_kg": mass,
            "cruise_speed_mps": _rounded(max(math.sqrt(scale), 0.8), 2),
            "hull": hull,
            "windage": {
                "frontal_area_m2": _rounded(0.6 * scale**2, 2),
                "lateral_area_m2": _rounded(1.8 * scale**2, 2),
            },
            "thrusters": [
                {"name": "port", "y_m": hull.spacing_m / 2, **thruster},
                {"name": "starboard", "y_m": -hull.spacing_m / 2, **thruster},
            ],
            "battery": {
                "capacity_wh": _rounded(12 * mass, 2),
                "voltage_v": 25.6,
                "hotel_load_w": _rounded(min(25.0, 25 * scale), 2),
            },
        }
    )


def _rounded(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")
