"""The supervisor: takes observations and an operator's commands, and gives the loop its order."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from seahold.core.commands import Reply
from seahold.core.orders import Mode, Order
from seahold.core.signals import Event
from seahold.gnc.supervision.failsafes import Failsafes, Observation, is_sound
from seahold.gnc.supervision.manual import ManualControl
from seahold.gnc.supervision.modes import Clear, Command, State, Trip, refusal, transition
from seahold.gnc.supervision.policy import Rule
from seahold.gnc.supervision.settings import Supervision
from seahold.vessel.model import Triple

_SETTLE_S = 5.0, 30.0  # How long a cause must stay away to count as gone, at each trip in turn.
_FORGET_S = 600.0  # A failsafe that has been clear for this long starts its count again.
_GIVE_UP_S = 30.0  # How long a vessel that will not go on by itself is watched.
_BLIND = frozenset({"estimate_diverged", "heading_lost"})
_DOINGS = {
    "warn": "no action is set",
    "return_home": "returning home",
    "hold": "holding",
    "drift": "drifting without thrust",
    "disarm": "disarming",
    "estop": "emergency stop",
}


class _Interruption(NamedTuple):
    """The failsafe that took the vessel off its task, why, and when."""

    failsafe: str
    reason: str
    since: float


class Supervisor:
    """Call `check` twice a second, and `steer` each step in mode manual."""

    def __init__(
        self,
        settings: Supervision,
        rules: Mapping[str, Rule],
        failsafes: Failsafes,
        manual: Callable[[], ManualControl],
        armed: bool,
    ) -> None:
        """`manual` gives the same object each time. It is not called unless a stick is taken."""
        self.events: list[Event] = []
        self.failsafes = failsafes
        self.active: dict[str, str] = {}
        """The reason for each failsafe that has tripped and not cleared."""
        self.reason = "armed at the start" if armed else "not armed since the start"
        """For the present mode."""
        self._settings, self._rules, self.manual = settings, rules, manual
        self._state = State(Mode.AUTO if armed else Mode.DISARMED)
        self.order = Order(self._state.mode)
        self._seen = Observation(math.nan)
        self._present_t: dict[str, float] = {}
        self._trips: dict[str, tuple[int, float]] = {}
        """How often each failsafe has tripped in a row, and when it last cleared."""
        self._latched: set[str] = set()
        """The active failsafes that only the operator's word clears."""
        self._drifting_t = math.inf
        self._interruption: _Interruption | None = None
        self._stick: tuple[float, Triple] = -math.inf, (0.0, 0.0, 0.0)
        self._stick_locked = False

    def check(self, seen: Observation) -> None:
        t = seen.t
        if not t >= self._seen.t:  # The first check, or the clock went back.
            self.failsafes.restart(t)
            self._present_t = dict.fromkeys(self._present_t, t)
            self._drifting_t = t if self.order.drifting else math.inf
            self._interruption = self._interruption and self._interruption._replace(since=t)
        self._seen = seen
        if not self._state.chosen.armed:
            return
        causes = self.failsafes.causes(seen)
        if causes or self.active:
            self._weigh(t, causes)
        order, failsafes = self.order, self.failsafes
        if (failsafes.left_out, failsafes.jump, self._probe()) != (
            order.left_out,
            order.jump,
            order.probe,
        ):
            self._enter(t, self._state, self.reason)
        if t - self._drifting_t > self._settings.restart_within_s and not self.order.stopped:
            drifts = [trip.failsafe for trip in self._state.imposed if trip.action == "drift"]
            self._latch(t, drifts, f"the thrusters have stood for {t - self._drifting_t:.0f} s")
        if self._interruption:
            self._follow_up(t, self._interruption)

    def missing(self, seen: Observation) -> list[str]:
        """What stands in the way of arming."""
        return [] if self._state.chosen.armed else self.failsafes.missing(seen)

    def command(self, t: float, command: Command, reason: str = "") -> Reply:
        """Call `check` first, so that the answer rests on the present."""
        if why := refusal(self._state, command) or self._objection(command):
            message = f"Refused {command.value}: {why}."
            self.events.append(Event(t, "command_refused", message, {"command": command.value}))
            return Reply(False, message)
        if command is Command.ARM and self._state.chosen.armed:
            return Reply(True, f"Already armed. The mode is {self.order.mode.value}.")
        voyage, jump = self._seen.voyage, self.failsafes.jump
        stops = command in (Command.DISARM, Command.ESTOP)
        state = transition(self._state if stops else self._released(t, command), command)
        if command is Command.ARM and self._settings.arm_to == "hold":
            state = transition(state, Command.HOLD)
        self._stick_locked |= self._state.chosen is Mode.MANUAL and state.chosen is not Mode.MANUAL
        self._interruption = None
        reason = reason or f"the operator's {command.value}"
        self._enter(t, state, reason, command is Command.RESUME)
        message = f"The mode is {self.order.mode.value}{', drifting' * self.order.drifting}."
        if accepted := abs(self.failsafes.jump - jump):
            message += f" The fixes' jump of {accepted:.0f} m is accepted."
        if self.order.mode is Mode.AUTO and voyage and voyage.ended:
            message += " The task is complete." if voyage.complete else " The task has ended."
        elif self.order.mode is Mode.AUTO and voyage and voyage.next:
            message += f" Next is {voyage.next}; {voyage.done} of {voyage.total} places are done."
        return Reply(True, message)

    def stick(self, t: float, velocity: Triple | None) -> None:
        """Surge, sway and yaw rate from the operator, or None for a stick that is let go.

        A stick that was held while it could not steer must be let go before it can.
        """
        if velocity is None or not math.isfinite(sum(velocity)):
            self._stick, self._stick_locked = (-math.inf, self._stick[1]), False
            return
        if not 0 <= t - self._stick[0] <= self._settings.manual.timeout_s:
            self._stick_locked = False
        self._stick = t, velocity
        self._stick_locked |= not self._state.chosen.armed
        if not self._stick_locked and self._state.chosen is not Mode.MANUAL:
            self._interruption = None
            self._enter(t, transition(self._state, Command.TAKE_STICK), "a hand on the stick")

    def steer(self, seen: Observation) -> None:
        """Bring the order's wrench up to date, or hold if the stick has been let go."""
        if self._state.chosen is not Mode.MANUAL:
            return
        at, velocity = self._stick
        if not abs(seen.t - at) <= self._settings.manual.timeout_s:
            state = transition(self._state, Command.RELEASE_STICK)
            self._enter(seen.t, state, "the stick let go, or not heard")
            return
        estimate = seen.estimate
        trusted = estimate and is_sound(estimate) and _BLIND.isdisjoint(self.active)
        wrench = self.manual().wrench(velocity, estimate if trusted else None)
        self.order = replace(self.order, x=wrench[0], y=wrench[1], moment=wrench[2])

    def _released(self, t: float, command: Command) -> State:
        """The operator need not wait for a cause to settle, and answers for what is latched."""
        gone = {name for name, at in self._present_t.items() if at < self._seen.t}
        if command is Command.HOLD:
            gone &= self._latched
        elif self._seen.quality:
            self.failsafes.jump = self._seen.quality.jump
            gone.add("gnss_jump")
        if self.failsafes.left_out and (command is not Command.HOLD or self.order.drifting):
            self.failsafes.try_thrusters()
            gone.add("thruster_failed")
        state = self._state
        for name in [name for name in self.active if name in gone]:
            state = self._clear(t, state, name, True)
        self._latched, self._trips = set(), {}
        self._drifting_t = t if self.order.drifting else math.inf
        return state

    def _objection(self, command: Command) -> str:
        if command is Command.ARM:
            return "; ".join(self.missing(self._seen))
        barring = {
            Command.RESUME: ("return_home", "hold", "drift"),
            Command.RETURN_HOME: ("hold", "drift"),
        }.get(command, ())
        return "; ".join(
            reason
            for name, reason in self.active.items()
            if self._rules[name].action in barring
            and self._present_t[name] == self._seen.t
            and name != "gnss_jump"
            and not (name in self._latched and name in ("thruster_failed", "runaway"))
        )

    def _probe(self) -> int:
        """Only a vessel that is under way on its route is pushed to test a thruster."""
        quality, voyage = self._seen.quality, self._seen.voyage
        if not (quality and quality.probe and voyage and voyage.aim == "route"):
            return 0
        is_steered = self._state.mode in (Mode.AUTO, Mode.RETURN_HOME)
        return quality.probe * (is_steered and self._rules["thruster_failed"].action != "ignore")

    def _weigh(self, t: float, causes: dict[str, str]) -> None:
        for name, reason in causes.items():
            if not self._state.chosen.armed:
                return
            new = name not in self.active
            self.active[name], self._present_t[name] = reason, t
            if new:
                self._trip(t, name, reason)
        for name, at in list(self._present_t.items()):
            trips, _ = self._trips.get(name, (1, t))
            if name not in self._latched and t - at >= _SETTLE_S[min(trips, len(_SETTLE_S)) - 1]:
                state = self._clear(t, self._state, name, self._rules[name].resume)
                self._enter(t, state, f"the end of failsafe {name}")

    def _latch(self, t: float, names: Sequence[str], why: str) -> None:
        if new := sorted(set(names) - self._latched):
            self._latched.update(new)
            message = f"Failsafe {' and '.join(new)} now waits for the operator: {why}."
            self.events.append(Event(t, "failsafe_latched", message, {"failsafe": new[0]}))
            self._enter(t, self._state, self.reason)

    def _trip(self, t: float, name: str, reason: str) -> None:
        action, before = self._rules[name].action, self._state
        state = transition(before, Trip(name, action))
        doing = _DOINGS[action]
        if state.mode is Mode.MANUAL:
            doing = "the operator has the stick"
        elif state.mode is Mode.HOLD and action in ("return_home", "hold"):
            doing = _DOINGS["drift" if state.drifting else "hold"]
        details = {"failsafe": name, "action": action, "reason": reason}
        self.events.append(Event(t, "failsafe", f"Failsafe {name}: {reason}; {doing}.", details))
        if state != before and before.chosen is Mode.AUTO:
            since = self._interruption.since if self._interruption else t
            if not self._interruption or self._rules[self._interruption.failsafe].resume:
                self._interruption = _Interruption(name, reason, since)
        self._enter(t, state, f"failsafe {name}")
        if self._interruption and not state.chosen.armed:
            self._abort(t, _Interruption(name, reason, t))
        elif any(trip.failsafe == name for trip in state.imposed):
            self._escalate(t, name)

    def _escalate(self, t: float, name: str) -> None:
        rule, (trips, cleared_t) = self._rules[name], self._trips.get(name, (0, t))
        trips = trips + 1 if t - cleared_t < _FORGET_S else 1
        self._trips[name] = trips, t
        if name == "runaway":
            self._latch(t, [name], "nothing shows that thrust would be safe again")
        elif trips > len(_SETTLE_S) and (rule.resume or rule.action == "drift"):
            self._latch(t, [name], f"it has tripped {trips} times in a row")
        elif name == "thruster_failed" and rule.action == "drift" and self.failsafes.needs_a_person:
            self._latch(t, [name], "a person may have stopped the thrusters")

    def _clear(self, t: float, state: State, name: str, resume: bool) -> State:
        del self.active[name], self._present_t[name]
        if name in self._trips:
            self._trips[name] = self._trips[name][0], t
        message = f"Failsafe {name} has cleared."
        self.events.append(Event(t, "failsafe_cleared", message, {"failsafe": name}))
        return transition(state, Clear(name, resume))

    def _follow_up(self, t: float, interruption: _Interruption) -> None:
        """Give up a task that a failsafe has interrupted, once it is plain that it is over."""
        state, voyage = self._state, self._seen.voyage
        may_resume = state.chosen is Mode.AUTO and all(
            self._rules[trip.failsafe].resume and trip.failsafe not in self._latched
            for trip in state.imposed
        )
        waited = t - interruption.since
        if state.mode is Mode.AUTO:
            self._interruption = None
        elif may_resume and waited < self._settings.resume_within_s:
            return
        elif state.mode is Mode.RETURN_HOME:
            self._state = State(Mode.RETURN_HOME, state.imposed)
            if voyage and voyage.at_home:
                self._abort(t, interruption)
        elif waited >= _GIVE_UP_S or may_resume:
            if state.chosen is Mode.AUTO:
                self._state = State(Mode.HOLD, state.imposed)
            self._abort(t, interruption)

    def _abort(self, t: float, interruption: _Interruption) -> None:
        self._interruption, voyage = None, self._seen.voyage
        if not (voyage and voyage.ended):
            name, reason, _ = interruption
            standing = sorted(trip.failsafe for trip in self._state.imposed)
            if standing and name not in standing and self._rules[name].resume:
                name, reason = standing[0], self.active[standing[0]]
            message = f"Failsafe {name} ended the task: {reason}."
            self.events.append(Event(t, "aborted", message, {"failsafe": name}))

    def _enter(self, t: float, state: State, reason: str, resumed: bool = False) -> None:
        before, self._state = self.order, state
        if not state.chosen.armed:
            self.active, self._present_t, self._latched = {}, {}, set()
        mode, drifting = state.mode, state.drifting
        if (mode, drifting) != (before.mode, before.drifting):
            self.reason = reason
            details = {"mode": mode.value, "drifting": drifting, "reason": reason}
            message = f"Mode {mode.value}{', drifting' * drifting}: {reason}."
            self.events.append(Event(t, "mode", message, details))
        self._drifting_t = min(self._drifting_t, t) if drifting else math.inf
        stops = (
            trip.action == "drift" and trip.failsafe in self._latched for trip in state.imposed
        )
        order = Order(
            mode,
            drifting,
            before.resumes + resumed,
            *((before.x, before.y, before.moment) if mode is before.mode else (0.0, 0.0, 0.0)),
            stopped=drifting and any(stops),
            left_out=0 if mode is Mode.MANUAL else self.failsafes.left_out,
            probe=self._probe(),
            jump_east=self.failsafes.jump.real,
            jump_north=self.failsafes.jump.imag,
        )
        self.order = before if order == before else order
