"""Current, gusting wind and buffeting, as they change with time."""

from __future__ import annotations

import itertools
import math

import numpy as np

from seahold.core.angles import yaw_from_compass
from seahold.sim.plant.conditions import Environment, Pull
from seahold.sim.plant.noise import wander

CURRENT_EAST, CURRENT_NORTH, WIND_EAST, WIND_NORTH, LOAD_X, LOAD_Y, LOAD_MOMENT = range(7)

_PERIOD_S = 0.25
_CURRENT_TIME_S = 300.0
_BUFFETING_TIME_S = 10.0


class Weather:
    """`values` holds the present weather, by the indices above. Loads are in `base_link`."""

    def __init__(self, environment: Environment, length: float, seed: int) -> None:
        current = _flow(environment.current_mps, environment.current_to_deg)
        wind = _flow(environment.wind_mps, environment.wind_from_deg + 180.0)
        gusts, force = environment.gust_ratio * environment.wind_mps, environment.buffeting_n
        wanders = zip(
            wander(seed, "current", environment.current_variation_mps, _CURRENT_TIME_S, _PERIOD_S),
            wander(seed, "gusts", gusts, environment.gust_time_s, _PERIOD_S),
            wander(seed, "force", force, _BUFFETING_TIME_S, _PERIOD_S),
            wander(seed, "moment", force * length / 2, _BUFFETING_TIME_S, _PERIOD_S),
            strict=True,
        )
        self._coming = itertools.chain.from_iterable(
            np.hstack([current + eddy, wind + gust, push, moment[:, :1]])
            for eddy, gust, push, moment in wanders
        )
        self.next_change = 0.0
        self.change()
        self.next_change = 0.0  # The plant adds its loads at each change, the first too.

    def change(self) -> None:
        """Move on one period. It is due at `next_change`."""
        self.values = next(self._coming)
        self.next_change += _PERIOD_S

    def add_current(self, flow: complex) -> None:
        """Until the next change."""
        self.values[CURRENT_EAST] += flow.real
        self.values[CURRENT_NORTH] += flow.imag

    def add_load(self, x: float, y: float, moment: float) -> None:
        """Until the next change."""
        self.values[LOAD_X:] += x, y, moment

    def add_pull(self, pull: Pull, yaw: float, age: float) -> None:
        direction = yaw_from_compass(pull.to_deg) - yaw
        force = pull.force_n * (age / pull.ramp_s if age < pull.ramp_s else 1.0)
        x, y = force * math.cos(direction), force * math.sin(direction)
        self.add_load(x, y, pull.x_m * y - pull.y_m * x)


def _flow(speed: float, to_deg: float) -> tuple[float, float]:
    direction = yaw_from_compass(to_deg)
    return speed * math.cos(direction), speed * math.sin(direction)
