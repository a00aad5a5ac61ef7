"""What is checked, and what the stack is told, before a simulation starts."""

from __future__ import annotations

from dataclasses import dataclass, replace

from seahold.core.angles import yaw_from_compass
from seahold.core.errors import InputError
from seahold.gnc.guidance.task import Station
from seahold.sim.feedback_cost import measured_allowance, with_steering
from seahold.sim.scenario import Scenario
from seahold.sim.world import MAX_STEPS
from seahold.stack.preflight import check_task

STATION_S = 1800.0
"""How long a station is held, where the world does not say."""


@dataclass(frozen=True)
class Preflight:
    """A scenario that is ready to sail, with all its notices."""

    scenario: Scenario
    expected_s: float
    limit_s: float
    """When the run gives up."""


def preflight(scenario: Scenario) -> Preflight:
    world, setup = scenario.world, with_steering(scenario.setup)
    if "supervisor" in setup.left_out and not world.start.armed:
        raise InputError("with no supervisor, nothing can keep the vessel disarmed", "start.armed")
    start = world.start.east_m, world.start.north_m, yaw_from_compass(world.start.heading_deg)
    expected, notices = check_task(setup, start, measured_allowance)
    notices += [notice for notice in scenario.currents.read() if notice not in notices]
    vessel = setup.vessel
    if vessel.dp and world.environment.wave_height_m and not vessel.navigation.wave_period_s:
        notices.append("The wave filter is off: set the vessel's navigation.wave_period_s.")
    holds = isinstance(setup.task, Station) and not setup.task.moves
    if holds and world.linger_s:
        notices.append(
            "A station is held for `duration_s`: `linger_s` acts only if that is cut short."
        )
    scenario = replace(scenario, setup=replace(setup, notices=(*setup.notices, *notices)))
    if holds:
        held = world.duration_s or STATION_S
        return Preflight(scenario, held, held)
    longest = MAX_STEPS * world.step_s
    if world.duration_s is None and expected > longest:
        raise InputError(
            f"the task would take {expected / 3600:,.0f} h, and a run lasts at most "
            f"{longest / 3600:.0f} h at this step. Check its speeds and hold times",
            setup.title,
        )
    limit = world.duration_s or min(3 * expected + 300, longest)
    return Preflight(scenario, min(expected, limit), limit)
