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
from seahold.stack.request import Request

if TYPE_CHECKING:
    from seahold.ros.recorder import Recorder

_SILENCE_S = 90.0


def sail_on_ros(
    request: Request,
    scenario: Scenario,
    rate: float,
    progress: Progress,
    tell: Callable[[str], None],
    record: Path | None = None,
) -> Result:
    require_rclpy()
    from seahold.ros.recorder import NAME, Recorder

    domain = choose_domain()
    os.environ.update(domain.environment)
    progress(0.0, "compiling kernels")
    # Until the nodes run, SIGTERM is handled as Ctrl-C is, which also ends the child.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        graph = simulation_graph(request, rate, domain, NODE_COMMAND, str(record or ""))
    finally:
        signal.signal(signal.SIGTERM, previous)
    graph.nodes["plant"]["wait_for"].append(NAME)
    tell(domain.advice)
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
            recorder = Recorder(scenario, graph.limit_s)
            executor.add_node(recorder.ros)
            take_turns()
            patience = _SILENCE_S + (scenario.world.step_s / rate if rate else 0.0)
            while not recorder.done:
                _listen(executor, recorder)
                if caught:
                    raise Interrupted(caught[0])
                processes.check()
                if time.monotonic() - recorder.last_heard > patience:
                    raise SeaholdError(f"the node 'plant' has been silent for {patience:.0f} s")
                if recorder.t < 0:
                    recorder.say_ready()
                else:
                    events = recorder.recording.events
                    progress(recorder.t / graph.expected_s, events[-1].message if events else "")
            wall = recorder.last_heard - recorder.first_heard
            _listen(executor, recorder)
        finally:
            processes.stop()
    scenario = dataclasses.replace(scenario, notices=graph.notices)
    return score(scenario, recorder.recording, wall, "ros")


def _listen(executor: Any, recorder: Recorder) -> None:
    """Let messages gather, and take them in one go: that leaves the cores to the nodes."""
    time.sleep(0.1)
    until = time.monotonic() + 1.0
    while time.monotonic() < until:
        heard = recorder.heard
        for _ in range(8):
            executor.spin_once(timeout_sec=0)
        if recorder.heard == heard:
            return
