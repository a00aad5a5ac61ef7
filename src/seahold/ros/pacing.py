"""When a node updates its block. Time and arrivals are passed in, so this needs no ROS."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from seahold.core.timing import command_timeout
from seahold.stack.topics import IMU, Topic

# On the wall clock a step may come this share early, or late, to follow an IMU's reading at once.
_EARLY, _LATE = 0.25, 0.15
_OVERDUE = 1.5  # Steps without the topic that a block follows, after which the clock takes over.
_IDLE_S = 0.05


class ClockPacer:
    """Once a step. On the wall clock the steps slide until they meet the IMU's readings."""

    def __init__(self, step: float, simulated: bool) -> None:
        self._step, self._simulated = step, simulated
        self.reset()

    def reset(self) -> None:
        self._due, self._imu_t = 0.0, -math.inf

    def arrived(self, topic: Topic[Any], t: float, now: float) -> None:
        if topic is IMU and not self._simulated:
            self._imu_t = now
            if now >= self._due - _EARLY * self._step:
                self._due = now - _LATE * self._step

    def forgotten(self, topic: Topic[Any]) -> None:
        """Nothing is waited for."""

    def due(self, now: float | None, is_idle: bool) -> float | None:
        """The time to update the block for, if it is to be updated now."""
        if now is not None and now < self._due - 2 * self._step:  # The wall clock was set back.
            self.reset()
        if now is None or now < self._due + self._grace(now) - 1e-6:
            return None
        self._due = max(self._due + self._grace(now) + self._step, now + self._step / 2)
        return now

    def patience(self, now: float) -> float:
        """How long the node may sleep. In a simulation, `/clock` wakes it."""
        return _IDLE_S if self._simulated else max(self._due + self._grace(now) - now, 0.0)

    def _grace(self, now: float) -> float:
        return _LATE * self._step if abs(now - self._imu_t) < 2 * self._step else 0.0


class FollowingPacer:
    """Once for each message of the lead topic, when the awaited ones of that instant have come.

    A sender that is not in step, such as a joystick, is not waited for. One that has a period of
    its own is waited for only in lock-step, when its message is due. If the lead topic stops, the
    block is updated by the clock.
    """

    def __init__(
        self, lead: Topic[Any], awaited: Iterable[Topic[Any]], step: float, lockstep: bool
    ) -> None:
        self._lead, self._step, self._lockstep = lead, step, lockstep
        self._most_lag = command_timeout(step)  # The loop waits for every node within this.
        self._awaited = [topic for topic in awaited if lockstep or not topic.period_s]
        self.reset()

    def reset(self) -> None:
        self._stamps = dict.fromkeys(self._awaited, -math.inf)
        self._in_step = {topic: bool(topic.period_s) for topic in self._awaited}
        self._lead_t: float | None = None
        self._led_at, self._ran_at = 0.0, -math.inf
        self._has_news = self._is_starved = False

    def arrived(self, topic: Topic[Any], t: float, now: float) -> None:
        if topic is self._lead:
            self._lead_t, self._has_news, self._is_starved = t, True, False
            for other, stamp in self._stamps.items():
                self._in_step[other] |= stamp == t
        elif topic in self._stamps:
            self._stamps[topic] = t
            self._in_step[topic] = bool(topic.period_s) or t == self._lead_t
            self._has_news |= not topic.period_s

    def forgotten(self, topic: Topic[Any]) -> None:
        """Its sender has gone silent, and is not waited for until it is heard again."""
        self._in_step[topic] = False

    def due(self, now: float | None, is_idle: bool) -> float | None:
        """The time to update the block for, if it is to be updated now.

        `is_idle` says that no message is queued. Until then, a lock-step node that has fallen
        behind may see a clock that is ahead of the messages that it has yet to take.
        """
        lead = self._lead_t
        if self._has_news and lead is not None and not self._is_waiting(lead):
            t = max(lead, self._ran_at) if self._lockstep or now is None else now
            self._has_news, self._led_at, self._ran_at = False, t, t
            return t
        if now is None:
            return None
        waited = abs(now - self._led_at)
        self._is_starved |= is_idle or not self._lockstep or waited > self._most_lag + 1e-6
        if not self._is_starved or waited < _OVERDUE * self._step:
            return None
        if abs(now - self._ran_at) < 0.99 * self._step:
            return None
        self._ran_at = now
        return now

    def patience(self, now: float) -> float:
        return _IDLE_S if self._lockstep else min(self._step / 2, _IDLE_S)

    def _is_waiting(self, lead: float) -> bool:
        for topic, stamp in self._stamps.items():
            if not self._in_step[topic]:
                continue
            if period := topic.period_s:
                if stamp + 1e-6 < (lead + 1e-6) // period * period:
                    return True
            elif 0 < lead - stamp < _OVERDUE * self._step:
                return True
        return False
