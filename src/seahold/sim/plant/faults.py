"""Switches a world's faults on and off."""

from __future__ import annotations

import math
from collections.abc import Sequence

from seahold.core.signals import Event
from seahold.sim.plant.conditions import Fault, LineBreak, ThrusterFault


class Schedule:
    """Keeps track of which faults are active as simulated time passes."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        self.due = 0.0
        """When a fault next begins or ends."""
        self._faults = list(faults)
        self._active = [False] * len(faults)

    def update(self, t: float, events: list[Event]) -> list[Fault]:
        """The faults that are active at `t`. Each that begins or ends is told in `events`."""
        self.due = math.inf
        for index, fault in enumerate(self._faults):
            end = fault.at_s + (fault.duration_s or math.inf)
            active = fault.at_s <= t + 1e-9 < end
            self.due = min([self.due, *(edge for edge in (fault.at_s, end) if edge > t + 1e-9)])
            if active != self._active[index]:
                self._active[index] = active
                kind, verb = ("fault", "begins") if active else ("fault_over", "ends")
                whose = f" of {fault.thruster}" if isinstance(fault, ThrusterFault) else ""
                whose = f" of {fault.line}" if isinstance(fault, LineBreak) else whose
                message = f"Simulated {fault.kind}{whose} {verb}."
                events.append(Event(t, kind, message, {"fault": fault.kind}))
        return [fault for fault, active in zip(self._faults, self._active, strict=True) if active]
