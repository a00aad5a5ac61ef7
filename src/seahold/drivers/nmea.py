"""NMEA 0183 instruments on one line."""

from __future__ import annotations

import math

from seahold.core.signals import GnssFix, GnssVelocity, ImuSample, Reading
from seahold.drivers.clocks import SensorClock
from seahold.drivers.lines import Line
from seahold.drivers.settings import LineSettings
from seahold.formats.nmea import Decoder
from seahold.formats.nmea.dilution import ORDINARY_M

_BURST_S = 0.5  # The sentences of one fix come within this, even at 4800 baud.
_FIX_GAP_S = 1.0  # The longest that is usual between two fixes.


class NmeaDriver:
    """Turns the sentences that arrive on a line into readings, dated by this computer's clock."""

    def __init__(
        self, settings: LineSettings, declination_deg: float | None, usual_m: float = ORDINARY_M
    ) -> None:
        self.line = Line(settings)
        self._decoder = Decoder(declination_deg, usual_m)
        self.counts = self._decoder.counts
        self._latency = settings.latency_s
        self._clock = SensorClock()
        self._is_uncorrected = False
        self._fix_utc = self._fix_arrival = self._fix_t = math.nan

    def poll(self, now: float) -> list[Reading]:
        """The readings that have arrived, with their times on the clock that gives `now`."""
        uncorrected = self.counts.uncorrected_headings
        readings = self._decoder.feed(self.line.read())
        if any(isinstance(r, ImuSample) and math.isfinite(r.yaw) for r in readings):
            self._is_uncorrected = self.counts.uncorrected_headings > uncorrected
        # All stamps go by the clock before any is used: the last of a backlog is the quickest.
        for reading in readings:
            if isinstance(reading, GnssFix):
                self._clock.ours(reading.t, now)
        backlog_end = max((r.t for r in readings if isinstance(r, GnssFix)), default=math.nan)
        for reading in readings:
            reading.t = self._time(reading, now, backlog_end)
        return readings

    def trouble(self) -> str:
        """What whoever wired it should be told."""
        counts = self.counts
        if self.line.trouble:
            return self.line.trouble
        if not counts.kinds:
            return "bytes arrive, but no sentence with a right checksum. Check the baud rate"
        if self._is_uncorrected:
            return "a magnetic heading is taken as true. Set declination_deg"
        return ""

    def _time(self, reading: Reading, now: float, backlog_end: float) -> float:
        is_same_instant = reading.t == self._fix_utc
        if isinstance(reading, GnssFix):
            # A fast receiver may give whole seconds only.
            quickest = now if is_same_instant else self._clock.ours(reading.t, now)
            self._fix_utc, self._fix_arrival, self._fix_t = reading.t, now, quickest
            return quickest - self._latency
        if isinstance(reading, GnssVelocity):
            belongs = is_same_instant and now - self._fix_arrival < _BURST_S
            return (self._fix_t if belongs else now) - self._latency
        # What has no time of its own is no newer than the fix that followed it in a backlog.
        return (
            now - max(backlog_end - reading.t - _FIX_GAP_S, 0.0) if backlog_end > reading.t else now
        )
