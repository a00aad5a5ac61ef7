"""Finds a dead thruster that little is asked of, by a short test.

A light hull cruises on a few per cent of its thrust, so it may be long before a dead thruster is
missed. But the controllers' own small corrections then get a lopsided answer. That is too faint to
stop a vessel for, and enough for a probe: a second of thrust ahead and one astern, which turns the
vessel only if a thruster is dead, and by its sense tells which.
"""

from __future__ import annotations

from collections.abc import Sequence

from seahold.gnc.navigation.integrity.reckoning import BY_GYRO, PUSHES

_STEADY = 0.3  # The share of each reading that goes into the mean which is taken out.
_SUSPICIOUS, _PROVEN, _LEAD = 5.0, 20.0, 4.0  # Logarithms of likelihood ratios, as a CUSUM.
_CALM = 2.0  # Below this, the vessel's usual answer is learned.
_MOST = 4.0  # Of one reading, as a wave or a knock could give any.
_PUSHES = 1, 1, -1, -1  # One for each entry of the logbook.


class Probe:
    """Call `watch` for each entry of the logbook."""

    def __init__(self, count: int, most_moment: float) -> None:
        self._floor = (0.016 * most_moment) ** 2
        self._means, self._evidence = [0.0] * (count + 1), [0.0] * count
        self._variance = 10 * self._floor
        self._answered = self._asked = 300 * self._floor
        self._pushes: list[int] = []

    @property
    def push(self) -> int:
        """The thrust to add now: 1 ahead, -1 astern, or 0."""
        return self._pushes[0] if self._pushes else 0

    def stop(self) -> None:
        self._pushes, self._evidence = [], [0.0] * len(self._evidence)

    def watch(self, loads: Sequence[float], is_cruising: bool) -> int | None:
        """The index of a thruster that is proven dead. `loads` are not smoothed."""
        given = [loads[BY_GYRO], *loads[PUSHES + 1 :: 2]]
        took, *pushes = changes = [x - mean for x, mean in zip(given, self._means, strict=True)]
        self._means = [mean + _STEADY * x for mean, x in zip(self._means, changes, strict=True)]
        asked = sum(pushes)
        gain = min(max(self._answered / (self._asked + self._floor), 0.6), 1.6)
        missed, variance = took - gain * asked, self._variance + self._floor
        weights = (-gain * push * (missed + gain * push / 2) / variance for push in pushes)
        self._evidence = evidence = [
            max(before + min(max(weight, -_MOST), _MOST), 0.0) * is_cruising
            for before, weight in zip(self._evidence, weights, strict=True)
        ]
        suspect = evidence.index(most := max(evidence))
        if most < _CALM:
            self._pushes = []
            self._answered = 0.99 * self._answered + took * asked
            self._asked = 0.99 * self._asked + asked**2
        else:  # What the fault would explain is no noise.
            missed = min(abs(missed), abs(missed + gain * pushes[suspect]))
            self._pushes = self._pushes[1:] or [*_PUSHES] * (most > _SUSPICIOUS)
        self._variance += 0.03 * (missed**2 - self._variance)
        rival = max((x for i, x in enumerate(evidence) if i != suspect), default=0.0)
        if most > _PROVEN and most - rival > _LEAD:
            self.stop()
            return suspect
        return None
