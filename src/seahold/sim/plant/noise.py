"""Seeded noise. Each source has a stream of its own, so that changing one leaves the others."""

from __future__ import annotations

import itertools
import math
import zlib
from collections.abc import Iterable, Iterator

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Array


def generator(seed: int, source: str) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(source.encode())])


def blocks(stream: np.random.Generator, width: int) -> Iterator[Array]:
    """Endless standard normal numbers. Noise is made many rows at a time, for speed."""
    while True:
        yield stream.standard_normal((256, width))


def rows(arrays: Iterable[Array]) -> Iterator[list[float]]:
    return itertools.chain.from_iterable(array.tolist() for array in arrays)


def normals(seed: int, source: str, width: int) -> Iterator[list[float]]:
    return rows(blocks(generator(seed, source), width))


def wander(seed: int, source: str, spread: float, time: float, period: float) -> Iterator[Array]:
    """Blocks of a stationary first-order Gauss-Markov pair, stepped exactly at a fixed period."""
    stream, keep = generator(seed, source), math.exp(-period / time)
    last = spread * stream.standard_normal(2)
    for block in blocks(stream, 2):
        block *= spread * math.sqrt(1 - keep**2)
        _remember(block, last, keep)
        yield block


@kernel
def _remember(kicks: Array, last: Array, keep: float) -> None:
    for row in kicks:
        for axis in range(len(last)):
            row[axis] = last[axis] = keep * last[axis] + row[axis]
