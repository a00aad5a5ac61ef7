"""What the vessel's model says of a task before it is sailed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from seahold.core.angles import yaw_from_compass
from seahold.core.errors import InputError
from seahold.gnc.guidance import moves
from seahold.gnc.guidance import route as routes
from seahold.gnc.guidance.task import Course, Place, Station
from seahold.sim.parts import pose_moves
from seahold.sim.scenario import Scenario
from seahold.sim.world import MAX_STEPS
from seahold.vessel.capacity import capacity
from seahold.vessel.handling import handling
from seahold.vessel.positioning import pace


@dataclass(frozen=True)
class Preflight:
    expected_s: float
    limit_s: float
    """When the run gives up."""
    notices: tuple[str, ...]


STATION_S = 1800.0
"""How long a station is held, where the world does not say."""


def preflight(scenario: Scenario) -> Preflight:
    world, task = scenario.world, scenario.task
    notices = scenario.surroundings.read()
    if scenario.surroundings.areas and (scenario.vessel.dp or not scenario.places):
        notices.append("No route is planned round the chart for a DP vessel or a given path.")
    vessel = scenario.vessel
    if vessel.dp and world.environment.wave_height_m and not vessel.navigation.wave_period_s:
        notices.append("The wave filter is off: set the vessel's navigation.wave_period_s.")
    if vessel.dp or isinstance(task, Station):
        expected = _positioning(scenario)
    else:
        expected = _under_way(scenario, task, notices)
    if isinstance(task, Station) and not task.moves:
        held = world.duration_s or STATION_S
        return Preflight(held, held, tuple(notices))
    longest = MAX_STEPS * world.step_s
    if world.duration_s is None and expected > longest:
        raise InputError(
            f"the task would take {expected / 3600:,.0f} h, and a run lasts at most "
            f"{longest / 3600:.0f} h at this step. Check its speeds and hold times",
            scenario.title,
        )
    limit = world.duration_s or min(3 * expected + 300, longest)
    return Preflight(min(expected, limit), limit, tuple(notices))


def _positioning(scenario: Scenario) -> float:
    start, most = scenario.world.start, capacity(scenario.vessel)
    if min(most.ahead, most.abeam, most.moment) < 1e-6:
        name = scenario.vessel.name
        raise InputError(f"DP needs thrust ahead, abeam and in yaw, and '{name}' lacks one")
    pose = start.east_m, start.north_m, yaw_from_compass(start.heading_deg)
    return moves.duration(pose_moves(scenario), pose, pace(scenario.vessel))


def _under_way(scenario: Scenario, task: Course | Sequence[Place], notices: list[str]) -> float:
    limits = handling(scenario.vessel)
    if limits.ahead < 1e-6 or limits.moment < 1e-6:
        raise InputError(f"the thrusters of '{scenario.vessel.name}' cannot both drive and turn it")
    if isinstance(task, Course):
        route: Sequence[routes.Stretch] = routes.course_route(task, limits)
        speeds = [task.speed_mps]
    else:
        from seahold.sim.passage import checked_route

        route, speeds = checked_route(scenario, notices), [place.speed for place in task]
    fastest = max(speed or scenario.vessel.cruise_speed_mps for speed in speeds)
    if fastest > limits.top_speed:
        notices.append(
            f"Speeds of up to {fastest:g} m/s are asked for; {scenario.vessel.name} keeps to "
            f"{limits.top_speed:.2f} m/s, to leave thrust for steering."
        )
    return routes.duration(route, limits)
