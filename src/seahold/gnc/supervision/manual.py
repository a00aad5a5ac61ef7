"""Manual control: from a stick or a twist to a wrench, with no other node's help."""

from __future__ import annotations

import math
from collections.abc import Sequence

from seahold.core.signals import Estimate
from seahold.gnc.supervision.settings import Manual
from seahold.vessel.capacity import TRACE, capacity
from seahold.vessel.description import Vessel
from seahold.vessel.handling import handling
from seahold.vessel.model import Triple, pack_model
from seahold.vessel.positioning import pace
from seahold.vessel.trim import feed_forward

_DEAD_BAND = 0.05
_STILL = (0.0, 0.0, 0.0)


class ManualControl:
    """Velocities are surge, sway and yaw rate, in `base_link`."""

    def __init__(self, vessel: Vessel, settings: Manual) -> None:
        self._settings = settings
        self._model = pack_model(vessel)
        self._sideways = float(capacity(vessel).abeam > TRACE)
        if vessel.dp:
            limits = pace(vessel)
            self._most = limits.speed, limits.speed, limits.turn_rate
            self._gain = 2 * limits.bandwidth
        else:
            boat = handling(vessel)
            self._most = boat.top_speed, self._sideways * boat.cruise_speed / 2, boat.pivot_rate
            self._gain = 1.0
        self.wrench(_STILL, None)  # Loads the kernel now, and not when the stick is taken.

    def from_joystick(self, axes: Sequence[float], buttons: Sequence[int]) -> Triple | None:
        """None unless the dead-man button is down."""
        chosen = self._settings
        if not (chosen.dead_man_button < len(buttons) and buttons[chosen.dead_man_button]):
            return None

        def share(axis: int | None) -> float:
            value = axes[axis] if axis is not None and axis < len(axes) else 0.0
            return math.copysign(max(abs(value) - _DEAD_BAND, 0.0), value) / (1 - _DEAD_BAND)

        surge, sway, rate = self._most
        return (
            surge * share(chosen.surge_axis),
            sway * share(chosen.sway_axis),
            rate * share(chosen.turn_axis),
        )

    def wrench(self, velocity: Triple, e: Estimate | None) -> Triple:
        """Holds `velocity` over ground. With no estimate, it is what still water would take."""
        u, v, r = (min(max(x, -most), most) for x, most in zip(velocity, self._most, strict=True))
        if e is None:
            x, y, moment = feed_forward(self._model, (u, v, r), (-u, -v), _STILL)
        else:
            cos, sin, gain = math.cos(e.yaw), math.sin(e.yaw), self._gain
            water = (
                e.surge - cos * e.current_east - sin * e.current_north,
                e.sway + sin * e.current_east - cos * e.current_north,
                e.yaw_rate,
            )
            air = (
                cos * e.wind_east + sin * e.wind_north - e.surge,
                cos * e.wind_north - sin * e.wind_east - e.sway,
            )
            wanted = (
                gain * (u - e.surge),
                gain * (v - e.sway) * self._sideways,
                gain * (r - e.yaw_rate),
            )
            x, y, moment = feed_forward(self._model, water, air, wanted)
            x, y, moment = x - e.load_x, y - e.load_y, moment - e.load_moment
        return (x, y * self._sideways, moment) if math.isfinite(x + y + moment) else _STILL
