"""The on-board graph under test: killed node by node, timed, and weighed."""

import contextlib
import json
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import psutil
from sensor_msgs.msg import Imu, JointState, NavSatFix
from std_srvs.srv import Trigger

from seahold.core.signals import THRUST
from seahold.ros.graph import Boarding, onboard_graph, simulation_graph
from seahold.ros.processes import NODE_COMMAND
from seahold.sim.rehearsal.hardware import SimulatedHardware, StandIn
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request

sys.path.append(str(Path(__file__).parents[1] / "test"))
from ros_bench import seconds, stamped

STEP_S = 0.05
CHAIN = ["navigation", "guidance", "kinematic_controller", "dynamic_controller", "allocator"]
FAR = "task={waypoints: [{east_m: 0, north_m: 2000}]}"


def call(bench, service):
    """Asks again while there is no answer, as a killed node's services linger in the graph."""
    client, calls, due = bench.node.create_client(Trigger, service), [], [0.0]

    def ask():
        if time.monotonic() > due[0] and client.service_is_ready():
            calls.append(client.call_async(Trigger.Request()))
            due[0] = time.monotonic() + 1.0

    bench.until(lambda: any(call.done() for call in calls), f"an answer to {service}", 90, ask)
    bench.node.destroy_client(client)
    return next(call.result() for call in calls if call.done())


def get_under_way(bench, is_under_way):
    def ask():
        if not call(bench, "resume").success:
            call(bench, "arm")
        bench.pause(0.2)

    bench.until(is_under_way, "the boat to get under way", 180, ask)


class Afloat:
    """The on-board graph, with the plant in this process: behind NMEA and a MAVLink board.

    `thrust` has the time and the greatest thrust that the board gave, for each step.
    """

    def __init__(self, bench, *changes, parts=(), composed=False, board=StandIn):
        request = Request("ardupilot", changes=changes, parts=(*parts, "visualizer=none"))
        boarding = Boarding(rehearse=True, record="", composed=composed)
        graph, _ = onboard_graph(request, boarding, NODE_COMMAND)
        self.bench, self.nodes, self.thrust = bench, graph.nodes, []
        given = self.nodes.pop("rehearsal")
        scenario = load_scenario(Request(given["world"], changes=tuple(given["changes"])))
        self._folder = Path(given["folder"])
        self.stage = SimulatedHardware(
            scenario, scenario.world.drivers, self._folder, given["port"], board
        )
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._sail)
        self._thread.start()
        self.modes, self.events = bench.listen("mode"), bench.listen("events")
        for name, parameters in self.nodes.items():
            bench.processes.start(name, parameters)

    def _sail(self):
        start, stage = time.monotonic(), self.stage
        while not self._ended.wait(max(start + stage.plant.t + STEP_S - time.monotonic(), 0)):
            stage.step()
            self.thrust.append((time.monotonic(), np.abs(stage.command[THRUST]).max()))

    def is_under_way(self):
        driven = len(self.thrust) > 5 and all(thrust > 1 for _, thrust in self.thrust[-5:])
        return driven and self.modes and self.modes[-1].data == "auto"

    def kill(self, name, watch_s=1.5):
        """Seconds from `kill -9` until the thrust was neutral for good. It is then restarted."""
        bench = self.bench
        get_under_way(bench, self.is_under_way)
        process, killed = bench.processes.running.pop(name), time.monotonic()
        process.kill()
        process.wait()

        def neutral_since():
            last = max(t for t, thrust in self.thrust if thrust > 0)
            return max(last + STEP_S, killed)

        bench.until(lambda: self.thrust[-1][0] > neutral_since() + watch_s, "neutral thrust", 20)
        delay = neutral_since() - killed
        bench.processes.start(name, self.nodes[name])
        return delay

    def reasons(self):
        told = [json.loads(event.data) for event in self.events]
        return [event["reason"] for event in told if event["kind"] == "failsafe"]

    def close(self):
        self.bench.processes.stop()
        self._ended.set()
        self._thread.join()
        self.stage.close()
        for file in self._folder.iterdir():
            file.unlink()
        self._folder.rmdir()


RELAY = """
import sys, rclpy
from geometry_msgs.msg import TwistStamped, WrenchStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import Imu, JointState
kinds = [Imu, Odometry, Odometry, TwistStamped, WrenchStamped, JointState]
hop = int(sys.argv[1])
rclpy.init(args=["relay", "--ros-args", "--disable-external-lib-logs"])
node = rclpy.create_node(f"relay{hop}")
out, message = node.create_publisher(kinds[hop + 1], f"relay/hop{hop + 1}", 10), kinds[hop + 1]()
def forward(heard):
    message.header.stamp = heard.header.stamp
    out.publish(message)
node.create_subscription(kinds[hop], f"relay/hop{hop}", forward, 10)
rclpy.spin(node)
"""


def _noting(times):
    """The time is the publisher's own, so that a listener who lags adds nothing."""

    def note(message, info):
        times.append((seconds(message), info["source_timestamp"] * 1e-9))

    return note


def delays(bench, count):
    """Seconds from an IMU reading to the thruster command that answers it, ours and a relay's.

    Both chains are five processes on the wall clock, and are fed in turn, half a step apart.
    """
    changes = [FAR, "supervisor={battery_low: {action: ignore}, no_progress: {action: ignore}}"]
    for name in (*CHAIN, "supervisor"):
        bench.start(name, use_sim_time=False, changes=changes)
    relays = [subprocess.Popen([sys.executable, "-c", RELAY, str(hop)]) for hop in range(5)]
    heard, sent = ([], []), ([], [])
    node = bench.node
    for topic, times in zip(("thrusters/command", "relay/hop5"), heard, strict=True):
        node.create_subscription(JointState, topic, _noting(times), 2000)
    inputs = [node.create_publisher(Imu, topic, 10) for topic in ("imu/data", "relay/hop0")]
    gnss, due = node.create_publisher(NavSatFix, "gnss/fix", 10), [time.time(), 0]

    def feed():
        if time.time() >= due[0]:
            due[:] = max(due[0] + STEP_S / 2, time.time() + STEP_S / 4), due[1] + 1
            chain, now = due[1] % 2, time.time()
            inputs[chain].publish(stamped(Imu, now))
            sent[chain].append(now)
            if due[1] % 8 == 1:
                fix = stamped(NavSatFix, now, latitude=-15.78, longitude=-47.82)
                fix.status.status = 0
                gnss.publish(fix)

    ended = threading.Event()

    def keep_feeding():
        while not ended.wait(max(due[0] - time.time(), 0)):
            feed()

    feeder = threading.Thread(target=keep_feeding)
    feeder.start()
    try:
        modes = bench.listen("mode")
        get_under_way(bench, lambda: modes and modes[-1].data == "auto" and heard[1])
        bench.pause(2.0)
        first = len(sent[0])

        def enough():
            later = sent[0][first + count + 1 :]
            return later and all(answers[-1][0] > later[0] for answers in heard)

        bench.until(enough, "the samples", 600)
    finally:
        ended.set()
        feeder.join()
        for relay in relays:
            relay.kill()
            relay.wait()
        bench.processes.stop()
    found = []
    for times, answers in zip(sent, heard, strict=True):
        # The first command whose stamp shows that it was made after the reading.
        times, (stamps, arrivals) = np.array(times[first : first + count]), np.array(answers).T
        found.append(arrivals[np.maximum.accumulate(stamps).searchsorted(times - 1e-6)] - times)
    return found


def memory(bench, request, duration):
    """Each node's resident megabytes after a tenth of a simulation, and at its end."""
    graph = simulation_graph(request, 0.0, bench.domain, NODE_COMMAND)
    for name, parameters in graph.nodes.items():
        bench.processes.start(name, parameters)
    status, sizes = bench.listen("status"), []
    for share in np.arange(1, 11) / 10:
        while not (status and json.loads(status[-1].data)["t_s"] >= share * duration):
            del status[:-1]
            bench.pause(0.5)
        running = bench.processes.running.items()
        sizes.append({name: psutil.Process(p.pid).memory_info().rss / 2**20 for name, p in running})
    bench.processes.stop()
    return sizes[0], sizes[-1]


@contextlib.contextmanager
def private_bench(folder):
    """A bench in a ROS domain and a state folder of its own."""
    from unittest import mock

    from ros_bench import Bench

    with mock.patch.dict(os.environ, XDG_STATE_HOME=str(folder)):
        os.environ.pop("ROS_DOMAIN_ID", None)
        bench = Bench(Path(folder))
        try:
            yield bench
        finally:
            bench.close()
