"""Cubic curves through points round a circle, in degrees.

They are scipy's periodic spline and PCHIP, written out because loading those costs a node 40 MB.
"""

from __future__ import annotations

import numpy as np

from seahold.core.signals import Array


def spline_slopes(values: Array) -> Array:
    """The slopes that make curvature continuous, for values at even steps."""
    count = len(values)
    turns = np.arange(count) * 2 * np.pi / count
    gain = 3j * np.sin(turns) / (2 + np.cos(turns)) * count / 360
    return np.asarray(np.fft.ifft(gain * np.fft.fft(values)).real)


def monotone_slopes(angles: Array, values: Array) -> Array:
    """Fritsch and Butland's slopes, with which the curve overshoots no point."""
    width = np.diff(angles, append=angles[0] + 360)
    after = np.diff(values, append=values[0]) / width
    before, earlier = np.roll(after, 1), np.roll(width, 1)
    same = before * after > 0
    weighted = (2 * width + earlier) * after + (width + 2 * earlier) * before
    return np.where(same, 3 * (width + earlier) * before * after / np.where(same, weighted, 1), 0.0)


def hermite(angles: Array, values: Array, slopes: Array, at: Array) -> tuple[Array, Array]:
    """The curve's values and slopes `at` some angles. `angles` rise, within one turn."""
    along = (at - angles[0]) % 360 + angles[0]
    left = np.searchsorted(angles, along, side="right") - 1
    right = (left + 1) % len(angles)
    width = np.diff(angles, append=angles[0] + 360)[left]
    x, rise = along - angles[left], (values[right] - values[left]) / width
    square = (3 * rise - 2 * slopes[left] - slopes[right]) / width
    cube = (slopes[left] + slopes[right] - 2 * rise) / width**2
    return (
        values[left] + x * (slopes[left] + x * (square + x * cube)),
        slopes[left] + x * (2 * square + 3 * x * cube),
    )
