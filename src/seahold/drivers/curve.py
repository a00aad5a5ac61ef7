"""Between thrust and the pulse that a speed controller takes."""

from __future__ import annotations

import math

import numpy as np

from seahold.drivers.settings import Output
from seahold.vessel.thruster import Thruster

_IDLE = 1e-4  # Of the top thrust. Less is not worth leaving the dead band for.


class PulseCurve:
    """The root of thrust, which goes as the shaft's speed, is linear between the curve's points."""

    def __init__(self, output: Output, thruster: Thruster) -> None:
        top = thruster.max_thrust_n
        points = output.curve or [(output.min_us, -top * thruster.astern), (output.max_us, top)]
        astern = [(pulse, -math.sqrt(-thrust)) for pulse, thrust in points if thrust < 0]
        ahead = [(pulse, math.sqrt(thrust)) for pulse, thrust in points if thrust > 0]
        edges = [(output.trim_us + side * output.dead_band_us, 0.0) for side in (-1, 1)]
        self._pulses, self._roots = np.array(astern + edges + ahead).T
        self._output = output
        self._idle = _IDLE * top
        self._reverses = bool(astern)

    def pulse(self, thrust: float) -> float:
        """The trim for no thrust, and for what is not a number."""
        output = self._output
        if not (thrust > self._idle or (thrust < -self._idle and self._reverses)):
            return output.trim_us
        root = math.copysign(math.sqrt(abs(thrust)), thrust)
        pulse = float(np.interp(root, self._roots, self._pulses))
        return min(max(pulse, output.min_us), output.max_us)

    def thrust(self, pulse: float) -> float:
        """An output that is switched off reads 0."""
        root = float(np.interp(pulse, self._pulses, self._roots)) if pulse else 0.0
        return root * abs(root)
