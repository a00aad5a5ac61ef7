"""`seahold run --ros`: start the graph, record it until the task ends, and stop it."""

from __future__ import annotations

import dataclasses
import os
import signal
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seahold.core.errors import Interrupted, SeaholdError
from seahold.ros.graph import simulation_graph
from seahold.ros.isolation import choose_domain
from seahold.ros.processes import NODE_COMMAND, Processes
from seahold.ros.spin import caught_signals, require_rclpy, session, take_turns
from seahold.sim.result import Progress, Result, score
from seahold.sim.scenario import Scenario

if TYPE_CHECKING:
    from seahold.ros.simulation.scorekeeper import Scorekeeper

_SILENCE_S = 90.0
_FEW = 15  # Messages in a short spin that show the queues to be empty.


def sail_on_ros(
    scenario: Scenario,
    rate: float,
    progress: Progress,
    tell: Callable[[str], None],
    record: Path | None = None,
) -> Result:
    require_rclpy()
    from seahold.ros.simulation.scorekeeper import NAME, Scorekeeper

    domain, setup = choose_domain(), scenario.setup
    os.environ.update(domain.environment)
    progress(0.0, "compiling kernels")
    # Until the nodes run, SIGTERM is handled as Ctrl-C is, which also ends the child.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        graph = simulation_graph(scenario.request, rate, domain, NODE_COMMAND, str(record or ""))
    finally:
        signal.signal(signal.SIGTERM, previous)
    graph.nodes["plant"]["wait_for"].append(NAME)
    for notice in (*graph.notices[len(setup.notices) :], domain.advice):
        tell(notice)
    progress(0.0, f"starting {len(graph.nodes)} nodes")

    with (
        caught_signals() as caught,
        tempfile.TemporaryDirectory(prefix="seahold-") as folder,
        session(["run", "--ros-args", "--disable-external-lib-logs"]) as executor,
    ):
        processes = Processes(Path(folder), domain.environment)
        try:
            for name, parameters in graph.nodes.items():
                processes.start(name, parameters)
            keeper = Scorekeeper(scenario.setup, graph.limit_s, scenario.world.linger_s)
            executor.add_node(keeper.ros)
            take_turns()
            patience = _SILENCE_S + (scenario.world.step_s / rate if rate else 0.0)
            while not keeper.done:
                _listen(executor, keeper)
                if caught:
                    raise Interrupted(caught[0])
                processes.check()
                is_awaited = keeper.t < 0 and setup.left_out  # The user's own node, that is.
                if time.monotonic() - keeper.last_heard > patience and not is_awaited:
                    raise SeaholdError(f"the node 'plant' has been silent for {patience:.0f} s")
                if keeper.t < 0:
                    keeper.say_ready()
                else:
                    events = keeper.recording.events
                    progress(keeper.t / graph.expected_s, events[-1].message if events else "")
            wall = keeper.last_heard - keeper.first_heard
            _listen(executor, keeper)
        finally:
            processes.stop()
    scenario = dataclasses.replace(
        scenario, setup=dataclasses.replace(setup, notices=graph.notices)
    )
    return score(scenario, keeper.recording, wall, "ros")


def _listen(executor: Any, keeper: Scorekeeper) -> None:
    """Let messages gather, and take them in one go: that leaves the cores to the nodes."""
    from rclpy.task import Future

    time.sleep(0.1)
    until = time.monotonic() + 1.0
    while time.monotonic() < until:
        heard = keeper.heard
        executor.spin_until_future_complete(Future(), timeout_sec=0.002)
        if keeper.heard - heard < (1 if keeper.done else _FEW):
            return
