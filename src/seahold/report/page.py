"""The page that every report shares: one HTML file that needs nothing else.

Every string is shown as text. Only the SVG of a `Plot` is taken as markup.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import ClassVar

from seahold.report.figures import Plot


@dataclass(frozen=True)
class Headline:
    """One of the few figures that are set large at the top of a page."""

    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Text:
    """A paragraph, or a block in a fixed-width font."""

    kind: ClassVar[str] = "text"
    text: str
    code: bool = False


@dataclass(frozen=True)
class Table:
    """Rows of cells that are already formatted as text."""

    kind: ClassVar[str] = "table"
    header: Sequence[str]
    """Empty for a list of names and values."""
    rows: Sequence[Sequence[str]]
    numeric: Collection[int] = ()
    """The columns to align on the right."""
    flagged: Collection[int] = ()
    """The rows to draw attention to."""


Block = Plot | Table | Text


@dataclass(frozen=True)
class Section:
    """A card. A laptop shows two abreast and a phone one. One without blocks is left out."""

    title: str
    blocks: Sequence[Block]
    wide: bool = False
    """Take the page's whole width, with plots two abreast."""


@dataclass(frozen=True)
class Page:
    """A report's title, verdict, headlines and sections, which render as one HTML file."""

    title: str
    subtitle: str = ""
    status: str = ""
    ok: bool = True
    """Whether the status is good news."""
    headlines: Sequence[Headline] = ()
    sections: Sequence[Section] = ()

    def html(self) -> str:
        import jinja2

        environment = jinja2.Environment(
            autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
        )
        source = resources.files("seahold.report").joinpath("page.html").read_text("utf-8")
        return environment.from_string(source).render(page=self) + "\n"

    def write(self, path: Path) -> None:
        # A title may be a file's name, and hold bytes that are not UTF-8.
        path.write_bytes(self.html().encode("utf-8", errors="replace"))
