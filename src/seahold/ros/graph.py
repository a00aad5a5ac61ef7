"""The graph as plain data, for `ros2 launch`, `seahold run --ros` and `seahold onboard`.

A launch file may run under another Python than the nodes do, so this needs no library.
"""

from __future__ import annotations

import dataclasses
import json
import math
import os
import subprocess
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from seahold.core.errors import InputError, SeaholdError
from seahold.core.lifetime import PARENT
from seahold.ros.isolation import Domain, choose_domain
from seahold.ros.running_graphs import register
from seahold.ros.steady_time import wall_offset
from seahold.stack.request import Request
from seahold.stack.table import BLOCKS

OWN_NODES = {
    "navigation": "nodes.navigation",
    "guidance": "nodes.guidance",
    "supervisor": "nodes.supervisor",
    "visualizer": "nodes.visualizer",
    "recorder": "nodes.recorder",
    "sensor_driver": "nodes.sensor_driver",
    "thruster_driver": "nodes.thruster_driver",
    "plant": "simulation.plant",
    "rehearsal": "simulation.rehearsal",
}
"""The modules of `seahold.ros` that have a `Node`. Any other block runs in a `BlockNode`."""
NODES = tuple(dict.fromkeys((*BLOCKS, *OWN_NODES)))

JOIN = "+"
"""Between the names of nodes that share a process."""
_UNWATCHED = ("supervisor", "visualizer", "recorder", "rehearsal")
_APART = ("supervisor", "thruster_driver", "recorder", "rehearsal")
"""In the composed form, these keep their own processes. A stop then needs none of the rest."""

RECORDINGS = "recordings"
RESTART_S = 0.2

Answer = dict[str, Any]
Ask = Callable[[str, dict[str, Any], Mapping[str, str]], Answer]
"""Runs a preparation, given its name, a question and an environment."""


@dataclass(frozen=True)
class Graph:
    """The processes to start."""

    nodes: dict[str, dict[str, Any]]
    """The parameters of each process, by the name of its node or the joined names of its nodes."""
    expected_s: float
    limit_s: float
    notices: tuple[str, ...]
    world: str = "plant"
    """The node that stands for the world, if any does. The graph ends when it does."""
    restarts: bool = False
    """Whether a node that ends is started again."""


@dataclass(frozen=True)
class Boarding:
    """How the on-board graph is to run."""

    rehearse: bool = False
    network: bool = False
    record: str = RECORDINGS
    namespace: str = ""
    composed: bool = False
    sitl: str = ""
    """The `ardurover` program that is a rehearsal's board, in place of the stand-in."""


def simulation_graph(
    request: Request, rate: float, domain: Domain, node: Sequence[str], record: str = ""
) -> Graph:
    """`node` is the command that starts a node, and `record` the recorder's path, if any."""
    answer = _prepare(request, None, domain, node)
    graph = _graph(answer, record)
    for name, parameters in graph.nodes.items():
        # The plant makes the clock, and the visualizer goes by stamps.
        parameters.update(lockstep=True, use_sim_time=name not in ("plant", "visualizer"))
    graph.nodes.get("supervisor", {})["armed"] = answer["armed"]
    register(domain.number, request.mission or request.world)
    others = [name for name in graph.nodes if name != "plant"]
    graph.nodes["plant"].update(rate=float(rate), wait_for=others)
    graph.nodes["plant"]["wait_for_topics"] = answer["awaited_topics"] or [""]
    return graph


def onboard_graph(
    request: Request, boarding: Boarding, node: Sequence[str] | Ask
) -> tuple[Graph, Domain]:
    """The same loop with drivers in place of the plant. `request.world` names the settings."""
    if boarding.sitl and not boarding.rehearse:
        raise InputError("a simulated board is for a rehearsal only", boarding.sitl)
    domain = choose_domain(boarding.network, real=not boarding.rehearse)
    answer = _prepare(request, boarding, domain, node)
    graph = _graph(answer, boarding.record)
    offset = wall_offset()
    for parameters in graph.nodes.values():
        parameters["clock_offset_s"] = offset
    supervisor = graph.nodes.get("supervisor", {})
    supervisor["watch"] = [name for name in graph.nodes if name not in _UNWATCHED] or [""]
    if boarding.rehearse:
        graph.nodes["rehearsal"].update(answer["rehearsal"])
        supervisor["rehearsal"] = True
        register(domain.number, f"a rehearsal of {request.mission or request.world}")
    elif not boarding.network:
        register(domain.number, request.world, "vessels")
    nodes = _composed(graph.nodes) if boarding.composed else graph.nodes
    return dataclasses.replace(graph, nodes=nodes, world="rehearsal", restarts=True), domain


def _composed(nodes: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """A node ignores the parameters that are for another."""
    shared = [name for name in nodes if name not in _APART]
    parameters = {key: value for name in shared for key, value in nodes[name].items()}
    together = {JOIN.join(shared): parameters} if shared else {}
    return together | {name: nodes[name] for name in nodes if name in _APART}


def ask_command(node: Sequence[str]) -> Ask:
    """Prepares a graph by running `node`, the command that starts a node."""

    def ask(preparation: str, question: dict[str, Any], environment: Mapping[str, str]) -> Answer:
        done = subprocess.run(
            [*node, preparation],
            input=json.dumps(question),
            capture_output=True,
            text=True,
            env={**os.environ, **environment, PARENT: str(os.getpid())},
        )
        try:
            answer: Answer = json.loads(done.stdout.splitlines()[-1])
        except (IndexError, ValueError):
            raise SeaholdError(f"the nodes cannot start:\n{done.stderr.strip()[-2000:]}") from None
        return answer

    return ask


def _prepare(
    request: Request, boarding: Boarding | None, domain: Domain, node: Sequence[str] | Ask
) -> Answer:
    """Check the request and compile the kernels, in one process and before the nodes start.

    An error is then told once, and no node compiles while the others wait.
    """
    question = {
        "request": dataclasses.asdict(request),
        "boarding": boarding and dataclasses.asdict(boarding),
        "probe": domain.shared,
    }
    preparation = "prepare" if boarding and not boarding.rehearse else "prepare-simulation"
    ask = node if callable(node) else ask_command(node)
    answer = ask(preparation, question, domain.environment)
    if "error" in answer:
        raise (InputError if answer["bad_input"] else SeaholdError)(answer["error"])
    return answer


def _graph(answer: Answer, record: str) -> Graph:
    common = {**answer["request"], "use_sim_time": answer["use_sim_time"]}
    # A ROS parameter cannot be null, or an empty list.
    common["seed"] = -1 if common["seed"] is None else common["seed"]
    common["changes"], common["parts"] = [*common["changes"]] or [""], [*common["parts"]] or [""]
    nodes = {name: dict(common) for name in answer["nodes"]}
    if record:
        nodes["recorder"] = {**common, "path": record}
    return Graph(
        nodes, answer["expected_s"], answer.get("limit_s", math.inf), tuple(answer["notices"])
    )
