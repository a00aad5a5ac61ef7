"""Checks a task against the vessel's model, the chart and the battery before it is sailed."""

from __future__ import annotations

from collections.abc import Sequence

from seahold.core.errors import InputError
from seahold.gnc.guidance import moves
from seahold.gnc.guidance import route as routes
from seahold.gnc.guidance.task import Course, Place, Station
from seahold.stack.route_check import Allowing, checked_route
from seahold.stack.routing import pose_moves
from seahold.stack.setup import Setup
from seahold.vessel.capacity import capacity
from seahold.vessel.handling import handling
from seahold.vessel.positioning import pace

Pose = tuple[float, float, float]


def check_task(
    setup: Setup, start: Pose | None = None, allowance: Allowing | None = None
) -> tuple[float, list[str]]:
    """The seconds that the task should take from `start`, or else from home; and notices."""
    start = start or (setup.home.east, setup.home.north, 0.0)
    notices = setup.charts.read()
    if setup.charts.areas and (setup.vessel.dp or not setup.places):
        notices.append("No route is planned round the chart for a DP vessel or a given path.")
    if setup.vessel.dp or isinstance(setup.task, Station):
        return _positioning(setup, start), notices
    return _under_way(setup, setup.task, complex(*start[:2]), allowance, notices), notices


def _positioning(setup: Setup, start: Pose) -> float:
    most = capacity(setup.vessel)
    if min(most.ahead, most.abeam, most.moment) < 1e-6:
        name = setup.vessel.name
        raise InputError(f"DP needs thrust ahead, abeam and in yaw, and '{name}' lacks one")
    return moves.duration(pose_moves(setup), start, pace(setup.vessel))


def _under_way(
    setup: Setup,
    task: Course | Sequence[Place],
    start: complex,
    allowance: Allowing | None,
    notices: list[str],
) -> float:
    limits = handling(setup.vessel)
    if limits.ahead < 1e-6 or limits.moment < 1e-6:
        raise InputError(f"the thrusters of '{setup.vessel.name}' cannot both drive and turn it")
    if isinstance(task, Course):
        route: Sequence[routes.Stretch] = routes.course_route(task, limits)
        speeds = [task.speed_mps]
    else:
        route = checked_route(setup, start, allowance, notices)
        speeds = [place.speed for place in task]
    fastest = max(speed or setup.vessel.cruise_speed_mps for speed in speeds)
    if fastest > limits.top_speed:
        notices.append(
            f"Speeds of up to {fastest:g} m/s are asked for; {setup.vessel.name} keeps to "
            f"{limits.top_speed:.2f} m/s, to leave thrust for steering."
        )
    return routes.duration(route, limits)
