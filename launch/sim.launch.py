"""A simulated vessel: ros2 launch seahold sim.launch.py world:=lake-survey rviz:=true"""

import shutil
import sys
from pathlib import Path

from ament_index_python.packages import PackageNotFoundError, get_package_prefix
from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    LogInfo,
    OpaqueFunction,
    SetEnvironmentVariable,
    Shutdown,
)
from launch_ros.actions import Node

from seahold.core.errors import InputError
from seahold.ros.graph import simulation_graph
from seahold.ros.isolation import choose_domain
from seahold.sim.request import Request

ARGUMENTS = {
    "world": ("lake-survey", "A bundled world's name, or a world file."),
    "vessel": ("", "A vessel to sail in place of the world's."),
    "mission": ("", "A mission file to sail in place of the world's task."),
    "allocator": ("", "An allocator to use in place of the world's."),
    "seed": ("", "Seeds noise and gusts."),
    "set": ("", "Changes to the world, as in 'environment.wind_mps=6; start.heading_deg=90'."),
    "rate": ("1", "Times real time. 0 is as fast as the nodes keep step."),
    "record": ("", "Record every topic in this .mcap file, or in a new one in this folder."),
    "rviz": ("false", "Start rviz2."),
    "namespace": ("", "Puts every node, topic and frame of the vessel under a name."),
    "network": ("false", "Let other machines see the simulation."),
}
RVIZ_TOPICS = ("path", "odom", "markers", "goal_pose")


def generate_launch_description():
    declared = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=_actions)])


def _actions(context):
    given = context.launch_configurations
    request = Request(
        given["world"],
        given["vessel"],
        given["mission"],
        given["allocator"],
        _number(given, "seed", int) if given["seed"] else None,
        tuple(change.strip() for change in given["set"].split(";") if change.strip()),
    )
    rate, rviz = _number(given, "rate", float), _flag(given, "rviz")
    if rviz and not shutil.which("rviz2"):
        raise InputError("rviz2 is not installed", "rviz:=true")
    domain, executable = choose_domain(_flag(given, "network")), _node_executable()
    graph = simulation_graph(request, rate, domain, [executable], given["record"])

    actions = [SetEnvironmentVariable(name, value) for name, value in domain.environment.items()]
    actions += [LogInfo(msg=notice) for notice in (*graph.notices, domain.advice)]
    for name, parameters in graph.nodes.items():
        actions.append(
            Node(
                executable=executable,
                arguments=[name],
                name=name,
                exec_name=name,
                namespace=given["namespace"],
                parameters=[parameters],
                output="screen",
                # Without the plant there is no time. Any other node can be started again by hand.
                on_exit=Shutdown(reason="the plant ended") if name == "plant" else None,
            )
        )
    if rviz:
        actions.append(
            Node(
                executable="rviz2",
                arguments=["-d", str(Path(__file__).parents[1] / "config/rviz/seahold.rviz")],
                namespace=given["namespace"],
                parameters=[{"use_sim_time": True}],
                remappings=[(f"/{topic}", topic) for topic in RVIZ_TOPICS],
            )
        )
    return actions


def _node_executable():
    """Where colcon puts it, or else where pip does."""
    try:
        built = Path(get_package_prefix("seahold"), "lib/seahold/seahold-node")
        if built.exists():
            return str(built)
    except PackageNotFoundError:
        pass
    return shutil.which("seahold-node") or str(Path(sys.executable).with_name("seahold-node"))


def _number(given, name, kind):
    try:
        if 0 <= (value := kind(given[name])) < 2**63:
            return value
    except ValueError:
        pass
    raise InputError("this should be a number, 0 or more", f"{name}:={given[name]}")


def _flag(given, name):
    if given[name].lower() not in ("true", "false", "1", "0"):
        raise InputError("this should be true or false", f"{name}:={given[name]}")
    return given[name].lower() in ("true", "1")
