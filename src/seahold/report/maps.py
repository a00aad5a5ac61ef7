"""A plan view in metres, north up: its frame, scale bar, weather arrows and hull outlines."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from seahold.core.signals import Array
from seahold.report.figures import HALO, INK, WIDTH_IN
from seahold.report.labels import FONT_PT, Labels
from seahold.vessel.description import Vessel

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HEIGHT_IN = 5.1

_FIGURE_PT = 72 * np.array([WIDTH_IN, HEIGHT_IN])
_CORNER_PT = np.array([34.0, 66.0])
_SIZE_PT = _FIGURE_PT - _CORNER_PT - (6, 32)
_MARGIN_PT = 26


def points_per_metre(shown: Array) -> float:
    """The scale of a map that shows these points."""
    extent = np.maximum(np.ptp(shown, axis=0), 0.01)
    return float(((_SIZE_PT - 2 * _MARGIN_PT) / extent).min())


class Map:
    """Fills a figure of `HEIGHT_IN`, with room above for arrows and below for a legend."""

    def __init__(self, figure: Figure, shown: Array) -> None:
        figure.set_layout_engine("none")
        self._figure = figure
        self.scale = points_per_metre(shown)
        self._low = (shown.min(axis=0) + shown.max(axis=0) - _SIZE_PT / self.scale) / 2
        high = self._low + _SIZE_PT / self.scale
        self.axes = axes = figure.add_axes((*(_CORNER_PT / _FIGURE_PT), *(_SIZE_PT / _FIGURE_PT)))
        axes.set(xlim=(self._low[0], high[0]), ylim=(self._low[1], high[1]), facecolor="#f6fafd")
        axes.set(aspect="equal", xlabel="East (m)", ylabel="North (m)")
        axes.spines[:].set_visible(True)
        axes.locator_params(nbins=7, steps=[1, 2, 5, 10])
        axes.tick_params(axis="y", labelrotation=90)
        for tick in axes.get_yticklabels():
            tick.set_verticalalignment("center")

    def labels(self, ink: Array) -> Labels:
        """Room for names, clear of the scale bar and, where it can be, of the points in `ink`."""
        labels = Labels(_SIZE_PT, self.to_points(ink))
        labels.reserve(np.array([[60.0, 9.0]]), np.array([60.0, 7.0]))
        return labels

    def to_points(self, metres: Array) -> Array:
        return np.asarray((metres - self._low) * self.scale)

    def name(self, labels: Labels, text: str, at: Array, gap: float, colour: str = INK) -> bool:
        """Write `text` beside a place, if there is room."""
        centre = labels.place(text, self.to_points(at), gap)
        if centre is not None:
            x, y = self._low + centre / self.scale
            self.axes.text(
                x, y, text, size=FONT_PT, color=colour, ha="center", va="center", gid=HALO, zorder=9
            )
        return centre is not None

    def finish(self, arrows: Sequence[tuple[str, float | None]]) -> None:
        """Add the scale bar, the legend, and up to two named arrows, each to a compass bearing."""
        most = 80 / self.scale
        decade = 10.0 ** math.floor(math.log10(most))
        length = max(step * decade for step in (1, 2, 5) if step * decade <= most * 1.001)
        x, y = self._low + 9 / self.scale
        self.axes.plot([x, x + length], [y, y], color=INK, lw=2.5, solid_capstyle="butt", zorder=9)
        text = f"{length:g} m" if length < 1000 else f"{length / 1000:g} km"
        self.axes.text(x + length + 4 / self.scale, y, text, size=FONT_PT, va="center", gid=HALO)

        strip = self._figure.add_axes((0, 1 - 30 / _FIGURE_PT[1], 1, 30 / _FIGURE_PT[1]))
        strip.set(xlim=(0, _FIGURE_PT[0]), ylim=(-15, 15))
        strip.set_axis_off()
        for left, (words, bearing) in zip((44, 110, 240), [("N", 0.0), *arrows], strict=False):
            strip.text(left + 14, 0, words, size=8.5, va="center")
            if bearing is not None:
                dx, dy = 20 * math.sin(math.radians(bearing)), 20 * math.cos(math.radians(bearing))
                start = (left - dx / 2, -dy / 2)
                strip.arrow(
                    *start, dx, dy, width=1.3, head_width=6, length_includes_head=True, lw=0, fc=INK
                )
        handles, names = self.axes.get_legend_handles_labels()
        self._figure.legend(
            handles, names, loc="lower center", ncol=4, borderaxespad=0.0, fontsize=FONT_PT
        )


def outlines(
    vessel: Vessel, pose: Array, enlarged: float = 1.0, detailed: bool = True
) -> list[Array]:
    """The vessel at an east, north and yaw, as polygons. Twin hulls show if `detailed`."""
    along = np.array([-0.5, 0.2, 0.38, 0.5, 0.38, 0.2, -0.5]) * vessel.length_m
    across = np.array([0.5, 0.5, 0.32, 0.0, -0.32, -0.5, -0.5])
    if detailed and (hull := vessel.hull):
        shapes = [along + 1j * (across * hull.beam_m + s * hull.spacing_m) for s in (-0.5, 0.5)]
        deck = np.array([-0.35, 0.15, 0.15, -0.35]) * vessel.length_m
        shapes.append(deck + 0.5j * (hull.spacing_m - hull.beam_m) * np.array([-1, -1, 1, 1]))
    else:
        shapes = [along + 1j * across * vessel.beam_m]
    placed = (pose[0] + 1j * pose[1] + enlarged * np.exp(1j * pose[2]) * s for s in shapes)
    return [np.column_stack([shape.real, shape.imag]) for shape in placed]
