"""What is done once before a graph starts: check the request, compile, and look for a real boat."""

from __future__ import annotations

import dataclasses
import json
import os
import re
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seahold.core.errors import InputError, SeaholdError
from seahold.ros.graph import Boarding
from seahold.stack.request import Request

if TYPE_CHECKING:
    from seahold.sim.scenario import Scenario

_LISTEN_S = 4.0  # Fast DDS announces a participant every 3 s.
_SIGNS_OF_LIFE = ("/thrusters/state", "/thrusters/command", "/gnss/fix", "/clock")
_NAMESPACE = re.compile(r"/?|/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)


def main() -> None:
    """Reads a question on standard input, and answers on standard output, both as JSON."""
    question = json.load(sys.stdin)
    request, probe = Request(**question["request"]), question["probe"]
    try:
        if question["boarding"]:
            answer = _on_board(request, Boarding(**question["boarding"]), probe)
        else:
            answer = _simulation(request, probe)
    except SeaholdError as error:
        answer = {"error": str(error), "bad_input": isinstance(error, InputError)}
    print(json.dumps(answer))


def _simulation(request: Request, probe: bool) -> dict[str, Any]:
    from seahold.sim.scenario import load_scenario

    answer = _loop(load_scenario(request))
    if probe:
        _refuse_company()
    return {**answer, "nodes": ["plant", *answer["nodes"]], "use_sim_time": True}


def _on_board(request: Request, boarding: Boarding, probe: bool) -> dict[str, Any]:
    from seahold.sim.onboard import load_settings

    if not _NAMESPACE.fullmatch(boarding.namespace):
        raise InputError(f"'{boarding.namespace}' is not a ROS namespace")
    scenario = load_settings(request)
    answer, drivers = _loop(scenario), scenario.world.drivers
    assert drivers is not None
    topics = drivers.sensor_topics
    if drivers.nmea or topics.gnss or topics.imu or topics.battery:
        answer["nodes"].append("sensor_driver")
    if drivers.mavlink or drivers.thruster_topics:
        answer["nodes"].append("thruster_driver")
    elif boarding.rehearse:
        raise InputError("a rehearsal needs mavlink or thruster_topics", request.world, "drivers")
    answer["use_sim_time"] = drivers.use_sim_time and not boarding.rehearse
    if not boarding.rehearse:
        _refuse_second_helm(boarding.namespace)
        return answer
    if probe:
        _refuse_company()

    from seahold.sim.rehearsal.stage import free_port, redirections

    folder, port = tempfile.mkdtemp(prefix="seahold-rehearsal-"), free_port()
    answer["request"]["changes"] += redirections(drivers, Path(folder), port)
    # A rehearsal must not count as progress of the real mission.
    answer["request"]["changes"] += (f"supervisor.progress_folder={json.dumps(folder)}",)
    answer["nodes"].append("rehearsal")
    return {**answer, "rehearsal": {"folder": folder, "port": port}}


def _loop(scenario: Scenario) -> dict[str, Any]:
    """What every graph has."""
    from seahold.sim.loop import warm_up
    from seahold.sim.preflight import preflight
    from seahold.sim.routing import router
    from seahold.sim.supervision import supervisor

    plan = preflight(scenario)
    warm_up(scenario)
    supervisor(scenario, False).manual()
    if not scenario.vessel.dp:
        router(scenario).warm_up()
    pair = ["kinematic_controller", "dynamic_controller"]
    controllers = ["dp_controller"] if scenario.vessel.dp else pair
    return {
        "request": dataclasses.asdict(scenario.request),
        "nodes": ["navigation", "guidance", *controllers, "allocator", "supervisor", "visualizer"],
        "armed": scenario.world.start.armed,
        "expected_s": plan.expected_s,
        "limit_s": plan.limit_s,
        "notices": scenario.notices + plan.notices,
    }


def _refuse_company() -> None:
    if found := _published(lambda topic: topic.endswith(_SIGNS_OF_LIFE)):
        raise InputError(
            f"a vessel or another simulation publishes {found} in ROS domain "
            f"{os.environ['ROS_DOMAIN_ID']}. Unset this, and the simulation gets its own domain",
            "ROS_DOMAIN_ID",
        )


def _refuse_second_helm(namespace: str) -> None:
    ours = "/" + f"{namespace.strip('/')}/thrusters/command".lstrip("/")
    if _published(lambda topic: topic == ours):
        raise InputError(
            f"something already publishes {ours} in ROS domain {os.environ['ROS_DOMAIN_ID']}. "
            "Stop it, or give this vessel a namespace or a domain of its own"
        )


def _published(matters: Callable[[str], bool]) -> str:
    """A topic that matters and has a publisher, if there is one."""
    import rclpy

    rclpy.init(args=["prepare", "--ros-args", "--disable-external-lib-logs"])
    node = rclpy.create_node("_seahold_probe", start_parameter_services=False, enable_rosout=False)
    found: list[str] = []
    deadline = time.monotonic() + _LISTEN_S
    while not found and time.monotonic() < deadline:
        time.sleep(0.1)
        topics = [name for name, _ in node.get_topic_names_and_types()]
        found = [t for t in topics if matters(t) and node.count_publishers(t)]
    node.destroy_node()
    rclpy.shutdown()
    return found[0] if found else ""
