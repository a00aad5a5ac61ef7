"""Gathers from the graph what the supervisor needs to know."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from typing import Any

from seahold.core.orders import Quality, Voyage
from seahold.core.signals import Event
from seahold.gnc.supervision.battery import charge_of
from seahold.gnc.supervision.failsafes import Failsafes, Observation
from seahold.ros.heartbeat import Roll
from seahold.ros.node import EstimateFeed, Part
from seahold.ros.reports import Feed

_REPORT_S = 3.0
_BATTERY_S = 10.0


class Lookout:
    def __init__(self, part: Part, failsafes: Failsafes) -> None:
        vessel = part.scenario.vessel
        controllers = ["kinematic_controller", "dynamic_controller"]
        usual = ["navigation", "guidance", *(["dp_controller"] if vessel.dp else controllers)]
        meaning = "The nodes without which the vessel may not be armed."
        expected = part.setting("watch", [*usual, "allocator"], meaning)
        self.roll = Roll(part, filter(None, expected))
        self._part, self._failsafes, self._battery = part, failsafes, vessel.battery
        flows = ["current", "true_wind", *["slow_load"] * bool(vessel.dp)]
        self._estimates = EstimateFeed(part, lambda: None, *flows)
        self._quality = Feed(part, "navigation/quality", Quality)
        self._voyage = Feed(part, "guidance/voyage", Voyage)
        self._charge: tuple[float, float | None] = -math.inf, None
        part.subscribe("battery", self._on_battery, raw=False)
        part.subscribe("events", self._on_event, raw=False)

    def observation(self, silent: Sequence[str]) -> Observation:
        now, estimate = self._part.now(), self._estimates.estimate
        heard, charge = self._charge
        return Observation(
            now,
            estimate if estimate and abs(now - estimate.t) < _REPORT_S else None,
            self._quality.fresh(_REPORT_S),
            self._voyage.fresh(_REPORT_S),
            charge if abs(now - heard) < _BATTERY_S else None,
            silent,
        )

    def _on_battery(self, message: Any) -> None:
        if self._battery:
            given = message.percentage, message.charge, message.capacity, message.voltage
            if (charge := charge_of(self._battery, *given)) is not None:
                self._charge = self._part.now(), charge

    def _on_event(self, message: Any) -> None:
        try:
            event = Event.from_json(json.loads(message.data))
        except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
            return  # Someone else's words on this topic.
        self._failsafes.note(event)
