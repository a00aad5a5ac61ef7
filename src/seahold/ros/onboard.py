"""`seahold onboard`: start the graph, and keep it running until a signal comes."""

from __future__ import annotations

import signal
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from seahold.core.errors import InputError, SeaholdError
from seahold.ros.forking import ForkedProcesses, ask_forked
from seahold.ros.graph import RESTART_S, Boarding, Graph, onboard_graph
from seahold.ros.processes import NODE_COMMAND, Processes, how_it_ended
from seahold.ros.spin import caught_signals, require_rclpy
from seahold.stack.request import Request

_STARTING_S = 30.0  # Until then, a node that refuses its settings stops the rest.
_LOG_FORMAT = {"RCUTILS_CONSOLE_OUTPUT_FORMAT": "{name}: {message}"}


def run_on_board(request: Request, boarding: Boarding, tell: Callable[[str], None]) -> Counter[str]:
    """Returns how often each node had to be started again."""
    require_rclpy()
    # Until the nodes run, SIGTERM is handled as Ctrl-C is, which also ends the child.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        preparing = ask_forked if boarding.composed else NODE_COMMAND
        graph, domain = onboard_graph(request, boarding, preparing)
    finally:
        signal.signal(signal.SIGTERM, previous)
    for notice in (*graph.notices, domain.advice):
        tell(notice)
    with caught_signals() as caught, tempfile.TemporaryDirectory(prefix="seahold-") as folder:
        kind = ForkedProcesses if boarding.composed else Processes
        processes = kind(Path(folder), {**domain.environment, **_LOG_FORMAT}, logged=False)
        try:
            return _keep(graph, processes, boarding.namespace, caught, tell)
        finally:
            processes.stop()


def _keep(
    graph: Graph,
    processes: Processes,
    namespace: str,
    caught: list[int],
    tell: Callable[[str], None],
) -> Counter[str]:
    restarts: Counter[str] = Counter()
    began = time.monotonic()
    due = dict.fromkeys(graph.nodes, began)
    arguments = ["--remap", f"__ns:=/{namespace.strip('/')}"]
    while not caught:
        for name, process in processes.running.items():
            if name in due or (status := process.poll()) is None or caught:
                continue
            if status == InputError.status and time.monotonic() - began < _STARTING_S:
                raise InputError(f"the node '{name}' refused its settings")
            if name == graph.world:
                raise SeaholdError(f"the node '{name}' {how_it_ended(status)}")
            tell(f"The node '{name}' {how_it_ended(status)}, and is started again.")
            restarts[name] += 1
            due[name] = time.monotonic() + RESTART_S
        for name in [name for name, at in due.items() if time.monotonic() >= at]:
            del due[name]
            processes.start(name, graph.nodes[name], *arguments)
        time.sleep(0.1)
    return restarts
