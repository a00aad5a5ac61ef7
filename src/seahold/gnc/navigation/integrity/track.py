"""The fixes against the receiver's velocity. Where they part, the thrust model has the say."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from seahold.core.finite import size
from seahold.gnc.navigation.integrity.finding import Finding
from seahold.gnc.navigation.integrity.logbook import PERIOD_S, Entry, Logbook
from seahold.gnc.navigation.tuning import creep_speed
from seahold.vessel.description import Vessel

_SPANS = 4, 10, 30  # Entries in each half of a comparison.
_SIGMAS = 6.5
_SLIP_MPS = 0.04  # A true velocity may be off by this, and by the share below of the way made.
_SLIP_SHARE = 0.05
_LATENCY_S = 0.6  # By which one may lag the other, unknown to their stamps.
_FROZEN_S = 3.0
_UNDECIDED_S = 20.0
_PLAIN_MPS = 0.6
_MODEL_ERROR = 0.3


class TrackCheck:
    """A step in the fixes is no finding: the filter's gate sees to that."""

    def __init__(self, vessel: Vessel) -> None:
        gnss = self._gnss = vessel.sensors.gnss
        self._margins = [(span, self._margin(2 * span * PERIOD_S)) for span in _SPANS]
        self._frozen_s = max(_FROZEN_S, 3 / gnss.rate_hz)
        self._frozen_m = max(1.5, vessel.length_m / 10)
        self._judged_t, self._usual, self._usual_way = -math.inf, 0j, 0j
        self._creep = creep_speed(vessel)
        self._parted_t, self._lean = math.inf, 0.0
        self.agrees = True

    def check(self, book: Logbook, rejected: frozenset[str]) -> Finding | None:
        entries = book.entries
        now = entries[-1]
        if now.fix_repeats_s >= self._frozen_s and (found := self._frozen(entries)):
            self.agrees = False
            if "gnss_position" in rejected and now.velocity_repeats_s >= self._frozen_s:
                return Finding(
                    "gnss_velocity", "it is frozen, as the fixes are", now, is_frozen=True
                )
            return found._replace(is_frozen=True)
        for span, margin in self._margins:
            if 2 * span < book.gnss_entries and _parted(entries, span, margin):
                self.agrees = False
                return self._odd_one(entries[-book.gnss_entries :], span)
        self.agrees = True
        return None

    def _margin(self, seconds: float) -> float:
        gnss = self._gnss
        variance = 2 * gnss.noise_m**2 - 2 * gnss.drift_m**2 * math.expm1(
            -seconds / gnss.drift_time_s
        )
        variance += gnss.velocity_noise_mps**2 * seconds / gnss.rate_hz
        return _SIGMAS * math.sqrt(variance) + _SLIP_MPS * seconds

    def _frozen(self, entries: Sequence[Entry]) -> Finding | None:
        """A receiver may repeat its position at rest, so another witness must tell of motion."""
        now = entries[-1]
        then = entries[max(-len(entries), -2 - int(now.fix_repeats_s / PERIOD_S))]
        recent = entries[max(-len(entries), -2 - int(min(now.fix_repeats_s, 20.0) / PERIOD_S))]
        if size(now.run - recent.run) > self._frozen_m:
            return Finding(
                "gnss_position", "the fixes stand still, and the velocity does not", then
            )
        if abs(now.sailed - recent.sailed) > 4 * self._frozen_m and self._gnss.noise_m:
            return Finding("gnss_position", "the fixes stand still under thrust", then)
        return None

    def _odd_one(self, entries: Sequence[Entry], span: int) -> Finding | None:
        """Each implies a drift. The liar's is the further from the drift of before."""
        now, middle = entries[-1], entries[-1 - span]
        before = entries[max(-len(entries), -1 - 2 * span - 20)]
        first = entries[max(-len(entries), -1 - 2 * span - 40)]
        seconds, sailed = now.t - middle.t, now.sailed - middle.sailed
        if now.t - self._judged_t > _UNDECIDED_S:  # Else the past may already be a lie.
            drifted = before.fix - first.fix - before.sailed + first.sailed
            lasted = before.t - first.t if before.t - first.t > 4 else math.inf
            self._usual, self._usual_way = drifted / lasted, (before.sailed - first.sailed) / lasted
            self._parted_t, self._lean = now.t, 0.0
        self._judged_t = now.t
        by_fixes, by_velocity = (now.fix - middle.fix) / seconds, (now.run - middle.run) / seconds
        expected, apart = sailed / seconds + self._usual, abs(by_fixes - by_velocity)
        fixes_off, velocity_off = abs(by_fixes - expected), abs(by_velocity - expected)
        # The model's speed may be off by a share of how much it has changed.
        doubt = self._creep / 2 + _MODEL_ERROR * abs(sailed / seconds - self._usual_way)
        reason = f"the fixes and the velocity differ by {apart:.1f} m/s, and the thrust agrees with"
        if now.fix_repeats_s:
            return None  # They may be frozen, which will soon be plain.
        if now.velocity_repeats_s >= self._frozen_s:
            return Finding("gnss_velocity", "it does not change, and the fixes do", before)
        # Fixes fail by lagging. Without them the task is over, so it takes more to blame them.
        lagging = abs(by_fixes) < abs(by_velocity) - 0.5 * apart
        if fixes_off > (1.5 if lagging else 4) * velocity_off + self._creep + (
            0.1 if lagging else 0.3
        ):
            plain = lagging and fixes_off > 1.5 * velocity_off + _PLAIN_MPS
            return Finding("gnss_position", f"{reason} the velocity", before, plain)
        self._lean += fixes_off - velocity_off
        is_overdue = now.t - self._parted_t > _UNDECIDED_S
        if is_overdue and lagging and self._lean > 0:  # The last guard needs true fixes, not speed.
            return Finding("gnss_position", f"{reason} the velocity", before)
        plain = velocity_off > fixes_off + 0.1 + lagging * (0.1 + doubt)
        if plain or is_overdue or (apart > _PLAIN_MPS and not lagging):
            plain = velocity_off > 2.5 * fixes_off + _PLAIN_MPS
            return Finding("gnss_velocity", f"{reason} the fixes", before, plain)
        return None


def _parted(entries: Sequence[Entry], span: int, margin: float) -> bool:
    """Whether the gap has grown by more than `margin`, in both halves and not in one step."""
    now, middle, then = entries[-1], entries[-1 - span], entries[-1 - 2 * span]
    late, early = now.run - middle.run, middle.run - then.run
    gap = now.fix - then.fix - late - early
    if not (parted := size(gap)) > margin:
        return False
    margin += _SLIP_SHARE * (abs(late) + abs(early))
    change = size(now.by_velocity - then.by_velocity)
    margin += _LATENCY_S * (change if change < math.inf else size(now.by_velocity))
    gaps = [entry.fix - entry.run for entry in entries[-1 - 2 * span :]]
    steps = sorted(((b - a) / gap).real for a, b in itertools.pairwise(gaps))
    return (
        parted > margin
        and ((now.fix - middle.fix - late) / gap).real > 0.2
        and steps[-1] < 0.6
        and sum(steps[-2:]) < 0.9
    )
