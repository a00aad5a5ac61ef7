"""The compass against the gyro. Where they part, the thrusters' yaw moment has the say."""

from __future__ import annotations

import cmath
import itertools
import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from seahold.core.angles import wrap
from seahold.core.finite import size
from seahold.gnc.navigation.integrity.finding import Finding
from seahold.gnc.navigation.integrity.logbook import PERIOD_S, Entry, Logbook
from seahold.gnc.navigation.integrity.reckoning import BY_COMPASS, BY_GYRO, PUSHES
from seahold.vessel.capacity import capacity
from seahold.vessel.description import Vessel

_SPANS = 6, 20, 60  # Entries in each comparison.
_LEAST = math.radians(5)
_SCALE_ERROR = 0.08  # Of a turn: the gyro's gain, and the compass's deviation.
_LATENCY_S = 0.4
_FROZEN_S = 2.0
_HARD = 64  # Times the floor: the square of 40 % of the most moment.
_LASTING = 3  # Entries. The filter's gate sees to anything shorter.
_PLAIN_RATIO = 6.0  # Of the two mean squares of the yaw moment that is left unexplained.
_UNDECIDED = 3.0  # Margins.


class TurnCheck:
    """The compass is the likelier liar, so it takes more to blame the gyro."""

    def __init__(self, vessel: Vessel) -> None:
        imu = vessel.sensors.imu
        self._noise = 7 * math.sqrt(2) * math.radians(imu.heading_noise_deg)
        self._bias, self._walk = imu.gyro_bias_radps, imu.gyro_noise_radps / math.sqrt(imu.rate_hz)
        self._floor = (0.05 * capacity(vessel).moment) ** 2
        self._misfits: deque[tuple[float, float]] = deque(maxlen=_SPANS[-1])
        self._is_noisy = imu.heading_noise_deg > 0
        self._steerage = 0.6 * vessel.cruise_speed_mps
        self._parted = 0
        self.agrees = True

    def check(self, book: Logbook) -> Finding | None:
        loads, entries = book.reckoning.loads, book.entries
        moment = sum(loads[PUSHES + 1 :: 2])
        self._misfits.append((loads[BY_GYRO] - moment, loads[BY_COMPASS] - moment))
        now, count = entries[-1], book.imu_entries
        if now.compass_repeats_s >= _FROZEN_S and count > 1:
            then = entries[-min(count, 2 + int(now.compass_repeats_s / PERIOD_S))]
            turned, seconds = abs(now.gyro - then.gyro), now.t - then.t
            if turned > 2 * _LEAST + 3 * self._bias * seconds:
                self.agrees = False
                reason = f"it stands still, and the gyro has turned {math.degrees(turned):.0f}°"
                return Finding("heading", reason, then, is_frozen=True)
        elif (
            now.compass_repeats_s >= _FROZEN_S
            and self._is_noisy
            and moment**2 > _HARD * self._floor
        ):
            return Finding("heading", "it stands still under a hard turn", now, is_frozen=True)
        bias = 5 * self._bias * book.gyro_bias.doubt
        for span in _SPANS:
            then = entries[-1 - min(span, count - 1)] if count else now
            gap, seconds = now.compass - then.compass - now.gyro + then.gyro, now.t - then.t
            margin = max(_LEAST, self._noise) + bias * seconds + 6 * self._walk * seconds**0.5
            if abs(gap) > margin:
                window = entries[-1 - min(span, count - 1) :]
                if abs(gap) > (margin := margin + _allowance(window)):
                    self.agrees, self._parted = False, self._parted + 1
                    lasts = self._parted >= _LASTING
                    return self._odd_one(entries[-count:], span, gap, margin) if lasts else None
        self.agrees, self._parted = True, 0
        return None

    def _odd_one(
        self, entries: Sequence[Entry], span: int, gap: float, margin: float
    ) -> Finding | None:
        window = entries[-1 - span :]
        first, last = window[0], window[-1]
        misfits = list(self._misfits)[-span:]
        of_gyro, of_compass = (
            sum(x * x for x in each) / len(misfits) for each in zip(*misfits, strict=True)
        )
        ratio = (of_gyro + self._floor) / (of_compass + self._floor)
        since = entries[max(-len(entries), -1 - span - 2 * _LASTING)]
        reason = (
            f"the compass and the gyro differ by {abs(math.degrees(gap)):.0f}° in "
            f"{last.t - first.t:.0f} s, and the vessel's motion agrees with the"
        )
        compass = Finding("heading", f"{reason} gyro", since, ratio < 1 / _PLAIN_RATIO)
        gyro = Finding("gyro", f"{reason} compass", since, ratio > _PLAIN_RATIO)
        if last.compass_repeats_s >= 1:
            return compass
        if not _may_be_gain(window, gap):
            return gyro._replace(clears_rival=False) if ratio > _PLAIN_RATIO else compass
        # A gust can make either seem to fit the thrust, so the course over ground has a veto.
        turned = last.compass - first.compass
        is_under_way = min(
            size(first.by_velocity), size(last.by_velocity)
        ) > self._steerage and cmath.isfinite(last.by_velocity)
        course = cmath.phase(last.by_velocity / first.by_velocity) if is_under_way else math.nan
        is_borne_out = abs(wrap(course - turned)) < abs(wrap(course - turned + gap))
        if ratio > (1 if is_borne_out else _PLAIN_RATIO if is_under_way else 2):
            return gyro
        if ratio < 0.5 and not is_borne_out:
            return compass
        if abs(gap) > _UNDECIDED * margin:
            return gyro if (is_borne_out if is_under_way else ratio > 1) else compass
        return None


def _may_be_gain(window: Sequence[Entry], gap: float) -> bool:
    """A gyro fails by its gain: its turns are the compass's, made smaller or reversed."""
    pairs = list(itertools.pairwise(window[:: 1 + len(window) // 10]))
    compass = np.array([b.compass - a.compass for a, b in pairs])
    gyro = np.array([b.gyro - a.gyro for a, b in pairs])
    gain = compass @ gyro / (compass @ compass + 1e-12)
    explained = (1 - gain) * compass.sum() / gap
    left = np.sum((gyro - gain * compass) ** 2) / (np.sum((gyro - compass) ** 2) + 1e-12)
    return bool(gain < 1 and explained > 0.6 and left < 0.6)


def _allowance(window: Sequence[Entry]) -> float:
    first, second, *_ = window
    *_, last_but_one, last = window
    change = (last.gyro - last_but_one.gyro) - (second.gyro - first.gyro)
    return _SCALE_ERROR * abs(last.gyro - first.gyro) + _LATENCY_S * abs(change) / PERIOD_S
