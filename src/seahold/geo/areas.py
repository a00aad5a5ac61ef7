"""The areas of a chart in the local frame, as plain arrays. Places are east + i north."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from seahold.geo.currents import Points

Kind = Literal["water", "land", "keep_out", "fence"]
"""A boat floats on water that is not land. It stays out of keep-out zones, and in every fence."""


@dataclass(frozen=True)
class Area:
    """A polygon with holes, in metres, and whether it is water, land, a fence or a zone."""

    kind: Kind
    name: str
    rings: tuple[Points, ...]
    """The outline, then its holes. Each winds either way, and does not repeat its first point."""


def circle(centre: complex, radius: float, around: bool = True) -> Points:
    """A polygon around the circle, or else within it."""
    count = 64
    reach = radius / math.cos(math.pi / count) if around else radius
    return np.asarray(centre + reach * np.exp(1j * math.tau * np.arange(count) / count))
