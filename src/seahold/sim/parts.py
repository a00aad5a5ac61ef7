"""Builds each part of the loop for a scenario, in one process or for its node.

A part is imported when it is built, so that a node loads only its own.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from seahold.core.angles import yaw_from_compass
from seahold.gnc.guidance.task import Station
from seahold.sim.scenario import Scenario
from seahold.vessel.capacity import capacity
from seahold.vessel.positioning import pace

if TYPE_CHECKING:
    from seahold.gnc.allocation.base import Allocator
    from seahold.gnc.control.assistance import MooringAssistance
    from seahold.gnc.control.dynamic import VelocityController
    from seahold.gnc.control.kinematic import KinematicController
    from seahold.gnc.control.positioning import PositionController
    from seahold.gnc.guidance.guidance import Guidance
    from seahold.gnc.guidance.moves import Move, PoseGuidance
    from seahold.gnc.navigation.navigator import Navigator
    from seahold.sim.plant.plant import Plant


def plant(scenario: Scenario) -> Plant:
    from seahold.sim.plant.plant import Plant

    world, around, grounding = scenario.world, scenario.surroundings, None
    if around.chart_file and around.shore:
        from seahold.sim.plant.grounding import Grounding

        grounding = Grounding(around.shore, scenario.actual_vessel)
    arguments = (
        scenario.actual_vessel,
        scenario.frame,
        world.environment,
        world.start,
        world.faults,
        world.step_s,
        world.seed,
        around.current_grid,
        grounding,
    )
    if scenario.mooring:
        from seahold.sim.plant.moored import MooredPlant

        return MooredPlant(scenario.mooring, world.faults, world.seed, *arguments)
    return Plant(*arguments)


def navigator(scenario: Scenario) -> Navigator:
    from seahold.gnc.navigation.compassless import make_navigator

    if scenario.mooring:
        from seahold.gnc.navigation.moored import MooredNavigator
        from seahold.mooring.spread import Spread

        return MooredNavigator(scenario.vessel, scenario.frame, Spread(scenario.mooring))
    return make_navigator(scenario.vessel, scenario.frame)


def pose_moves(scenario: Scenario) -> list[Move]:
    from seahold.gnc.guidance.moves import moves

    heading = scenario.world.task.heading_deg
    yaw = yaw_from_compass(scenario.world.start.heading_deg if heading is None else heading)
    return moves(scenario.task, yaw, scenario.vessel.length_m)


def guidance(scenario: Scenario) -> Guidance | PoseGuidance:
    vessel = scenario.vessel
    if vessel.dp or isinstance(scenario.task, Station):
        from seahold.gnc.guidance.moves import PoseGuidance

        return PoseGuidance(pose_moves(scenario), pace(vessel), vessel.length_m, scenario.frame)
    from seahold.gnc.guidance.guidance import Guidance
    from seahold.sim.routing import router

    bandwidth = scenario.gains.path_bandwidth_radps
    return Guidance(scenario.task, router(scenario), bandwidth, scenario.frame)


def kinematic_controller(scenario: Scenario) -> KinematicController:
    from seahold.gnc.control.kinematic import KinematicController

    law = scenario.world.controller.law
    return KinematicController(scenario.gains, scenario.vessel.cruise_speed_mps, law)


def velocity_controller(scenario: Scenario) -> VelocityController:
    from seahold.gnc.control.dynamic import VelocityController

    return VelocityController(scenario.gains, capacity(scenario.vessel))


def position_controller(scenario: Scenario) -> PositionController | MooringAssistance:
    if scenario.mooring and (settings := scenario.world.mooring):
        from seahold.gnc.control.assistance import MooringAssistance
        from seahold.mooring.spread import Spread

        law = settings.assist, settings.relief_above_n, scenario.world.controller.integral
        return MooringAssistance(scenario.vessel, Spread(scenario.mooring), *law)
    from seahold.gnc.control.positioning import PositionController

    return PositionController(scenario.vessel, scenario.world.controller.integral)


def allocator(scenario: Scenario) -> Allocator:
    from seahold.gnc.allocation.factory import make_allocator

    return make_allocator(scenario.vessel, scenario.allocator, scenario.world.step_s)
