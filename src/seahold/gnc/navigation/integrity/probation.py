"""The evidence on which a rejected sensor is taken back."""

from __future__ import annotations

import cmath
import math

from seahold.core.angles import wrap
from seahold.core.finite import size
from seahold.gnc.navigation.integrity.logbook import Entry

_LEAST_S = 20.0
_WAY_M = 10.0
_GAP_M, _GAP_SHARE = 1.5, 0.08
_TURN = math.radians(60)
_ALIGNED = math.radians(10)


class Probation:
    """It must agree with the others without a break, through motion that would show it up.

    Silence proves nothing, nor does lying still: a frozen compass is right until the vessel turns,
    and a mirrored velocity on one course. Each `offence` doubles the time.
    """

    def __init__(self, sensor: str, offence: int, was_frozen: bool) -> None:
        self._sensor, self._was_frozen = sensor, was_frozen
        self._seconds = _LEAST_S * 2 ** min(offence - 1, 10)
        self._began: Entry | None = None
        self._way = self._yaw = self._least = self._most = 0.0

    def passes(self, now: Entry, agrees: bool, yaw: float) -> bool:
        """`yaw` is the filter's."""
        sensor = self._sensor
        if sensor.startswith("gnss"):
            agrees &= cmath.isfinite(now.fix) and now.fix_repeats_s < 1.0
            agrees &= cmath.isfinite(now.run) or self._was_frozen
            if began := self._began:  # More closely than it takes to escape rejection.
                gap = now.fix - now.run - began.fix + began.run
                agrees &= not size(gap) > _GAP_M + _GAP_SHARE * self._way
        elif sensor == "heading":
            agrees &= abs(wrap(now.compass - yaw)) < _ALIGNED
        else:
            agrees &= math.isfinite(now.compass - now.gyro)
        if not agrees or self._began is None:
            self._began, self._way = now if agrees else None, 0.0
            self._yaw = self._least = self._most = yaw
            return False
        self._yaw += wrap(yaw - self._yaw)
        self._least, self._most = min(self._least, self._yaw), max(self._most, self._yaw)
        self._way = max(self._way, size(now.fix - self._began.fix))
        moved, turned = self._way > _WAY_M, self._most - self._least > _TURN
        if sensor == "gnss_position":
            shown = moved or self._was_frozen
        else:
            shown = turned and (moved or sensor == "gyro")
        return shown and now.t - self._began.t >= self._seconds
