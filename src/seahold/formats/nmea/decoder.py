"""Turns sentences into readings."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from seahold.core.angles import yaw_from_compass
from seahold.core.signals import ApparentWind, GnssFix, GnssVelocity, ImuSample, Reading, WaterSpeed
from seahold.formats.nmea import dilution, fields
from seahold.formats.nmea.fields import DAY_S, KNOT, bearing, easterly, number
from seahold.formats.nmea.sentences import Counts, Splitter
from seahold.formats.nmea.talkers import Choice, Verdicts

_FIELDS = 14  # Older versions leave out the last fields, so each sentence is padded to this.
_GRADES = {  # By GGA's quality. Not dead reckoning (6), typed in (7) or simulated (8).
    **dict.fromkeys((1, 3), dilution.PLAIN),
    **dict.fromkeys((2, 9), dilution.DIFFERENTIAL),
    4: dilution.RTK_FIXED,
    5: dilution.RTK_FLOAT,
}
_UNMEASURED_MODES = {"E", "M", "N", "S", "V"}  # The same, and not valid.
_SPEED_UNITS = {"K": 1 / 3.6, "M": 1.0, "N": KNOT, "S": 0.44704}
_MOST_SPEED = 1000.0
_STILL_MPS = 0.25  # Below this a receiver may leave the course out.
_HEADINGS = ("THS", "HDT", "HDG", "HDM")  # Best first.
_VERDICT_USES = 20  # A receiver may say RMC or HDT this much more often than GGA or THS.
_ERROR_LIFE_S = 5.0
_INSTANTS_KEPT = 8
_KINDS_KEPT = 200
_NOBODY = "nobody"


@dataclass
class _Instant:
    """What has been heard of one fix."""

    place: tuple[float, float] | None = None
    addresses: set[str] = field(default_factory=set)
    velocity_from: str = ""


class Decoder:
    """Reads GGA, RMC, VTG, GST, THS, HDT, HDG, HDM, ROT, MWV and VBW, from any talker.

    A reading's `t` is the receiver's UTC, in seconds from the midnight before the first fix. A
    sentence with no time takes that of the last fix, or NaN before there is one.

    `declination_deg`, east positive, turns a magnetic heading into a true one. With None it is the
    variation in the latest HDG or RMC.

    Without a GST, a fix has a variance only if its GGA shows an error over `usual_m`.
    """

    def __init__(
        self, declination_deg: float | None = None, usual_m: float = dilution.ORDINARY_M
    ) -> None:
        self.counts = Counts()
        self.t = math.nan
        self.midnight: float | None = None
        """The POSIX time at which `t` is zero, once an RMC has given the date."""
        self.resolution_m = 0.0
        """The step to which the latest fix was rounded."""
        self._splitter = Splitter(self.counts)
        self._declination = declination_deg
        self._variation: float | None = None
        self._instant = _Instant()
        self._instants: dict[float, _Instant] = {}
        self._variance, self._variance_t = 0.0, math.nan
        self._usual = usual_m
        self._compass, self._gyro = Choice(), Choice()
        self._diluted, self._void_headings = Verdicts(_VERDICT_USES), Verdicts(_VERDICT_USES)
        self._address = ""
        self._readers: dict[str, Callable[[list[str]], list[Reading]]] = {
            "GGA": self._gga,
            "RMC": self._rmc,
            "VTG": self._vtg,
            "GST": self._gst,
            "THS": self._ths,
            "HDT": self._hdt,
            "HDG": self._hdg,
            "HDM": self._hdm,
            "ROT": self._rot,
            "MWV": self._mwv,
            "VBW": self._vbw,
        }

    def feed(self, data: bytes) -> list[Reading]:
        """The readings that these bytes complete. Whatever the bytes, this does not raise."""
        readings: list[Reading] = []
        for sentence in self._splitter.feed(data):
            try:
                if reader := self._readers.get(sentence.kind):
                    self._address = sentence.address
                    readings += reader([text.strip() for text in sentence.fields] + [""] * _FIELDS)
                self._count(sentence.kind)
            except ValueError:
                self.counts.malformed += 1
        return readings

    def finish(self) -> None:
        """The log or the connection has ended: count a sentence left unfinished."""
        self._splitter.feed(b"\n\n")

    def _count(self, kind: str) -> None:
        known = kind in self.counts.kinds or len(self.counts.kinds) < _KINDS_KEPT
        self.counts.kinds[kind if known else "other"] += 1

    def _gga(self, f: list[str]) -> list[Reading]:
        variance = math.inf
        if (quality := number(f[5] or "0", 0, 99)) in _GRADES:
            satellites, hdop = map(_hint, f[6:8])
            variance = dilution.variance(_GRADES[round(quality)], satellites, hdop, self._usual)
        self._diluted.give(self._address, variance)
        return self._void() if variance == math.inf else self._fix(f[0], "", f[1:5], variance)

    def _rmc(self, f: list[str]) -> list[Reading]:
        """Its own status may stay good while its GGA's is not, as in ArduPilot's output."""
        variance = self._diluted.use(self._address)
        if f[1] != "A" or f[11] in _UNMEASURED_MODES or variance == math.inf:
            return self._void()
        velocity, variation = _over_ground(f[7], f[6], KNOT), easterly(f[9], f[10])
        readings = self._fix(f[0], f[8], f[2:6], variance)
        self._variation = self._variation if variation is None else variation
        return readings + self._velocity(velocity)

    def _vtg(self, f: list[str]) -> list[Reading]:
        if f[8] in _UNMEASURED_MODES:
            return []
        # Before version 2.0 the four numbers came without their letters.
        knots, kmph = f[2:4] if f[1] != "T" and not any(f[4:]) and f[3] != "M" else (f[4], f[6])
        return self._velocity(_over_ground(f[0], knots or kmph, KNOT if knots else 1 / 3.6))

    def _gst(self, f: list[str]) -> list[Reading]:
        if f[5] and f[6]:
            self._variance = max(number(f[5], 0, 1e7), number(f[6], 0, 1e7)) ** 2
            self._variance_t = self.t
        return []

    def _ths(self, f: list[str]) -> list[Reading]:
        is_void = not (f[0] and f[1] == "A")
        self._void_headings.give(self._address, is_void)
        return [] if is_void else self._heading("THS", bearing(f[0]))

    def _hdt(self, f: list[str]) -> list[Reading]:
        """It has no status, so its instrument's THS speaks for it."""
        is_void = self._void_headings.use(self._address) or not f[0]
        return [] if is_void else self._heading("HDT", bearing(f[0]))

    def _hdg(self, f: list[str]) -> list[Reading]:
        if not f[0]:
            return []
        magnetic, variation = bearing(f[0]) + (easterly(f[1], f[2]) or 0.0), easterly(f[3], f[4])
        return self._magnetic("HDG", magnetic, self._variation if variation is None else variation)

    def _hdm(self, f: list[str]) -> list[Reading]:
        return self._magnetic("HDM", bearing(f[0]), self._variation) if f[0] else []

    def _rot(self, f: list[str]) -> list[Reading]:
        """Degrees a minute, to starboard."""
        if not f[0] or f[1] != "A":
            return []
        rate = -math.radians(number(f[0], -1e5, 1e5)) / 60
        return [ImuSample(self.t, math.nan, rate)] if self._gyro.takes(self._address) else []

    def _mwv(self, f: list[str]) -> list[Reading]:
        """The angle is where the wind comes from, clockwise from the bow."""
        if f[1] != "R" or f[4] == "V" or not (f[0] and f[2]):
            return []
        if f[3] not in _SPEED_UNITS:
            raise ValueError(f[3])
        angle, speed = math.radians(bearing(f[0])), number(f[2], 0, _MOST_SPEED)
        speed *= _SPEED_UNITS[f[3]]
        return [ApparentWind(self.t, -speed * math.cos(angle), speed * math.sin(angle))]

    def _vbw(self, f: list[str]) -> list[Reading]:
        """Knots ahead and to starboard. A log of one axis leaves the second out."""
        if f[2] != "A" or not f[0]:
            return []
        ahead, starboard = (
            number(text, -_MOST_SPEED, _MOST_SPEED) * KNOT if text else math.nan for text in f[:2]
        )
        return [WaterSpeed(self.t, ahead, -starboard)]

    def _void(self) -> list[Reading]:
        self.counts.void_fixes += 1
        self._instant = _Instant(velocity_from=_NOBODY)  # An old VTG has no way to say so.
        return []

    def _fix(self, time: str, date: str, where: list[str], variance: float) -> list[Reading]:
        place = fields.position(*where) if any(where[::2]) else (0.0, 0.0)
        if place == (0.0, 0.0):  # What some receivers say until they have a fix.
            return self._void()
        self.t = self._time(fields.time_of_day(time), fields.midnight(date) if date else None)
        earlier = self._instants.get(self.t)
        if earlier and self._address not in earlier.addresses:
            earlier.addresses.add(self._address)
            self._instant = earlier
            return []
        self.counts.fixes += 1
        self._instant = self._instants[self.t] = _Instant(place, {self._address})
        if len(self._instants) > _INSTANTS_KEPT:
            del self._instants[next(iter(self._instants))]
        if earlier and earlier.place == place:  # A multiplexer may repeat a dead receiver for ever.
            self.counts.repeated_fixes += 1
            self._instant.velocity_from = _NOBODY
            return []
        self.resolution_m = fields.resolution_m(where[0])
        known = abs(self.t - self._variance_t) <= _ERROR_LIFE_S
        return [GnssFix(self.t, *place, self._variance if known else variance)]

    def _time(self, of_day: float, midnight: float | None) -> float:
        days = 0.0 if math.isnan(self.t) else round((self.t - of_day) / DAY_S)
        if midnight is not None and self.midnight is None:
            self.midnight = midnight - days * DAY_S
        elif midnight is not None and self.midnight is not None:
            days = (midnight - self.midnight) / DAY_S
        return round(days * DAY_S + of_day, 6)

    def _velocity(self, velocity: tuple[float, float] | None) -> list[Reading]:
        """An RMC and a VTG of one instant say the same, so the first to speak is heard."""
        if velocity is None or self._instant.velocity_from not in ("", self._address):
            return []
        self._instant.velocity_from = self._address
        return [GnssVelocity(self.t, *velocity)]

    def _magnetic(self, kind: str, degrees: float, variation: float | None) -> list[Reading]:
        self._variation = variation
        declination = variation if self._declination is None else self._declination
        readings = self._heading(kind, degrees + (declination or 0.0))
        self.counts.uncorrected_headings += bool(readings) and declination is None
        return readings

    def _heading(self, kind: str, degrees: float) -> list[Reading]:
        if not self._compass.takes(self._address, _HEADINGS.index(kind)):
            return []
        return [ImuSample(self.t, yaw_from_compass(degrees), math.nan)]


def _hint(text: str) -> float:
    """A fix is good without its count of satellites or its HDOP, which are then 0."""
    try:
        return number(text, 0, 1e6)
    except ValueError:
        return 0.0


def _over_ground(course: str, speed: str, unit: float) -> tuple[float, float] | None:
    """East and north."""
    if not speed:
        return None
    value = number(speed, 0, _MOST_SPEED) * unit
    if not course:
        return (0.0, 0.0) if value < _STILL_MPS else None
    angle = math.radians(bearing(course))
    return value * math.sin(angle), value * math.cos(angle)
