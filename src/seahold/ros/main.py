"""`seahold-node NAME [--ros-args ...]` runs one node."""

from __future__ import annotations

import gc
import importlib
import os
import sys

from seahold.core.errors import InputError, SeaholdError, suggest
from seahold.ros.graph import NODES
from seahold.ros.spin import caught_signals, require_rclpy, session

PARENT = "SEAHOLD_PARENT_PID"
"""Where this is set, a node ends when that process does, even by `kill -9`."""


def main() -> None:
    # The matrices are tiny, and idle BLAS threads spin on cores that other nodes need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    name = sys.argv[1] if len(sys.argv) > 1 else ""
    try:
        require_rclpy()
        if name == "prepare":
            from seahold.ros import prepare

            prepare.main()
        elif name in NODES:
            with caught_signals() as caught:
                _run(name, caught)
        else:
            raise InputError(f"usage: seahold-node NAME [--ros-args ...]. {suggest(name, NODES)}")
    except SeaholdError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.status)


def _run(name: str, caught: list[int]) -> None:
    from rclpy.exceptions import ParameterException

    from seahold.ros.heartbeat import Heartbeat

    parent = int(os.environ.get(PARENT, 0))
    with session(sys.argv) as executor:
        try:
            part = importlib.import_module(f"seahold.ros.nodes.{name}").Node()
        except ParameterException as error:
            raise InputError(" ".join(map(str, error.args)), name) from None
        executor.add_node(part.ros)
        gc.freeze()  # A full collection of all that was imported would stall the loop.
        heartbeat = Heartbeat(part)
        try:
            while not caught and (not parent or os.getppid() == parent):
                wait = part.tend()
                part.diagnose()
                heartbeat.turned()
                executor.spin_once(timeout_sec=wait)
        finally:
            heartbeat.stop()
            part.close()


if __name__ == "__main__":
    main()
