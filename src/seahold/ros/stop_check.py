"""Holds back the answer to a stop until the thruster driver has seen the outputs obey it."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from typing import Any

from rclpy.task import Future

from seahold.ros.conversions import Stamped
from seahold.ros.node import BaseNode
from seahold.stack.topics import THRUSTERS_OUTPUTS

_STILL_S = 0.15  # An output that only passes through neutral has not stopped.
_PATIENCE_S = 2.0
_UNHEARD = "nothing is heard from thruster_driver"


@dataclass
class _Stop:
    """One that has been ordered, and not yet answered."""

    t: float
    answer: Any
    still_since: float = math.inf
    words: str = _UNHEARD


class StopCheck:
    """Its times are those of `time.monotonic`, which the driver shares."""

    def __init__(self, node: BaseNode) -> None:
        self.warning = ""
        """What the driver would have an operator know on arming."""
        self._node = node
        self._stops: list[_Stop] = []
        node.listen(THRUSTERS_OUTPUTS, self._on_report)

    def start(self) -> Any:
        """A future of whether the thrusters have stopped, and a sentence that says so."""
        self._stops.append(_Stop(time.monotonic(), Future()))
        return self._stops[-1].answer

    def tend(self) -> None:
        for stop in [stop for stop in self._stops if time.monotonic() - stop.t > _PATIENCE_S]:
            words = _UNHEARD if stop.still_since < math.inf else stop.words
            advice = "Stop the motors by the radio, or cut their power."
            self._answer(stop, False, f"THE STOP IS NOT CONFIRMED: {words}. {advice}")

    def _on_report(self, report: Stamped) -> None:
        try:
            told = report.content
            seen_at, is_still, words = float(told["seen_at"]), told["still"], str(told["words"])
            self.warning = str(told["warning"])
        except (KeyError, TypeError, ValueError):
            return
        for stop in self._stops.copy():
            if not is_still:
                stop.still_since, stop.words = math.inf, words
            elif seen_at > stop.t:
                stop.still_since = min(stop.still_since, seen_at)
                if seen_at - stop.still_since >= _STILL_S:
                    self._answer(stop, True, words)

    def _answer(self, stop: _Stop, is_done: bool, sentence: str) -> None:
        self._stops.remove(stop)
        stop.answer.set_result((is_done, sentence))
