"""The errors that seahold reports to its user, without a traceback."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from os import PathLike


class SeaholdError(Exception):
    """Work that ran but could not meet its goal. A command exits with status 1."""


class InputError(SeaholdError):
    """Input that cannot be used. A command exits with status 2.

    `source` is the file or option at fault, and `place` the line, item or key within it.
    """

    def __init__(
        self, cause: str, source: str | PathLike[str] | None = None, place: str | None = None
    ) -> None:
        super().__init__(": ".join(str(part) for part in (source, place, cause) if part))
        self.cause = cause
        self.source = source
        self.place = place


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of the `known` words, or else lists them."""
    choices = sorted(known)
    nearest = difflib.get_close_matches(word.lower(), choices, n=1, cutoff=0.6)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(choices)}."
