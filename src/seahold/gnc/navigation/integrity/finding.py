"""What a check of two sensors against each other finds."""

from __future__ import annotations

from typing import NamedTuple

from seahold.gnc.navigation.integrity.logbook import Entry


class Finding(NamedTuple):
    """The sensor that is the odd one, and why."""

    sensor: str
    reason: str
    since: Entry
    """The last entry that it can be trusted for."""
    clears_rival: bool = False
    """The thrust speaks so plainly for the other sensor, that a verdict on that may be wrong."""
