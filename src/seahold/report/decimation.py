"""Fewer points to draw, with the same outline."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from seahold.core.signals import Array


def extremes(*columns: Array, spans: int = 500) -> NDArray[np.intp]:
    """The rows to draw, in order: the ends, and each column's least and greatest in each span.

    A span that holds a NaN keeps one too, so that a gap stays a gap.
    """
    count = len(columns[0])
    if count <= 2 * spans:
        return np.arange(count)
    size = -(-count // spans)
    starts = np.arange(0, count, size)
    kept = [np.array([0, count - 1])]
    for column in columns:
        blocks = np.pad(column, (0, -count % size), mode="edge").reshape(-1, size)
        missing = ~np.isfinite(blocks)
        kept.append(starts + np.where(missing, np.inf, blocks).argmin(axis=1))
        kept.append(starts + np.where(missing, -np.inf, blocks).argmax(axis=1))
        kept.append((starts + missing.argmax(axis=1))[missing.any(axis=1)])
    return np.unique(np.concatenate(kept))
