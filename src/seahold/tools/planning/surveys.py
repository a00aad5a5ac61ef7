"""Plans a passage through a mission's places, or through places that cover an area."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from seahold.core.angles import yaw_from_compass
from seahold.core.errors import InputError
from seahold.formats.bundled import bundled
from seahold.formats.chart import Chart
from seahold.formats.charts import read_chart
from seahold.gnc.guidance.task import Place
from seahold.gnc.planning import survey
from seahold.gnc.planning.planner import Planner, spot
from seahold.sim.feedback_cost import measured_allowance, with_steering
from seahold.sim.scenario import load_scenario
from seahold.stack.chart_data import ChartData
from seahold.stack.request import Request
from seahold.stack.route_check import Passage, planned
from seahold.stack.routing import router


@dataclass(frozen=True)
class Lanes:
    """Parallel lanes over an area."""

    spacing: float
    heading_deg: float | None = None
    """None is the direction that needs fewest lanes."""


@dataclass(frozen=True)
class Grid:
    """Stations at even spacing over an area."""

    spacing: float
    hold: float


def plan_mission(request: Request, reorder: bool = False) -> Passage:
    """From the mission's home, through its places."""
    setup = with_steering(load_scenario(request).setup)
    start, planner = spot(setup.home), router(setup).planner()
    return planned(setup, planner, start, setup.places, measured_allowance, reorder)


def surveyed(request: Request, area_file: Path, pattern: Lanes | Grid) -> Passage:
    """With no chart, the area is its own, so that the boat stays in it and off its islands."""
    area = read_chart(area_file)
    covered = [shape for shape in area.shapes if shape.kind in ("water", "fence")]
    if not covered:
        raise InputError("has only land and keep-out zones, and no area to cover", area_file)
    lat, lon = max((shape.rings[0] for shape in covered), key=len)[0]
    placed = (
        f"origin={json.dumps({'lat': lat, 'lon': lon})}",
        "task={waypoints: [{east_m: 0, north_m: 0}]}",
    )
    setup = load_scenario(replace(request, changes=(*placed, *request.changes))).setup
    known = setup.charts
    # A bundled world's lake is invented.
    chart = known.chart_file if request.chart or request.world not in bundled("world") else None
    barred = tuple(shape for shape in area.shapes if shape.kind in ("land", "keep_out"))
    extra = Chart(area_file, barred) if chart and barred else None
    around = ChartData(setup.frame, chart or area_file, known.grid_file, extra)
    setup = with_steering(replace(setup, charts=around))
    planner = router(setup).planner()
    notices = list(area.notices) if chart else []
    region = survey.region_of(planner, area.areas(setup.frame), notices)
    places = _places(planner, region, pattern, setup.home)
    home = replace(setup.home, east=places[0].east, north=places[0].north)
    places += [home] * setup.settings.task.return_home
    notices = [*setup.notices, *notices]
    setup = replace(
        setup, task=places, home=home, mission_name=area_file.name, notices=tuple(notices)
    )
    return planned(setup, planner, spot(home), places, measured_allowance)


def _places(planner: Planner, region: Any, pattern: Lanes | Grid, home: Place) -> list[Place]:
    """In the order of sailing."""
    radius = home.radius
    if isinstance(pattern, Grid):
        points = survey.grid(region, pattern.spacing).tolist()
        places = [Place(p.real, p.imag, "", radius, hold=pattern.hold) for p in points]
        places = planner.reordered(points[0], places)
        places = [replace(place, name=f"station {n}") for n, place in enumerate(places, 1)]
    else:
        yaw = None if pattern.heading_deg is None else yaw_from_compass(pattern.heading_deg)
        ends = survey.lanes(region, pattern.spacing, yaw)
        points = survey.lane_order(planner, ends, planner.speed_to(home)).tolist()
        places = [
            Place(p.real, p.imag, f"lane {n // 2 + 1} {('start', 'end')[n % 2]}", radius)
            for n, p in enumerate(points)
        ]
    return places
