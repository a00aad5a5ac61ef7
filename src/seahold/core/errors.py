"""The errors that seahold reports to its user, without a traceback."""

from __future__ import annotations

import difflib
import signal
from collections.abc import Iterable
from os import PathLike


class SeaholdError(Exception):
    """Work that ran but could not meet its goal. A command exits with `status`."""

    status = 1


class InputError(SeaholdError):
    """Input that cannot be used.

    `source` is the file or option at fault, and `place` the line, item or key within it.
    """

    status = 2

    def __init__(
        self, cause: str, source: str | PathLike[str] | None = None, place: str | None = None
    ) -> None:
        super().__init__(": ".join(str(part) for part in (source, place, cause) if part))
        self.cause = cause
        self.source = source
        self.place = place


class Interrupted(SeaholdError):
    """Work that a signal stopped. A command exits with 128 plus its number, as shells expect."""

    def __init__(self, number: int) -> None:
        super().__init__(f"stopped by {signal.Signals(number).name}")
        self.status = 128 + number


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of the `known` words, or else lists them."""
    choices = sorted(known)
    nearest = difflib.get_close_matches(word.lower(), choices, n=1, cutoff=0.6)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(choices)}."
