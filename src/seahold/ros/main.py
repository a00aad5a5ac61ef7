"""`seahold-node NAME [--ros-args ...]` runs one node, and `NAME+NAME` several in one process."""

from __future__ import annotations

import contextlib
import gc
import importlib
import json
import os
import sys
from types import ModuleType
from typing import TYPE_CHECKING

from seahold.core import lifetime
from seahold.core.errors import InputError, SeaholdError, suggest
from seahold.formats.terminal import printable
from seahold.ros.graph import JOIN, NODES, OWN_NODES
from seahold.ros.spin import caught_signals, require_rclpy, session

if TYPE_CHECKING:
    from seahold.ros.node import BaseNode

_PREPARATIONS = {"prepare": "prepare", "prepare-simulation": "simulation.prepare"}


def use_one_blas_thread() -> None:
    """The matrices are tiny, and idle BLAS threads spin on cores that other nodes need."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def preparation(name: str) -> ModuleType:
    """The module whose `answer` prepares a graph."""
    return importlib.import_module(f"seahold.ros.{_PREPARATIONS[name]}")


def main() -> None:
    lifetime.end_with_parent()
    use_one_blas_thread()
    given = sys.argv[1] if len(sys.argv) > 1 else ""
    try:
        require_rclpy()
        if given in _PREPARATIONS:
            answer = preparation(given).answer(json.load(sys.stdin))
            print(f"\n{json.dumps(answer)}")  # A user's part may have printed before.
            return
        names = list(dict.fromkeys(given.split(JOIN)))
        if unknown := [name for name in names if name not in NODES]:
            hint = suggest(unknown[0], NODES)
            raise InputError(f"usage: seahold-node NAME [--ros-args ...]. {hint}")
        with caught_signals() as caught:
            lifetime.end_after_signal()
            _run(names, caught)
    except SeaholdError as error:
        print(printable(f"Error: {error}"), file=sys.stderr)
        sys.exit(error.status)


def _make(name: str) -> BaseNode:
    from rclpy.exceptions import ParameterException

    from seahold.ros.block_node import BlockNode

    kind = BlockNode
    if name in OWN_NODES:
        kind = importlib.import_module(f"seahold.ros.{OWN_NODES[name]}").Node
    try:
        return kind(name)
    except ParameterException as error:
        raise InputError(" ".join(map(str, error.args)), name) from None


def _run(names: list[str], caught: list[int]) -> None:
    from rclpy.task import Future

    from seahold.ros.heartbeat import Heartbeat

    with session(sys.argv) as executor, contextlib.ExitStack() as ending:
        nodes = []
        for name in names:
            nodes.append(node := _make(name))
            ending.callback(node.close)
            executor.add_node(node.ros)
        gc.freeze()  # A full collection of all that was imported would stall the loop.
        heartbeat = Heartbeat(nodes)
        ending.callback(heartbeat.stop)
        ending.callback(lifetime.end_soon)
        while not (caught or lifetime.is_orphan()):
            wait = min([node.turn() for node in nodes])
            heartbeat.turned()
            executor.spin_until_future_complete(Future(), timeout_sec=wait)


if __name__ == "__main__":
    main()
