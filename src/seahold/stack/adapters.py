"""Users' controllers, guidance and navigation, in the shape that their blocks expect.

Each gives its block's safe output once the part has failed.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from seahold.core.orders import Quality
from seahold.core.signals import (
    Aim,
    Estimate,
    Event,
    GnssFix,
    LineTensions,
    Reading,
    Reference,
    VelocityCommand,
    Wrench,
)
from seahold.geo.geodesy import LocalFrame
from seahold.stack.guard import Guard, checked

if TYPE_CHECKING:
    from seahold.gnc.guidance.itinerary import Itinerary


class OwnController:
    """It is not called while the vessel coasts, and is reset before it is called again."""

    def __init__(self, guard: Guard, output: type[VelocityCommand | Wrench]) -> None:
        self._guard, self._output = guard, output
        self._is_running = False

    def reset(self) -> None:
        self._is_running = False

    def update(self, command: Reference | VelocityCommand, estimate: Estimate) -> Any:
        guard, t, result = self._guard, estimate.t, None
        guard.t = t
        if _coasts(command):
            self._is_running = False
        else:
            if not self._is_running:
                self._is_running = True
                guard.tell("reset")
            result = guard.ask("update", lambda r: checked(r, self._output, t), command, estimate)
        if result is not None:
            return result
        return Wrench(t, 0.0, 0.0, 0.0) if self._output is Wrench else VelocityCommand(t, 0.0, 0.0)

    def achieved(self, wrench: Wrench) -> None:
        if self._is_running:
            self._guard.tell("achieved", wrench)

    def observe(self, tensions: LineTensions) -> None:
        self._guard.tell("observe", tensions)


def _coasts(command: Reference | VelocityCommand) -> bool:
    if isinstance(command, Reference):
        return command.aim is Aim.COAST
    return not (command.surge or command.yaw_rate)


class OwnGuidance:
    """Steers in place of the task. Holds, goals and the way home stay seahold's."""

    def __init__(self, guard: Guard, itinerary: Itinerary) -> None:
        self._guard, self._itinerary = guard, itinerary
        self.reset()

    def reset(self) -> None:
        self._guard.tell("reset")

    def update(self, estimate: Estimate) -> Reference:
        guard, t = self._guard, estimate.t
        guard.t = t

        def check(result: Any) -> Reference:
            reference = checked(result, Reference, t)
            if getattr(guard.part, "done", False) is True and not self._itinerary.ended:
                message = f"The part {guard.label} says that its task is complete."
                self._itinerary.note(Event(t, "completed", message))
            return reference

        return guard.ask("update", check, estimate) or Reference(t, Aim.COAST)


class OwnNavigator:
    """Its estimate is taken at its word. The supervisor still learns how old the last fix is."""

    def __init__(self, guard: Guard, frame: LocalFrame) -> None:
        self.events: list[Event] = []
        self._guard = guard
        guard.tell("set_origin", float(frame.lat), float(frame.lon))
        self.reset()

    def warm_up(self) -> None:
        """There is no kernel to load."""

    def reset(self) -> None:
        self._fix_t, self._has_estimate = -math.inf, False
        self._guard.tell("reset")

    def observe(self, reading: Reading) -> None:
        if isinstance(reading, GnssFix):
            self._fix_t = reading.t
        self._guard.t = reading.t
        self._guard.tell("observe", reading)

    def estimate(self, t: float) -> Estimate | None:
        self._guard.t = t
        found = self._guard.ask(
            "estimate", lambda r: None if r is None else checked(r, Estimate, t), t
        )
        self._has_estimate = found is not None
        return found

    def quality(self, t: float) -> Quality:
        doubt = 0.0 if self._has_estimate else math.inf
        return Quality(t - self._fix_t, doubt, doubt, doubt)
