"""A catamaran's hulls as triangles: x forward from amidships, y to port and z up from the keel.

Every waterline is the design waterline, scaled. Its area grows as a power of the draft up to the
design draft, and the sides are vertical above: the shape that `hydrodynamics` floats.
"""

from __future__ import annotations

import numpy as np
from scipy.optimize import brentq

from seahold.core.errors import InputError
from seahold.core.signals import Array
from seahold.vessel.description import Hull

_ALONG = np.linspace(-1, 1, 41)
_UP = np.linspace(0, 1, 25) ** 1.5


def catamaran_mesh(hull: Hull, depth: float) -> Array:
    """Closed and facing outward, with the design volume and waterplane exactly."""
    fullness = hull.block_coefficient / hull.waterplane_coefficient
    if fullness > 0.99:
        raise InputError(
            f"for a mesh it must be above the block coefficient, {hull.block_coefficient:.3g}",
            "--waterplane",
        )

    def breadths(power: float) -> Array:
        return np.asarray(1 - np.abs(_ALONG) ** power)

    def rings(growth: float) -> Array:
        """Beam sets the midship coefficient, and a rising keel takes the rest of `growth`."""
        widening = min(1 / hull.midship_coefficient - 1, growth)
        # The keel keeps a trace of width and length, so that no face collapses.
        x, y = (np.maximum(_UP**power, 1e-3) for power in (growth - widening, widening))
        scales = np.column_stack([x * hull.length_m / 2, y * hull.beam_m / 2, _UP])
        return np.asarray(outline * scales[:, None])

    def volume(growth: float) -> float:
        return float(np.linalg.det(_skin(rings(growth))).sum() / 6)

    area = hull.waterplane_coefficient
    side = breadths(brentq(lambda power: breadths(power)[1:].mean() - area, 0.1, 1e3, xtol=1e-13))
    x, y = np.append(_ALONG, _ALONG[-2:0:-1]), np.append(-side, side[-2:0:-1])
    outline = np.column_stack([x, y, np.full(len(x), hull.design_draft_m)])
    if volume(100.0) > hull.design_volume_m3:
        raise InputError("these sections are too hollow for a mesh", "--midship")
    wet = rings(brentq(lambda growth: volume(growth) - hull.design_volume_m3, 0, 100, xtol=1e-13))
    deck = wet[-1] * (1, 1, depth / hull.design_draft_m)
    one = _skin(np.concatenate([wet, deck[None]]))
    return np.concatenate([one + np.array([0, y * hull.spacing_m / 2, 0]) for y in (1, -1)])


def _skin(rings: Array) -> Array:
    """Over waterlines that run anticlockwise, from the keel up, with a flat bottom and top."""
    ahead = np.roll(rings, -1, axis=1)
    keel, deck = rings[[0, -1]] * (0, 0, 1)
    faces = [
        (rings[:-1], ahead[:-1], ahead[1:]),
        (rings[:-1], ahead[1:], rings[1:]),
        (keel, ahead[0], rings[0]),
        (deck, rings[-1], ahead[-1]),
    ]
    return np.concatenate([np.stack(face, axis=-2).reshape(-1, 3, 3) for face in faces])
