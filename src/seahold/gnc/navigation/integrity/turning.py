"""The compass against the gyro. Where they part, the thrusters' yaw moment has the say."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence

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
_LASTING = 3  # Entries. The filter's gate sees to anything shorter.
_UNDECIDED = 3.0  # Margins.


class TurnCheck:
    """The compass is the likelier liar, so it takes more to blame the gyro."""

    def __init__(self, vessel: Vessel) -> None:
        imu = vessel.sensors.imu
        self._noise = 7 * math.sqrt(2) * math.radians(imu.heading_noise_deg)
        self._bias, self._walk = imu.gyro_bias_radps, imu.gyro_noise_radps / math.sqrt(imu.rate_hz)
        self._floor = (0.05 * capacity(vessel).moment) ** 2
        self._misfits: deque[tuple[float, float]] = deque(maxlen=_SPANS[-1])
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
                return Finding("heading", reason, then)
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
        turns = [
            (b.compass - a.compass, b.gyro - a.gyro)
            for a, b in zip(window[::2], window[2::2], strict=False)
        ]
        # A gyro fails by its gain, so its turns still have the shape of the compass's.
        square = sum(compass**2 for compass, _ in turns) + 1e-12
        gain = sum(compass * gyro for compass, gyro in turns) / square
        explained = (1 - gain) * (window[-1].compass - window[0].compass) / gap
        left = sum((gyro - gain * compass) ** 2 for compass, gyro in turns)
        shaped = explained > 0.6 and left < 0.5 * sum((g - c) ** 2 for c, g in turns)
        misfits = list(self._misfits)[-span:]
        ratio = (sum(g * g for g, _ in misfits) / len(misfits) + self._floor) / (
            sum(c * c for _, c in misfits) / len(misfits) + self._floor
        )
        since = entries[max(-len(entries), -1 - span - 2 * _LASTING)]
        reason = (
            f"the compass and the gyro differ by {abs(math.degrees(gap)):.0f}° in "
            f"{window[-1].t - window[0].t:.0f} s, and the thrust agrees with the"
        )
        plain = abs(gap) > _UNDECIDED * margin
        if entries[-1].compass_repeats_s < 1 and ratio > (2 if shaped else 6):
            return Finding("gyro", f"{reason} compass", since, shaped and ratio > 6)
        if not shaped or gain > 1 or ratio < 0.5 or (plain and ratio < 1):
            return Finding("heading", f"{reason} gyro", since, ratio < 1 / 6)
        return Finding("gyro", f"{reason} compass", since) if plain else None


def _allowance(window: Sequence[Entry]) -> float:
    first, second, *_ = window
    *_, last_but_one, last = window
    change = (last.gyro - last_but_one.gyro) - (second.gyro - first.gyro)
    return _SCALE_ERROR * abs(last.gyro - first.gyro) + _LATENCY_S * abs(change) / PERIOD_S
