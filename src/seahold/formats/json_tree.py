"""JSON whose values know where they stand, so that a wrong one can be named."""

from __future__ import annotations

import json
import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from seahold.core.errors import InputError
from seahold.formats.text import quoted

MAX_ENTRIES = 500_000

_KINDS = {dict: "an object", list: "a list", float: "a number", bool: "true or false"}
_QUOTED_NUMBER = re.compile(r"\s*[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?\s*")


@dataclass(frozen=True)
class JsonValue:
    """A missing member is a value of None, as null is. Every number is a float."""

    value: Any
    source: Path | str
    place: str = ""

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.source, self.place)

    def called(self, place: str) -> JsonValue:
        return replace(self, place=place)

    def __getitem__(self, key: str) -> JsonValue:
        """A member of an object, in any letter case."""
        members = self.members()
        found = [name for name in members if name.lower() == key.lower()]
        if len(found) > 1:
            raise self.error(f"the key '{key}' appears twice, in different letter case")
        place = f"{self.place}, {key}" if self.place else key
        return JsonValue(members[found[0]] if found else None, self.source, place)

    def members(self, optional: bool = False) -> dict[str, Any]:
        if optional and self.value is None:
            return {}
        if not isinstance(self.value, dict):
            raise self._not("an object")
        return self.value

    def entries(self, noun: str = "", optional: bool = False) -> list[JsonValue]:
        """The values of a list. With a `noun` they are counted from 1 in messages."""
        if optional and self.value is None:
            return []
        if not isinstance(self.value, list):
            raise self._not("a list")
        if len(self.value) > MAX_ENTRIES:
            raise self.error(f"is too long a list: the limit is {MAX_ENTRIES:,} entries")
        stem = f"{self.place}, {noun}" if self.place else noun
        return [
            JsonValue(value, self.source, f"{stem} {number}" if noun else self.place)
            for number, value in enumerate(self.value, 1)
        ]

    def text(self, optional: bool = False) -> str:
        if optional and self.value is None:
            return ""
        if not isinstance(self.value, str):
            raise self._not("text")
        return self.value.strip()

    def number(self, optional: bool = False) -> float:
        """A finite number, which may stand in quotes. If `optional`, NaN for null or NaN."""
        value = self.value
        if isinstance(value, str) and _QUOTED_NUMBER.fullmatch(value):
            value = float(value)
        if optional and value is None:
            return math.nan
        if not isinstance(value, float):
            raise self._not("a number")
        if math.isinf(value) or (math.isnan(value) and not optional):
            raise self.error(f"must be a finite number, not {value}")
        return value

    def flag(self, default: bool) -> bool:
        if self.value not in (None, True, False):
            raise self._not("true or false")
        return default if self.value is None else bool(self.value)

    def _not(self, expected: str) -> InputError:
        if self.value is None:
            return self.error(f"is missing or null, and must be {expected}")
        found = _KINDS.get(type(self.value)) or f"the text {quoted(self.value)}"
        return self.error(f"must be {expected}, not {found}")


def parse_json(text: str, source: Path | str) -> JsonValue:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for key, value in pairs:
            if key in members:
                shown = " and ".join(quoted(str(v)) for v in (members[key], value))
                cause = f"the key {quoted(key)} appears twice in one object, as {shown}"
                raise InputError(cause, source)
            members[key] = value
        return members

    try:
        # Integers of any length are safe as floats: at worst they are infinite.
        return JsonValue(json.loads(text, object_pairs_hook=unique, parse_int=float), source)
    except json.JSONDecodeError as error:
        cause = f"is not valid JSON: {error.msg.removesuffix(' at').lower()}"
        if not text[error.pos :].strip() or error.msg.startswith("Unterminated"):
            cause = "the JSON ends too soon. The file may be cut short"
        elif text.startswith(("//", "/*", "#"), error.pos):
            cause = "JSON allows no comments"
        elif text[error.pos] in "]}" and text[: error.pos].rstrip().endswith(","):
            cause = "JSON allows no comma before a closing bracket"
        raise InputError(cause, source, f"line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply", source) from None
