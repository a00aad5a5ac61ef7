"""What the launch files share. Only they import this, as `launch` comes with a ROS install."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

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
from seahold.core.lifetime import PARENT
from seahold.formats.bundled import share_folder
from seahold.formats.terminal import printable
from seahold.ros.graph import JOIN, RESTART_S, Graph
from seahold.ros.isolation import Domain

Given = Mapping[str, str]

_COMMON = {
    "parts": ("", "Your own parts, as in 'kinematic_controller=law.py:Law; guidance=none'."),
    "rviz": ("false", "Start rviz2."),
    "namespace": ("", "Puts every node, topic and frame of the vessel under a name."),
    "network": ("false", "Let other machines see the graph."),
}
_RVIZ_TOPICS = ("path", "odom", "markers", "chart", "goal_pose")


def description(
    arguments: Mapping[str, tuple[str, str]], build: Callable[[Given], tuple[Graph, Domain]]
) -> Any:
    """`arguments` has each one's default and meaning. `build` is given their values."""

    def actions(context: Any) -> list[Any]:
        given = context.launch_configurations
        if flag(given, "rviz") and not shutil.which("rviz2"):
            raise InputError("rviz2 is not installed", "rviz:=true")
        return _actions(given, *build(given))

    declared = [
        DeclareLaunchArgument(name, default_value=default, description=meaning)
        for name, (default, meaning) in {**arguments, **_COMMON}.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=actions)])


def node_executable() -> str:
    """Where colcon puts it, or else where pip does."""
    try:
        built = Path(get_package_prefix("seahold"), "lib/seahold/seahold-node")
        if built.exists():
            return str(built)
    except PackageNotFoundError:
        pass
    return shutil.which("seahold-node") or str(Path(sys.executable).with_name("seahold-node"))


def items(given: Given, name: str) -> tuple[str, ...]:
    """They are parted by semicolons."""
    return tuple(item.strip() for item in given[name].split(";") if item.strip())


def number(given: Given, name: str, kind: type[int] | type[float]) -> Any:
    try:
        if 0 <= (value := kind(given[name])) < 2**63:
            return value
    except ValueError:
        pass
    raise InputError("this should be a number, 0 or more", f"{name}:={given[name]}")


def flag(given: Given, name: str) -> bool:
    if given[name].lower() not in ("true", "false", "1", "0"):
        raise InputError("this should be true or false", f"{name}:={given[name]}")
    return given[name].lower() in ("true", "1")


def _actions(given: Given, graph: Graph, domain: Domain) -> list[Any]:
    actions = [SetEnvironmentVariable(name, value) for name, value in domain.environment.items()]
    actions += [LogInfo(msg=printable(notice)) for notice in (*graph.notices, domain.advice)]
    for name, parameters in graph.nodes.items():
        is_world = name == graph.world
        actions.append(
            Node(
                executable=node_executable(),
                arguments=[name],
                name=None if JOIN in name else name,
                exec_name="composed" if JOIN in name else name,
                namespace=given["namespace"],
                parameters=[parameters],
                additional_env={PARENT: str(os.getpid())},
                output="screen",
                on_exit=Shutdown(reason=f"the {name} ended") if is_world else None,
                respawn=graph.restarts and not is_world,
                respawn_delay=RESTART_S,
            )
        )
    if flag(given, "rviz"):
        actions.append(
            Node(
                executable="rviz2",
                arguments=["-d", str(share_folder() / "config/rviz/seahold.rviz")],
                namespace=given["namespace"],
                parameters=[{"use_sim_time": any(p["use_sim_time"] for p in graph.nodes.values())}],
                remappings=[(f"/{topic}", topic) for topic in _RVIZ_TOPICS],
            )
        )
    return actions
