"""Draws a chart on a map."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from seahold.core.signals import Array
from seahold.geo.areas import Area
from seahold.geo.currents import CurrentField
from seahold.geo.shore import Shore, coordinates, points_of, polygons_of, shape_of
from seahold.report.figures import BLUE, PURPLE, RED
from seahold.report.maps import Map

_LAND, _COAST = "#ece4cc", "#a39566"
_FINEST_PT = 0.15
_ARROWS = 14
_WHOLE = 2.5
"""All of the water is shown if it is at most so many times the size of what must be."""


def framed(shown: Array, shore: Shore | None, clearance: float) -> Array:
    """Points that frame `shown` with the shore near it, or with the whole of a small lake."""
    if shore is None:
        return shown
    low, high = shown.min(axis=0) - clearance, shown.max(axis=0) + clearance
    whole = np.reshape(shore.water.bounds, (2, 2))
    if np.ptp(whole, axis=0).max() <= _WHOLE * (high - low).max():
        return np.vstack([shown, whole])
    return np.array([low, high])


def draw_chart(view: Map, shore: Shore | None, zones: Sequence[Area] = ()) -> None:
    """`zones` are keep-out zones that the chart lacks."""
    (west, east), (south, north) = view.axes.get_xlim(), view.axes.get_ylim()
    window = shapely.box(west, south, east, north).buffer(5 / view.scale, join_style="mitre")
    barred = [shape_of(zone).buffer(1.5 / view.scale) for zone in zones]
    if shore:
        _fill(view, window.difference(shore.afloat), "land", fc=_LAND, ec=_COAST, lw=0.5)
        barred += shore.shapes_of("keep_out")
        for index, fence in enumerate(shore.shapes_of("fence")):
            name = "" if index else "fence"
            _fill(view, window.intersection(fence), name, fc="none", ec=PURPLE, lw=0.9, ls="--")
    if barred:
        shape = window.intersection(shapely.union_all(barred))
        _fill(view, shape, "keep-out zone", fc=RED + "28", ec=RED, lw=0.6)


def draw_current(view: Map, grid: CurrentField, uniform: complex, shore: Shore | None) -> float:
    """Arrows over the water. Returns the speed that the longest stands for."""
    limits = view.axes.get_xlim(), view.axes.get_ylim()
    x, y = np.meshgrid(*(np.linspace(*span, 2 * _ARROWS + 1)[1::2] for span in limits))
    places = (x + 1j * y)[shapely.contains_xy(shore.afloat, x, y) if shore else ...].ravel()
    flows = grid.at(places) + uniform
    most = float(np.abs(flows).max(initial=0.0))
    if most:
        scale = 1.3 * _ARROWS * most / float(np.ptp(limits[1]))
        style: dict[str, Any] = {
            "scale": scale,
            "scale_units": "xy",
            "width": 0.003,
            "pivot": "mid",
            "alpha": 0.35,
        }
        view.axes.quiver(places.real, places.imag, flows.real, flows.imag, color=BLUE, **style)
    return most


def _fill(view: Map, shape: Any, name: str, **style: Any) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    rings = []
    for polygon in polygons_of(shape.simplify(_FINEST_PT / view.scale)):
        for ring in shapely.get_rings(shapely.geometry.polygon.orient(polygon)):
            rings.append(Path(coordinates(points_of(ring)), closed=True))
    if rings:
        view.axes.add_patch(
            PathPatch(Path.make_compound_path(*rings), label=name, zorder=1, **style)
        )
