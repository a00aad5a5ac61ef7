"""Reports, sticks and an operator's commands in; orders, the mode and the status out."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from seahold.core.commands import MAP, Gamepad, KeepOut, Reply, Teleop
from seahold.core.orders import Mode, Quality, Voyage
from seahold.core.signals import Battery
from seahold.core.timing import Every
from seahold.geo.areas import Area
from seahold.geo.room import Room
from seahold.gnc.guidance.zones import with_zone
from seahold.gnc.supervision.battery import WayHome, charge_of
from seahold.gnc.supervision.failsafes import Failsafes, Observation
from seahold.gnc.supervision.fence import Fence
from seahold.gnc.supervision.manual import ManualControl
from seahold.gnc.supervision.modes import SERVICES, Command
from seahold.gnc.supervision.policy import rules
from seahold.gnc.supervision.status import status
from seahold.gnc.supervision.supervisor import Supervisor
from seahold.stack import topics
from seahold.stack.block import Block, Health, Level
from seahold.stack.guard import Guard
from seahold.stack.own_failsafes import OWN_RULES, OwnFailsafes
from seahold.stack.setup import Setup
from seahold.stack.topics import MODE, ODOM, ORDERS, QUALITY, STATUS, VOYAGE, Topic

_ESTIMATE_S, _BATTERY_S = 3.0, 10.0  # How long each counts as the present.
_STARTING_S = 5.0  # A simulation whose clock is past this was already running.
_STEERED = Mode.AUTO, Mode.HOLD, Mode.RETURN_HOME
_UNWATCHED = (
    "Nothing watches the shore link: if it is lost, the vessel sails on. "
    "`seahold status --link` has it watched."
)


def supervisor(
    setup: Setup, armed: bool, fence: Fence | None = None, part: Guard | None = None
) -> Supervisor:
    vessel, settings = setup.vessel, setup.settings.supervisor
    chosen, reserve = rules(settings, vessel), settings.battery_low.reserve_percent / 100
    if part:
        chosen |= OWN_RULES
        failsafes: Failsafes = OwnFailsafes(part, vessel, chosen)
    else:
        way_home = WayHome(vessel) if vessel.battery else None
        failsafes = Failsafes(vessel, chosen, fence, way_home, reserve)
    manual = functools.cache(lambda: ManualControl(vessel, settings.manual))
    return Supervisor(settings, chosen, failsafes, manual, armed)


class Supervision(Block):
    """Checks the failsafes twice a second, and steers every step under manual control."""

    reads = (ODOM, QUALITY, VOYAGE, topics.GNSS_FIX)
    flows = topics.FLOWS
    hears = (
        topics.BATTERY,
        topics.EVENTS,
        topics.JOY,
        topics.TELEOP,
        topics.OPERATOR_HEARTBEAT,
        topics.KEEP_OUT,
    )
    follows = ODOM
    writes = (MODE, STATUS, ORDERS)
    services = tuple(command.value for command in SERVICES)
    law: Supervisor

    def build(self) -> None:
        part = Guard(self, "update") if self.name in self.setup.parts else None
        self._room, self._zones = Room(self.setup.charts.shore), tuple[Area, ...]()
        self._fence = _fence(self.setup, self._room)
        self.law = supervisor(self.setup, self.options.armed, self._fence, part)
        self._silent: Sequence[str] = ()
        self._checks = Every(ORDERS.period_s)
        self._has_checked = False
        self._charge: float | None = None
        self._charge_t: float | None = -math.inf
        self._gamepad_t = -math.inf

    def warm_up(self) -> None:
        if self.options.live:
            self.law.manual()
            self._room.keep_out(self._zones)  # This loads the geometry library.

    def start(self, t: float) -> None:
        self.bus.publish(MODE, self.law.order.mode.value)
        self._report(t)

    def reset(self) -> None:
        """The mode outlasts a change of clock, and the next check counts its waits afresh."""

    def update(self, t: float) -> None:
        if checks := self._checks.due(t):
            self._check(t)
        if steers := self.law.order.mode is Mode.MANUAL:
            self.law.steer(self._observation(t))
        if checks or steers:
            self._tell(t, checks)

    def miss(self, t: float, nodes: Sequence[str]) -> None:
        """These nodes, and no others, should be running and are not."""
        if list(nodes) != list(self._silent):
            self._silent = nodes
            self._check(t)
            self._tell(t)

    def listener(self, topic: Topic[Any]) -> Callable[[Any], None]:
        failsafes = self.law.failsafes
        listeners: dict[Topic[Any], Callable[[Any], None]] = {
            topics.BATTERY: self._on_battery,
            topics.EVENTS: failsafes.note,
            topics.KEEP_OUT: self._on_zone,
            topics.JOY: self._on_gamepad,
            topics.TELEOP: self._on_teleop,
            topics.OPERATOR_HEARTBEAT: lambda beat: failsafes.heard_operator(beat.t),
        }
        return listeners[topic]

    def serve(self, service: str, t: float) -> Reply:
        command = Command(service)
        if command is not Command.ESTOP:
            self._check(t)
        reply = self.law.command(t, command)
        self._tell(t)
        is_real = not self.options.simulated
        if (
            command is Command.ARM
            and reply.accepted
            and is_real
            and not self.law.failsafes.watches_link
        ):
            return Reply(True, f"{reply.message} {_UNWATCHED}")
        return reply

    def health(self, t: float) -> Health:
        law, mode = self.law, self.law.order.mode
        level = Level.WARN if law.active else Level.OK
        if mode is Mode.EMERGENCY_STOP:
            level = Level.ERROR
        return level, f"{mode.value}: {law.reason}", dict(law.active)

    def _check(self, t: float) -> None:
        if not self._has_checked and self.options.armed and t > _STARTING_S:
            self.law.command(t, Command.DISARM, "a restart of the supervisor")
        self._has_checked = True
        self.law.check(self._observation(t))

    def _tell(self, t: float, with_status: bool = True) -> None:
        law, bus = self.law, self.bus
        if law.events:
            with_status = True
            self.announce(law.events)
            if law.order.mode.value != bus.read(MODE):
                bus.publish(MODE, law.order.mode.value)
        if with_status and bus.is_heard(STATUS):
            self._report(t)
        bus.publish(ORDERS, law.order)

    def _report(self, t: float) -> None:
        about: dict[str, Any] = {"vessel": self.setup.vessel.name}
        about["simulated"] = self.options.simulated
        self.bus.publish(STATUS, about | status(self.law, self._observation(t), self.setup.frame))

    def _observation(self, t: float) -> Observation:
        bus, left_out = self.bus, self.setup.left_out
        estimate, quality, voyage = bus.read(ODOM), bus.read(QUALITY), bus.read(VOYAGE)
        if estimate and not abs(t - estimate.t) < _ESTIMATE_S:
            estimate = None
        # A node of the user's own sends no reports: its estimate is taken at its word.
        if "navigation" in left_out and estimate:
            quality = Quality(0.0, 0.0, 0.0, 0.0)
        if "guidance" in left_out:
            voyage = Voyage()
        if self._charge_t is None:
            self._charge_t = t
        charge = self._charge if abs(t - self._charge_t) < _BATTERY_S else None
        fix, order, raw = bus.read(topics.GNSS_FIX), self.law.order, None
        if fix and order.mode in _STEERED and not order.drifting:
            raw = fix.t, complex(*self.setup.frame.to_local(fix.lat, fix.lon))
        return Observation(t, estimate, quality, voyage, charge, self._silent, raw)

    def _on_zone(self, zone: KeepOut) -> None:
        """Guidance tells of one that cannot be used."""
        if zone.frame in ("", MAP) and not self.setup.vessel.dp:
            with contextlib.suppress(ValueError):
                self._zones = with_zone(self._zones, np.array(zone.corners, complex))
                self._room.keep_out(self._zones)
                self._fence.forget()

    def _on_battery(self, reading: Battery) -> None:
        battery = self.setup.vessel.battery
        if battery and (charge := charge_of(battery, reading)) is not None:
            # Its stamp may be from any clock, so its age counts from the next check.
            self._charge, self._charge_t = charge, None

    def _on_gamepad(self, pad: Gamepad) -> None:
        velocity = self.law.manual().from_joystick(pad.axes, pad.buttons)
        if velocity or self._gamepad_is_held(pad.t):  # An idle gamepad must not cut off a twist.
            self.law.stick(pad.t, velocity)
        self._gamepad_t = pad.t if velocity else -math.inf

    def _on_teleop(self, twist: Teleop) -> None:
        velocity = twist.surge, twist.sway, twist.yaw_rate
        # Some teleop nodes send zeros while nobody touches them.
        meant = any(velocity) or self.law.order.mode is Mode.MANUAL
        if meant and not self._gamepad_is_held(twist.t):
            self.law.stick(twist.t, velocity)

    def _gamepad_is_held(self, t: float) -> bool:
        return abs(t - self._gamepad_t) <= self.setup.settings.supervisor.manual.timeout_s


def _fence(setup: Setup, room: Room) -> Fence:
    shore, clearance = setup.charts.shore, setup.clearance
    if shore and setup.places and not setup.charts.chart_file:
        # A mission that keeps within its own fence is sailed as drawn, however near that goes.
        spots = np.array([complex(place.east, place.north) for place in setup.places])
        drawn = shore.room(spots) or float(shore.rooms(spots).min())
        clearance = min(clearance, max(drawn, 0.0))
    return Fence(room, setup.vessel, clearance, setup.settings.supervisor.fence.limit_m)
