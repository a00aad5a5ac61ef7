"""A run seen from above."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from seahold.core.signals import Array
from seahold.gnc.guidance.task import Place
from seahold.report.chart import draw_chart, framed
from seahold.report.decimation import extremes
from seahold.report.figures import BLUE, GREEN, GREY, INK, ORANGE, RED, label, plot
from seahold.report.labels import Labels
from seahold.report.maps import HEIGHT_IN, Map, outlines, points_per_metre
from seahold.report.page import Block, Text
from seahold.report.run import events
from seahold.report.units import position
from seahold.sim.result import Result
from seahold.stack.settings import Forecast

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_HULL_PT = 13
_MOST_OUTLINES = 12
_MOST_NAMED = 40
"""With more places than this, a dozen are numbered, and none is named."""


def track_map(result: Result) -> list[Block]:
    track, scenario = result.track, result.scenario
    vessel, places = scenario.setup.vessel, scenario.setup.places
    true = _thinned(track["east_m"], track["north_m"])
    estimate = _thinned(track["est_east_m"], track["est_north_m"])
    path = _thinned(result.path[:, 0], result.path[:, 1])
    spots = np.array([(place.east, place.north) for place in places]).reshape(-1, 2)
    shown = _finite(true, estimate, path, spots)
    shown = np.vstack([shown - 0.55 * vessel.length_m, shown + 0.55 * vessel.length_m])
    shore = scenario.setup.charts.shore
    shown = framed(shown, shore, scenario.setup.clearance)
    enlarged = math.ceil(_LEAST_HULL_PT / (vessel.length_m * points_per_metre(shown)))

    def draw(figure: Figure) -> None:
        view = Map(figure, shown)
        draw_chart(view, shore, events.zones(result))
        if len(path) > 1 and np.ptp(path, axis=0).any():
            _line(view, path, "reference path", color="#c3cdd5", lw=3.5, zorder=1.8)
        elif len(path):
            marks(view, path[:1], "station", "+", 9, INK)
        _line(view, estimate, "estimate", color=ORANGE, lw=1.0)
        _line(view, true, "true track", color=BLUE, lw=1.1)
        hulls = _draw_vessel(view, result, enlarged)
        draw_places(view, places, spots)
        taken = np.array([(e["east_m"], e["north_m"]) for e in events.samples(result)])
        marks(view, taken, "sample", "D", 3, GREEN)
        labels = view.labels(_finite(_along(true), _along(path), hulls))
        name_places(view, labels, places, spots)
        _draw_trouble(view, labels, result)
        view.finish(weather_arrows(result.scenario.world.environment))

    origin = result.summary["origin"]
    note = f"The origin is at {position(origin['lat'], origin['lon'])}. The vessel is drawn "
    note += "to scale" if enlarged == 1 else f"{enlarged:,} times its size"
    note += ", filled where the run ended."
    if places:
        note += " Circles are acceptance radii."
    return [plot("Map of the track", draw, HEIGHT_IN), Text(note)]


def excursion(result: Result) -> list[Block]:
    """The position about the station, at a scale that shows it."""
    track = result.track
    east, north = track["east_m"] - track["ref_east_m"], track["north_m"] - track["ref_north_m"]
    offsets = _thinned(east, north)
    known = _finite(offsets)
    if not len(known):
        return []
    distances = np.hypot(east, north)[track["t_s"] >= result.summary["scored_from_s"]]
    radius = float(np.percentile(np.nan_to_num(distances), 95))
    reach = max(float(np.abs(known).max()), radius, 0.05)

    def draw(figure: Figure) -> None:
        view = Map(figure, np.array([[-reach, -reach], [reach, reach]]))
        _line(view, offsets, "true position", color=BLUE, lw=0.7)
        circle = radius * np.exp(1j * np.linspace(0, math.tau, 91))
        ring = np.column_stack([circle.real, circle.imag])
        _line(view, ring, f"95 % within {radius:.2f} m", color=INK, lw=0.8, ls="--")
        marks(view, np.zeros((1, 2)), "station", "+", 11, INK)
        marks(view, known[-1:], "end", "o", 5, ORANGE)
        view.finish(weather_arrows(result.scenario.world.environment))

    note = Text("East and north of the position that the vessel was to hold.")
    return [plot("Excursion from the station", draw, HEIGHT_IN), note]


def _thinned(east: Array, north: Array) -> Array:
    rows = extremes(east, north, spans=2000)
    return np.column_stack([east[rows], north[rows]])


def _finite(*sets: Array) -> Array:
    points = np.vstack(sets)
    return np.asarray(points[np.isfinite(points).all(axis=1)])


def _along(line: Array) -> Array:
    """Points at even distances, so that a place where the vessel lay still counts only once."""
    line = _finite(line)
    if len(line) < 2:
        return line
    arc = np.append(0.0, np.hypot(*np.diff(line, axis=0).T).cumsum())
    even = np.linspace(0, arc[-1], 1000)
    return np.column_stack([np.interp(even, arc, column) for column in line.T])


def _line(view: Map, points: Array, name: str, **style: Any) -> None:
    if np.isfinite(points).any():
        view.axes.plot(*points.T, label=name, **style)


def marks(
    view: Map, points: Array, name: str, marker: str, size: float, colour: str, **style: Any
) -> None:
    # One mark serves for all that fall on the same spot of the page.
    points = points.reshape(-1, 2)
    _, distinct = np.unique(np.round(view.to_points(points) / 4), axis=0, return_index=True)
    _line(view, points[distinct], name, ls="", marker=marker, ms=size, c=colour, zorder=5, **style)


def _draw_vessel(view: Map, result: Result, enlarged: int) -> Array:
    """Outlines at even distances, but for any that would touch another. Returns their corners."""
    from matplotlib.collections import PolyCollection

    vessel, track = result.scenario.setup.vessel, result.track
    poses = np.column_stack([track["east_m"], track["north_m"], track["yaw_rad"]])
    poses = _finite(poses)
    arc = np.append(0.0, np.hypot(*np.diff(poses[:, :2], axis=0).T).cumsum())
    rows = np.searchsorted(arc, np.linspace(0, arc[-1], _MOST_OUTLINES, endpoint=False))
    kept = [poses[-1]]
    for pose in poses[rows]:
        if all(math.dist(pose[:2], other[:2]) > 2 * enlarged * vessel.length_m for other in kept):
            kept.append(pose)
    detailed = vessel.length_m * view.scale > 40
    last = outlines(vessel, kept[0], enlarged, detailed)
    earlier = [shape for pose in kept[1:] for shape in outlines(vessel, pose, enlarged, detailed)]
    for shapes, fill in ((earlier, "white"), (last, "#a9cde6")):
        hulls = PolyCollection(shapes, facecolors=fill, edgecolors=INK, lw=0.5, zorder=1.9)
        view.axes.add_collection(hulls, autolim=False)
    return np.vstack([*earlier, *last])


def draw_places(view: Map, places: Sequence[Place], spots: Array) -> None:
    from matplotlib.patches import Circle

    few = len(places) <= _MOST_NAMED
    visible = [place for place in places if place.radius * view.scale > 2]
    for place in visible if len(visible) <= 300 else ():
        circle = Circle((place.east, place.north), place.radius, fill=False, ec=GREY, lw=0.6)
        view.axes.add_artist(circle).set_zorder(4)
    home = np.array([place.kind == "home" for place in places], dtype=bool)
    holds = np.array([place.hold > 0 for place in places], dtype=bool)
    marks(view, spots[~home & ~holds], "waypoint", "o", 3 if few else 1, INK, mew=0.4)
    marks(view, spots[holds], "station", "s", 8 if few else 3, GREEN, mfc="none")
    marks(view, spots[home], "", "^", 4, INK)


def name_places(view: Map, labels: Labels, places: Sequence[Place], spots: Array) -> None:
    if len(places) <= _MOST_NAMED:
        labels.reserve(view.to_points(spots), np.full(2, 3.0))
    every = 1 if len(places) <= _MOST_NAMED else len(places) // 12
    for index in sorted(range(0, len(places), every), key=lambda i: not places[i].hold):
        place, number = places[index], str(index + 1)
        names = [number]
        if place.kind == "home":
            names = ["home"]
        elif every == 1 and place.name != f"waypoint {number}":
            names.insert(0, label(f"{number} {place.name}"))
        gap = float(np.clip(place.radius * view.scale + 2, 7, 10))
        for name in names:
            if view.name(labels, name, spots[index], gap):
                break


def _draw_trouble(view: Map, labels: Labels, result: Result) -> None:
    track, trouble = result.track, events.marked(result)
    times = [event["t_s"] for event in trouble]
    spots = np.column_stack(
        [np.interp(times, track["t_s"], track[name]) for name in ("east_m", "north_m")]
    )
    marks(view, spots, "fault or warning", "X", 7, RED, mec="white", mew=0.5)
    labels.reserve(view.to_points(spots), np.full(2, 3.0))
    named: list[Array] = []
    for event, spot in zip(trouble, spots, strict=True):
        apart = all(math.dist(spot, other) * view.scale > 10 for other in named)
        if apart and len(named) < 8 and view.name(labels, events.short_name(event), spot, 7, RED):
            named.append(spot)


def weather_arrows(weather: Forecast) -> list[tuple[str, float | None]]:
    wind = f"Wind {weather.wind_mps:g} m/s\nfrom {weather.wind_from_deg % 360:03.0f}°"
    current = f"Current {weather.current_mps:g} m/s\nto {weather.current_to_deg % 360:03.0f}°"
    flow = (current, weather.current_to_deg) if weather.current_mps else ("No current", None)
    return [
        (wind, weather.wind_from_deg + 180) if weather.wind_mps else ("No wind", None),
        ("Current from\na grid", None) if weather.current_grid else flow,
    ]
