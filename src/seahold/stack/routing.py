"""What guidance makes of a setup's task: a router for a boat, or moves for a DP vessel."""

from __future__ import annotations

import math
from dataclasses import replace

from seahold.core.angles import yaw_from_compass
from seahold.gnc.guidance.moves import Move, moves
from seahold.gnc.guidance.router import Router
from seahold.gnc.planning.settings import Settings, Steering, Weather
from seahold.stack.setup import Setup


def expected_weather(setup: Setup) -> Weather:
    told = setup.forecast
    steady = told.wind_mps, told.wind_from_deg, told.current_mps, told.current_to_deg
    return Weather.from_compass(*steady, setup.charts.current_grid)


def router(setup: Setup) -> Router:
    planner, charts, weather = setup.settings.planner, setup.charts, expected_weather(setup)
    settings = Settings(charts.areas, setup.clearance, weather, planner.cost)
    if planner.steering and planner.cost == "energy":
        speeds, watts = zip(*sorted(planner.steering), strict=True)
        settings = replace(settings, steering=Steering(speeds, watts))
    as_drawn = not charts.chart_file and not weather.grid and planner.cost == "distance"
    return Router(setup.vessel, setup.frame, settings, as_drawn)


def pose_moves(setup: Setup) -> list[Move]:
    """With no heading given, a moored vessel lies as drawn, and any other as it is when armed."""
    if (heading := setup.settings.task.heading_deg) is not None:
        yaw = yaw_from_compass(heading)
    else:
        yaw = setup.mooring.pose[2] if setup.mooring else math.nan
    return moves(setup.task, yaw, setup.vessel.length_m)
