"""The graph as plain data, for both `ros2 launch` and `seahold run --ros`.

A launch file may run under another Python than the nodes do, so this needs no library.
"""

from __future__ import annotations

import dataclasses
import json
import os
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from seahold.core.errors import InputError, SeaholdError
from seahold.ros.isolation import Domain
from seahold.sim.request import Request

NODES = (
    "plant",
    "navigation",
    "guidance",
    "kinematic_controller",
    "dynamic_controller",
    "dp_controller",
    "allocator",
    "visualizer",
    "recorder",
)
"""Every node that there is. `seahold.ros.nodes` has a module of each name."""


@dataclass(frozen=True)
class Graph:
    nodes: dict[str, dict[str, Any]]
    """The parameters of each node, by its name."""
    expected_s: float
    limit_s: float
    notices: tuple[str, ...]


def simulation_graph(
    request: Request, rate: float, domain: Domain, node: Sequence[str], record: str = ""
) -> Graph:
    """`node` is the command that starts a node, and `record` the recorder's path, if it is wanted.

    The command is first run once to check the request and to compile the kernels: an error is
    then told once, and no node compiles while the others wait.
    """
    question = json.dumps({"request": dataclasses.asdict(request), "probe": domain.shared})
    done = subprocess.run(
        [*node, "prepare"],
        input=question,
        capture_output=True,
        text=True,
        env={**os.environ, **domain.environment},
    )
    try:
        answer = json.loads(done.stdout.splitlines()[-1])
    except (IndexError, ValueError):
        raise SeaholdError(f"the nodes cannot start:\n{done.stderr.strip()[-2000:]}") from None
    if "error" in answer:
        raise (InputError if answer["bad_input"] else SeaholdError)(answer["error"])
    common = {
        "use_sim_time": True,
        "world": request.world,
        "vessel": request.vessel,
        "mission": request.mission,
        "allocator": request.allocator,
        "seed": -1 if request.seed is None else request.seed,
        "changes": list(request.changes) or [""],  # A ROS parameter cannot be an empty list.
    }
    nodes = {name: dict(common) for name in answer["nodes"] if name != "recorder"}
    if record:
        nodes["recorder"] = {**common, "path": record}
    nodes["plant"].update(rate=float(rate), wait_for=[name for name in nodes if name != "plant"])
    return Graph(nodes, answer["expected_s"], answer["limit_s"], tuple(answer["notices"]))
