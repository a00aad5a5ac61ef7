"""Reports, sticks and the operator's services in; `orders`, `mode` and `status` out."""

from __future__ import annotations

import functools
import json
import math
import time
from typing import Any

from std_msgs.msg import String
from std_srvs.srv import Trigger

from seahold.core.orders import Mode
from seahold.gnc.supervision.modes import SERVICES, Command
from seahold.gnc.supervision.status import status
from seahold.ros import reports
from seahold.ros.lookout import Lookout
from seahold.ros.node import ERROR, OK, WARN, Health, Part
from seahold.sim import supervision

_CHECK_PERIOD_S = 0.5  # Costs nothing here, and is soon enough for any news but a death.
_ORDER_PERIOD_S = 0.1
_STATUS_PERIOD_S = 0.5
_STARTING_S = 5.0  # A simulation whose clock is past this was already running.


class Node(Part):
    vital = False  # The allocator and guidance watch its orders instead.

    def __init__(self) -> None:
        super().__init__("supervisor")
        armed = self.setting("armed", False, "Start in mode auto. This is for simulations only.")
        self._supervisor = supervisor = supervision.supervisor(
            self.scenario, armed and self.simulated
        )
        meaning = "The vessel behind the drivers is simulated, though the clock is the wall's."
        self._pretends = self.setting("rehearsal", False, meaning) or self.simulated
        self._manual = supervisor.manual()
        self._lookout = Lookout(self, supervisor.failsafes)
        self._orders, self._mode, self._status = map(self.publisher, ("orders", "mode", "status"))
        self._sent: Any = None
        self._silent: list[str] = []
        self._checked_t = self._steered_t = math.nan
        self._order_due = self._status_due = 0.0
        self._joy_t = -math.inf
        self.subscribe("joy", self._on_joy, raw=False)
        self.subscribe("teleop/cmd_vel", self._on_twist, raw=False)
        self.subscribe("operator/heartbeat", self._on_operator)
        for command in SERVICES:
            self.ros.create_service(Trigger, command.value, functools.partial(self._serve, command))

    def health(self) -> Health:
        supervisor = self._supervisor
        mode = supervisor.order.mode
        level = ERROR if mode is Mode.EMERGENCY_STOP else WARN if supervisor.active else OK
        return level, f"{mode.value}: {supervisor.reason}", dict(supervisor.active)

    def tend(self) -> float:
        now, wall, supervisor = self.now(), time.monotonic(), self._supervisor
        due = not 0 <= now - self._checked_t < _CHECK_PERIOD_S - 1e-6
        if wall >= self._order_due:
            silent = self._lookout.roll.silent()
            due, self._silent = due or silent != self._silent, silent
        if due and self.has_time:
            self._check()
        if supervisor.order.mode is Mode.MANUAL and not 0 <= now - self._steered_t < self.step / 2:
            self._steered_t = now
            supervisor.steer(self._lookout.observation(self._silent))
        self._tell(wall)
        return min(self.step, _ORDER_PERIOD_S / 2)

    def _check(self) -> None:
        if math.isnan(self._checked_t) and self.simulated and self.now() > _STARTING_S:
            self._supervisor.command(self.now(), Command.DISARM, "a restart of the supervisor")
        self._checked_t = self.now()
        self._supervisor.check(self._lookout.observation(self._silent))

    def _tell(self, wall: float) -> None:
        supervisor, before = self._supervisor, self._sent
        order = self._sent = supervisor.order
        if order is not before or wall >= self._order_due:
            self._orders(reports.encode(self.now(), order))
        if wall >= self._order_due:
            self._order_due = wall + _ORDER_PERIOD_S
        if before is None or order.mode is not before.mode:
            self._mode(String(data=order.mode.value))
        if supervisor.events or wall >= self._status_due:
            self._status_due = wall + _STATUS_PERIOD_S
            self.announce(supervisor.events)
            seen = self._lookout.observation(self._silent)
            state = status(supervisor, seen, self.scenario.frame)
            about = {"vessel": self.scenario.vessel.name, "simulated": self._pretends}
            self._status(String(data=json.dumps({**about, **state})))

    def _serve(self, command: Command, _: Any, response: Any) -> Any:
        if command is Command.DISARM:
            self._lookout.roll.excuse()
        self._silent = self._lookout.roll.silent()
        if self.has_time and command is not Command.ESTOP:
            self._check()
        response.success, response.message = self._supervisor.command(self.now(), command)
        self._tell(time.monotonic())
        return response

    def _on_joy(self, message: Any) -> None:
        velocity = self._manual.from_joystick(message.axes, message.buttons)
        if velocity or self._joy_is_held():  # An idle gamepad must not cut off a twist.
            self._supervisor.stick(self.now(), velocity)
        self._joy_t = self.now() if velocity else -math.inf

    def _joy_is_held(self) -> bool:
        return abs(self.now() - self._joy_t) <= self.scenario.world.supervisor.manual.timeout_s

    def _on_twist(self, message: Any) -> None:
        velocity = message.linear.x, message.linear.y, message.angular.z
        # Some teleop nodes send zeros while nobody touches them.
        meant = any(velocity) or self._supervisor.order.mode is Mode.MANUAL
        if meant and not self._joy_is_held():
            self._supervisor.stick(self.now(), velocity)

    def _on_operator(self, _: bytes) -> None:
        self._supervisor.failsafes.heard_operator(self.now())
