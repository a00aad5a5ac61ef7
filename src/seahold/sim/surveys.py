"""Turns an area into a scenario whose places cover it."""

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
from seahold.sim.passage import Passage, planned
from seahold.sim.routing import router
from seahold.sim.scenario import load_scenario
from seahold.sim.surroundings import Surroundings
from seahold.stack.request import Request


@dataclass(frozen=True)
class Lanes:
    spacing: float
    heading_deg: float | None = None
    """None is the direction that needs fewest lanes."""


@dataclass(frozen=True)
class Grid:
    spacing: float
    hold: float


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
    scenario = load_scenario(replace(request, changes=(*placed, *request.changes)))
    known = scenario.surroundings
    # A bundled world's lake is invented.
    chart = known.chart_file if request.chart or request.world not in bundled("world") else None
    barred = tuple(shape for shape in area.shapes if shape.kind in ("land", "keep_out"))
    extra = Chart(area_file, barred) if chart and barred else None
    around = Surroundings(scenario.frame, chart or area_file, known.grid_file, extra)
    scenario = replace(scenario, surroundings=around)
    planner = router(scenario).planner()
    notices = list(area.notices) if chart else []
    region = survey.region_of(planner, area.areas(scenario.frame), notices)
    places = _places(planner, region, pattern, scenario.home)
    home = replace(scenario.home, east=places[0].east, north=places[0].north)
    places += [home] * scenario.world.task.return_home
    notices = [*scenario.notices, *notices]
    scenario = replace(
        scenario, task=places, home=home, mission_name=area_file.name, notices=tuple(notices)
    )
    return planned(scenario, planner, spot(home), places)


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
