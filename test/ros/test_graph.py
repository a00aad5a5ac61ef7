"""The whole graph, as real processes."""

import json
import math
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from ruamel.yaml import YAML

pytest.importorskip("rclpy")

from geometry_msgs.msg import PoseStamped
from rclpy.qos import DurabilityPolicy
from ros_bench import seconds

from seahold.formats.bundled import share_folder
from seahold.ros.graph import simulation_graph
from seahold.ros.processes import NODE_COMMAND
from seahold.stack.request import Request

pytestmark = pytest.mark.ros

SEAHOLD = str(Path(sys.executable).with_name("seahold"))
RVIZ_TYPES = {
    "Path": "nav_msgs/msg/Path",
    "MarkerArray": "visualization_msgs/msg/MarkerArray",
    "Odometry": "nav_msgs/msg/Odometry",
    "SetGoal": "geometry_msgs/msg/PoseStamped",
}
DESIGN = {
    "/gnss/fix": ("sensor_msgs/msg/NavSatFix", "plant"),
    "/gnss/velocity": ("geometry_msgs/msg/TwistWithCovarianceStamped", "plant"),
    "/imu/data": ("sensor_msgs/msg/Imu", "plant"),
    "/wind": ("geometry_msgs/msg/Vector3Stamped", "plant"),
    "/odom": ("nav_msgs/msg/Odometry", "navigation"),
    "/path": ("nav_msgs/msg/Path", "guidance"),
    "/cmd_vel": ("geometry_msgs/msg/TwistStamped", "kinematic_controller"),
    "/cmd_wrench": ("geometry_msgs/msg/WrenchStamped", "dynamic_controller"),
    "/thrusters/command": ("sensor_msgs/msg/JointState", "allocator"),
    "/achieved_wrench": ("geometry_msgs/msg/WrenchStamped", "allocator"),
    "/thrusters/state": ("sensor_msgs/msg/JointState", "plant"),
    "/ground_truth": ("nav_msgs/msg/Odometry", "plant"),
    "/clock": ("rosgraph_msgs/msg/Clock", "plant"),
}


def run(*arguments, **environment):
    inherited = {key: value for key, value in os.environ.items() if key != "ROS_DOMAIN_ID"}
    return subprocess.Popen(
        [SEAHOLD, "run", "--ros", "--json", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env={**inherited, **environment},
        start_new_session=True,
    )


def test_a_mission_over_ros_is_the_mission_in_process(cli, compiled, tmp_path):
    task = "task.waypoints=[{east_m: 0, north_m: 20}, {east_m: 12, north_m: 35, hold_s: 5}]"
    changes = ["--set", "task={}", "--set", task, "--set", "environment.current_mps=0.2"]
    changes += ["--set", "faults=[{kind: gnss_loss, at_s: 5, duration_s: 18}]"]
    process = run("circuit", *changes, "--out", tmp_path / "ros")
    printed, said = process.communicate(timeout=200)
    assert process.returncode == 0, said
    summary = json.loads(printed)
    alone = cli("run", "circuit", *changes, "--out", "alone", "--json").data
    assert summary["events"] == alone["events"]
    ros, own = (
        np.loadtxt(tmp_path / name / "track.csv", delimiter=",", skiprows=1, usecols=range(9))
        for name in ("ros", "alone")
    )
    assert np.diff(ros[:, 0]) == pytest.approx(0.05)
    assert np.abs(ros[:, 1:3] - own[:, 1:3]).max() < 0.001


def test_a_dp_vessel_over_ros_is_the_one_in_process(cli):
    changes = "--set", "duration_s=120", "--set", "faults.0.at_s=40", "--set", "start.heading_deg=9"
    ros = json.loads(run("thruster-failure", *changes).communicate(timeout=200)[0])
    alone = cli("run", "thruster-failure", *changes, "--json").data
    assert "thruster_failed" in ros["failsafes"] and ros["events"] == alone["events"]
    for key in ("position_error_max_m", "heading_error_max_deg", "distance_m"):
        assert ros[key] == pytest.approx(alone[key], abs=0.001)


def test_the_live_graph(bench):
    graph = simulation_graph(Request("lake-survey"), 8.0, bench.domain, NODE_COMMAND)
    for name, parameters in graph.nodes.items():
        bench.processes.start(name, parameters)
    events, battery = bench.listen("events"), bench.listen("battery")
    bench.until(lambda: battery and seconds(battery[-1]) > 10, "ten seconds of sailing")
    assert 0.99 < battery[-1].percentage < 1

    for topic, (kind, sender) in DESIGN.items():
        infos = bench.node.get_publishers_info_by_topic(topic)
        assert [(info.topic_type, info.node_name) for info in infos] == [(kind, sender)]
    listeners = bench.node.get_subscriptions_info_by_topic
    assert not listeners("/ground_truth") + listeners("/ground_truth/log")

    # rviz, started late, finds each of its topics with the type and durability that it expects.
    view = YAML(typ="safe").load(share_folder() / "config/rviz/seahold.rviz")[
        "Visualization Manager"
    ]
    shown = [entry for entry in view["Displays"] + view["Tools"] if "Topic" in entry]
    assert {entry["Class"].split("/")[1] for entry in shown} == set(RVIZ_TYPES)
    for entry in shown:
        plugin, topic = entry["Class"].split("/")[1], entry["Topic"]
        find = listeners if plugin == "SetGoal" else bench.node.get_publishers_info_by_topic
        (info,) = find(topic["Value"])
        latched = info.qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL
        assert info.topic_type == RVIZ_TYPES[plugin]
        assert latched == (topic["Durability Policy"] == "Transient Local")
    path, markers, health = (bench.listen(t) for t in ("path", "markers", "/diagnostics"))
    bench.until(lambda: path, "the path")
    bench.until(lambda: markers, "the markers")
    assert path[0].header.frame_id == view["Global Options"]["Fixed Frame"]
    assert {marker.ns for marker in markers[-1].markers} >= {
        "vessel",
        "thrust",
        "track",
        "stations",
    }
    names = {f"/{name}" for name in graph.nodes}
    bench.until(lambda: {h.status[0].name for h in health} == names, "every node's health")

    # rviz's goal tool.
    goals, truth = bench.publisher("goal_pose"), bench.listen("ground_truth")
    bench.until(lambda: truth, "the truth")
    here = truth[-1].pose.pose.position
    goal = PoseStamped()
    goal.header.frame_id, goal.pose.position.x = "map", math.nan
    bench.until(
        lambda: any("goal_refused" in e.data for e in events),
        "the refusal",
        30,
        lambda: goals.publish(goal),
    )
    goal.pose.position.x, goal.pose.position.y = here.x + 12, here.y + 22
    goals.publish(goal)
    bench.until(lambda: any("goal_reached" in e.data for e in events), "the goal")
    there = truth[-1].pose.pose.position
    assert math.dist((there.x, there.y), (here.x + 12, here.y + 22)) < 5

    # The controller stops under way: thrust is zero within the time-out, and stays zero.
    commands, demands = bench.listen("thrusters/command"), bench.listen("cmd_wrench")
    goal.pose.position.y += 60
    goals.publish(goal)
    bench.until(lambda: truth[-1].twist.twist.linear.x > 0.8 and commands and demands, "cruise")
    bench.processes.running.pop("dynamic_controller").kill()
    bench.until(lambda: seconds(commands[-1]) > seconds(demands[-1]) + 5, "five seconds more")
    late = [c for c in commands if seconds(c) > seconds(demands[-1]) + 0.5]
    assert seconds(late[0]) < seconds(demands[-1]) + 1.0
    assert not any(any(command.effort) for command in late)

    # Started again, it carries on.
    bench.processes.start("dynamic_controller", graph.nodes["dynamic_controller"])
    bench.until(lambda: any(commands[-1].effort), "thrust again")


@pytest.mark.parametrize("ending", ["ctrl-c", "sigterm", "kill", "node dies"])
def test_every_process_ends(ending, bench):
    truth = bench.listen("ground_truth")
    process = run("circuit", "--rate", "1", ROS_DOMAIN_ID=str(bench.domain.number))
    try:
        bench.until(lambda: truth or process.poll() is not None, "the plant")
        nodes = {child.cmdline()[3]: child for child in psutil.Process(process.pid).children()}
        assert len(nodes) == 8
        assert {n.environ()["ROS_AUTOMATIC_DISCOVERY_RANGE"] for n in nodes.values()} == {
            "LOCALHOST"
        }
        if ending == "ctrl-c":
            os.killpg(process.pid, signal.SIGINT)
        elif ending == "node dies":
            nodes["navigation"].kill()
        else:
            process.send_signal(signal.SIGTERM if ending == "sigterm" else signal.SIGKILL)
        _, said = process.communicate(timeout=30)
    finally:
        process.kill()
    status, words = {
        "ctrl-c": (130, "stopped by SIGINT"),
        "sigterm": (143, "stopped by SIGTERM"),
        "kill": (-9, ""),
        "node dies": (1, "the node 'navigation' was killed by SIGKILL"),
    }[ending]
    assert (process.returncode, words in said, "Traceback" in said) == (status, True, False), said
    deadline = time.monotonic() + 15
    while any(map(alive, nodes.values())) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not any(map(alive, nodes.values()))


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_domain_with_a_vessel_in_it_is_refused(bench):
    bench.publisher("gnss/fix", listeners=0)
    process = run("circuit", "--set", "duration_s=1", ROS_DOMAIN_ID=str(bench.domain.number))
    _, said = process.communicate(timeout=120)
    assert process.returncode == 2
    assert "publishes /gnss/fix" in said
