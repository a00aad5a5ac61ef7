"""Finds the sentences in a stream of bytes, and checks their checksums."""

from __future__ import annotations

import functools
import operator
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

MAX_SENTENCE_BYTES = 1024  # The standard allows 82, and many devices send more.

# A piece ends with a checksum, with its line or at the limit. It needs no line end after a
# checksum, as many senders put none in a UDP datagram.
_PIECE = re.compile(
    rb"([^\r\n*]{0,%d})(?:\*([0-9A-Fa-f]{2})|([\r\n])|\*(?=[^0-9A-Fa-f]|.[^0-9A-Fa-f]))"
    rb"|[^\r\n*]{%d}" % (MAX_SENTENCE_BYTES - 1, MAX_SENTENCE_BYTES),
    re.DOTALL,
)
_START = re.compile(rb"[$!](?=[A-Z][A-Z0-9]{2,})")
_TAG_BLOCK = b"\\"
_BLANK = b" \t\0\x1a"


class Sentence(NamedTuple):
    """The address and the fields of a sentence whose checksum was right."""

    address: str
    """The talker and the kind, as in GPGGA."""
    fields: list[str]

    @property
    def kind(self) -> str:
        """A maker's own sentence starts with P, and has no talker."""
        return self.address if self.address.startswith("P") else self.address[2:]


@dataclass
class Counts:
    """A running tally of what a stream has held, sound and unsound, for diagnostics and replay."""

    kinds: Counter[str] = field(default_factory=Counter)
    """Sentences with a right checksum, used or not."""
    bad_checksums: int = 0
    malformed: int = 0
    """Lines with no sentence, sentences cut short or with no checksum, and impossible values."""
    fixes: int = 0
    """A GGA and an RMC of one instant are one."""
    repeated_fixes: int = 0
    """Of `fixes`, those with the time and place of an earlier one. They give no reading."""
    void_fixes: int = 0
    """Sentences in which the receiver says that it has no fix."""
    uncorrected_headings: int = 0
    """Magnetic headings taken as true, because no declination was known."""

    @property
    def bad_sentences(self) -> int:
        return self.bad_checksums + self.malformed


def checksum(body: bytes) -> int:
    """Of what lies between the `$` and the `*`."""
    return functools.reduce(operator.xor, body, 0)


class Splitter:
    """How the stream is cut into calls makes no difference. A logger's own text may stand before
    and after a sentence on its line."""

    def __init__(self, counts: Counts) -> None:
        self._counts = counts
        self._rest = b""
        self._line_has_text = self._line_is_counted = False

    def feed(self, data: bytes) -> list[Sentence]:
        data, at, sentences = self._rest + data, 0, []
        while piece := _PIECE.match(data, at):
            at = piece.end()
            text, digits, line_end = piece.groups()
            if sentence := self._read(piece[0] if text is None else text, digits):
                sentences.append(sentence)
            if line_end:
                self._counts.malformed += self._line_has_text and not self._line_is_counted
                self._line_has_text = self._line_is_counted = False
        self._rest = data[at:]
        return sentences

    def _read(self, text: bytes, digits: bytes | None) -> Sentence | None:
        starts = [start.end() for start in _START.finditer(text)]
        if not starts:
            self._line_has_text |= bool(text.strip(_BLANK)) and not text.startswith(_TAG_BLOCK)
            return None
        self._line_is_counted = True
        if digits is None:
            self._counts.malformed += 1
            return None
        # Half a sentence may run into the next one. Some devices also put a `$` in a field.
        for start in dict.fromkeys((starts[-1], starts[0])):
            body = text[start:]
            if checksum(body) == int(digits, 16):
                self._counts.malformed += start != starts[0]
                address, *fields = body.decode("ascii", "replace").split(",")
                return Sentence(address, fields)
        self._counts.bad_checksums += 1
        return None
