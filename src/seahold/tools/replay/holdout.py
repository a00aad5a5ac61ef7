"""A second filter that is denied GNSS now and then, and is scored on the fixes that it missed."""

from __future__ import annotations

import math
from array import array
from typing import Any

import numpy as np

from seahold.core.signals import Array, GnssFix, GnssVelocity, Reading
from seahold.geo.geodesy import LocalFrame
from seahold.gnc.navigation.compassless import make_navigator
from seahold.vessel.description import Vessel

_CYCLE = 3  # In outages: GNSS is given for two, and withheld for one.
_SLACK_S = 5.0  # An outage is not scored if the log had no fix for this long before it.


class Outages:
    """Fixes and GNSS velocities are withheld. Heading, wind and thrust go on."""

    def __init__(self, vessel: Vessel, outage: float) -> None:
        self._vessel, self._outage = vessel, outage
        self._rows = array("d")
        self._first_t = math.nan

    def restart(self, frame: LocalFrame) -> None:
        self._frame, self._navigator = frame, make_navigator(self._vessel, frame)
        self._fix_t, self._place = -math.inf, 0j
        self._velocity_t, self._velocity = -math.inf, 0j

    def observe(self, reading: Reading) -> None:
        if isinstance(reading, GnssFix | GnssVelocity):
            self._first_t = reading.t if math.isnan(self._first_t) else self._first_t
            into = (reading.t - self._first_t + 1e-6) % (_CYCLE * self._outage)
            into -= (_CYCLE - 1) * self._outage
            if into >= 0:
                if isinstance(reading, GnssFix) and reading.t - self._fix_t < into + _SLACK_S:
                    self._score(reading)
                return
            self._remember(reading)
        self._navigator.observe(reading)
        self._navigator.events.clear()

    def scores(self) -> dict[str, Any] | None:
        """Over all withheld fixes, and by the whole seconds since the last one given."""
        rows = np.array(self._rows).reshape(-1, 3)
        if not len(rows):
            return None
        ahead = np.ceil(rows[:, 0] - 1e-3)
        by_time = [{"ahead_s": s, **_errors(rows[ahead == s])} for s in np.unique(ahead).tolist()]
        return {"outage_s": self._outage, **_errors(rows), "by_time": by_time}

    def _remember(self, reading: GnssFix | GnssVelocity) -> None:
        if isinstance(reading, GnssVelocity):
            self._velocity_t, self._velocity = reading.t, complex(reading.east, reading.north)
            return
        place = complex(*self._frame.to_local(reading.lat, reading.lon))
        if reading.t - self._velocity_t > _SLACK_S and reading.t > self._fix_t:
            self._velocity = (place - self._place) / (reading.t - self._fix_t)
        self._fix_t, self._place = reading.t, place

    def _score(self, fix: GnssFix) -> None:
        if self._navigator.estimate(fix.t) is None:
            return
        ahead = fix.t - self._fix_t
        place = complex(*self._frame.to_local(fix.lat, fix.lon))
        filtered = abs(complex(*self._navigator.expected_fix()) - place)
        held = abs(self._place + self._velocity * ahead - place)
        if math.isfinite(filtered + held):
            self._rows.extend((ahead, filtered, held))


def _errors(rows: Array) -> dict[str, float]:
    """A receiver that jumps once can rule the RMS, so the median and 95th percentile go with it."""
    figures: dict[str, float] = {"fixes": len(rows)}
    for name, errors in (("filter", rows[:, 1]), ("held_velocity", rows[:, 2])):
        figures[f"{name}_median_m"] = float(np.median(errors))
        figures[f"{name}_p95_m"] = float(np.percentile(errors, 95))
        figures[f"{name}_rms_m"] = float(np.sqrt(np.mean(errors**2)))
    return figures
