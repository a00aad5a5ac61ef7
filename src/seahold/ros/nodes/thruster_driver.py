"""`thrusters/command` in; thrust to the hardware, and `thrusters/state` out.

It sends neutral unless `mode` is an armed one, when no fresh command comes, and as it ends.
"""

from __future__ import annotations

import math
import time
from typing import Any

from seahold.core.errors import InputError
from seahold.core.orders import Mode
from seahold.core.signals import Event
from seahold.drivers.thrust import ShaftModel, Watchdog, at_rest
from seahold.ros.driver import POLL_S, Driver
from seahold.ros.joints import Joints
from seahold.ros.node import ERROR, OK, WARN, Health
from seahold.ros.outlets import MavlinkOutlet, Outlet, TopicOutlet

_REPEAT_S = 0.1  # The longest between two sendings, so that the hardware knows we are alive.
_LAST_WORDS = 5  # Neutrals sent on the way out, as one may be lost.
_ARMED = [mode.value for mode in Mode if mode.armed]


class Node(Driver):
    def __init__(self) -> None:
        super().__init__("thruster_driver")
        vessel, drivers = self.scenario.vessel, self.drivers
        self._outlet: Outlet
        if drivers.mavlink:
            self._outlet = MavlinkOutlet(self, drivers.mavlink)
        elif drivers.thruster_topics:
            self._outlet = TopicOutlet(self, drivers.thruster_topics, at_rest(vessel))
        else:
            raise InputError("give mavlink or thruster_topics", self.scenario.world.name, "drivers")
        self._joints = Joints(vessel, self.body)
        self._state = self.publisher("thrusters/state")
        self._told_cut = True
        self._told_trouble: str | None = None
        self._is_armed = False
        self.reset()
        self.subscribe("thrusters/command", self._on_command)
        self.subscribe("mode", self._on_mode, raw=False)

    def reset(self) -> None:
        self._watchdog = Watchdog(self.scenario.vessel, self.timeout)
        self._shafts = ShaftModel(self.scenario.vessel)
        self._sent = at_rest(self.scenario.vessel)
        self._sent_at = self._state_due = -math.inf

    def close(self) -> None:
        self._watchdog.cut("the driver is ending")
        for _ in range(_LAST_WORDS):
            self._send()
            time.sleep(2 * POLL_S)

    def health(self) -> Health:
        if trouble := self._outlet.trouble():
            return ERROR, trouble, {}
        if self._watchdog.trouble and self._is_armed:
            return WARN, f"neutral: {self._watchdog.trouble}", {}
        return OK, "running", {}

    def tend(self) -> float:
        self._outlet.poll()
        steady = self.steady()
        has_lapsed = (self._watchdog.values(steady) != self._sent).any()
        if has_lapsed or time.monotonic() - self._sent_at >= _REPEAT_S:
            self._send()
        if steady >= self._state_due and self.has_time:
            self._state_due = max(self._state_due + self.step, steady)
            state = self._shafts.follow(self.now(), self._outlet.applied(self._sent))
            self._state(self._joints.encode(state))
            self._tell()
        return POLL_S

    def _on_command(self, data: bytes) -> None:
        if self._is_armed:
            self._watchdog.take(self._joints.decode(data), self.now(), self.steady())
            self._send()

    def _on_mode(self, message: Any) -> None:
        self._is_armed = message.data in _ARMED
        if not self._is_armed:
            self._watchdog.cut("the vessel is not armed")
            self._told_cut = True
            self._send()

    def _send(self) -> None:
        self._sent, self._sent_at = self._watchdog.values(self.steady()), time.monotonic()
        self._outlet.send(self._sent)

    def _tell(self) -> None:
        cut, trouble, t = self._watchdog.trouble, self._outlet.trouble(), self.now()
        if cut and not self._told_cut:
            self.announce([Event(t, "thrust_cut", f"Thrust is zero: {cut}.")])
        self._told_cut = bool(cut)
        if trouble == self._told_trouble:
            return
        self._told_trouble = trouble
        if trouble:
            message, details = f"No thrust: {trouble}.", {"cause": trouble}
            self.announce([Event(t, "thrusters_not_ready", message, details)])
        else:
            self.announce([Event(t, "thrusters_ready", "The thrusters are ready.")])
