"""What is done once before the on-board graph starts: check, compile, and look for company."""

from __future__ import annotations

import dataclasses
import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from seahold.core.errors import InputError, SeaholdError
from seahold.core.timing import command_timeout
from seahold.formats.bundled import bundled
from seahold.ros.graph import Answer, Boarding
from seahold.stack.request import Request

if TYPE_CHECKING:
    from seahold.stack.setup import Setup

_LISTEN_S = 4.0  # Fast DDS announces a participant every 3 s.
_NAMESPACE = re.compile(r"/?|/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)


def answer(question: dict[str, Any]) -> Answer:
    return answered(question, _real_vessel)


def answered(
    question: dict[str, Any], answering: Callable[[Request, Boarding | None, bool], Answer]
) -> Answer:
    """An error is an answer too, for the process that asked to raise."""
    boarding = question["boarding"] and Boarding(**question["boarding"])
    try:
        return answering(Request(**question["request"]), boarding, question["probe"])
    except SeaholdError as error:
        return {"error": str(error), "bad_input": isinstance(error, InputError)}


def _real_vessel(request: Request, boarding: Boarding | None, _: bool) -> Answer:
    assert boarding is not None
    ours = "/" + f"{boarding.namespace.strip('/')}/thrusters/command".lstrip("/")
    with listening(lambda topic: topic == ours) as found:
        answer = on_board(request, boarding)
    if found:
        raise InputError(
            f"something already publishes {ours} in ROS domain {os.environ['ROS_DOMAIN_ID']}. "
            "Stop it, or give this vessel a namespace or a domain of its own"
        )
    return answer


def on_board(request: Request, boarding: Boarding) -> Answer:
    """`request.world` names the settings. The answer's own request has their whole path."""
    from seahold.stack.preflight import check_task
    from seahold.stack.setup import load_setup, whole_path

    if not _NAMESPACE.fullmatch(boarding.namespace):
        raise InputError(f"'{boarding.namespace}' is not a ROS namespace")
    request = whole_path(request)
    setup = load_setup(request)
    if (drivers := setup.settings.drivers) is None:
        example = bundled("settings file")["ardupilot"]
        cause = f"it has no `drivers` section. For one to copy, see {example}"
        raise InputError(cause, request.world)
    expected_s, notices = check_task(setup)
    topics, nodes = drivers.sensor_topics, []
    if drivers.nmea or topics.gnss or topics.imu or topics.battery:
        nodes.append("sensor_driver")
    if drivers.mavlink or drivers.thruster_topics:
        nodes.append("thruster_driver")
    elif boarding.rehearse:
        raise InputError("a rehearsal needs mavlink or thruster_topics", request.world, "drivers")
    return {
        **stack_of(request, setup, nodes),
        "use_sim_time": drivers.use_sim_time and not boarding.rehearse,
        "expected_s": expected_s,
        "notices": [*setup.notices, *notices],
    }


def stack_of(request: Request, setup: Setup, other_nodes: list[str]) -> Answer:
    """What every graph has. Each block is built here once, so that an error is told once."""
    from seahold.stack.block import Options
    from seahold.stack.bus import Bus
    from seahold.stack.parts import with_whole_paths
    from seahold.stack.runner import Stack

    Stack(setup, Bus(), Options(command_timeout(setup.settings.step_s), live=True)).warm_up()
    others = [name for name in ("visualizer", *other_nodes) if name not in setup.left_out]
    return {
        "request": {**dataclasses.asdict(request), "parts": with_whole_paths(request.parts)},
        "nodes": [*setup.blocks, *others],
    }


@contextmanager
def listening(matters: Callable[[str], bool]) -> Iterator[list[str]]:
    """Yields a list. On leaving, it has the topics that matter and have a publisher."""
    import rclpy

    rclpy.init(args=["prepare", "--ros-args", "--disable-external-lib-logs"])
    node = rclpy.create_node("_seahold_probe", start_parameter_services=False, enable_rosout=False)
    found: list[str] = []
    deadline = time.monotonic() + _LISTEN_S
    try:
        yield found
        while True:
            topics = [name for name, _ in node.get_topic_names_and_types()]
            found += [topic for topic in topics if matters(topic) and node.count_publishers(topic)]
            if found or time.monotonic() > deadline:
                break
            time.sleep(0.1)
    finally:
        node.destroy_node()
        rclpy.shutdown()
