"""Matplotlib figures in the reports' style, as SVG to put in a page.

Every figure has one width, at which its text is legible on a phone and in half a laptop's window.
"""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDTH_IN = 5.4

INK, GREY, RULE = "#1c2b36", "#73828e", "#dde4e9"
BLUE, ORANGE, GREEN, PURPLE, RED = "#0b6aa8", "#e69100", "#00906b", "#9a5bb0", "#c8321e"
SERIES = (BLUE, ORANGE, GREEN, PURPLE)
"""The order in which lines take their colours. Red is kept for limits and faults."""

HALO = "halo"
"""Text drawn with this as its `gid` gets a white edge, which keeps it legible over lines."""

_LEGEND_CHARACTERS = 64
_STYLE: dict[Any, Any] = {
    "font.size": 9.0,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "text.color": INK,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9.0,
    "axes.formatter.useoffset": False,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.0,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.handlelength": 1.4,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.1,
    "legend.borderaxespad": 0.0,
}


@dataclass(frozen=True)
class Plot:
    """A figure that has been drawn, as SVG with its alternative text."""

    kind: ClassVar[str] = "plot"
    svg: str
    description: str
    """For a reader who cannot see it."""


def plot(description: str, draw: Callable[[Figure], object], height_in: float = 3.0) -> Plot:
    """What `draw` puts on an empty figure. Give each plot of a page its own description.

    The style holds only during this call, in place of the user's own, so do not call it from two
    threads at once. A `$` is never mathematics, and so a log axis needs a plain tick formatter.
    """
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.rcsetup import cycler

    stream = io.StringIO()
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        matplotlib.rcParams["axes.prop_cycle"] = cycler(color=SERIES)
        matplotlib.rcParams["svg.hashsalt"] = ascii(description)
        # The browser draws the text, with fonts of its own.
        warnings.filterwarnings("ignore", r"(?s)Glyph \d+ .*missing from")
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")
        figure = Figure(figsize=(WIDTH_IN, height_in), layout="constrained")
        draw(figure)
        metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(stream, format="svg", metadata=metadata)
    return Plot(_inline(stream.getvalue()), description)


def panels(figure: Figure, count: int) -> list[Axes]:
    """Axes one above another, which share their x axis."""
    return list(figure.subplots(count, 1, sharex=True, squeeze=False)[:, 0])


def legend(axes: Axes) -> None:
    """Name the labelled artists above the axes, where the names hide no data."""
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        columns = len(labels)
        if sum(len(text) + 6 for text in labels) > _LEGEND_CHARACTERS:
            columns = max(_LEGEND_CHARACTERS // (max(map(len, labels)) + 6), 1)
        axes.legend(handles, labels, loc="lower left", bbox_to_anchor=(0, 1), ncol=columns)


def label(text: str, most: int = 24) -> str:
    """A user's text as a label: one line of at most `most` characters."""
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    if len(text) > most:
        text = text[: most - 1] + "…"
    # A legend leaves out a label that starts with an underscore.
    return "\N{ZERO WIDTH SPACE}" + text if text.startswith("_") else text


def _inline(svg: str) -> str:
    """Without the prologue, ids that would repeat in a page, or digits that cannot be seen."""
    svg = svg[svg.index("<svg") :].replace(f'<g id="{HALO}"', f'<g class="{HALO}"')
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)

    def shorten(path: re.Match[str]) -> str:
        return " ".join(re.sub(r"(\.\d\d)\d+", r"\1", path[0]).split())

    return re.sub(r">\s*\n\s*<", "><", re.sub(r"<path [^>]*>", shorten, svg))
