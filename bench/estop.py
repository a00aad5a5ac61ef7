"""From typing `seahold estop` to neutral on the board's outputs, and to the command's answer.

    python bench/estop.py [ARDUROVER]

The board is the stand-in, or that SITL program. `disarm` has no short way, and so shows what a
stop takes over DDS alone, as from another computer.
"""

import functools
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from safety_graph import FAR, STEP_S, Afloat, call, get_under_way, private_bench

from seahold.sim.rehearsal.hardware import StandIn
from seahold.sim.rehearsal.sitl import Sitl

SEAHOLD = str(Path(sys.executable).with_name("seahold"))
TARGET_S = 0.5


def stop(bench, boat, command):
    get_under_way(bench, boat.is_under_way)
    bench.pause(1.0)
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    typed = time.monotonic()
    subprocess.run([SEAHOLD, command], check=True, stdout=subprocess.DEVNULL, env=environment)
    answered = time.monotonic()
    bench.pause(0.5)
    neutral = max(t for t, thrust in boat.thrust if thrust > 0) + STEP_S
    call(bench, "disarm")
    return neutral - typed, answered - typed


def measure(program="", count=20):
    board, rows = functools.partial(Sitl, program) if program else StandIn, []
    with tempfile.TemporaryDirectory() as folder, private_bench(folder) as bench:
        boat = Afloat(bench, FAR, board=board)
        try:
            stop(bench, boat, "estop")  # It may have bytecode to write.
            for command, times in (("estop", count), ("disarm", count // 4)):
                neutral, answered = np.array([stop(bench, boat, command) for _ in range(times)]).T
                is_met = "met" if neutral.max() <= TARGET_S else "missed"
                rows.append(
                    (
                        f"`seahold {command}` typed, {times} times",
                        f"neutral after {np.median(neutral):.2f} s, at most {neutral.max():.2f} s; "
                        f"confirmed after {np.median(answered):.2f} s",
                        *((f"{TARGET_S} s", is_met) if command == "estop" else ("", "")),
                    )
                )
        finally:
            boat.close()
    return rows


if __name__ == "__main__":
    for row in measure(*sys.argv[1:2]):
        print(" | ".join(row))
