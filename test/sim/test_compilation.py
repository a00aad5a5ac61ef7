"""When kernels are compiled. Each check needs a process in which none is loaded yet."""

import json
import subprocess
import sys

import pytest

WATCH = """
import json, sys
from numba.core import event
from seahold.sim.simulator import Simulator
from seahold.stack.request import Request
from seahold.sim.scenario import load_scenario

scenario = load_scenario(Request(sys.argv[1], changes=tuple(sys.argv[2:])))
with event.install_recorder("numba:compile") as compiled:
    with event.install_recorder("numba:compiler_lock") as loaded:
        simulator = Simulator(scenario)
        counts = [len(loaded.buffer)]
        simulator.advance(10**6)
        counts.append(len(loaded.buffer))
result = simulator.result()
kinds = [event["kind"] for event in result.summary["events"]]
print(json.dumps([len(compiled.buffer), counts[0], counts[-1], kinds]))
"""
GLITCH = "{kind: gnss_offset, at_s: 20, duration_s: 15, east_m: 60}"


@pytest.mark.parametrize(("world", "thruster"), [("lake-survey", "port"), ("pipe-lay", "t1")])
def test_no_kernel_is_loaded_in_the_loop_and_a_second_run_compiles_none(world, thruster):
    loss = f"{{kind: thruster_loss, at_s: 90, thruster: {thruster}}}"
    command = [sys.executable, "-c", WATCH, world, "duration_s=150", f"faults=[{GLITCH}, {loss}]"]
    for _ in range(2):
        compiled, at_start, at_end, kinds = json.loads(subprocess.check_output(command))
        if not compiled:
            break
    assert {"gnss_reanchored", "thruster_failed"} <= set(kinds)
    assert not compiled
    assert at_end == at_start > 0
