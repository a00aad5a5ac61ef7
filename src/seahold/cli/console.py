"""What every command shares: the `--json` option, tables, notices, progress and errors."""

from __future__ import annotations

import functools
import io
import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Annotated, Any, ParamSpec

import typer

from seahold.core.errors import InputError, SeaholdError
from seahold.core.libraries import missing_library
from seahold.formats.terminal import PrintableStream, printable

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Parts = Annotated[
    list[str] | None,
    typer.Option(
        "--part",
        metavar="NAME=FILE.py:Class",
        help="Put your class in place of a block, or leave it out with NAME=none. Repeatable.",
    ),
]
Force = Annotated[bool, typer.Option("--force", help="Replace what is already at --out.")]
ReportFolder = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR",
        help="For the report and tables. [default: a new one in runs/; none with --json]",
    ),
]
VesselArgument = Annotated[
    str, typer.Argument(metavar="VESSEL", help="A bundled vessel's name, or a vessel file.")
]

_P = ParamSpec("_P")


def reporting_errors(command: Callable[_P, None]) -> Callable[_P, None]:
    """Turn seahold's errors into a message and an exit status."""

    @functools.wraps(command)
    def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> None:
        # A name that the terminal's code page lacks must not end the command.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")
        try:
            try:
                with _printable_streams():
                    command(*args, **kwargs)
            except ModuleNotFoundError as error:
                raise (missing_library(error) or error) from None
        except SeaholdError as error:
            print(printable(f"Error: {error}"), file=sys.stderr)
            if kwargs.get("as_json"):
                print_json({"error": str(error)})
            raise typer.Exit(error.status) from None

    return wrapper


@contextmanager
def _printable_streams() -> Iterator[None]:
    """Whatever a command prints, no name from a file can steer the terminal."""
    out: Any = PrintableStream(sys.stdout)
    errors: Any = PrintableStream(sys.stderr)
    with redirect_stdout(out), redirect_stderr(errors):
        yield


def _raw(stream: Any) -> Any:
    return stream.raw if isinstance(stream, PrintableStream) else stream


def check_range(
    option: str, value: float | None, least: float, most: float, unit: str = ""
) -> None:
    """An option that was not given passes."""
    if value is not None and not least <= value <= most:
        span = f"{least:,.10g} to {most:,.10g} {unit}".strip()
        raise InputError(f"must be from {span}, not {value:g}", option)


def unused_folder(title: str) -> Path:
    """A new name under runs/."""
    stem = "".join(c if c.isalnum() else "-" for c in title)[:60] + time.strftime("-%Y%m%d-%H%M%S")
    folder, number = Path("runs", stem), 1
    while folder.exists():
        number += 1
        folder = Path("runs", f"{stem}-{number}")
    return folder


def print_json(result: Mapping[str, Any]) -> None:
    print(json.dumps(result, allow_nan=False))


def print_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"notice: {notice}", file=sys.stderr)


def print_table(title: str, rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> None:
    """Cells are plain text, never markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    rows = list(rows)
    names = header or [""] * max((len(row) for row in rows), default=0)
    columns = (Column(Text(printable(name)), overflow="fold") for name in names)
    table = Table(*columns, show_header=bool(header), box=box.SIMPLE_HEAD, show_edge=False)
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    console = Console(file=_raw(sys.stdout))
    console.print(Text(printable(title), style="bold"), soft_wrap=True)
    console.print(table)


@contextmanager
def progress(label: str) -> Iterator[Callable[[float, str], None]]:
    """Yields a function that takes the fraction done and a few words. Shown on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda fraction, words: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    with Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TextColumn("{task.fields[words]}", markup=False),
        console=Console(file=_raw(sys.stderr)),
        transient=True,
    ) as bar:
        task = bar.add_task(printable(label), total=1.0, words="starting")
        yield lambda fraction, words: bar.update(task, completed=fraction, words=printable(words))


_UNITS = {
    "m": "m",
    "m2": "m²",
    "m3": "m³",
    "s": "s",
    "kg": "kg",
    "n": "N",
    "nm": "N·m",
    "w": "W",
    "wh": "Wh",
    "mps": "m/s",
    "radps": "rad/s",
    "deg": "°",
}


def figure_rows(figures: Mapping[str, float | None]) -> list[tuple[str, str]]:
    """Table rows from JSON keys that end in their unit. A figure that is None is left out."""
    rows = []
    for key, value in figures.items():
        *words, last = key.split("_")
        if value is not None:
            name = " ".join(words if last in _UNITS else [*words, last])
            number = f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}"
            rows.append((name.capitalize(), f"{number} {_UNITS.get(last, '')}".strip()))
    return rows
