"""What is done once before a graph starts: check the request, compile, and look for a real boat."""

from __future__ import annotations

import json
import os
import sys
import time
from typing import Any

from seahold.core.errors import InputError, SeaholdError
from seahold.ros.graph import NODES
from seahold.sim.request import Request

_LISTEN_S = 4.0  # Fast DDS announces a participant every 3 s.
_SIGNS_OF_LIFE = ("/thrusters/state", "/thrusters/command", "/gnss/fix", "/clock")


def main() -> None:
    """Reads a question on standard input, and answers on standard output, both as JSON."""
    question = json.load(sys.stdin)
    try:
        answer = _prepare(Request(**question["request"]), question["probe"])
    except SeaholdError as error:
        answer = {"error": str(error), "bad_input": isinstance(error, InputError)}
    print(json.dumps(answer))


def _prepare(request: Request, probe: bool) -> dict[str, Any]:
    from seahold.sim.loop import warm_up
    from seahold.sim.preflight import preflight
    from seahold.sim.scenario import load_scenario

    scenario = load_scenario(request)
    plan = preflight(scenario)
    warm_up(scenario)
    if probe:
        _refuse_company()
    unused = (
        ["kinematic_controller", "dynamic_controller"] if scenario.vessel.dp else ["dp_controller"]
    )
    return {
        "nodes": [name for name in NODES if name not in unused],
        "expected_s": plan.expected_s,
        "limit_s": plan.limit_s,
        "notices": scenario.notices + plan.notices,
    }


def _refuse_company() -> None:
    import rclpy

    rclpy.init(args=["prepare", "--ros-args", "--disable-external-lib-logs"])
    node = rclpy.create_node("_seahold_probe", start_parameter_services=False, enable_rosout=False)
    found: list[str] = []
    deadline = time.monotonic() + _LISTEN_S
    while not found and time.monotonic() < deadline:
        time.sleep(0.1)
        topics = [name for name, _ in node.get_topic_names_and_types()]
        found = [t for t in topics if t.endswith(_SIGNS_OF_LIFE) and node.count_publishers(t)]
    node.destroy_node()
    rclpy.shutdown()
    if found:
        raise InputError(
            f"a vessel or another simulation publishes {found[0]} in ROS domain "
            f"{os.environ['ROS_DOMAIN_ID']}. Unset this, and the simulation gets its own domain",
            "ROS_DOMAIN_ID",
        )
