"""The on-board graph and its drivers, as real processes on the wall clock."""

import json
import math
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from scipy.spatial.transform import Rotation

pytest.importorskip("rclpy")

from rclpy.qos import qos_profile_sensor_data
from ros_bench import seconds, stamped
from sensor_msgs.msg import BatteryState, Imu, JointState, NavSatFix
from std_msgs.msg import Float64, String
from std_srvs.srv import Trigger

from seahold.formats.bundled import locate
from seahold.ros import qos
from seahold.stack.topics import MODE

sys.path.append(str(Path(__file__).parents[2] / "bench"))
from safety_graph import get_under_way

pytestmark = pytest.mark.ros

SEAHOLD = str(Path(sys.executable).with_name("seahold"))
VRX = str(locate("settings file", "vrx"))
WALL = {"use_sim_time": False, "world": VRX}


def test_a_mission_behind_nmea_and_mavlink(bench, tmp_path):
    changes = [
        "task={waypoints: [{east_m: 3, north_m: 12, acceptance_m: 2}]}",
        "vessel_changes.sensors.gnss={x_m: -0.8, noise_m: 0.05, drift_m: 0}",
        # A busy test machine may stall a node for long enough to stop the boat.
        "supervisor={node_dead: {resume: true}, thrusters_not_ready: {resume: true}}",
        "vessel_changes.allocation.retry_s=2",
    ]
    status, truth, events = map(bench.listen, ("status", "ground_truth", "events"))
    thrusts = bench.listen("thrusters/state")
    command = [SEAHOLD, "onboard", "ardupilot", "--rehearse", "--json"]
    command += [f"--set={change}" for change in changes]
    with (tmp_path / "said").open("w") as said:
        environment = {**os.environ, "XDG_STATE_HOME": str(tmp_path / "state")}
        graph = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=said, cwd=tmp_path, env=environment
        )

    def kinds():
        assert graph.poll() is None, (tmp_path / "said").read_text()
        return [json.loads(event.data)["kind"] for event in events]

    def is_ready():
        return (
            "thrusters_ready" in kinds() and status and not json.loads(status[-1].data)["missing"]
        )

    try:
        bench.until(is_ready, "the checks to pass", 150)
        assert json.loads(status[-1].data)["mode"] == "disarmed"
        assert thrusts and not any(any(state.effort) for state in thrusts)
        arm = bench.node.create_client(Trigger, "arm")
        bench.until(arm.service_is_ready, "the service")
        while json.loads(status[-1].data)["mode"] == "disarmed":
            bench.until(is_ready, "the checks to pass")
            bench.until(arm.call_async(Trigger.Request()).done, "an answer")
            bench.pause(0.5)
        bench.until(lambda: "completed" in kinds(), "the mission's end", 150)
        place = truth[-1].pose.pose.position
        assert math.dist((place.x, place.y), (3, 12)) < 2.5
        assert abs(seconds(truth[-1]) - time.time()) < 30
        nodes = psutil.Process(graph.pid).children()
        drivers = [node for node in nodes if node.cmdline()[3].endswith("_driver")]
        assert len(drivers) == 2 and max(node.memory_info().rss for node in drivers) < 200e6
        first = 7400 + 250 * bench.domain.number  # DDS listens on its domain's ports.
        bound = [link.laddr for node in nodes for link in node.net_connections("udp")]
        assert {at.ip for at in bound if first <= at.port < first + 250} == {"127.0.0.1"}
    finally:
        graph.send_signal(signal.SIGTERM)
        printed, _ = graph.communicate(timeout=60)
    assert (graph.returncode, json.loads(printed)) == (0, {"restarts": {}})
    assert not any(node.is_running() for node in nodes)
    (recording,) = (tmp_path / "recordings").glob("*.mcap")
    assert recording.stat().st_size > 10_000
    assert not list((tmp_path / "state").rglob("progress*"))


def test_the_composed_form_outlasts_the_death_of_its_loop(bench, tmp_path):
    status, states, events = map(bench.listen, ("status", "thrusters/state", "events"))
    command = [SEAHOLD, "onboard", "ardupilot", "--rehearse", "--composed", "--json"]
    graph = psutil.Popen(command, stdout=subprocess.PIPE, cwd=tmp_path)

    def is_driven():
        return states and max(states[-1].effort) > 5 and '"auto"' in status[-1].data

    try:
        bench.until(lambda: status, "the supervisor", 150)
        get_under_way(bench, is_driven)
        processes = {child.name(): child for child in graph.children()}
        assert {"seahold-loop", "supervisor", "thruster_driver"} < set(processes)
        processes["seahold-loop"].kill()
        bench.until(lambda: any("node_dead" in event.data for event in events), "the failsafe")
        bench.until(lambda: max(map(abs, states[-1].effort)) < 0.1, "no thrust")
        get_under_way(bench, is_driven)
        nodes = graph.children()
    finally:
        graph.send_signal(signal.SIGTERM)
        printed, _ = graph.communicate(timeout=60)
    ((name, count),) = json.loads(printed)["restarts"].items()
    assert (graph.returncode, "allocator" in name, count) == (0, True, 1)
    assert not any(node.is_running() for node in nodes)


def test_thrust_topics_are_zero_unless_armed_fresh_and_running(bench):
    bench.start("thruster_driver", **WALL)
    left, right, angles = [], [], []
    for heard, name in ((left, "left/thrust"), (right, "right/thrust"), (angles, "left/pos")):
        bench.node.create_subscription(Float64, f"/wamv/thrusters/{name}", heard.append, 100)
    events = bench.listen("events")
    commands = bench.publisher("thrusters/command")
    mode = bench.publisher("mode", qos.offered(MODE))

    def ask(effort=(-30.0, 9000.0)):
        time.sleep(0.02)
        commands.publish(stamped(JointState, time.time(), name=["right", "left"], effort=effort))

    def until_thrust(wanted, what, meanwhile=lambda: None):
        def has_it():
            return left and right and (left[-1].data, right[-1].data) == wanted

        bench.until(has_it, what, meanwhile=meanwhile)

    bench.until(lambda: len(left) > 5 and events, "neutral", meanwhile=ask)
    assert not any(message.data for message in left)
    unheard = [json.loads(event.data).get("cause") for event in events]
    assert "nothing listens to /wamv/thrusters/" in unheard[0]

    mode.publish(String(data="auto"))
    until_thrust((500, -30), "thrust, within the rating", ask)
    until_thrust((0, 0), "the watchdog")
    until_thrust((500, -30), "thrust again", ask)
    until_thrust((0, 0), "a NaN to be refused", lambda: ask((math.nan, 1.0)))
    until_thrust((500, -30), "thrust again", ask)
    mode.publish(String(data="emergency_stop"))
    until_thrust((0, 0), "the stop", ask)
    mode.publish(String(data="manual"))
    until_thrust((500, -30), "thrust again", ask)
    bench.watching = False
    bench.processes.running["thruster_driver"].terminate()
    until_thrust((0, 0), "neutral on the way out", ask)
    assert angles and not any(message.data for message in angles)


def test_other_drivers_sensors_are_passed_on(bench):
    """The IMU is upside down and across the boat. The receiver's clock is an hour ahead."""
    topics = "{gnss: /fix, imu: /xsens, battery: /bms, imu_mounting_deg: [180, 0, 90]}"
    changes = [f"drivers.sensor_topics={topics}", "drivers.declination_deg=-20"]
    bench.start("sensor_driver", changes=changes, **WALL)
    fixes, samples, batteries = map(bench.listen, ("gnss/fix", "imu/data", "battery"))
    gnss = bench.node.create_publisher(NavSatFix, "/fix", qos_profile_sensor_data)
    imu = bench.node.create_publisher(Imu, "/xsens", qos_profile_sensor_data)
    bms = bench.node.create_publisher(BatteryState, "/bms", 10)
    message = Imu()
    turned = Rotation.from_euler("z", 30, True) * Rotation.from_euler("xyz", (180, 0, 90), True)
    q = message.orientation
    q.x, q.y, q.z, q.w = turned.as_quat().tolist()
    message.angular_velocity.z = 0.1

    def speak():
        time.sleep(0.02)
        gnss.publish(stamped(NavSatFix, time.time() + 3600, latitude=-33.7, longitude=150.7))
        imu.publish(message)
        bms.publish(BatteryState(percentage=0.5))

    bench.until(lambda: fixes and samples and batteries, "all three", meanwhile=speak)
    assert fixes[-1].latitude == -33.7 and abs(seconds(fixes[-1]) - time.time()) < 60
    assert batteries[-1].percentage == 0.5
    yaw = 2 * math.atan2(samples[-1].orientation.z, samples[-1].orientation.w)
    assert (math.degrees(yaw), samples[-1].angular_velocity.z) == pytest.approx((50, -0.1))

    message = Imu()
    message.orientation.w, message.orientation_covariance[0] = 0.0, -1.0
    bench.until(lambda: samples[-1].orientation_covariance[0] == -1, "no heading", meanwhile=speak)
    assert samples[-1].orientation.w == 1
