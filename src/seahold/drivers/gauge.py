"""A board's count of the battery's charge, set right by the voltage."""

from __future__ import annotations

import math

from seahold.core.signals import Battery, Event
from seahold.vessel import description

_REST_PER_HOUR = 0.1  # Of the capacity. So small a current leaves the voltage as it is.
_RECOVERY_S = 10.0
_TOLERANCE = 0.25  # A full battery of lead or lithium iron phosphate seems this much short.
_RESET = 0.05


class Gauge:
    """ArduPilot counts down from 100 % each time that it starts, however full the battery is.

    If the voltage at rest shows much less than the count, the count goes on from the voltage's
    figure.
    """

    def __init__(self, battery: description.Battery, events: list[Event]) -> None:
        self._nominal, self._events = battery.voltage_v, events
        self._rest_a = _REST_PER_HOUR * battery.capacity_wh / battery.voltage_v
        self._loaded_at = -math.inf
        self._count, self._shortfall = math.nan, 0.0

    def corrected(self, reading: Battery) -> Battery:
        t, volts, count = reading.t, reading.voltage, reading.charge
        if math.isnan(count):
            return reading
        if count > self._count + _RESET:
            self._shortfall = 0.0
        self._count = count
        if abs(reading.current) > self._rest_a:
            self._loaded_at = t
        if volts > 0 and t - self._loaded_at > _RECOVERY_S:
            shown = max((volts / self._nominal - 0.9) / 0.2, 0.0)
            if count - self._shortfall > shown + _TOLERANCE:
                self._shortfall = count - shown
                message = (
                    f"The autopilot counts {count:.0%} of charge, but {volts:.1f} V on a "
                    f"{self._nominal:g} V battery is {shown:.0%}. The lower figure is used."
                )
                self._events.append(Event(t, "battery_doubted", message))
            elif shown > count - self._shortfall + 2 * _TOLERANCE:  # Another battery is plugged in.
                self._shortfall = max(count - shown, 0.0)
        return Battery(t, volts, reading.current, max(count - self._shortfall, 0.0))
