"""Reads a board's parameters one at a time, and round and round, as someone may change one."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection

_FIRST_ASK_S, _ASK_AGAIN_S = 0.02, 0.1  # Between requests.
_ROUND_S = 0.15  # The least between two rounds, for the answers to come.
_MOST_AT_ONCE = 4
_ABSENT_AFTER = 4  # Requests. Many versions do not answer for a name that they lack.
_OVERDUE_AFTER = 12


class ParameterReader:
    """Fills `values`. `wanted` gives the names to read, of which the `optional` may not exist."""

    def __init__(
        self, values: dict[str, float], wanted: Callable[[], list[str]], optional: Collection[str]
    ) -> None:
        self._values, self._wanted, self._optional = values, wanted, optional
        self._names = wanted()
        self._asked: Counter[str] = Counter()
        self._queue: list[str] = []
        self._due = -math.inf
        self.unread = self._names.copy()

    @property
    def overdue(self) -> str:
        """A parameter that the board must have, and does not answer for."""
        return next((name for name in self.unread if self._asked[name] > _OVERDUE_AFTER), "")

    def take(self, name: str, value: float) -> bool:
        """Returns whether this is news. Some versions answer NaN for a name that they lack."""
        if name not in self._names or not math.isfinite(value) or self._values.get(name) == value:
            return False
        self._values[name] = value
        self._names = self._wanted()
        self._count_unread()
        return True

    def requests(self, steady: float) -> list[str]:
        """The names to ask for now."""
        names: list[str] = []
        self._due = max(self._due, steady - (_MOST_AT_ONCE - 1) * _FIRST_ASK_S)
        while steady >= self._due:
            self._queue = self._queue or (self.unread or self._names).copy()
            names.append(self._queue.pop(0))
            self._asked[names[-1]] += 1
            self._due += _FIRST_ASK_S if self.unread and not self.overdue else _ASK_AGAIN_S
            if self.unread and not self._queue:
                self._due = steady + _ROUND_S
        if names and self.unread:
            self._count_unread()
        return names

    def _count_unread(self) -> None:
        self.unread = [
            name
            for name in self._names
            if name not in self._values
            and not (name in self._optional and self._asked[name] >= _ABSENT_AFTER)
        ]
