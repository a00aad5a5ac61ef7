"""A world, loaded and checked: the stack's setup, and beside it the truth."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from seahold.core.angles import compass_from_yaw
from seahold.sim.fault_check import check_faults
from seahold.sim.world import World
from seahold.stack.chart_data import ChartData
from seahold.stack.parts import Choice
from seahold.stack.request import Request
from seahold.stack.setup import Setup, build_setup, named_file, open_document, sailable, vessel_file
from seahold.vessel.description import Vessel

if TYPE_CHECKING:
    from seahold.sim.plant.plant import Plant


@dataclass(frozen=True)
class Scenario:
    """The stack is given `setup`, and can reach nothing else here."""

    request: Request
    setup: Setup
    world: World
    actual_vessel: Vessel
    """As the plant has it."""
    currents: ChartData
    """Holds the true current's grid, if there is one."""

    def plant(self) -> Plant:
        from seahold.sim.plant.plant import Plant

        world, setup, grounding = self.world, self.setup, None
        if setup.charts.chart_file and setup.charts.shore:
            from seahold.sim.plant.grounding import Grounding

            grounding = Grounding(setup.charts.shore, self.actual_vessel)
        arguments = (
            self.actual_vessel,
            setup.frame,
            world.environment,
            world.start,
            world.faults,
            world.step_s,
            world.seed,
            self.currents.current_grid,
            grounding,
            None if _has_feedback(self.actual_vessel) else setup.vessel,
        )
        if setup.mooring:
            from seahold.sim.plant.moored import MooredPlant

            return MooredPlant(setup.mooring, world.faults, world.seed, *arguments)
        return Plant(*arguments)

    def briefing(self) -> tuple[str, ...]:
        """The changes that give a node, which reads no truth, the settings that `setup` has."""
        settings, grid = self.setup.settings, self.setup.charts.grid_file
        forecast = settings.forecast and settings.forecast.model_dump()
        told = {
            "forecast": forecast and {**forecast, "current_grid": grid and str(grid.absolute())},
            "home": settings.home and settings.home.model_dump(),
            "task.heading_deg": settings.task.heading_deg,
            "planner.steering": settings.planner.steering,
        }
        return tuple(f"{key}={json.dumps(x)}" for key, x in told.items() if x is not None)


def load_scenario(request: Request, parts: Mapping[str, Choice] | None = None) -> Scenario:
    """`parts` stand in for the request's."""
    document = open_document(request)
    world = document.validate(World)
    settings = world.settings()
    vessel_document = vessel_file(request, document, settings)
    setup = build_setup(request, document, settings, vessel_document, parts)
    vessel_document.merge(world.plant_changes, f"plant_changes of {world.name}")
    actual = sailable(vessel_document) if world.plant_changes else setup.vessel
    if actual.thruster_names != setup.vessel.thruster_names:
        raise document.error("the thrusters' names cannot change", ("plant_changes",))
    check_faults(world, setup, actual, document)
    if setup.mooring and "heading_deg" not in world.start.model_fields_set:
        drawn = {"heading_deg": compass_from_yaw(setup.mooring.pose[2])}
        world = world.model_copy(update={"start": world.start.model_copy(update=drawn)})
    key = "environment.current_grid"
    grid = named_file(request, document, key, world.environment.current_grid)
    currents = ChartData(setup.frame, grid_file=grid)
    if grid and settings.forecast and not world.forecast:
        currents = setup.charts.with_grid(grid)
        setup = replace(setup, charts=currents)
    return Scenario(request, setup, world, actual, currents)


def _has_feedback(vessel: Vessel) -> bool:
    given = vessel.sensors.shaft_feedback
    return vessel.dp is not None if given is None else given
