"""Starting rclpy, and stopping on a signal."""

from __future__ import annotations

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from seahold.core.errors import InputError


def require_rclpy() -> None:
    try:
        import rclpy  # noqa: F401
    except ImportError:
        raise InputError(
            "rclpy cannot be imported. Source a ROS 2 install, or install seahold with its `ros` "
            "extra into a virtual environment"
        ) from None


@contextmanager
def caught_signals() -> Iterator[list[int]]:
    """Yields a list that SIGINT, SIGTERM and SIGHUP are added to, and do no more.

    After one, the process is ending, and ignores more: a terminal and `ros2 launch` each send one.
    """
    caught: list[int] = []
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # As it is under nohup.
        numbers.append(signal.SIGHUP)
    previous = [signal.signal(n, lambda number, _: caught.append(number)) for n in numbers]
    try:
        yield caught
    finally:
        for number, handler in zip(numbers, previous, strict=True):
            signal.signal(number, signal.SIG_IGN if caught else handler)


def take_turns() -> None:
    """Keep this process's threads from interrupting whoever wakes them. It is for simulations.

    A node then sends all of a step's messages before it loses its core. On two cores, a graph
    runs a quarter faster.
    """
    with suppress(OSError):  # It is Linux's, and a sandbox may refuse it.
        for thread in Path("/proc/self/task").iterdir():
            os.sched_setscheduler(int(thread.name), os.SCHED_BATCH, os.sched_param(0))


@contextmanager
def session(arguments: list[str]) -> Iterator[Any]:
    """Yields an executor. The events executor, where rclpy has it, costs a third as much."""
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    try:
        from rclpy.experimental import EventsExecutor as Executor
    except ImportError:
        from rclpy.executors import SingleThreadedExecutor as Executor

    rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
    executor = Executor()
    try:
        yield executor
    finally:
        nodes = list(executor.get_nodes())
        executor.shutdown()
        for node in nodes:
            node.destroy_node()
        rclpy.try_shutdown()
