"""Stops on board, by the real commands and at the radio, and a wall clock that is set under way."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from boards import CENTRED, FIRMWARE, HOLD, MANUAL, RTL

pytest.importorskip("rclpy")

sys.path.append(str(Path(__file__).parents[2] / "bench"))
from safety_graph import FAR, Afloat, call, get_under_way

from seahold.ros.stop_socket import send_stop

pytestmark = pytest.mark.ros

SEAHOLD = str(Path(sys.executable).with_name("seahold"))
SETTABLE_CLOCK = """
import pathlib, time
real, lead = time.time, pathlib.Path(__file__).with_name("lead")
time.time = lambda: real() + float(lead.read_text())
"""


def typed(bench, *words):
    process = subprocess.Popen([SEAHOLD, *words], stdout=subprocess.PIPE, text=True)
    bench.until(lambda: process.poll() is not None, f"seahold {words[0]}")
    return process.returncode, process.communicate()[0]


def test_a_voyage_with_every_kind_of_stop(bench, tmp_path):
    def set_clock(lead):
        (tmp_path / "draft").write_text(str(lead))
        (tmp_path / "draft").replace(tmp_path / "lead")

    def kinds():
        return [json.loads(event.data)["kind"] for event in boat.events]

    def stays_still(seconds):
        since = time.monotonic()
        bench.pause(seconds)
        return not any(thrust for t, thrust in boat.thrust if t > since)

    (tmp_path / "sitecustomize.py").write_text(SETTABLE_CLOCK)
    set_clock(0)
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    bench.processes.environment["PYTHONPATH"] = path
    # Even a vessel that is told to go on by itself must not, once a person has stopped it.
    resumes = "supervisor={node_dead: {resume: true}, thrusters_not_ready: {resume: true}}"
    boat, stamps = Afloat(bench, FAR, resumes, composed=True), bench.listen("odom")
    board = boat.stage.board.board
    board.parameters["RC7_OPTION"], board.radio = 31, {**CENTRED, 7: 1000}
    try:
        get_under_way(bench, boat.is_under_way)
        assert "radio_unwatched" in kinds() and "transmitter" in call(bench, "arm").message

        for count, lead in enumerate((-3600, 86400), 1):
            set_clock(lead)
            bench.until(lambda n=count: kinds().count("clock_stepped") == n, "the step's event")
            heard = len(stamps)
            bench.until(lambda n=heard: len(stamps) > n + 20 and boat.is_under_way(), "thrust", 30)
            assert abs(stamps[-1].header.stamp.sec - time.time()) < 30
        assert not {"gnss_lost", "gnss_rejected", "sensor_rejected"} & set(kinds())

        board.radio[7] = 2000
        bench.until(lambda: "motors_stopped" in kinds(), "the radio's stop")
        bench.until(lambda: boat.modes[-1].data == "disarmed", "the supervisor to disarm")
        assert "motor stop on channel 7" in call(bench, "arm").message
        board.radio[7] = 1000
        get_under_way(bench, boat.is_under_way)
        board.radio[7] = 2000
        bench.until(lambda: kinds().count("motors_stopped") == 2, "the radio's stop")
        board.radio[7] = 1000
        call(bench, "resume")
        assert stays_still(2) and "thruster_failed" not in kinds()
        call(bench, "disarm")
        get_under_way(bench, boat.is_under_way)

        board.is_stopped, board.parameters["RC7_OPTION"] = True, 0  # As by a ground station.
        bench.until(lambda: kinds().count("motors_stopped") == 3, "a stop that no switch shows")
        assert stays_still(1) and "thruster_failed" not in kinds()
        board.is_stopped = False
        call(bench, "disarm")
        get_under_way(bench, boat.is_under_way)

        assert not send_stop(bench.domain.number, "another")
        assert send_stop(bench.domain.number, "")
        bench.until(lambda: boat.modes[-1].data == "emergency_stop", "the short way's stop")
        assert call(bench, "disarm").success and board.mode == MANUAL
        bench.pause(2)  # For so long, the driver would still answer a change of mode with Hold.
        boat.stage.has_crew, board.mode = False, RTL
        bench.pause(0.5)
        status, said = typed(bench, "disarm")
        assert status == 1 and "NOT CONFIRMED" in said and "1100 and 1900 µs, in RTL" in said
        for _ in range(2):
            status, said = typed(bench, "estop")
            assert (status, board.mode) == (0, HOLD) and "outputs are neutral" in said
            board.mode = RTL
            bench.pause(0.5)

        assert "thruster_failed" not in kinds()
        board.mode, board.radio[3] = HOLD, 1500
        bench.pause(1.5)
        board.mode = MANUAL
        bench.pause(1)
        board.radio[3], driver = 1100, bench.processes.running.pop("thruster_driver")
        driver.terminate()
        assert stays_still(1.5) and driver.wait(30) == 0
        status, said = typed(bench, "estop")
        assert status == 1 and "nothing is heard from thruster_driver" in said
    finally:
        boat.close()


@pytest.mark.parametrize("program", FIRMWARE)
def test_a_rehearsal_with_the_firmware_sails_stops_and_leaves_nothing(program, bench, tmp_path):
    task = "task={waypoints: [{east_m: 3, north_m: 12, acceptance_m: 2}, {east_m: 0, north_m: 99}]}"
    command = [SEAHOLD, "onboard", "ardupilot", "--rehearse", "--sitl", program, "--no-record"]
    command += [f"--set={task}", "--set=drivers.mavlink.read=[gnss, attitude, battery]"]
    status, truth = bench.listen("status"), bench.listen("ground_truth")
    graph, children = psutil.Popen(command, cwd=tmp_path), []
    try:
        bench.until(lambda: status, "the supervisor", 150)
        get_under_way(bench, lambda: json.loads(status[-1].data)["places_done"] == 1)
        place = truth[-1].pose.pose.position
        assert abs(complex(place.x - 3, place.y - 12)) < 3.5
        done, said = typed(bench, "estop")
        assert done == 0 and "outputs are neutral" in said
        children = graph.children(recursive=True)
        assert program in [child.cmdline()[0] for child in children]
    finally:
        graph.send_signal(signal.SIGKILL)
        graph.wait()
    _, alive = psutil.wait_procs(children, timeout=10)
    assert not [child for child in alive if child.status() != psutil.STATUS_ZOMBIE]
