"""Line types by material and nominal diameter, from the fits to makers' data in MoorPy 1.3."""

from __future__ import annotations

from typing import Literal

from seahold.formats.moorings.system import LineType

Material = Literal["chain", "studlink", "wire", "polyester"]

MAX_DIAMETER_M = 0.35
"""The fit for chain peaks just above this."""


def from_catalogue(name: str, material: Material, diameter: float) -> LineType:
    """Chain is of grade R4, and studless unless it is `studlink`. Polyester's EA is the static."""
    area = diameter**2
    chain = 911 * diameter + (1.21e9 - 2.19e9 * diameter) * area
    displacing, mass, modulus, strength = {
        "chain": (1.80, 20.0e3, 85.6e9 - 3.93e7 * diameter, chain),
        "studlink": (1.89, 21.9e3, 88.0e9, chain),
        "wire": (1.18, 5293.0, 97.1e9, 1022e6 * area),
        "polyester": (0.7915, 679.0, 14 * 308e6, 308e6 * area),
    }[material]
    return LineType(name, displacing * diameter, mass * area, modulus * area, strength)
