"""`kill -9` of the runner at random moments: no process is left, and the mission goes on.

    python bench/killed_runner.py [KILLS [SEED]]

`seahold onboard` sails one mission, plain and composed in turn. The plant lives in this process,
behind loopback lines. The boat is stopped where each kill leaves it: one that coasted would spend
the trial in turning back, far from any place. `seahold run --ros` saves no progress, so it is only
killed.
"""

import json
import math
import random
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import psutil
from safety_graph import STEP_S, call, private_bench

from seahold.core.angles import compass_from_yaw
from seahold.sim.rehearsal.hardware import SimulatedHardware, redirections
from seahold.sim.rehearsal.loopback import free_port
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request
from seahold.stack.setup import whole_path

SEAHOLD = str(Path(sys.executable).with_name("seahold"))
SPACING_M, RADIUS_M, HOLD_S = 3.0, 1.2, 1.0
SLACK_M = 0.5  # For the error of the estimate, by which a place counts as reached.
LONGEST_S = 10.0


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def kill(runner):
    """Seconds until its last descendant had ended, or infinity if one had to be killed too."""
    family = runner.children(recursive=True)
    runner.kill()
    killed = time.monotonic()
    runner.wait()
    while left := [process for process in family if is_alive(process)]:
        if time.monotonic() - killed > LONGEST_S:
            for process in left:
                process.kill()
            return math.inf
        time.sleep(0.02)
    return time.monotonic() - killed


class Voyage:
    """A line of places, every third a station, and the boat that sails it."""

    def __init__(self, bench, folder, count):
        self.bench, self.folder = bench, folder
        self.places = [complex(0, SPACING_M * n) for n in range(1, count + 1)]
        waypoints = [
            {"name": str(n), "east_m": 0, "north_m": place.imag, "acceptance_m": RADIUS_M}
            | ({"hold_s": HOLD_S} if n % 3 == 2 else {})
            for n, place in enumerate(self.places)
        ]
        changes = (
            f"task={json.dumps({'waypoints': waypoints})}",
            "vessel_changes.sensors.gnss={x_m: -0.8, noise_m: 0.05, drift_m: 0}",
            "environment={}",
            f"supervisor.progress_folder={json.dumps(str(folder))}",
        )
        real, self._port = (
            load_scenario(whole_path(Request("ardupilot"))).world.drivers,
            free_port(),
        )
        self.changes = (*changes, *redirections(real, folder, self._port))
        self.nearest = np.full(count, np.inf)
        self.status, self.events = bench.listen("status"), bench.listen("events")
        self._float(0.0, 0.0, math.pi / 2)

    def stop_boat(self):
        self.close()
        self._float(*self.stage.plant.motion[:3])

    def _float(self, east, north, yaw):
        start = {"east_m": east, "north_m": north, "heading_deg": compass_from_yaw(yaw)}
        changes = (*self.changes, *(f"start.{key}={value:.3f}" for key, value in start.items()))
        scenario = load_scenario(whole_path(Request("ardupilot", changes=changes)))
        self.stage = SimulatedHardware(scenario, scenario.world.drivers, self.folder, self._port)
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._sail)
        self._thread.start()

    def _sail(self):
        start, plant = time.monotonic(), self.stage.plant
        while not self._ended.wait(max(start + plant.t + STEP_S - time.monotonic(), 0)):
            self.stage.step()
            off = np.abs(np.array(self.places) - complex(*plant.motion[:2]))
            self.nearest = np.minimum(self.nearest, off)

    def start(self, composed):
        """Returns the runner, and the status with which it came up."""
        command = [SEAHOLD, "onboard", "ardupilot", "--no-record", *["--composed"] * composed]
        with (self.folder / "log").open("a") as log:
            runner = psutil.Popen([*command, *(f"--set={c}" for c in self.changes)], stderr=log)
        began = time.time()

        def is_ready():
            assert runner.poll() is None, (self.folder / "log").read_text()[-2000:]
            return self.state().get("t_s", 0) > began and not self.state()["missing"]

        try:
            self.bench.until(is_ready, "the checks to pass", 120)
        except BaseException:
            kill(runner)
            raise
        return runner, self.state()

    def state(self):
        return json.loads(self.status[-1].data) if self.status else {}

    def told(self, *kinds):
        return [told for event in self.events if (told := json.loads(event.data))["kind"] in kinds]

    def sail(self, is_over):
        """As an operator would, it arms, and resumes after a failsafe."""
        while not is_over():
            if (mode := self.state()["mode"]) != "auto" or self.state()["drifting"]:
                call(self.bench, "arm" if mode == "disarmed" else "resume")
                self.bench.pause(0.6)
            self.bench.pause(0.02)

    def unvisited(self, done):
        return {n for n in range(done) if self.nearest[n] > RADIUS_M + SLACK_M}

    def close(self):
        self._ended.set()
        self._thread.join()
        self.stage.close()


def on_board(kills, chance):
    with tempfile.TemporaryDirectory() as folder, private_bench(folder) as bench:
        voyage = Voyage(bench, Path(folder), kills + 3)
        endings, lost, untrue, came_up_armed, done = [], 0, set(), 0, 0
        try:
            while True:
                runner, state = voyage.start(composed=len(endings) % 2)
                try:
                    came_up_armed += state["mode"] != "disarmed"
                    lost += max(done - state["places_done"], 0)
                    untrue |= voyage.unvisited(state["places_done"])
                    # The last places are kept for the run that ends the mission.
                    is_last = len(endings) == kills
                    voyage.sail(lambda: voyage.state()["mode"] == "auto")
                    end = time.monotonic() + (600 if is_last else chance.uniform(1, 11))
                    most = len(voyage.places) + 1 if is_last else len(voyage.places) - 1
                    voyage.sail(
                        lambda end=end, most=most: (
                            time.monotonic() > end
                            or voyage.state()["places_done"] >= most
                            or voyage.told("completed")
                        )
                    )
                finally:
                    ending = kill(runner)
                voyage.stop_boat()
                bench.pause(0.2)
                if is_last:
                    break
                endings.append(ending)
                done = max(done, voyage.state()["places_done"])
                print(f"kill {len(endings)}: {done} done, {ending:.1f} s", file=sys.stderr)
        finally:
            voyage.close()
        count = len(voyage.places)
        untrue |= voyage.unvisited(count)
        samples = [int(event["name"]) for event in voyage.told("sample")]
        unsampled, twice = set(range(2, count, 3)) - set(samples), len(samples) - len(set(samples))
        is_complete = bool(voyage.told("completed"))
    is_met = is_complete and not (lost or untrue or unsampled or came_up_armed)
    return (
        f"`onboard` killed {kills} times, over {done} of {count} places",
        f"{left_behind(endings)}; {lost} places lost, {len(untrue)} wrongly done, "
        f"{len(unsampled)} not sampled, {twice} sampled twice; armed unasked {came_up_armed} times",
        "none of each",
        "met" if is_met and max(endings) < math.inf else "missed",
    )


def simulated(kills, chance):
    endings = []
    for _ in range(kills):
        with tempfile.TemporaryDirectory() as folder:
            command = [SEAHOLD, "run", "lake-survey", "--ros", "--rate", "15", "--json"]
            runner = psutil.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
            time.sleep(chance.uniform(0.5, 25))
            endings.append(kill(runner))
    is_met = "met" if max(endings) < math.inf else "missed"
    return f"`run --ros --rate 15` killed {kills} times", left_behind(endings), "none", is_met


def left_behind(endings):
    ended = [each for each in endings if each < math.inf]
    return (
        f"a process left {len(endings) - len(ended)} times; all gone after "
        f"{np.median(ended):.1f} s, at most {max(ended):.1f} s"
    )


def trial(kills=50, seed=0):
    chance = random.Random(seed)
    return [on_board(kills, chance), simulated(max(kills // 4, 1), chance)]


if __name__ == "__main__":
    for row in trial(*map(int, sys.argv[1:])):
        print(" | ".join(row))
