"""The supervisor in real graphs: commanded from a terminal, and with its nodes killed."""

import contextlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import Twist
from ros_bench import seconds, stamped
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu, Joy
from std_msgs.msg import String
from std_srvs.srv import Trigger

from seahold.core.errors import InputError
from seahold.ros.graph import simulation_graph
from seahold.ros.processes import NODE_COMMAND
from seahold.ros.remote import target
from seahold.ros.running_graphs import register
from seahold.stack.request import Request

sys.path.append(str(Path(__file__).parents[2] / "bench"))
from safety_graph import Afloat, call, get_under_way

SEAHOLD = str(Path(sys.executable).with_name("seahold"))


def terminal(bench, *arguments, chosen=False):
    """Unless the domain is `chosen`, the command must find this test's simulation by itself."""
    environment = {k: v for k, v in os.environ.items() if chosen or k != "ROS_DOMAIN_ID"}
    command = [SEAHOLD, *arguments, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as process:
        bench.until(lambda: process.poll() is not None, " ".join(arguments))
        return process.returncode, json.load(process.stdout)


@pytest.mark.ros
def test_an_operator_and_a_sampler(bench):
    places = "{name: reeds, east_m: 0, north_m: 8, hold_s: 1}, {east_m: 0, north_m: 900}"
    changes = f"task={{waypoints: [{places}]}}", "start={armed: false}"
    changes += ("supervisor.sampler.required=true",)
    graph = simulation_graph(Request("circuit", changes=changes), 5.0, bench.domain, NODE_COMMAND)
    del graph.nodes["visualizer"]
    graph.nodes["plant"]["wait_for"].remove("visualizer")
    for name, parameters in graph.nodes.items():
        bench.processes.start(name, parameters)
    modes, events, commands, stations, battery = map(
        bench.listen, ("mode", "events", "thrusters/command", "sampler/station", "battery")
    )

    def mode_is(mode, meanwhile=lambda: None):
        bench.until(lambda: modes[-1].data == mode, mode, meanwhile=meanwhile)

    def thrusts_for(duration, meanwhile=lambda: None):
        """From half a second on."""
        start = seconds(commands[-1]) + 0.5
        bench.until(lambda: seconds(commands[-1]) > start + duration, "time", meanwhile=meanwhile)
        return np.array([c.effort for c in commands if seconds(c) > start])

    bench.until(lambda: battery and seconds(battery[-1]) > 3 and commands, "the clock")
    status, state = terminal(bench, "status")
    assert (status, state["mode"], state["next"]) == (0, "disarmed", "reeds")
    assert state["missing"] == ["no sampler offers the service sampler/take"]
    assert not call(bench, "arm").success
    assert not np.any([command.effort for command in commands])

    def take(_, reply):
        reply.success, reply.message = True, f"bottle for {json.loads(stations[-1].data)['name']}"
        return reply

    bench.node.create_service(Trigger, "sampler/take", take)
    get_under_way(bench, lambda: modes[-1].data == "auto")
    bench.until(lambda: any("bottle for reeds" in event.data for event in events), "the sample")
    assert not call(bench, "restart_mission").success

    # The clock stands for longer than any time-out, and repeats its stamp.
    get_under_way(bench, lambda: 5 < min(commands[-1].effort) < max(commands[-1].effort) < 30)
    plant, clock, stamps = (
        bench.processes.running["plant"],
        bench.publisher("/clock"),
        bench.listen("/clock"),
    )
    bench.until(lambda: stamps, "the clock")
    before = len(commands)
    plant.send_signal(signal.SIGSTOP)
    heard = 0
    while heard < len(stamps):
        heard = len(stamps)
        bench.pause(0.5)
    # The plant may have been stopped half-way through telling of its next step.
    held = stamped(Imu, stamps[-1].clock.sec + stamps[-1].clock.nanosec * 1e-9 + 0.05).header.stamp
    for _ in range(6):
        clock.publish(Clock(clock=held))
        bench.pause(0.5)
    plant.send_signal(signal.SIGCONT)
    thrusts_for(1)
    assert np.abs(np.diff([c.effort for c in commands[before - 1 :]], axis=0)).max() < 40
    assert modes[-1].data == "auto"

    pad, keys = bench.publisher("joy"), bench.publisher("teleop/cmd_vel")
    astern = Joy(axes=[0.0, -1.0], buttons=[0, 0, 0, 0, 1])
    mode_is("manual", lambda: pad.publish(astern))
    bench.until(lambda: max(commands[-1].effort) < -30, "astern", 90, lambda: pad.publish(astern))
    mode_is("hold")
    ahead = Twist()
    ahead.linear.x = 1.0
    mode_is("manual", lambda: keys.publish(ahead))

    assert terminal(bench, "estop") == (
        0,
        {"accepted": True, "message": "The mode is emergency_stop."},
    )
    assert not thrusts_for(2, lambda: keys.publish(ahead)).any()
    for service in ("arm", "resume", "hold", "return_home"):
        assert "latched" in call(bench, service).message
    assert call(bench, "disarm").success
    get_under_way(bench, lambda: modes[-1].data == "auto" and any(commands[-1].effort))

    # The clock goes back to 0: the mission starts afresh.
    bench.processes.running.pop("plant").kill()
    bench.processes.start("plant", {**graph.nodes["plant"], "wait_for": [""]})
    bench.until(lambda: sum("bottle for" in event.data for event in events) == 2, "a second sample")
    assert np.isfinite([command.effort for command in commands]).all()


@pytest.mark.ros
def test_nodes_on_board_are_killed_under_way(bench):
    """One for each thing that stops the thrust. The benchmark kills every node."""
    places = "{name: first, east_m: 0, north_m: 1, hold_s: 1}, {east_m: 0, north_m: 2000}"
    afloat = Afloat(bench, f"task={{waypoints: [{places}]}}", "start={}")
    with contextlib.closing(afloat):
        bench.until(lambda: afloat.modes, "the supervisor")
        assert afloat.modes[0].data == "disarmed"
        get_under_way(bench, lambda: any('"sample"' in event.data for event in afloat.events))
        for name in ("sensor_driver", "guidance", "supervisor", "thruster_driver"):
            # One second is the aim, which bench/safety.py measures. This allows for a busy machine.
            assert afloat.kill(name, watch_s=0.5) < 3, name
            if name == "supervisor":
                bench.until(lambda: afloat.modes[-1].data == "disarmed", "a disarmed start")
            else:
                bench.until(lambda n=name: any(n in why for why in afloat.reasons()), name)
        get_under_way(bench, afloat.is_under_way)
        assert sum('"sample"' in event.data for event in afloat.events) == 1


@pytest.mark.ros
def test_a_real_vessel_is_only_commanded_on_purpose(bench):
    bench.start("supervisor", use_sim_time=False, armed=True)
    modes = bench.listen("mode")
    bench.until(lambda: modes, "the mode")
    assert modes[0].data == "disarmed"
    status, said = terminal(bench, "arm", chosen=True)
    assert (status, "add --boat" in said["error"]) == (2, True)
    status, said = terminal(bench, "arm", "--boat", chosen=True)
    assert status == 1
    assert all(what in said["message"] for what in ("fix", "estimate", "battery", "mission"))

    junk = ["", "[]", "{}", '{"t_s": "x"}', '{"t_s": 1, "done": []}', "[" * 100_000]
    junk += ['{"t_s": 1, "kind": 1, "message": 2}', '{"t_s": 1, "to_go": NaN, "off": 1e999}']
    for topic in ("guidance/voyage", "navigation/quality"):
        publisher = bench.publisher(topic)
        for text in junk:
            publisher.publish(String(data=text))
    assert call(bench, "estop").success


def test_a_terminal_finds_the_one_simulation_and_never_guesses_a_boat(monkeypatch):
    monkeypatch.delenv("ROS_DOMAIN_ID", raising=False)
    with pytest.raises(InputError, match="no simulation is running"):
        target(None, boat=False)
    register(41, "one")
    assert target(None, boat=False)["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST"
    assert [target(None, boat)["ROS_DOMAIN_ID"] for boat in (False, True)] == ["41", "0"]
    register(7, "a real one", "vessels")
    assert [target(None, boat)["ROS_DOMAIN_ID"] for boat in (False, True)] == ["41", "7"]
    assert target(None, boat=True)["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST"
    register(42, "two")
    with pytest.raises(InputError, match=r"41 \(one\), 42 \(two\)"):
        target(None, boat=False)
    assert target(42, boat=False)["ROS_DOMAIN_ID"] == "42"


def test_a_simulation_that_has_ended_is_not_found(monkeypatch):
    monkeypatch.delenv("ROS_DOMAIN_ID", raising=False)
    code = "from seahold.ros.running_graphs import register; register(41, 'one')"
    subprocess.run([sys.executable, "-c", code], check=True)
    with pytest.raises(InputError, match="no simulation is running"):
        target(None, boat=False)
