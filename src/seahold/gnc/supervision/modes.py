"""The mode logic: a pure function from a state and an input to the next state."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Literal, NamedTuple

from seahold.core.orders import Mode

Action = Literal["ignore", "warn", "return_home", "hold", "drift", "disarm", "estop"]
"""From the mildest to the strongest."""

_STOPS = {"disarm": Mode.DISARMED, "estop": Mode.EMERGENCY_STOP}
_STAYS = ("hold", "drift")


class Command(str, Enum):
    """What an operator can ask for, by a service or by taking or releasing the stick."""

    ARM = "arm"
    DISARM = "disarm"
    ESTOP = "estop"
    HOLD = "hold"
    RESUME = "resume"
    RETURN_HOME = "return_home"
    TAKE_STICK = "take_stick"
    RELEASE_STICK = "release_stick"


SERVICES = tuple(command for command in Command if "stick" not in command.value)


class Trip(NamedTuple):
    """A failsafe's cause has arisen."""

    failsafe: str
    action: Action


class Clear(NamedTuple):
    """A failsafe's cause has gone. Without `resume`, the vessel goes on as it was made to."""

    failsafe: str
    resume: bool


@dataclass(frozen=True)
class State:
    """The mode that was chosen, and the tripped failsafes that may overrule it."""

    chosen: Mode = Mode.DISARMED
    """The mode while no failsafe acts."""
    imposed: frozenset[Trip] = frozenset()

    @property
    def mode(self) -> Mode:
        """The stick outranks a failsafe, and staying outranks going home."""
        if not self.imposed or self.chosen is Mode.MANUAL:
            return self.chosen
        return Mode.HOLD if self._any(*_STAYS) else Mode.RETURN_HOME

    @property
    def drifting(self) -> bool:
        return self.mode is Mode.HOLD and self._any("drift")

    def _any(self, *actions: str) -> bool:
        return any(trip.action in actions for trip in self.imposed)


def transition(state: State, given: Command | Trip | Clear) -> State:
    """An input that `refusal` objects to changes nothing."""
    if isinstance(given, Command):
        return state if refusal(state, given) else _commanded(state, given)
    if isinstance(given, Clear):
        return _cleared(state, given)
    if not state.chosen.armed or given.action in ("ignore", "warn"):
        return state
    if given.action in _STOPS:
        return State(_STOPS[given.action])
    return State(state.chosen, state.imposed | {given})


def refusal(state: State, command: Command) -> str:
    """Why the mode rules out `command`. Empty if it does not."""
    if command in (Command.ESTOP, Command.DISARM):
        return ""
    if state.chosen is Mode.EMERGENCY_STOP:
        return "the emergency stop is latched: disarm releases it"
    if state.chosen is Mode.DISARMED:
        return "" if command is Command.ARM else "the vessel is disarmed"
    if state.chosen is Mode.MANUAL and command in (Command.RESUME, Command.RETURN_HOME):
        return "the vessel is under manual control: let go of the stick first"
    return ""


def _commanded(state: State, command: Command) -> State:
    # An operator may stop a return home, but cannot make a vessel hold that is unable to.
    staying = frozenset(trip for trip in state.imposed if trip.action in _STAYS)
    match command:
        case Command.ESTOP:
            return State(Mode.EMERGENCY_STOP)
        case Command.DISARM:
            return State(Mode.DISARMED)
        case Command.ARM:
            return state if state.chosen.armed else State(Mode.AUTO)
        case Command.HOLD:
            return State(Mode.HOLD, staying)
        case Command.TAKE_STICK:
            return State(Mode.MANUAL, staying)
        case Command.RELEASE_STICK:
            return State(Mode.HOLD, state.imposed) if state.chosen is Mode.MANUAL else state
        case Command.RESUME:
            return State(Mode.AUTO, state.imposed)
        case Command.RETURN_HOME:
            return State(Mode.RETURN_HOME, state.imposed)


def _cleared(state: State, clear: Clear) -> State:
    over = frozenset(trip for trip in state.imposed if trip.failsafe == clear.failsafe)
    if not over or clear.resume or state.chosen is Mode.MANUAL:
        return State(state.chosen, state.imposed - over)
    return State(State(state.chosen, over).mode, state.imposed - over)
