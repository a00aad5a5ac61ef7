"""CSV files: UTF-8, commas and decimal points."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seahold.report.units import peak

Column = NDArray[Any] | Sequence[str | float | None]

_CHUNK_CELLS = 400_000


def write_csv(
    path: Path, columns: Mapping[str, Column], decimals: Mapping[str, int] | None = None
) -> None:
    """Write columns of one length under their names.

    Floats have ten significant figures, or their column's `decimals`. None, NaN and infinity are
    empty cells. Text that a spreadsheet would take for a formula gets an apostrophe before it.
    A long table is far faster if every column is an array of floats and has its `decimals`.
    """
    lengths = {len(column) for column in columns.values()}
    if len(lengths) != 1:
        raise ValueError(f"a table needs columns of one length, not {sorted(lengths)}")
    places = [(decimals or {}).get(name) for name in columns]
    step = max(_CHUNK_CELLS // len(columns), 1)
    with path.open("wb") as file:
        file.write(_lines([[name] for name in columns], places))
        for start in range(0, lengths.pop(), step):
            chunk = [column[start : start + step] for column in columns.values()]
            fast = len(chunk) > 1 and all(map(_is_fixed_point, chunk, places))
            file.write(_fixed_point_lines(chunk, places) if fast else _lines(chunk, places))


def write_rows(path: Path, names: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As `write_csv`, a row at a time, for a table that is never whole in memory."""
    places = [None] * len(names)
    with path.open("wb") as file:
        file.write(_lines([[name] for name in names], places))
        for row in rows:
            file.write(_lines([[cell] for cell in row], places))


def _is_fixed_point(column: Column, places: int | None) -> bool:
    if not places or not isinstance(column, np.ndarray) or column.dtype != np.float64:
        return False
    return bool(peak(column) < 10.0 ** (15 - places))


def _fixed_point_lines(columns: Sequence[Any], places: Sequence[Any]) -> bytes:
    """Works on one character of every row at once. A zero byte stands for no character."""
    count = len(columns[0])
    characters = []
    for column, decimals in zip(columns, places, strict=True):
        known = np.isfinite(column)
        rest = np.rint(np.abs(np.where(known, column, 0.0)) * 10.0**decimals).astype(np.int64)
        sign = ((column < 0) & (rest > 0)) * np.uint8(ord("-"))
        digits = []
        for power in range(max(len(str(rest.max())), decimals + 1)):
            shown = known if power <= decimals else rest > 0
            higher = rest // 10
            digits.append(((rest - 10 * higher).astype(np.uint8) + ord("0")) * shown)
            rest = higher
        digits.insert(decimals, known * np.uint8(ord(".")))
        characters += [sign, *reversed(digits), np.full(count, ord(","), np.uint8)]
    characters[-1] = np.full(count, ord("\n"), np.uint8)
    return np.array(characters, np.uint8).T.tobytes().translate(None, b"\0")


def _lines(columns: Sequence[Any], places: Sequence[int | None]) -> bytes:
    # Readers skip a blank line, so a lone empty cell is quoted.
    rows = (",".join(map(_cell, row, places)) or '""' for row in zip(*columns, strict=True))
    return "".join(row + "\n" for row in rows).encode("utf-8", errors="replace")


def _cell(value: object, places: int | None) -> str:
    if isinstance(value, float | np.floating):
        style = ".10g" if places is None else f".{places}f"
        return format(value, style) if math.isfinite(value) else ""
    if isinstance(value, int | np.integer):
        return str(value)
    return "" if value is None else _text(str(value))


def _text(text: str) -> str:
    bare = text.lstrip("'")  # An apostrophe of the text's own must not be read back as this one.
    if bare.startswith(("\t", "\r")) or bare.lstrip().startswith(("=", "+", "-", "@")):
        text = "'" + text
    # Semicolons and tabs separate cells in some locales, and # starts a comment.
    if text.lstrip().startswith("#") or any(mark in text for mark in ',;"\t\r\n'):
        return '"' + text.replace('"', '""') + '"'
    return text
