"""A mooring from above and from the side."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from seahold.core.signals import Array
from seahold.formats.moorings.case import Zone
from seahold.mooring.statics import Statics
from seahold.report.figures import BLUE, GREY, INK, ORANGE, RED, SERIES, Plot, label, legend, plot
from seahold.report.maps import HEIGHT_IN, Map

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SAND = "#a98c5a"

_POINTS = 41
_COLOURS = (*SERIES, "#56b4e9", "#8c564b", "#d377b2", "#7f8c1f", INK, GREY)


def line_colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def plan(statics: Statics, zones: Sequence[Zone] = ()) -> Plot:
    shapes, at = statics.shapes(_POINTS), statics.points["at"]
    kinds = np.array([point.kind for point in statics.system.points])
    ink = np.vstack([at[kinds != "free"], *shapes.values()])[:, :2]

    def draw(figure: Figure) -> None:
        chart = Map(figure, ink)
        axes, labels = chart.axes, chart.labels(ink)
        for index, shape in enumerate(shapes.values()):
            rests = np.where(shape[:, 2] < 1e-3 - statics.system.depth, 1.0, np.nan)
            first = index == 0
            axes.plot(*shape[:, :2].T, color=BLUE, lw=1.2, label="line" * first)
            axes.plot(*(shape[:, :2].T * rests), color=SAND, lw=2.4, label="on the seabed" * first)
        axes.plot(*at[kinds == "anchor", :2].T, "v", color=INK, ms=5, label="anchor")
        _hull(axes, at[kinds == "fairlead", :2])
        for leg in statics.legs:
            if kinds[leg.points[0]] == "anchor":
                whole = leg.name in shapes
                name = label(leg.name) + ("" if whole else " (broken)")
                chart.name(labels, name, at[leg.points[0], :2], 5, INK if whole else RED)
        for index, zone in enumerate(zones):
            inside = _zone(axes, zone, "keep out" * (index == 0))
            chart.name(labels, label(zone.name), inside, 1, RED)
        chart.finish([])

    return plot("The mooring from above", draw, HEIGHT_IN)


def _hull(axes: Axes, fairleads: Array) -> None:
    if len(fairleads):
        order = np.argsort(np.arctan2(*(fairleads - fairleads.mean(axis=0)).T))
        axes.fill(*fairleads[order].T, color=ORANGE, zorder=4)
        axes.plot(*fairleads.T, "o", color=ORANGE, ms=2.5, zorder=4, label="fairleads")


def _zone(axes: Axes, zone: Zone, name: str) -> Array:
    """Gives a place within it."""
    import shapely

    from seahold.mooring.zones import zone_shape

    shape = zone_shape(zone)
    edge = shapely.get_coordinates(shapely.get_exterior_ring(shape.buffer(zone.clearance_m)))
    axes.fill(*edge.T, color=RED, alpha=0.12, lw=0, label=name)
    axes.plot(*shapely.get_coordinates(shape).T, color=RED, lw=0.8)
    return np.asarray(shapely.get_coordinates(shape.representative_point())[0])


def profiles(statics: Statics) -> Plot:
    shapes, system, at = statics.shapes(_POINTS), statics.system, statics.points["at"]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for index, leg in enumerate(leg for leg in statics.legs if leg.name in shapes):
            shape, joints = shapes[leg.name], at[list(leg.points[1:-1])]
            centre = statics.pose[:2] if statics.has_vessel else shape[-1, :2]
            name = label(leg.name, 14) if len(shapes) <= len(_COLOURS) else ""
            colour = line_colour(index)
            axes.plot(np.hypot(*(shape[:, :2] - centre).T), shape[:, 2], color=colour, label=name)
            axes.plot(np.hypot(*(joints[:, :2] - centre).T), joints[:, 2], "o", color=colour, ms=3)
        axes.axhline(0.0, color="#9cc7e4", lw=1, zorder=1)
        if math.isfinite(system.depth):
            axes.axhline(-system.depth, color=SAND, lw=3, alpha=0.5, zorder=1)
        origin = "the vessel's origin" if statics.has_vessel else "the line's end"
        axes.set(xlabel=f"Distance from {origin} (m)", ylabel="Height (m)")
        legend(axes)

    return plot("Each line from the side", draw, 4.6)
