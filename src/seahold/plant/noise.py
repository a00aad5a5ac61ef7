"""Seeded noise. Each source has a stream of its own, so that changing one leaves the others."""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterator

import numpy as np


def generator(seed: int, source: str) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(source.encode())])


def normals(seed: int, source: str, width: int) -> Iterator[list[float]]:
    """Endless rows of standard normal numbers, drawn in blocks for speed."""
    stream = generator(seed, source)
    while True:
        yield from stream.standard_normal((256, width)).tolist()


class Wander:
    """A stationary first-order Gauss-Markov pair, stepped exactly at a fixed period."""

    __slots__ = ("_keep", "_kick", "_noise", "x", "y")

    def __init__(self, seed: int, source: str, spread: float, time: float, period: float) -> None:
        self._noise = normals(seed, source, 2)
        self._keep = math.exp(-period / time)
        self._kick = spread * math.sqrt(1 - self._keep**2)
        self.x, self.y = (spread * value for value in next(self._noise))

    def step(self) -> None:
        if self._kick:
            x, y = next(self._noise)
            self.x = self._keep * self.x + self._kick * x
            self.y = self._keep * self.y + self._kick * y
