"""Whether the thruster driver has seen the hardware's outputs obey the last stop."""

from __future__ import annotations

import math
import time
from typing import Any

from std_srvs.srv import Trigger

from seahold.ros.conversions import Stamped
from seahold.ros.node import BaseNode
from seahold.ros.remote import STOPPED
from seahold.stack.topics import THRUSTERS_OUTPUTS

_STILL_S = 0.15  # An output that only passes through neutral has not stopped.
_SILENCE_S = 0.5


class StopCheck:
    """Offers the service that says so. Its times are by `time.monotonic`, as the driver's are."""

    def __init__(self, node: BaseNode) -> None:
        self.warning = ""
        """What the driver would have an operator know on arming."""
        self._words = ""
        self._ordered_at = self._heard_at = self._seen_at = -math.inf
        self._still_since = math.inf
        node.listen(THRUSTERS_OUTPUTS, self._on_report)
        node.ros.create_service(Trigger, STOPPED, self._on_call)

    def start(self) -> None:
        """A stop has been ordered, and only what is seen from now on counts."""
        self._ordered_at, self._still_since = time.monotonic(), math.inf

    def _on_report(self, report: Stamped) -> None:
        try:
            told = report.content
            seen_at, is_still = float(told["seen_at"]), told["still"]
            self._words, self.warning = str(told["words"]), str(told["warning"])
        except (KeyError, TypeError, ValueError):
            return
        self._heard_at, self._seen_at = time.monotonic(), seen_at
        if not is_still:
            self._still_since = math.inf
            return
        if seen_at > self._ordered_at:
            self._still_since = min(self._still_since, seen_at)
        if seen_at - self._still_since < _STILL_S:
            self._words = "the outputs have not been seen to stay neutral"

    def _on_call(self, _: Any, response: Any) -> Any:
        if time.monotonic() - self._heard_at > _SILENCE_S:
            response.success, response.message = False, "nothing is heard from thruster_driver"
        else:
            response.success = self._seen_at - self._still_since >= _STILL_S
            response.message = self._words
        return response
