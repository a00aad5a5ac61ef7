"""What a voyage's events say of whether the whole task was done."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

SHORTFALLS = frozenset(
    {
        *("incomplete", "aborted", "part_failed", "sample_failed"),
        *("position_lost", "grounded", "misplaced", "unfinished"),
    }
)
"""Kinds of event after which a task is not complete, whatever else is told."""

Events = Iterable[Mapping[str, Any]]


def doubted(events: Events) -> set[int]:
    """The numbers of the samples that are in doubt after the last of `events`."""
    numbers = set()
    for event in events:
        if event["kind"] == "sample_doubtful":
            numbers.add(event["number"])
        elif event["kind"] == "sample_confirmed":
            numbers.discard(event["number"])
    return numbers


def is_complete(events: Events) -> bool:
    """`events` are as in a run's summary."""
    events = list(events)
    kinds = {event["kind"] for event in events}
    return "completed" in kinds and SHORTFALLS.isdisjoint(kinds) and not doubted(events)
