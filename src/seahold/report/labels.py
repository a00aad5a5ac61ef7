"""Places names on a map where they cover least. Lengths are in points."""

from __future__ import annotations

import unicodedata

import numpy as np

from seahold.core.signals import Array

FONT_PT = 8.0

_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])


class Labels:
    """The frame runs from zero to `size`. `ink` is points on what is drawn, better left in view."""

    def __init__(self, size: Array, ink: Array) -> None:
        self._size = size
        self._ink = ink
        self._centres = np.zeros((0, 2))
        self._halves = np.zeros((0, 2))

    def reserve(self, centres: Array, half: Array) -> None:
        """Keep labels off boxes of one half-width and half-height."""
        self._centres = np.vstack([self._centres, centres])
        self._halves = np.vstack([self._halves, np.broadcast_to(half, centres.shape)])

    def place(self, text: str, at: Array, gap: float) -> Array | None:
        """The centre for `text`, at least `gap` from `at`. None if there is no room."""
        ems = sum(1.0 if unicodedata.east_asian_width(c) in "WF" else 0.58 for c in text)
        half = np.array([ems / 2, 0.6]) * FONT_PT
        away = gap * _SIDES / np.hypot(*_SIDES.T)[:, None]
        centres = np.vstack([at + _SIDES * half + away, at + _SIDES * half + 1.7 * away])
        free = ((centres >= half) & (centres <= self._size - half)).all(axis=1)
        free &= ~_within(centres, self._centres, self._halves + half).any(axis=1)
        if not free.any():
            return None
        centres = centres[free]
        best: Array = centres[_within(centres, self._ink, half + 1).sum(axis=1).argmin()]
        self.reserve(best[None], half)
        return best


def _within(centres: Array, points: Array, half: Array) -> Array:
    return np.asarray((np.abs(centres[:, None] - points) < half).all(axis=2))
