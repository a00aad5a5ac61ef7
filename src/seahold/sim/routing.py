"""Builds the router for a scenario."""

from __future__ import annotations

from dataclasses import replace

from seahold.gnc.guidance.router import Router
from seahold.gnc.planning.settings import Settings, Weather
from seahold.sim.scenario import Scenario


def router(scenario: Scenario) -> Router:
    """The world's steady wind and current serve as the forecast."""
    world, around = scenario.world, scenario.surroundings
    given, weather = world.environment, Weather()
    if world.planner.knows_weather:
        weather = Weather.from_compass(
            *(given.wind_mps, given.wind_from_deg, given.current_mps, given.current_to_deg),
            around.current_grid,
        )
    settings = Settings(around.areas, scenario.clearance, weather, world.planner.cost)
    if weather.grid and world.planner.cost == "energy":
        from seahold.sim.feedback import steering

        settings = replace(settings, steering=steering(scenario, weather))
    as_drawn = not around.chart_file and not weather.grid and world.planner.cost == "distance"
    return Router(scenario.vessel, scenario.frame, settings, as_drawn)
