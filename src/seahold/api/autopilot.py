"""The stack with no plant and no ROS, for a program that has a vessel of its own."""

from __future__ import annotations

import copy
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from seahold.api.arguments import Parts, parts_of, reading_of, request_of
from seahold.core.commands import Reply
from seahold.core.errors import InputError
from seahold.core.orders import Mode, Order
from seahold.core.signals import AZIMUTH, THRUST, Estimate, Event, ThrustCommand
from seahold.core.timing import MAX_LEAD_S, command_timeout
from seahold.core.verdict import is_complete
from seahold.drivers.thrust import ShaftModel, Watchdog
from seahold.stack.block import Options
from seahold.stack.bus import Bus
from seahold.stack.preflight import check_task
from seahold.stack.runner import Stack
from seahold.stack.setup import load_setup, whole_path
from seahold.stack.topics import EVENTS, ODOM, ORDERS, THRUSTERS_COMMAND


class Autopilot:
    """Give it readings with `observe`, and call `step` every `step_s`. It starts disarmed.

    `settings` is a world or an on-board settings file. What only a simulated plant may see in it,
    such as `environment`, is not read.
    """

    def __init__(
        self,
        settings: str | Path,
        changes: Mapping[str, Any] | None = None,
        *,
        vessel: str | Path = "",
        mission: str | Path = "",
        chart: str | Path = "",
        allocator: str = "",
        parts: Parts | None = None,
    ) -> None:
        parts = parts_of(parts)
        request = request_of(settings, changes, vessel, mission, chart, allocator, None, parts)
        setup = load_setup(whole_path(request), parts)
        self.notices: list[str] = [*setup.notices, *check_task(setup)[1]]
        """What was assumed or left unread."""
        self.step_s: float = setup.settings.step_s
        self.events: list[dict[str, Any]] = []
        """As in a run's summary."""
        self._t = -math.inf
        self._readings: list[Any] = []
        self._is_done = self._has_ended = False
        timeout, self._bus = command_timeout(self.step_s), Bus()
        self._watchdog, self._shafts = Watchdog(setup.vessel, timeout), ShaftModel(setup.vessel)
        self._bus.listen(EVENTS, self._note)
        self._bus.listen(
            THRUSTERS_COMMAND, lambda sent: self._watchdog.take(sent, self._t, self._t)
        )
        self._stack = Stack(setup, self._bus, Options(timeout, live=True))
        self._stack.warm_up()
        self._stack.start(0.0)
        self._bus.publish(ORDERS, Order(Mode.DISARMED))

    @property
    def mode(self) -> str:
        """disarmed, auto, hold, return_home or emergency_stop."""
        return (self._bus.read(ORDERS) or Order()).mode.value

    @property
    def done(self) -> bool:
        """Whether the task is complete. One that a failsafe has ended is not, nor one with a
        place that was missed, or a sample that is in doubt.
        """
        return self._is_done

    @property
    def estimate(self) -> Estimate | None:
        """That of the last step. None until there has been a fix and a heading."""
        return copy.copy(self._bus.read(ODOM))

    def observe(self, reading: Any) -> None:
        """Take a sensor's reading, stamped by the clock that `step` is given."""
        self._readings.append(reading_of(reading))

    def arm(self) -> Reply:
        """The reply's `message` says why, if it is not `accepted`."""
        return self.command("arm")

    def command(self, name: str) -> Reply:
        """arm, disarm, estop, hold, resume, return_home or restart_mission."""
        if self._t == -math.inf:
            self.step(max((reading.t for reading in self._readings), default=0.0))
        if "supervisor" not in self._stack.blocks and name in ("arm", "disarm", "estop"):
            self._bus.publish(ORDERS, Order(Mode.AUTO if name == "arm" else Mode.DISARMED))
            return Reply(True, f"The mode is {self.mode}. There is no supervisor.")
        return self._stack.serve(name, self._t)

    def step(self, t: float) -> ThrustCommand:
        """What the thrusters are to do from the time `t` on. It is finite and within ratings."""
        if not self._t <= t < 1e15:
            raise InputError(f"t cannot be {t} after {self._t}: it must not go back", "step()")
        t = self._t = float(t)
        readings, self._readings = self._readings, []
        if ahead := [reading.t for reading in readings if reading.t > t + MAX_LEAD_S]:
            cause = f"a reading is stamped {max(ahead):g} s, and this step is at {t:g} s"
            raise InputError(f"{cause}. Use one clock for both", "step()")
        # There is no feedback from the shafts, so the vessel's model stands in for it.
        shafts = self._shafts.follow(t, self._watchdog.values(t))
        for reading in sorted([shafts, *readings], key=lambda reading: reading.t):
            self._stack.observe(reading)
        self._stack.step(t)
        values = self._watchdog.values(t)
        self._shafts.follow(t, values)
        return ThrustCommand(t, np.array(values[THRUST]), np.array(values[AZIMUTH]))

    def _note(self, event: Event) -> None:
        self.events.append(event.to_json())
        self._has_ended |= event.kind == "completed"
        self._is_done = self._has_ended and is_complete(self.events)
