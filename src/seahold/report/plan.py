"""The page of a planned route."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from seahold.geo.shore import coordinates
from seahold.gnc.guidance.path import places_of
from seahold.gnc.guidance.task import Place
from seahold.gnc.planning.planner import spot
from seahold.report.chart import draw_chart, draw_current, framed
from seahold.report.figures import BLUE, GREY, INK, ORANGE, RED, legend, panels, plot
from seahold.report.maps import HEIGHT_IN, Map
from seahold.report.page import Block, Headline, Page, Section, Table, Text
from seahold.report.run.track_map import draw_places, marks, name_places, weather_arrows
from seahold.report.units import duration, position, prefixed, quantity
from seahold.stack.route_check import Passage

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS = 500
_MOST_NAMED = 12
_MOST_POINTS = 1_500


def plan_page(passage: Passage) -> Page:
    setup, notices = passage.setup, [(notice,) for notice in passage.notices[:_MOST_ROWS]]
    cost, clearance = setup.settings.planner.cost, passage.planner.waters.clearance
    return Page(
        setup.title,
        f"Planned for {setup.vessel.name}: least {cost}, with {clearance:g} m of clearance.",
        headlines=_headlines(passage),
        sections=[
            Section("Route", _map(passage)),
            Section("Along the route", [_profiles(passage)]),
            Section("Places", _places(passage), wide=True),
            Section("Notices", [Table((), notices)] if notices else [], wide=True),
        ],
    )


def _headlines(passage: Passage) -> list[Headline]:
    figures = passage.figures()
    home = figures["way_home_wh"]
    headlines = [
        Headline("Length", quantity(figures["length_m"], "m")),
        Headline("Time", _minutes(figures["duration_s"]), "predicted"),
        Headline(
            "Energy",
            quantity(figures["energy_wh"], "Wh"),
            f"and {quantity(home, 'Wh')} to get home" if home else "predicted",
        ),
    ]
    if (left := figures["battery_left_percent"]) is not None:
        headlines.append(Headline("Battery left", f"{left:.0f} %", "when home again"))
    if (least := figures["min_clearance_m"]) is not None:
        headlines.append(Headline("Clearance", quantity(least, "m"), "at least"))
    return headlines


def _map(passage: Passage) -> list[Block]:
    setup, places = passage.setup, passage.places
    shore, weather = setup.charts.shore, passage.planner.costs.weather
    line, spots = coordinates(passage.line), coordinates(np.array([spot(p) for p in places]))
    pivots = coordinates(np.array([places_of(s.path)[-1] for s in passage.pivots], complex))
    shown = np.vstack([line - setup.vessel.length_m, line + setup.vessel.length_m])
    note = [f"The origin is at {position(setup.frame.lat, setup.frame.lon)}."]

    def draw(figure: Figure) -> None:
        view = Map(figure, framed(shown, shore, setup.clearance))
        draw_chart(view, shore)
        if weather.grid:
            most = draw_current(view, weather.grid, weather.current, shore)
            note.append(f"The longest arrow of the current is {most:.2f} m/s.")
        view.axes.plot(*line.T, label="route", color=BLUE, lw=1.1)
        marks(view, pivots, "pivot", "o", 3, ORANGE)
        marks(view, line[:1], "start", "^", 6, INK)
        draw_places(view, places, spots)
        labels = view.labels(line[:: len(line) // _MOST_POINTS + 1])
        name_places(view, labels, _named(places), spots)
        view.finish(weather_arrows(setup.forecast))

    return [plot("Map of the route", draw, HEIGHT_IN), Text(" ".join(note))]


def _named(places: list[Place]) -> list[Place]:
    """Where there are many, only stations keep their names, and the rest are numbered."""
    if len(places) <= _MOST_NAMED:
        return places
    return [p if p.hold else replace(p, name=f"waypoint {n}") for n, p in enumerate(places, 1)]


def _minutes(seconds: float) -> str:
    return f"{seconds / 60:.0f} min" if 120 <= seconds < 3570 else duration(round(seconds, -1))


def _profiles(passage: Passage) -> Block:
    ahead, waters, setup = passage.forecast, passage.planner.waters, passage.setup
    divisor, unit = prefixed(ahead.distance_m[-1], "m")
    line = passage.line
    every = len(line) // _MOST_POINTS + 1
    arcs = np.append(0.0, np.abs(np.diff(line)).cumsum())[::every] / divisor
    rooms = waters.rooms(line[::every])
    charted = bool(np.isfinite(rooms).all())

    def draw(figure: Figure) -> None:
        energy, time, *rest = axes = panels(figure, 2 + charted)
        energy.plot(ahead.distance_m / divisor, ahead.energy_wh, label="used")
        battery, reserve = setup.vessel.battery, setup.settings.planner.reserve_percent or 0.0
        if (
            battery
            and (usable := battery.capacity_wh * (1 - reserve / 100)) < 4 * ahead.energy_wh[-1]
        ):
            energy.axhline(usable, color=RED, lw=0.8, ls="--", label="where the reserve begins")
            legend(energy)
        energy.set(ylabel="Energy (Wh)", ylim=(0, None))
        time.plot(ahead.distance_m / divisor, ahead.t_s / 60)
        time.set(ylabel="Time (min)", ylim=(0, None))
        for room in rest:
            room.plot(arcs, rooms, label="to the nearest edge")
            room.axhline(waters.clearance, color=GREY, lw=0.8, ls="--", label="clearance")
            room.set(ylabel="Distance (m)", ylim=(0, None))
            legend(room)
        axes[-1].set_xlabel(f"Along the route ({unit})")

    return plot("Energy, time and clearance along the route", draw, HEIGHT_IN)


def _places(passage: Passage) -> list[Block]:
    visits = passage.visits()
    header = ("Place", "Latitude", "Longitude", "Hold (s)", "Along (m)", "Time", "Energy (Wh)")
    rows = [
        (
            f"{number} {visit['name']}",
            *(f"{visit[key]:.7f}" for key in ("lat", "lon")),
            f"{visit['hold_s']:g}" if visit["hold_s"] else "",
            f"{visit['distance_m']:,.0f}",
            duration(round(visit["t_s"])),
            f"{visit['energy_wh']:,.1f}",
        )
        for number, visit in enumerate(visits[:_MOST_ROWS], 1)
    ]
    note = "Distance, time and energy are the totals on leaving each place."
    if len(visits) > _MOST_ROWS:
        note += f" The first {_MOST_ROWS} of {len(visits):,} are shown."
    return [Table(header, rows, range(1, 7)), Text(note)]
