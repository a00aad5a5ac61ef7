"""What a straight line costs this vessel in this weather."""

from __future__ import annotations

import math

import numpy as np

from seahold.core.signals import Array
from seahold.geo.currents import Points, bilinear
from seahold.gnc.planning.settings import Settings
from seahold.gnc.planning.visibility import spread
from seahold.vessel.handling import PLANNED_THRUST, Handling
from seahold.vessel.power import Powering

_SPEEDS, _DIRECTIONS = 33, 48
_HEADWAY = 0.15  # The share of the speed asked for, or of cruise speed, that counts as stemming.
_STEERAGE = 0.3  # The share of cruise speed that the controller keeps through the water.
_CHUNK = 200_000


class Costs:
    """The vessel holds the speed over ground that is asked of it, where its thrust allows."""

    def __init__(self, powering: Powering, limits: Handling, settings: Settings) -> None:
        self.weather = weather = settings.weather
        self.cost, self._limits = settings.cost, limits
        # Power and thrust for each velocity through the water, with the air as at the mean current.
        speeds = np.linspace(0.0, limits.top_speed, _SPEEDS)
        self._angles = np.linspace(-math.pi, math.pi, _DIRECTIONS + 1)
        water: Points = speeds[:, None] * np.exp(1j * self._angles)
        flows = weather.current + (weather.grid.values if weather.grid else np.zeros(1))
        power, effort = powering.steady(water.ravel(), weather.wind - flows.mean() - water.ravel())
        power = power.reshape(water.shape) + settings.steering.at(speeds)[:, None]
        self._power = power.astype(np.complex128)
        # A little over the planned share, or the air of its own way would slow it in a calm.
        able = effort.reshape(water.shape) <= 1.1 * PLANNED_THRUST
        self._top = (able * speeds[:, None]).max(axis=0)
        self._strongest = float(np.abs(flows).max())

    def by_length(self, speed: float) -> bool:
        """Whether every line can be sailed, and costs its length."""
        headway = _HEADWAY * min(speed, self._limits.cruise_speed)
        return self.cost == "distance" and self.keeps(headway)

    def keeps(self, speed: float) -> bool:
        """Whether the vessel can hold this speed over ground anywhere, on any course."""
        return bool(self._strongest + speed <= self._top.min())

    def made_good(self, places: Points, ahead: Points, speed: Array | float) -> Array:
        """The speed over ground along the unit vectors `ahead`. Zero where there is no headway."""
        current = self.weather.current_at(places)
        relative = current * ahead.conj()
        made = speed + np.zeros(len(places))
        for _ in range(2):
            top = np.interp(np.angle(made * ahead - current), self._angles, self._top)
            spare = top**2 - relative.imag**2
            made = np.minimum(speed, relative.real + np.sqrt(np.maximum(spare, 0.0)))
        least = _HEADWAY * np.minimum(speed, self._limits.cruise_speed)
        return np.where((spare > 0) & (made >= least), made, 0.0)

    def with_steerage(self, places: Points, ahead: Points, speed: Array) -> Array:
        """In a following current the vessel goes faster than asked, to keep way on."""
        carried = np.maximum((self.weather.current_at(places) * ahead.conj()).real, 0.0)
        steerage = np.minimum(_STEERAGE * self._limits.cruise_speed, 2 * carried)
        return np.asarray(np.maximum(speed, carried + steerage))

    def can_hold(self, places: Points) -> Array:
        current = self.weather.current_at(places)
        return np.asarray(np.abs(current) <= np.interp(np.angle(-current), self._angles, self._top))

    def of(self, starts: Points, ends: Points, speed: float) -> Array:
        """Metres, seconds or joules for each line. Infinite for one that cannot be sailed."""
        starts, ends = np.broadcast_arrays(starts, ends)
        lengths = np.abs(ends - starts)
        if self.by_length(speed):
            return np.asarray(lengths)
        step = self.weather.grid.step if self.weather.grid else math.inf
        counts = (lengths / step).astype(np.int64) + 1
        total = np.zeros(len(lengths))
        cuts = np.searchsorted(np.cumsum(counts), np.arange(_CHUNK, counts.sum(), _CHUNK))
        for lines in np.split(np.arange(len(lengths)), cuts):
            line, part = spread(counts[lines])
            span = (ends - starts)[lines][line]
            places = starts[lines][line] + span * (part + 0.5) / counts[lines][line]
            rates = self._per_metre(places, span / np.maximum(np.abs(span), 1e-12), speed)
            total[lines] = np.bincount(line, rates, len(lines)) / counts[lines]
        return np.asarray(np.where(lengths > 1e-6, total, 0.0) * lengths)

    def _per_metre(self, places: Points, ahead: Points, speed: float) -> Array:
        made = self.made_good(places, ahead, speed)
        sailed = np.maximum(self.with_steerage(places, ahead, made), 1e-9)
        rate = np.ones(len(made)) if self.cost == "distance" else 1 / sailed
        if self.cost == "energy":
            water = sailed * ahead - self.weather.current_at(places)
            row = np.abs(water) / self._limits.top_speed * (_SPEEDS - 1)
            column = (np.angle(water) + math.pi) / math.tau * _DIRECTIONS
            rate *= bilinear(self._power, row, column).real + 1e-3
        return np.where(made > 0, rate, math.inf)
