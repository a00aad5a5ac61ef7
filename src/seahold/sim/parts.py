"""Builds each part of the loop for a scenario, in one process or for its node.

A part is imported when it is built, so that a node loads only its own.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from seahold.sim.scenario import Scenario
from seahold.vessel.capacity import capacity

if TYPE_CHECKING:
    from seahold.allocation.base import Allocator
    from seahold.control.dynamic import VelocityController
    from seahold.control.kinematic import KinematicController
    from seahold.guidance.guidance import Guidance
    from seahold.navigation.navigator import Navigator
    from seahold.plant.plant import Plant


def plant(scenario: Scenario) -> Plant:
    from seahold.plant.plant import Plant

    world = scenario.world
    return Plant(
        scenario.actual_vessel,
        scenario.frame,
        world.environment,
        world.start,
        world.faults,
        world.step_s,
        world.seed,
    )


def navigator(scenario: Scenario) -> Navigator:
    from seahold.navigation.navigator import Navigator

    return Navigator(scenario.vessel, scenario.frame)


def guidance(scenario: Scenario) -> Guidance:
    from seahold.guidance.guidance import Guidance
    from seahold.vessel.handling import handling

    bandwidth = scenario.gains.path_bandwidth_radps
    return Guidance(scenario.task, handling(scenario.vessel), bandwidth, scenario.frame)


def kinematic_controller(scenario: Scenario) -> KinematicController:
    from seahold.control.kinematic import KinematicController

    law = scenario.world.controller.law
    return KinematicController(scenario.gains, scenario.vessel.cruise_speed_mps, law)


def velocity_controller(scenario: Scenario) -> VelocityController:
    from seahold.control.dynamic import VelocityController

    return VelocityController(scenario.gains, capacity(scenario.vessel))


def allocator(scenario: Scenario) -> Allocator:
    from seahold.allocation.factory import make_allocator

    return make_allocator(scenario.vessel, scenario.allocator, scenario.world.step_s)
