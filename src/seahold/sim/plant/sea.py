"""An irregular sea: the motion that each wave gives the vessel, and the drift of their groups."""

from __future__ import annotations

import math

import numpy as np

from seahold.core.angles import yaw_from_compass
from seahold.core.jit import kernel
from seahold.core.signals import Array
from seahold.sim.plant.conditions import Environment
from seahold.sim.plant.dynamics import Six
from seahold.sim.plant.noise import generator
from seahold.vessel.description import Vessel
from seahold.vessel.hydrodynamics import GRAVITY
from seahold.vessel.model import Triple
from seahold.vessel.weather_loads import WaveDrift, seakeeping

_WAVES = 100
_PEAKEDNESS = 3.3
_SPREAD = math.radians(15)


def spectrum(height: float, period: float, rng: np.random.Generator) -> tuple[Array, Array]:
    """Frequencies and amplitudes of a JONSWAP sea.

    The waves carry equal energy, at uneven frequencies, so that the sea never repeats.
    """
    ratio = np.linspace(0.5, 3.0, 2000)
    width = np.where(ratio < 1, 0.07, 0.09)
    density = ratio**-5 * np.exp(-1.25 * ratio**-4)
    density *= _PEAKEDNESS ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)
    shares = (np.arange(_WAVES) + rng.random(_WAVES)) / _WAVES
    frequencies = np.interp(shares, np.cumsum(density) / density.sum(), ratio) * math.tau / period
    return frequencies, np.full(_WAVES, height / 4 * math.sqrt(2 / _WAVES))


class Sea:
    """A seeded sum of regular waves, which gives first-order motion and slow drift loads."""

    def __init__(self, vessel: Vessel, environment: Environment, seed: int) -> None:
        height, period, rng = (
            environment.wave_height_m,
            environment.wave_period_s,
            generator(seed, "sea"),
        )
        source = environment.waves_from_deg
        self._towards = yaw_from_compass(
            (environment.wind_from_deg if source is None else source) + 180
        )
        self._drift = WaveDrift(vessel, height, period)
        self._size = vessel.length_m, vessel.beam_m
        frequencies, amplitudes = spectrum(height, period, rng)
        numbers = frequencies**2 / GRAVITY
        self._waves = np.column_stack(
            [
                frequencies,
                rng.uniform(0, math.tau, _WAVES),
                self._towards + _SPREAD * rng.standard_normal(_WAVES),
                amplitudes * np.exp(-numbers * seakeeping(vessel).draft_m / 2),
            ]
        )

    def drift(self, t: float, yaw: float) -> Triple:
        """The mean drift load times the square of the wave groups' envelope, whose mean is 1."""
        group = _envelope(self._waves, t)
        x, y, moment = self._drift.load(self._towards - yaw)
        return x * group, y * group, moment * group

    def shaken(self, t: float, motion: Six) -> Six:
        """`motion`, as the sensors feel it."""
        return _shaken(self._waves, *self._size, t, motion)


@kernel
def _envelope(waves: Array, t: float) -> float:
    real = imaginary = 0.0
    for frequency, phase, _, _ in waves:
        real += math.cos(frequency * t + phase)
        imaginary += math.sin(frequency * t + phase)
    return (real**2 + imaginary**2) / len(waves)


@kernel
def _shaken(waves: Array, length: float, beam: float, t: float, motion: Six) -> Six:
    """The hull follows the water's orbits, averaged over a box of its length and beam."""
    east, north, yaw, u, v, r = motion
    x = y = turn = 0.0
    for frequency, phase, towards, amplitude in waves:
        number = frequency**2 / GRAVITY
        along, across = math.cos(towards - yaw), math.sin(towards - yaw)
        a, b = number * along * length / 2 + 1e-3, number * across * beam / 2 + 1e-3
        mean = amplitude * math.sin(b) / b
        slide = mean * math.sin(a) / a
        swing = mean * across * 6 / length * (math.sin(a) - a * math.cos(a)) / a**2
        cos, sin = math.cos(frequency * t + phase), math.sin(frequency * t + phase)
        x += slide * along * sin
        y += slide * across * sin
        turn -= swing * cos
        u += slide * along * frequency * cos
        v += slide * across * frequency * cos
        r += swing * frequency * sin
    cos, sin = math.cos(yaw), math.sin(yaw)
    return east + cos * x - sin * y, north + sin * x + cos * y, yaw + turn, u, v, r
