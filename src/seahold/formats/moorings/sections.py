"""Splits a MoorDyn file into its sections and rows."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from seahold.core.errors import InputError
from seahold.formats.quantities import plain
from seahold.formats.text import quoted

_HEADINGS = {
    "LINE TYPES": "LINE TYPES|LINE DICTIONARY",
    "ROD TYPES": "ROD TYPES|ROD DICTIONARY",
    "BODIES": "BODIES|BODY LIST|BODY PROPERTIES",
    "RODS": "RODS|ROD LIST|ROD PROPERTIES",
    "POINTS": "POINTS|POINT LIST|(POINT|CONNECTION|NODE) PROPERTIES",
    "LINES": "LINES|LINE LIST|LINE PROPERTIES",
    "OPTIONS": "OPTIONS",
    "EXTERNAL LOADS": "EXTERNAL LOADS",
    "FAILURE": "FAILURE",
    "CONTROL": "CONTROL",
    "SYROPE IC": "SYROPE IC",
}
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][-+]?[0-9]+)?")
_COMMENT = re.compile(r"(^|\s)[#!].*")
_LARGEST = 1e15


@dataclass(frozen=True)
class Row:
    """The cells of one line, read with errors that name the file and the line."""

    cells: list[str]
    path: Path
    line: int

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.path, f"line {self.line}")

    def cell(self, column: int, what: str) -> str:
        if column >= len(self.cells):
            raise self.error(f"this row ends before {what}, which is column {column + 1}")
        return self.cells[column]

    def number(
        self, column: int, what: str, least: float = -_LARGEST, most: float = _LARGEST
    ) -> float:
        """Of values parted by bars, the first."""
        text = self.cell(column, what).split("|")[0]
        if not is_number(text):
            hint = ". Use a point for decimals, and spaces between columns" * ("," in text)
            raise self.error(f"{what} should be a number, not {quoted(text)}{hint}")
        value = float(text.lower().replace("d", "e"))
        if not least <= value <= most:
            raise self.error(f"{what} should be from {least:g} to {most:g}, not {quoted(text)}")
        return value

    def identity(self, column: int, what: str) -> int:
        """A whole number, which may follow letters, as in `P3`."""
        match = re.fullmatch(r"[A-Za-z]*([0-9]{1,9})", self.cell(column, what))
        if not match:
            raise self.error(f"{what} should be a whole number, not {quoted(self.cells[column])}")
        return int(match[1])


@dataclass
class Table:
    """The column names and the rows of one section."""

    header: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    count: Row | None = None
    """Version 1 may begin a table with its number of rows."""


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def split_sections(text: str, path: Path) -> dict[str, Table]:
    """Every section that is known, by its name in version 2. One that is absent is empty."""
    tables = {name: Table() for name in _HEADINGS}
    name = None
    for number, line in enumerate(text.split("\n"), 1):
        row = Row(_COMMENT.sub("", plain(line)).split(), path, number)
        if row.cells and row.cells[0].startswith("---"):
            title = " ".join(row.cells).upper()
            name = next((k for k, v in _HEADINGS.items() if re.search(rf"\b({v})\b", title)), None)
            if name and name != "OPTIONS" and tables[name].rows:
                raise row.error(f"there is a second {name} section")
        elif name and row.cells:
            _add(tables[name], row, name == "OPTIONS")
    for name, table in tables.items():
        if table.count and table.count.number(0, "the count") != len(table.rows):
            cause = f"this counts {table.count.cells[0]} rows, and {name} has {len(table.rows)}"
            raise table.count.error(cause)
    return tables


def _add(table: Table, row: Row, headless: bool) -> None:
    numeric = any(re.match(r"[-+]?\.?[0-9]", cell) for cell in row.cells[1:8])
    if headless or table.rows or numeric:
        table.rows.append(row)
    elif row.cells[0].isdecimal():
        table.count = row
    elif not table.header:
        table.header = [cell.lower() for cell in row.cells]
