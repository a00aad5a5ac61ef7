"""What the way home takes from the battery."""

from __future__ import annotations

import numpy as np

from seahold.core.orders import Voyage
from seahold.core.signals import Estimate
from seahold.vessel.description import Battery, Vessel
from seahold.vessel.power import Powering

_MARGIN = 1.5  # For turns, gusts and the model's errors.
_TURNING_S = 60.0  # To turn round, and to stop.
_PERIOD_S = 60.0  # The weather changes slowly, and the model is dear.


class WayHome:
    """At cruise speed over ground, in the estimated wind and current."""

    def __init__(self, vessel: Vessel) -> None:
        assert vessel.battery is not None
        self._capacity = 3600 * vessel.battery.capacity_wh
        self._speed = vessel.cruise_speed_mps
        self._powering = Powering(vessel)
        self._t = np.nan
        self._watts = self._power(1 + 0j, 0j, 0j)

    def __call__(self, e: Estimate, voyage: Voyage) -> float:
        """As a share of the full battery."""
        if not 0 <= e.t - self._t < _PERIOD_S:
            way = complex(voyage.home_east - e.east, voyage.home_north - e.north) or 1 + 0j
            current = complex(e.current_east, e.current_north)
            self._t = e.t
            self._watts = self._power(way / abs(way), current, complex(e.wind_east, e.wind_north))
        seconds = voyage.home_distance / self._speed + _TURNING_S
        return _MARGIN * self._watts * seconds / self._capacity

    def _power(self, direction: complex, current: complex, wind: complex) -> float:
        ground = np.array([self._speed * direction])
        watts, effort = self._powering.steady(ground - current, wind - ground)
        # At full thrust it may fall short of the speed, and so take longer.
        return float(watts[0]) * (2.0 if effort[0] > 0.99 else 1.0)


def charge_of(
    battery: Battery, share: float, charge: float, capacity: float, voltage: float
) -> float | None:
    """From 0 to 1, by the best of a BatteryState's fields. One that is not measured is NaN."""
    if 0 <= share <= 100:
        return min(share, 1.0) if share < 1.1 else share / 100  # Some drivers give per cent.
    if 0 <= charge <= capacity < np.inf and capacity > 0:
        return charge / capacity
    if 0 < voltage < np.inf:
        return min(max((voltage / battery.voltage_v - 0.9) / 0.2, 0.0), 1.0)
    return None
