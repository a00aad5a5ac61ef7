"""CSV files: UTF-8, commas and decimal points."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Column = NDArray[Any] | Sequence[str | float | None]

_CHUNK_CELLS = 100_000


def write_csv(
    path: Path, columns: Mapping[str, Column], decimals: Mapping[str, int] | None = None
) -> None:
    """Write columns of one length under their names.

    Floats have ten significant figures, or their column's `decimals`. None, NaN and infinity are
    empty cells. Text that a spreadsheet would take for a formula gets an apostrophe before it.
    """
    lengths = {len(column) for column in columns.values()}
    if len(lengths) != 1:
        raise ValueError(f"a table needs columns of one length, not {sorted(lengths)}")
    decimals = decimals or {}
    formats = [f"%.{decimals[name]}f" if name in decimals else "%.10g" for name in columns]
    floats = all(isinstance(c, np.ndarray) and c.dtype.kind == "f" for c in columns.values())
    lines = _float_lines if floats and len(columns) > 1 else _mixed_lines
    step = max(_CHUNK_CELLS // len(columns), 1)
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        file.write(",".join(map(_text, columns)) + "\n")
        for start in range(0, lengths.pop(), step):
            file.write(lines([c[start : start + step] for c in columns.values()], formats))


def _float_lines(columns: Sequence[Any], formats: Sequence[str]) -> str:
    """One formatting operation for the whole chunk, which is several times faster."""
    block = np.column_stack(columns)
    block[~np.isfinite(block)] = np.nan
    template = (",".join(formats) + "\n") * len(block)
    return (template % tuple(block.ravel().tolist())).replace("nan", "")


def _mixed_lines(columns: Sequence[Any], formats: Sequence[str]) -> str:
    # Readers skip a blank line, so a lone empty cell is quoted.
    rows = zip(*columns, strict=True)
    return "".join((",".join(map(_cell, row, formats)) or '""') + "\n" for row in rows)


def _cell(value: object, style: str) -> str:
    if isinstance(value, float | np.floating):
        return style % value if np.isfinite(value) else ""
    if isinstance(value, int | np.integer):
        return str(value)
    return "" if value is None else _text(str(value))


def _text(text: str) -> str:
    if text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@")):
        text = "'" + text
    # Semicolons and tabs separate cells in some locales.
    if any(mark in text for mark in ',;"\t\r\n'):
        return '"' + text.replace('"', '""') + '"'
    return text
