"""Numbers as people read them, for a boat of watts or a ship of megawatts."""

from __future__ import annotations

import math

import numpy as np

from seahold.core.signals import Array

MISSING = "–"


def peak(*columns: Array) -> float:
    """The greatest finite magnitude, or 0."""
    return max((float(np.abs(c[np.isfinite(c)]).max(initial=0.0)) for c in columns), default=0.0)


def prefixed(size: float, unit: str) -> tuple[float, str]:
    """The divisor and the unit that suit values up to `size`: (1000, "kN") for 250,000 N."""
    for divisor, prefix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(size) >= 2 * divisor and (unit != "m" or prefix == "k"):
            return divisor, prefix + unit
    return 1.0, unit


def quantity(value: float | None, unit: str) -> str:
    """About three figures, and at most three decimals, with a prefix if it is large."""
    if value is None or not math.isfinite(value):
        return MISSING
    divisor, unit = (1.0, unit) if unit == "°" else prefixed(value, unit)
    value /= divisor
    decimals = min(max(2 - math.floor(math.log10(abs(value))), 0), 3) if value else 0
    return f"{value:,.{decimals}f}{'' if unit == '°' else ' '}{unit}"


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{round(seconds, 2):g} s"
    if seconds < 3600:
        return "{} min {} s".format(*divmod(round(seconds), 60))
    return "{} h {} min".format(*divmod(round(seconds / 60), 60))


def position(lat: float, lon: float) -> str:
    return f"{abs(lat):.6f}° {'NS'[int(lat < 0)]}, {abs(lon):.6f}° {'EW'[int(lon < 0)]}"
