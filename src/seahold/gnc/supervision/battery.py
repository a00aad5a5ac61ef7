"""What the way home takes from the battery."""

from __future__ import annotations

import math

import numpy as np

from seahold.core import signals
from seahold.core.orders import Voyage
from seahold.core.signals import Estimate
from seahold.vessel.description import Battery, Vessel
from seahold.vessel.power import Powering

_MARGIN = 1.3  # For gusts, turns and the model's errors.
_FEEDBACK = 0.07  # The share of full power that answering noise adds to the steady model.
_TURNING_S = 40.0  # At full power, for a 6 m boat to stop, turn round and get under way.
_PERIOD_S = 60.0  # The weather changes slowly, and the model is dear.
_SAG = 0.5  # Of the charge: what a tenth of the voltage is worth, as a heavy load may take.
_OTHER_BATTERY = 2.0  # A voltage that means more charge than this is not this battery's.
_GAUGED_S, _GAUGED = 300.0, 0.03  # A gauge shows a drain only over so long, and so much.


class WayHome:
    """At cruise speed over ground, in the estimated wind and current.

    If the gauge has lately fallen faster than the model says that it will, the gauge is believed.
    """

    def __init__(self, vessel: Vessel) -> None:
        assert vessel.battery is not None
        self._capacity = 3600 * vessel.battery.capacity_wh
        self._speed = vessel.cruise_speed_mps
        self._powering = Powering(vessel)
        still = np.zeros(1, complex)
        self._full = float(self._powering.steady(np.full(1, 1e-3, complex), still, gain=1e3)[0][0])
        self._turning = _TURNING_S * math.sqrt(vessel.length_m / 6) * self._full
        self._t, self._watts = math.nan, 0.0
        self._gauge, self._drain = (math.inf, 0.0), 0.0

    def __call__(self, e: Estimate, voyage: Voyage, charge: float) -> float:
        """As a share of the full battery."""
        if not 0 <= e.t - self._t < _PERIOD_S:
            way = complex(voyage.home_east - e.east, voyage.home_north - e.north) or 1 + 0j
            current = complex(e.current_east, e.current_north)
            self._t = e.t
            self._watts = self._power(way / abs(way), current, complex(e.wind_east, e.wind_north))
        since, before = self._gauge
        if e.t < since or charge > before + _GAUGED:
            self._gauge, self._drain = (e.t, charge), 0.0
        elif e.t - since >= _GAUGED_S and before - charge >= _GAUGED:
            self._gauge = e.t, charge
            self._drain = min((before - charge) * self._capacity / (e.t - since), self._full)
        watts = _MARGIN * max(self._watts, self._drain)
        return (watts * voyage.home_distance / self._speed + self._turning) / self._capacity

    def _power(self, direction: complex, current: complex, wind: complex) -> float:
        ground = np.array([self._speed * direction])
        watts, effort = self._powering.steady(ground - current, wind - ground)
        # At full thrust it may fall short of the speed, and so take longer.
        return float(watts[0]) * (2.0 if effort[0] > 0.99 else 1.0) + _FEEDBACK * self._full


def charge_of(battery: Battery, reading: signals.Battery) -> float | None:
    """From 0 to 1: the gauge's figure as far as the voltage allows, or else the voltage's."""
    has_volts = 0 < reading.voltage < np.inf
    shown = (reading.voltage / battery.voltage_v - 0.9) / 0.2 if has_volts else math.inf
    if 0 <= reading.charge <= 1:
        return max(min(reading.charge, shown + _SAG), 0.0)
    return min(max(shown, 0.0), 1.0) if shown <= _OTHER_BATTERY else None
