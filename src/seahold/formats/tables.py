"""The one reader of tables, as spreadsheets save them and as people type them.

demands = [Column("fx_n", units=FORCE), Column("mz_nm", ("yaw moment",), MOMENT)]
table = read_table(path, demands, notices, max_bytes=10_000_000, max_rows=100_000)
surge = table.numbers("fx_n")  # in N, also from a column headed "Fx (kN)"
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from seahold.core.errors import InputError
from seahold.formats.columns import Column, Heading, choose_heading, ignored_notice, unit_notice
from seahold.formats.delimited import Header, find_header, is_comment, records, split_line
from seahold.formats.quantities import could_be_thousands, parse_quantity, plain, shown_mark, words
from seahold.formats.text import clean_label, listed, quoted, read_text

__all__ = ["Column", "Row", "Table", "parse_table", "read_table"]

# Lines besides the rows of data. A spreadsheet may save all of its 1,048,576 rows, empty or not.
MAX_OTHER_LINES = 1_050_000

_NUMERIC = re.compile(r"[-+NSEW ]{0,3}[0-9][0-9.,°'\"′″ NSEW]*(?:e[-+]?[0-9]+)?")
_TOTAL = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    """One line of data, still as text, with its line number for messages."""

    line: int
    cells: dict[str, str]
    """As written, by column name. A column that the file lacks has empty cells."""

    @property
    def place(self) -> str:
        return f"line {self.line}"


@dataclass(frozen=True)
class Table:
    """At least one row. Values come a column at a time, in the column's own unit."""

    source: Path | str
    header: Header
    headings: dict[str, Heading]
    """The wanted columns that the file has, by name."""
    ignored: list[str]
    """The headings of its other columns."""
    rows: list[Row]
    notices: list[str]

    def texts(self, name: str) -> list[str]:
        return [clean_label(row.cells[name]) for row in self.rows]

    def numbers(self, name: str) -> list[float]:
        """Finite numbers. An empty cell is an error."""
        values = []
        for row, value in zip(self.rows, self.optional_numbers(name), strict=True):
            if value is None:
                raise self.error(row, name, "the cell is empty")
            values.append(value)
        return values

    def optional_numbers(self, name: str) -> list[float | None]:
        """Finite numbers, and None for an empty cell or a column that the file lacks."""
        heading = self.headings.get(name)
        if heading is None:
            return [None] * len(self.rows)
        units, factor = heading.column.units, heading.factor
        unclear = [row for row in self.rows if could_be_thousands(row.cells[name])]
        decimal = self._decimal_mark(name, unclear) if unclear else None
        values: list[float | None] = []
        for row in self.rows:
            cell = row.cells[name]
            try:
                values.append(parse_quantity(cell, units, factor, decimal) if cell else None)
            except ValueError as error:
                raise self.error(row, name, str(error)) from None
        if units.symbol and not factor and any(r.cells[name][-1:].isdigit() for r in self.rows):
            self._notice(unit_notice(heading.written, units.symbol))
        return values

    def error(self, row: Row, name: str, cause: str) -> InputError:
        """An error that names a cell, for the caller's own checks too."""
        written = self.headings[name].written if name in self.headings else name
        return InputError(cause, self.source, f"{row.place}, column {quoted(written)}")

    def _decimal_mark(self, name: str, unclear: list[Row]) -> str | None:
        """How to read '1,250': by the column's other numbers, else the table's, else custom."""
        customary = "," if self.header.separator == ";" else "."
        shown = self._shown_marks([name]) or self._shown_marks(list(self.headings))
        if len(shown) > 1:
            return None
        decimal = next(iter(shown), customary)
        grouped = [row for row in unclear if could_be_thousands(row.cells[name]) != decimal]
        if not grouped:
            return decimal
        if shown != {customary}:
            return None
        example = f"{quoted(grouped[0].cells[name])} ({grouped[0].place})"
        self._notice(f"The mark in numbers such as {example} was read as parting thousands.")
        return decimal

    def _shown_marks(self, names: list[str]) -> set[str]:
        marks = {shown_mark(row.cells[name]) for row in self.rows for name in names}
        return {mark for mark in marks if mark}

    def _notice(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)


def read_table(
    path: Path, columns: Sequence[Column], notices: list[str], *, max_bytes: int, max_rows: int
) -> Table:
    """The wanted columns of a file. What is assumed or passed over is added to `notices`."""
    return parse_table(read_text(path, max_bytes, notices), path, columns, notices, max_rows)


def parse_table(
    text: str, source: Path | str, columns: Sequence[Column], notices: list[str], max_rows: int
) -> Table:
    """As `read_table`, for text that `read_text` gave."""
    if text.count("\n") > max_rows + MAX_OTHER_LINES:
        raise InputError(f"too many rows: the limit is {max_rows:,}", source)
    lines = text.split("\n")
    header = find_header(lines, columns, source)
    indices, headings = _match_columns(header, source)
    _check_titles(lines, header, source)

    rows: list[Row] = []
    short: list[str] = []
    passed_over: list[str] = []
    for line, last_line, cells in records(lines, header.last_line, header.separator, source):
        if not any(cells):
            continue
        place = f"line {line}"
        if is_comment(lines[line - 1]) and not _is_numbered_name(header, cells):
            if _looks_like_data(header, split_line(lines[line - 1].lstrip("# "), header.separator)):
                passed_over.append(place)
            continue
        if _repeats(header, cells):
            continue
        if _check_width(header, cells, last_line == len(lines) and not short, source, place):
            short.append(place)
        cells += [""] * (len(header.cells) - len(cells))
        row = Row(
            line, {c.name: cells[indices[c.name]] if c.name in indices else "" for c in columns}
        )
        if not rows and (with_units := _with_units_row(headings, row, source)):
            headings = with_units
            continue
        if _TOTAL.fullmatch(cells[0]):
            raise InputError("this row is a total, not data. Remove it", source, place)
        if len(rows) == max_rows:
            raise InputError(f"too many rows: the limit is {max_rows:,}", source, place)
        rows.append(row)
    if not rows:
        raise InputError("has a header but no rows", source)

    used = set(indices.values())
    ignored = [cell for index, cell in enumerate(header.cells) if cell and index not in used]
    if ignored:
        notices.append(ignored_notice("columns", ignored, columns))
    if passed_over:
        notices.append(f"Rows that start with # were skipped as comments: {listed(passed_over)}.")
    if short:
        notices.append(f"The last cells of short rows were taken as empty: {listed(short)}.")
    return Table(source, header, headings, ignored, rows, notices)


def _match_columns(header: Header, source: Path | str) -> tuple[dict[str, int], dict[str, Heading]]:
    indices: dict[str, int] = {}
    headings: dict[str, Heading] = {}
    for index, heading in enumerate(header.headings):
        if heading is None:
            continue
        name = heading.column.name
        try:
            _ = heading.factor
            if name not in headings or choose_heading(headings[name], heading) is heading:
                indices[name], headings[name] = index, heading
        except ValueError as error:
            raise InputError(str(error), source, f"line {header.line}") from None
    return indices, headings


def _check_titles(lines: list[str], header: Header, source: Path | str) -> None:
    """Data above the header, as sorting a whole sheet leaves it, must not pass for a title."""
    for number, line in enumerate(lines[: header.line - 1], 1):
        if not is_comment(line) and _looks_like_data(header, split_line(line, header.separator)):
            cause = f"this row of data stands above the header, which is line {header.line}"
            raise InputError(cause, source, f"line {number}")


def _looks_like_data(header: Header, cells: list[str]) -> bool:
    numeric = [
        index < len(cells) and _NUMERIC.fullmatch(cells[index][:100])
        for index, heading in enumerate(header.headings)
        if heading and heading.column.required and not heading.column.is_label
    ]
    return bool(numeric) and all(numeric)


def _is_numbered_name(header: Header, cells: list[str]) -> bool:
    """'#3' is a name where the first column holds names, and no comment."""
    first = header.headings[0]
    holds_names = first is None or first.column.is_label
    return holds_names and len(cells) > 1 and bool(re.fullmatch(r"#[0-9]+\w?", cells[0]))


def _repeats(header: Header, cells: list[str]) -> bool:
    """The header again, as joining two files leaves it."""
    return [cell.lstrip("\ufeff") for cell in cells[: len(header.cells)]] == header.cells


def _check_width(
    header: Header, cells: list[str], may_be_cut: bool, source: Path | str, place: str
) -> bool:
    """Whether the row is short. One whose cells may have shifted is refused."""
    width = len(header.cells)
    counts = f"the header has {width} cells and this row has {len(cells)}"
    if any(cells[width:]):
        hint = ". With decimal commas, part the cells by semicolons" * (header.separator == ",")
        raise InputError(counts + hint, source, place)
    if len(cells) < width and may_be_cut:
        raise InputError(f"{counts}. The file may be cut short", source, place)
    if len(cells) < width and header.separator == " ":
        raise InputError(f"{counts}. Spaces cannot show which cell is empty", source, place)
    return len(cells) < width


def _with_units_row(
    headings: dict[str, Heading], row: Row, source: Path | str
) -> dict[str, Heading] | None:
    """The headings with the units that `row` gives them, if it is a row of units."""
    cells = {name: plain(row.cells[name]).strip("()[] ") for name in headings}
    if any(cells.values()) and not any(cell.strip("-—") for cell in cells.values()):
        return headings
    stated = {
        name: heading
        for name, heading in headings.items()
        if not heading.column.is_label and not _is_no_unit(cells[name], heading.column)
    }
    unknown = [name for name, h in stated.items() if h.column.units.factor(cells[name]) is None]
    if len(unknown) == len(stated) or any(_NUMERIC.match(cells[name]) for name in unknown):
        return None
    for name in unknown:
        cause = f"the unit {quoted(cells[name])} is not known. {stated[name].column.unit_advice}"
        raise InputError(cause, source, f"{row.place}, column {quoted(stated[name].written)}")
    revised = {name: replace(heading, unit=row.cells[name]) for name, heading in stated.items()}
    for name, heading in stated.items():
        if heading.factor not in (None, revised[name].factor):
            cause = f"the unit {quoted(row.cells[name])} contradicts {quoted(heading.written)}"
            raise InputError(cause, source, row.place)
    return headings | revised


def _is_no_unit(cell: str, column: Column) -> bool:
    """In a row of units: nothing, a dash, 'n/a', or the 1 of a pure number."""
    return words(cell) in ([], ["n", "a"]) or (cell == "1" and not column.units.symbol)
