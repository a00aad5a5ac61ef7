"""Checks what a program passes to the API, and puts it in the stack's own terms."""

from __future__ import annotations

import json
import operator
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import msgspec

from seahold.core.errors import InputError
from seahold.core.signals import LineTensions, Measurement, Thrusters
from seahold.stack.parts import NONE, Choice, describe
from seahold.stack.request import Request
from seahold.stack.topics import TOPIC_OF_READING

Parts = Mapping[str, Choice]

_READINGS = [k for k in (*TOPIC_OF_READING, Measurement) if k not in (Thrusters, LineTensions)]


def request_of(
    world: str | Path,
    changes: Mapping[str, Any] | None,
    vessel: str | Path,
    mission: str | Path,
    chart: str | Path,
    allocator: str,
    seed: int | None,
    parts: Parts,
) -> Request:
    return Request(
        str(world),
        str(vessel),
        str(mission),
        allocator,
        None if seed is None else operator.index(seed),
        tuple(
            f"{key}={json.dumps(value, default=_plain)}" for key, value in (changes or {}).items()
        ),
        str(chart),
        tuple(f"{name}={describe(choice)}" for name, choice in parts.items()),
    )


def parts_of(parts: Parts | None) -> Parts:
    if not isinstance(parts or {}, Mapping):
        raise InputError("give a dict of classes by the names of blocks", "parts")
    return {name: None if choice == NONE else choice for name, choice in (parts or {}).items()}


def reading_of(reading: Any) -> Any:
    """A copy whose numbers are floats. One that is NaN is left for the filter to refuse."""
    if type(reading) not in _READINGS:
        known = ", ".join(kind.__name__ for kind in _READINGS)
        raise InputError(f"a {type(reading).__name__} is not one of {known}", "observe()")
    fields = msgspec.structs.asdict(reading)
    for name, value in fields.items():
        try:
            fields[name] = value if callable(value) and name == "expected" else float(value)
        except (TypeError, ValueError):
            cause = f"the {name} of a {type(reading).__name__} cannot be {value!r:.60}"
            raise InputError(cause, "observe()") from None
    if not abs(fields["t"]) < 1e15:
        raise InputError(f"a reading's t cannot be {fields['t']}", "observe()")
    return type(reading)(**fields)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Path):
        return str(value.absolute())
    raise InputError(f"{value!r} is not a number, a text, a list or a mapping", "changes")
