"""The navigation filter, fed from a log, and the track that it makes."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from seahold.core.errors import InputError
from seahold.core.signals import Array, Event, GnssFix, ImuSample, Reading
from seahold.geo.geodesy import MAX_RANGE_M, LocalFrame
from seahold.gnc.navigation.compassless import make_navigator
from seahold.gnc.navigation.navigator import Navigator
from seahold.tools.replay.holdout import Outages
from seahold.vessel.description import Vessel

MAX_ROWS = 5_000_000

_TRACK = (
    *("t_s", "est_lat", "est_lon", "est_yaw_rad", "est_surge_mps", "est_sway_mps"),
    *("est_yaw_rate_radps", "est_current_east_mps", "est_current_north_mps", "est_sigma_m"),
)
_GAP_S = 60.0  # No rows are made across a longer silence.
_BACK_S = 30.0  # A log whose time goes back by more has started again.
_STRAYS = 3  # So many fixes running beyond the frame's range move its origin.


class Rows:
    """A table of floats that grows a row at a time, packed so that a long log fits in memory."""

    def __init__(self, *names: str) -> None:
        self._names, self._values = names, array("d")

    def __len__(self) -> int:
        return len(self._values) // len(self._names)

    def add(self, values: Sequence[float]) -> None:
        self._values.extend(values)

    def columns(self) -> dict[str, Array]:
        table = np.array(self._values).reshape(-1, len(self._names))
        return dict(zip(self._names, table.T, strict=True))


class Tracker:
    """Times are seconds from `start`, which is the first reading's unless it is given."""

    def __init__(
        self, path: Path, vessel: Vessel, frame: LocalFrame | None, period: float, outage: float
    ) -> None:
        self.start = math.nan
        self.events: list[Event] = []
        self.track, self.fixes = Rows(*_TRACK), Rows("t_s", "lat", "lon")
        self.headings = Rows("t_s", "yaw_rad")
        self.outages = Outages(vessel, outage) if outage else None
        self._path, self._vessel, self._period = path, vessel, period
        self._navigator: Navigator | None = None
        self._t = self._heading_t = -math.inf
        self._row = self._strays = 0
        if frame:
            self._restart(frame)

    def observe(self, reading: Reading) -> None:
        self.start = reading.t if math.isnan(self.start) else self.start
        if (back := self._t - (reading.t - self.start)) > _BACK_S:
            self.start -= back + self._period
            self._note("log_restarted", f"The log's time goes back {back:,.0f} s: begun afresh.")
            if self._navigator:
                self._restart(self._frame)
        reading.t = t = round(reading.t - self.start, 9)
        self._advance(t - 1e-6)
        self._t = max(self._t, t)
        if isinstance(reading, GnssFix):
            self._follow(reading)
        elif isinstance(reading, ImuSample) and abs(reading.yaw) < 10 and t >= self._heading_t:
            self.headings.add((t, reading.yaw))
            self._heading_t = t + 0.9 * self._period
        if self._navigator:
            self._navigator.observe(reading)
            if self.outages:
                self.outages.observe(reading)

    def finish(self) -> None:
        self._advance(self._t + 1e-6)

    def _follow(self, fix: GnssFix) -> None:
        if not (abs(fix.lat) <= 90 and abs(fix.lon) <= 360):
            return
        self.fixes.add((fix.t, fix.lat, fix.lon))
        if self._navigator is None:
            self._restart(LocalFrame(fix.lat, fix.lon))
        near = math.hypot(*self._frame.to_local(fix.lat, fix.lon)) <= MAX_RANGE_M
        self._strays = 0 if near else self._strays + 1
        if self._strays >= _STRAYS:
            far = f"{MAX_RANGE_M / 1000:g} km"
            self._note("origin_moved", f"Fixes are over {far} from the origin: begun afresh here.")
            self._restart(LocalFrame(fix.lat, fix.lon))

    def _restart(self, frame: LocalFrame) -> None:
        self._frame, self._navigator, self._strays = frame, make_navigator(self._vessel, frame), 0
        self._navigator.events = self.events
        if self.outages:
            self.outages.restart(frame)

    def _advance(self, until: float) -> None:
        if until - self._t > _GAP_S and self._t >= 0:
            self._note("log_gap", f"Nothing was logged for {until - self._t:,.0f} s.")
            self.track.add([self._row * self._period] + [math.nan] * (len(_TRACK) - 1))
        if until - self._t > _GAP_S:
            self._row = max(math.ceil(until / self._period), 0)
        while (t := round(self._row * self._period, 9)) <= until:
            self._row += 1
            if self._navigator and (e := self._navigator.estimate(t)):
                spread = self._navigator.covariance()
                place = self._frame.to_geodetic(e.east, e.north)
                motion = e.yaw, e.surge, e.sway, e.yaw_rate, e.current_east, e.current_north
                self.track.add((t, *place, *motion, math.sqrt(abs(spread[0, 0] + spread[1, 1]))))
        if max(len(self.track), len(self.fixes)) > MAX_ROWS:
            raise InputError(f"a replay has {MAX_ROWS:,} rows at most: split the log", self._path)

    def _note(self, kind: str, message: str) -> None:
        self.events.append(Event(self._t, kind, message))
