"""Finds the header and the separator of a table, and splits its lines into cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from seahold.core.errors import InputError
from seahold.formats.columns import Column, Heading, match_heading
from seahold.formats.text import listed, quoted

MAX_TITLE_LINES = 100
MAX_COLUMNS = 500

_SEPARATORS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_GUARDED = re.compile(r"^'(?='*(?:[\t\r\n]|\s*[-=+@]))")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV\b|[A-Z/0]+[!?]|#{3,}(?=[,;\t|]))")


class NoHeaderError(InputError):
    """No row names any wanted column: the text may not be a table at all."""


@dataclass(frozen=True)
class Header:
    """Where a table's headings stand, how they are separated, and which columns they name."""

    line: int
    last_line: int
    separator: str
    cells: list[str]
    headings: list[Heading | None]
    """For each cell, the wanted column that it heads."""

    def missing(self, columns: Sequence[Column]) -> list[str]:
        found = {heading.column.name for heading in self.headings if heading}
        return [c.name for c in columns if c.required and c.name not in found]


def is_comment(line: str) -> bool:
    """It starts with #, but is not a spreadsheet's #N/A or #REF!."""
    line = line.lstrip()
    return line.startswith("#") and not _SPREADSHEET_ERROR.match(line)


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line, with no complaint about its quotes."""
    try:
        return _cells(next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
    except csv.Error:
        return [line]


def records(
    lines: Sequence[str], start: int, separator: str, source: Path | str
) -> Iterator[tuple[int, int, list[str]]]:
    """From the index `start` on: each row's first and last line number, and its cells."""
    position = start

    def feed() -> Iterator[str]:
        nonlocal position
        while position < len(lines):
            position += 1
            yield lines[position - 1].strip(" ") + "\n"

    reader = csv.reader(feed(), delimiter=separator, skipinitialspace=True, strict=True)
    while position < len(lines):
        first = position + 1
        if not lines[position]:
            position += 1
            continue
        if is_comment(lines[position]):
            position += 1
            yield first, first, split_line(lines[first - 1].strip(" "), separator)
            continue
        try:
            cells = _cells(next(reader))
        except csv.Error as error:
            cause = "a quoted cell is not closed, or has text after its closing quote"
            if "field limit" in str(error):
                cause = "a cell is too long, or a quote is not closed"
            raise InputError(cause, source, f"line {first}") from None
        yield first, position, cells


def find_header(lines: Sequence[str], columns: Sequence[Column], source: Path | str) -> Header:
    """The first row that names every required column, under any separator.

    Such a row in a comment is the header only if no plain one follows.
    """
    stated = _SEP_LINE.fullmatch(lines[0][:1000])
    nearest = None
    # Spaces come last, as any title splits at them.
    for separators in [stated[1]] if stated and stated[1] != '"' else [_SEPARATORS, " "]:
        commented = None
        for header in _candidates(lines, separators, columns, source):
            missing = len(header.missing(columns))
            if not missing and any(header.headings):
                if not is_comment(lines[header.line - 1]):
                    return header
                commented = header
            elif separators != " " and (not nearest or _merit(header) > _merit(nearest)):
                nearest = header
        if commented:
            return commented

    wanted = ", ".join(column.name for column in columns if column.required)
    if nearest is None:
        raise NoHeaderError(f"no header row names the columns {wanted}", source)
    found = f"This row has {listed([quoted(cell) for cell in nearest.cells if cell], most=8)}"
    place = f"line {nearest.line}"
    if not any(nearest.headings):
        raise NoHeaderError(f"no header row names the columns {wanted}. {found}", source, place)
    absent = ", ".join(nearest.missing(columns))
    raise InputError(f"the header has no column for {absent}. {found}", source, place)


def _candidates(
    lines: Sequence[str], separators: str, columns: Sequence[Column], source: Path | str
) -> Iterator[Header]:
    """Each way to read one of the first lines as a header, the best for each line."""
    for index in range(min(len(lines), MAX_TITLE_LINES + 1)):
        if not lines[index]:
            continue
        headers = []
        for separator in separators:
            try:
                line, last_line, cells = next(records(lines, index, separator, source))
            except InputError:
                continue
            if separator == " " and cells[:1] == ["#"]:
                del cells[0]  # As numpy.savetxt writes a header.
            while cells and not cells[-1]:
                cells.pop()
            if 0 < len(cells) <= MAX_COLUMNS:
                headings = [match_heading(cell, columns) for cell in cells]
                headers.append(Header(line, last_line, separator, cells, headings))
        if headers:
            yield max(headers, key=_merit)


def _merit(header: Header) -> tuple[int, int]:
    return sum(heading is not None for heading in header.headings), len(header.cells)


def _cells(row: list[str]) -> list[str]:
    """seahold, like a spreadsheet, puts an apostrophe before text that looks like a formula."""
    return [_GUARDED.sub("", cell.strip(" ")).strip() for cell in row]
