"""Orders and reports between the supervisor and the loop, each as JSON in a String."""

from __future__ import annotations

import dataclasses
import json
import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from std_msgs.msg import String

from seahold.core.orders import Mode, Order

if TYPE_CHECKING:
    from seahold.ros.node import Part

SILENCE_S = 0.6
"""A sender that is not heard for this long is taken for dead."""

_Report = TypeVar("_Report")
_STARTING_S = 2.0


def encode(t: float, report: Any) -> Any:
    """A number that is not finite is left out, and read back as its field's default."""
    fields = ((field.name, getattr(report, field.name)) for field in dataclasses.fields(report))
    given = {name: x for name, x in fields if not isinstance(x, float) or math.isfinite(x)}
    return String(data=json.dumps({"t_s": t, **given}))


def decode(kind: type[_Report], text: str) -> tuple[float, _Report] | None:
    """None for anything but what `encode` makes of a `kind`."""
    try:
        given, usual = json.loads(text), kind()
        t = float(given.pop("t_s"))
        return t, kind(**{name: type(getattr(usual, name))(x) for name, x in given.items()})
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        return None


class Feed(Generic[_Report]):
    """The newest report on a topic."""

    def __init__(
        self,
        part: Part,
        topic: str,
        kind: type[_Report],
        arrived: Callable[[], None] = lambda: None,
    ) -> None:
        self._part, self._kind, self._arrived = part, kind, arrived
        self._newest: _Report | None = None
        self._heard = -math.inf, -math.inf
        part.subscribe(topic, self._on_message, raw=False)

    def fresh(self, patience: float) -> _Report | None:
        """None once it is older than `patience` by both the node's clock and the wall's.

        So neither a simulation that is paused nor one that races makes a sender seem dead.
        """
        t, wall = self._heard
        if abs(self._part.now() - t) > patience and time.monotonic() - wall > patience:
            return None
        return self._newest

    def _on_message(self, message: Any) -> None:
        now = self._part.now()
        decoded = decode(self._kind, message.data)
        # A sender that starts in the middle of a simulation does not know so until it has a time.
        if decoded and (decoded[0] or now < _STARTING_S):
            self._newest, self._heard = decoded[1], (now, time.monotonic())
            self._arrived()


class OrderFeed:
    """The supervisor's order. Without one, the vessel is disarmed."""

    def __init__(self, part: Part, arrived: Callable[[], None] = lambda: None) -> None:
        meaning = "False works as in mode auto with no supervisor, and so with no emergency stop."
        supervised = part.setting("supervised", True, meaning)
        self._feed = Feed(part, "orders", Order, arrived) if supervised else None
        self._patience = max(SILENCE_S, part.timeout)
        self._silence = Order(Mode.DISARMED if supervised else Mode.AUTO)

    @property
    def silent(self) -> bool:
        return self._feed is not None and self._feed.fresh(self._patience) is None

    @property
    def order(self) -> Order:
        return (self._feed and self._feed.fresh(self._patience)) or self._silence
