"""What a hull displaces at a draft, heel and trim.

The hull's x is forward, y to port and z up. Heel is positive with starboard down, trim with the
bow down, and heel is applied first.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from seahold.ballast import clipping as c
from seahold.ballast.solids import Solid
from seahold.core.errors import InputError
from seahold.core.signals import Array

SEA_WATER_TPM3 = 1.025
_DRY = 1e-12


def earth_axes(heel: float, trim: float) -> Array:
    """Level forward, level to port and up, as rows in the hull's frame. Angles are in radians."""
    sh, ch, st, ct = math.sin(heel), math.cos(heel), math.sin(trim), math.cos(trim)
    return np.array([[ct, st * sh, st * ch], [0.0, ch, -sh], [-st, ct * sh, ct * ch]])


@dataclass(frozen=True)
class Attitude:
    """A draft, a heel and a trim, which together fix the waterplane in the hull's axes."""

    draft: float
    """The z at which the water meets the hull's vertical through (`at_x`, 0)."""
    heel: float = 0.0
    trim: float = 0.0
    at_x: float = 0.0

    def plane(self) -> tuple[Array, float]:
        """The earth's axes, and the water's level along the last."""
        axes = earth_axes(self.heel, self.trim)
        return axes, float(axes[2, 0] * self.at_x + axes[2, 2] * self.draft)

    def figures(self) -> dict[str, float]:
        heel, trim = math.degrees(self.heel), math.degrees(self.trim)
        return {"draft_m": self.draft, "heel_deg": heel, "trim_deg": trim}


def inertias(sums: Array) -> Array:
    """A waterplane's second moments about its centre: against heel, against trim, and the product.

    `sums` is what `clipping.cut` gives, or rows of that.
    """
    s = sums.T
    area = np.maximum(s[c.AREA], 1e-30)
    return np.array(
        [
            s[c.AREA_YY] - s[c.AREA_Y] ** 2 / area,
            s[c.AREA_XX] - s[c.AREA_X] ** 2 / area,
            s[c.AREA_XY] - s[c.AREA_X] * s[c.AREA_Y] / area,
        ]
    )


def is_dry(hull: Solid, attitude: Attitude) -> bool:
    return bool(hull.cut(*attitude.plane())[c.VOLUME] <= _DRY * hull.volume)


def hydrostatics(
    hull: Solid, attitude: Attitude, density: float = SEA_WATER_TPM3, kg: float | None = None
) -> dict[str, Any]:
    """Figures by their JSON keys. Centres are in the hull's frame; `density` is in t/m³."""
    axes, level = attitude.plane()
    hull.require_tight(axes[2], level)
    sums = hull.cut(axes, level)
    volume, area = float(sums[c.VOLUME]), float(sums[c.AREA])
    if volume <= _DRY * hull.volume:
        low, high = hull.bounds[:, 2]
        cause = f"at {attitude.draft:g} m the hull is dry: it spans z = {low:.5g} to {high:.5g} m"
        raise InputError(cause, place="draft")
    afloat = area > 1e-9 * hull.size[0] * hull.size[1]
    centre = sums[c.X : c.Z + 1] @ axes / volume
    flotation = np.array([sums[c.AREA_X], sums[c.AREA_Y], level * area]) @ axes
    across, along = (inertias(sums)[:2] / volume).tolist() if afloat else (0.0, 0.0)
    # The metacentre is on the vertical through the centre of buoyancy.
    km, km_along = (float(centre[2] + radius * axes[2, 2]) for radius in (across, along))
    return {
        **attitude.figures(),
        "volume_m3": volume,
        "displacement_t": density * volume,
        "buoyancy_centre_m": centre.tolist(),
        "waterplane_area_m2": area if afloat else 0.0,
        "flotation_centre_m": (flotation / area).tolist() if afloat else None,
        "wetted_area_m2": float(sums[c.WETTED]),
        "immersion_tpcm": density * area / 100 if afloat else 0.0,
        "bm_m": across,
        "bm_longitudinal_m": along,
        "km_m": km,
        "km_longitudinal_m": km_along,
        "gm_m": None if kg is None else (km - kg) / axes[2, 2],
        "gm_longitudinal_m": None if kg is None else (km_along - kg) / axes[2, 2],
    }
