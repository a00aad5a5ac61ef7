"""Whether a board's outputs follow what it is sent, whatever may keep them from it."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence

_DELAY_S = 0.5  # An output may show any pulse that was asked for within this.
_GAP_S = 0.3  # After a longer wait between two sendings, the overrides may have lapsed.
_REPORTS = 6  # In a row, of 20 a second.
_MARGIN_US = 15.0


class Following:
    """`slack` is how far each output may lie from its pulse and mean the same: its dead band."""

    def __init__(self, slack: Sequence[float]) -> None:
        self._slack = [each + _MARGIN_US for each in slack]
        self._sent: deque[tuple[float, Sequence[float]]] = deque()
        self._since, self._misses = math.inf, 0

    def strays(self, steady: float) -> bool:
        """The last report did not follow, which one may not."""
        return self._misses > 0 and self._is_sending(steady)

    def fails(self, steady: float) -> bool:
        return self._misses >= _REPORTS and self._is_sending(steady)

    def sent(self, pulses: Sequence[float], steady: float) -> None:
        if not self._is_sending(steady):
            self._since, self._misses = steady, 0
        self._sent.append((steady, pulses))
        while len(self._sent) > 1 and self._sent[1][0] < steady - _DELAY_S:
            self._sent.popleft()

    def seen(self, pulses: Sequence[float], steady: float) -> None:
        if not self._is_sending(steady) or steady - self._since < _DELAY_S:
            return
        asked = zip(*(each for _, each in self._sent), strict=True)
        follows = all(
            min(lately) - slack <= pulse <= max(lately) + slack
            for pulse, lately, slack in zip(pulses, asked, self._slack, strict=True)
        )
        self._misses = 0 if follows else self._misses + 1

    def _is_sending(self, steady: float) -> bool:
        return bool(self._sent) and steady - self._sent[-1][0] <= _GAP_S
