"""An NMEA 0183 log as readings that each have a time."""

from __future__ import annotations

import codecs
import math
from collections.abc import Iterator
from pathlib import Path

from seahold.core.errors import InputError
from seahold.core.signals import GnssFix, GnssVelocity, Reading
from seahold.formats.nmea import Decoder

_BLOCK_BYTES = 1 << 16
_MOST_NOISE_MB = 2  # Over an hour of a serial line at 4,800 baud.
_MOST_UNTIMED = 10_000
_LONGEST_GAP_S = 60.0  # Across a longer one, what came between two fixes cannot be timed.
_PACKED = {
    b"\x1f\x8b": "it is compressed with gzip: unpack it first",
    b"PK\x03\x04": "it is a zip archive: unpack it first",
    b"SQLite format 3": "it is an SQLite bag: make it an MCAP one with `ros2 bag convert`",
    b"#ROSBAG": "it is a ROS 1 bag: make it an MCAP one with `rosbags-convert`",
}


class NmeaLog:
    """Only fixes carry a time. What lies between two of them is spread evenly over the gap."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.progress = 0.0
        self.decoder = Decoder()

    def readings(self) -> Iterator[Reading]:
        untimed: list[Reading] = []
        before = math.nan
        for count, block in enumerate(self._blocks()):
            if count * _BLOCK_BYTES > _MOST_NOISE_MB * 1e6 and not self.decoder.counts.kinds:
                cause = f"its first {_MOST_NOISE_MB} MB have no NMEA sentence with a right checksum"
                raise InputError(f"it is not a recording, and {cause}", self.path)
            for reading in self.decoder.feed(block):
                if isinstance(reading, GnssFix):
                    if 0 <= (gap := reading.t - before) <= _LONGEST_GAP_S:
                        for place, other in enumerate(untimed):
                            other.t = before + gap * (place + 0.5) / len(untimed)
                        yield from untimed
                    untimed, before = [], reading.t
                    yield reading
                elif isinstance(reading, GnssVelocity):
                    if reading.t == before:
                        yield reading
                elif len(untimed) < _MOST_UNTIMED:
                    untimed.append(reading)
        self.decoder.finish()

    def no_fix(self) -> InputError:
        """The error for a log that gave none."""
        counts = self.decoder.counts
        total = counts.kinds.total() + counts.bad_sentences
        if not counts.kinds and not counts.bad_checksums:
            cause = "it is not a recording, and has no NMEA sentence with a checksum"
            return InputError(cause if total else "it is empty", self.path)
        causes = [
            f"{count:,} of its {total:,} sentences {what}"
            for count, what in (
                (counts.bad_checksums, "have a wrong checksum"),
                (counts.malformed, "are malformed"),
                (counts.void_fixes, "say that the receiver has no fix"),
            )
            if count
        ]
        if counts.kinds and not counts.void_fixes:
            kinds = ", ".join(kind for kind, _ in counts.kinds.most_common(8))
            causes.append(f"the sound ones are {kinds}, and a fix needs GGA or RMC")
        return InputError(f"there is no valid fix: {'; '.join(causes)}", self.path)

    def notices(self) -> list[str]:
        counts = self.decoder.counts
        return [
            f"{what}: {count:,}."
            for count, what in (
                (counts.bad_checksums, "Sentences with a wrong checksum"),
                (counts.malformed, "Malformed lines"),
                (counts.void_fixes, "Sentences in which the receiver has no fix"),
                (counts.repeated_fixes, "Fixes that only repeat the one before, and are not used"),
                (counts.uncorrected_headings, "Magnetic headings taken as true"),
            )
            if count
        ]

    def _blocks(self) -> Iterator[bytes]:
        """A serial line leaves bytes that are no text, so only UTF-16 is decoded."""
        try:
            with self.path.open("rb") as file:
                size, block = self.path.stat().st_size, file.read(_BLOCK_BYTES)
                for mark, cause in _PACKED.items():
                    if block.startswith(mark):
                        raise InputError(cause, self.path)
                wide = _wide_encoding(block)
                decode = codecs.getincrementaldecoder(wide or "latin-1")("replace").decode
                while block:
                    self.progress = file.tell() / max(size, file.tell())
                    yield decode(block).encode() if wide else block
                    block = file.read(_BLOCK_BYTES)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror or error}", self.path) from None


def _wide_encoding(start: bytes) -> str:
    """UTF-16, as PowerShell redirects into a file, has a zero in every other byte."""
    for encoding, zeros in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if zeros.count(0) > 0.9 * len(zeros) and start.count(0) < 0.6 * len(start):
            return encoding
    return ""
