"""Shaft speeds from the speed controllers' telemetry, as ArduPilot passes it on."""

from __future__ import annotations

import math
import statistics
from typing import Any

from seahold.core.signals import SHAFT, THRUST, Thrusters
from seahold.drivers.settings import Mavlink
from seahold.vessel.description import Vessel

_FRESH_S = 0.3
_BRISK = 0.3  # Of the top speed. A motor's speed says little of its scale below this.
_SAMPLES = 40  # Of which the median gives the scale.


def message_name(output: int) -> str:
    first = output - (output - 1) % 4
    return f"ESC_TELEMETRY_{first}_TO_{first + 3}"


class _Controller:
    """One speed controller's last report, and what its revolutions are worth."""

    def __init__(self, output: int) -> None:
        self.message, self.index = message_name(output), (output - 1) % 4
        self.rpm, self.count, self.fresh_at = 0, -1, -math.inf
        self.ratios: list[float] = []
        self.scale = 0.0


class ShaftTelemetry:
    """Puts measured shaft speeds in place of modelled ones, for as long as they are fresh.

    The board repeats a silent controller's last speed for a second and then says 0, so a report
    counts only if its packet count has moved, or its speed has and is not 0. Speeds have no sign,
    and their scale depends on the motor's poles and gears. So the sign is the model's, and the
    scale is learned from the first seconds in which the shaft runs briskly.
    """

    def __init__(self, settings: Mavlink, vessel: Vessel) -> None:
        self._units = vessel.thrusters
        self._gains = [unit.thrust_gain(vessel.water_density_kgpm3) for unit in self._units]
        self._controllers = [_Controller(settings.thrusters[u.name].output) for u in self._units]
        self.messages = sorted({each.message for each in self._controllers})

    def note(self, message: Any, steady: float) -> None:
        for each in self._controllers:
            if each.message == message.get_type():
                rpm, count = message.rpm[each.index], message.count[each.index]
                if each.count >= 0 and (count != each.count or rpm not in (0, each.rpm)):
                    each.fresh_at = steady
                elif rpm != each.rpm:
                    each.fresh_at = -math.inf
                each.rpm, each.count = rpm, count

    def measured(self, modelled: Thrusters, steady: float) -> Thrusters:
        values = modelled.values.copy()
        # Some controllers report, but always 0. One that has shown a speed vouches for the rest.
        is_proven = any(each.scale for each in self._controllers)
        for i, (each, unit) in enumerate(zip(self._controllers, self._units, strict=True)):
            if steady - each.fresh_at > _FRESH_S:
                continue
            model, gain = float(values[SHAFT, i]), self._gains[i]
            if each.scale or (is_proven and not each.rpm):
                shaft = math.copysign(each.scale * each.rpm, model)
                thrust = gain * shaft * abs(shaft) * (unit.astern if shaft < 0 else 1.0)
                values[SHAFT, i], values[THRUST, i] = shaft, thrust
            elif each.rpm and abs(model) > _BRISK * math.sqrt(unit.max_thrust_n / gain):
                each.ratios.append(abs(model) / each.rpm)
                if len(each.ratios) == _SAMPLES:
                    each.scale = statistics.median(each.ratios)
        return Thrusters(modelled.t, values)
