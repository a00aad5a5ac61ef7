"""Makes room for turns: a taut polyline hugs the shore, and would leave none."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from seahold.geo.currents import Points
from seahold.gnc.guidance.path import places_of
from seahold.gnc.guidance.route import EASED, room_share, rounded
from seahold.gnc.planning.free_space import FreeSpace
from seahold.vessel.handling import Handling

_MOST_MERGED = math.radians(110)
_PUSHES = 3

Passable = Callable[[list[complex]], bool]
"""Whether the vessel can sail a polyline."""


def widened(
    taut: Points, waters: FreeSpace, passable: Passable, limits: Handling, speed: float
) -> list[complex]:
    """The polyline with fewer corners, each moved out until a turn at `speed` keeps clear."""
    line: list[complex] = taut.tolist()
    _merge(line, passable, max(EASED * limits.length, 0.3 * waters.clearance))
    for i in range(1, len(line) - 1):
        for _ in range(_PUSHES):
            coming, going = line[i] - line[i - 1], line[i + 1] - line[i]
            angle = _turn(line, i)
            back = 1 - room_share(_turn(line, i - 1), angle) if i > 1 else 1.0
            on = room_share(angle, _turn(line, i + 1)) if i < len(line) - 2 else 0.9
            corner = np.array([line[i].real, line[i].imag])
            room = min(back * abs(coming), on * abs(going))
            yaws = cmath.phase(coming), cmath.phase(going)
            bend = rounded(corner, *yaws, room, math.inf, speed, limits, lambda _: True)
            shape = np.array([line[i]]) if bend is None else places_of(bend)
            short = waters.clearance - waters.room(shape, waters.clearance)
            if short <= 0:
                break
            outward = cmath.rect(1.0, yaws[0] + angle / 2 - math.copysign(math.pi / 2, angle))
            for share in (1.3, 0.6, 0.25):
                moved = line[i] + share * (short + waters.tolerance / 3) * outward
                if passable([line[i - 1], moved, line[i + 1]]):
                    line[i] = moved
                    break
            else:
                break
    return line


def _turn(line: list[complex], i: int) -> float:
    return cmath.phase((line[i + 1] - line[i]) * (line[i] - line[i - 1]).conjugate())


def _merge(line: list[complex], passable: Passable, near: float) -> None:
    """Put one corner for two that are near and turn the same way, where their outer legs meet."""
    turns = [0.0, *(_turn(line, i) for i in range(1, len(line) - 1)), 0.0]
    # The length of the original polyline between each corner's group and the next one's.
    gaps = [abs(b - a) for a, b in pairwise(line)]
    while True:
        pairs = [
            (abs(turns[i] + turns[i + 1]), i)
            for i in range(1, len(line) - 2)
            if gaps[i] < near and turns[i] * turns[i + 1] > 0
        ]
        if not pairs or min(pairs)[0] > _MOST_MERGED:
            return
        i = min(pairs)[1]
        total = turns[i] + turns[i + 1]
        onward = abs(line[i + 1] - line[i]) * math.sin(turns[i + 1]) / math.sin(total)
        meeting = line[i] + cmath.rect(onward, cmath.phase(line[i] - line[i - 1]))
        if passable([line[i], meeting, line[i + 1]]):
            line[i : i + 2], turns[i : i + 2] = [meeting], [total]
            del gaps[i]
        else:
            gaps[i] = math.inf
