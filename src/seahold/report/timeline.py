"""Panels of values against one time axis."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from seahold.core.signals import Array
from seahold.report.decimation import extremes
from seahold.report.figures import GREEN, ORANGE, RED, Plot, label, legend, panels, plot
from seahold.report.units import peak, prefixed

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Line:
    """One series of a panel, with a value for each time."""

    values: Array
    name: str = ""
    reference: bool = False
    """What was asked for: drawn in orange, beneath the others."""


@dataclass(frozen=True)
class Panel:
    """One pair of axes, whose lines share a unit."""

    name: str
    unit: str
    """Without a prefix. N, N·m, W and Wh get the one that suits their values."""
    lines: Sequence[Line]
    title: str = ""
    """In place of a legend, for a panel in which nothing has a name."""
    limits: Sequence[float] = ()
    span: tuple[float, float, str] | None = None
    """A time to shade: from, to, and its name."""
    circular: bool = False
    """The values are degrees within ±180, and a line breaks where they wrap."""


def timeline(
    description: str,
    t: Array,
    stack: Sequence[Panel],
    marks: Sequence[float] = (),
    height_in: float = 4.4,
) -> Plot:
    """`t` is in seconds. Each of `marks` is a time at which to rule every panel.

    The plot is taller than `height_in` where its panels need it.
    """
    end = float(t[-1])
    seconds, unit = (3600, "h") if end > 4 * 3600 else (60, "min") if end > 1800 else (1, "s")

    def draw(figure: Figure) -> None:
        column = panels(figure, len(stack))
        for axes, panel in zip(column, stack, strict=True):
            _draw_panel(axes, t, seconds, panel)
            if marks:
                at, frame = np.divide(marks, seconds), axes.get_xaxis_transform()
                axes.vlines(at, 0, 1, transform=frame, colors=RED, lw=0.6, alpha=0.5, zorder=1)
        column[-1].set_xlim(t[0] / seconds, (end if end > t[0] else end + 1) / seconds)
        column[-1].set_xlabel(f"Time ({unit})")

    return plot(description, draw, max(height_in, 0.45 + 1.1 * len(stack)))


def _draw_panel(axes: Axes, t: Array, seconds: float, panel: Panel) -> None:
    divisor, unit = 1.0, panel.unit
    if unit in ("N", "N·m", "W", "Wh"):
        size = peak(np.array(panel.limits), *(line.values for line in panel.lines))
        divisor, unit = prefixed(size, unit)
    lines = [line for line in panel.lines if np.isfinite(line.values).any()]
    for line in lines:
        rows = extremes(line.values, spans=400)
        x, y = t[rows] / seconds, line.values[rows] / divisor
        if panel.circular:
            wraps = np.flatnonzero(np.abs(np.diff(y)) > 180) + 1
            x, y = np.insert(x, wraps, np.nan), np.insert(y, wraps, np.nan)
        (drawn,) = axes.plot(x, y, label=label(line.name), lw=0.9)
        if line.reference:
            drawn.set(color=ORANGE, linewidth=1.2, zorder=1.9)
        if len(t) == 1:
            drawn.set_marker("o")
    for index, limit in enumerate(panel.limits):
        axes.axhline(limit / divisor, color=RED, lw=0.7, ls="--", label="" if index else "limits")
    if panel.span:
        begin, end, name = panel.span
        axes.axvspan(begin / seconds, end / seconds, color=GREEN, alpha=0.08, lw=0, label=name)
    if panel.circular:
        axes.set(ylim=(-190, 190), yticks=range(-180, 181, 90))
    if not lines:
        axes.text(0.5, 0.5, "none recorded", transform=axes.transAxes, ha="center", va="center")
        axes.set_yticks([])
    axes.set_ylabel(f"{panel.name} ({unit})")
    axes.yaxis.set_label_coords(-0.125, 0.5)
    # A range narrower than this would need tick labels wider than the margin.
    low, high = axes.get_ylim()
    if high - low < 0.02:
        axes.set_ylim((low + high) / 2 - 0.01, (low + high) / 2 + 0.01)
    if not panel.circular and lines:
        axes.locator_params(axis="y", steps=[1, 2, 5, 10])
    if panel.title:
        axes.set_title(panel.title, loc="left", pad=4)
    legend(axes)
