"""A user's failsafes, in the shape that the supervisor expects."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from seahold.gnc.supervision.failsafes import Failsafes, Observation, is_sound
from seahold.gnc.supervision.modes import Action
from seahold.gnc.supervision.policy import Rule
from seahold.stack.guard import Guard, WrongResult
from seahold.vessel.description import Vessel

_ACTIONS: tuple[Action, ...] = ("warn", "return_home", "hold", "drift", "disarm", "estop")
_KEPT = (
    "node_dead",
    "thrusters_not_ready",
    "part_failed",
    "estimate_diverged",
    "motors_stopped",
    "runaway",
)

OWN_RULES = {f"own_{action}": Rule(action, resume=True) for action in _ACTIONS}


class OwnFailsafes(Failsafes):
    """The part judges the voyage. The failsafes that watch the stack itself stay in force."""

    def __init__(self, guard: Guard, vessel: Vessel, rules: Mapping[str, Rule]) -> None:
        super().__init__(vessel, rules, None, None, 0.0)
        self._guard = guard
        guard.tell("reset")

    def causes(self, seen: Observation) -> dict[str, str]:
        found = {name: why for name, why in super().causes(seen).items() if name in _KEPT}
        self._guard.t = seen.t
        if not (seen.estimate and is_sound(seen.estimate)):
            return found
        if action := self._guard.ask("update", _checked, seen.estimate):
            found[f"own_{action}"] = f"the part {self._guard.label} asks for it"
        return found


def _checked(result: Any) -> str | None:
    if result is None or (isinstance(result, str) and result in _ACTIONS):
        return result
    raise WrongResult(f"{result!r:.60}, and not None or one of {', '.join(_ACTIONS)}")
