"""Users' code in real graphs."""

import contextlib
import json
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry

sys.path.append(str(Path(__file__).parents[2] / "bench"))
from safety_graph import FAR, Afloat, call, get_under_way

pytestmark = pytest.mark.ros

SEAHOLD = str(Path(sys.executable).with_name("seahold"))
LAW = """
import seahold

class Tired:
    def __init__(self, vessel):
        print("A part may print.")
        self.calls = 0

    def update(self, reference, estimate):
        self.calls += 1
        speed = 0.8 if self.calls < 100 else float("nan")
        return seahold.VelocityCommand(estimate.t, speed, reference.yaw - estimate.yaw)
"""


def test_a_part_sails_and_fails_over_ros_as_it_does_in_one_process(cli, compiled, tmp_path):
    (tmp_path / "law.py").write_text(LAW)
    given = "run", "circuit", "--json", "--part", "kinematic_controller=law.py:Tired"
    environment = {key: value for key, value in os.environ.items() if key != "ROS_DOMAIN_ID"}
    done = subprocess.run([SEAHOLD, *given, "--ros"], capture_output=True, env=environment)
    ros, alone = json.loads(done.stdout), cli(*given).data
    assert (done.returncode, ros["aborted_by"]) == (1, "part_failed")
    assert ros["events"] == alone["events"]
    assert ros["distance_m"] == pytest.approx(alone["distance_m"], abs=1e-6)


def test_a_node_of_the_users_own_stands_in_for_a_block_that_is_left_out(bench):
    task = "task={waypoints: [{east_m: 0, north_m: 15}]}"
    command = [SEAHOLD, "run", "circuit", "--ros", "--json", "--part=kinematic_controller=none"]
    with subprocess.Popen([*command, "--set", task], stdout=subprocess.PIPE) as process:
        try:
            bench.until(lambda: "plant" in bench.node.get_node_names(), "the graph")
            bench.until(lambda: bench.node.count_subscribers("cmd_vel"), "the next controller")
            assert "kinematic_controller" not in bench.node.get_node_names()

            def answer(reference):
                velocity = TwistStamped(header=reference.header)
                velocity.twist.linear.x = 0.5
                publisher.publish(velocity)

            bench.node.create_subscription(Odometry, "reference", answer, 10)
            publisher = bench.publisher("cmd_vel")
            bench.until(lambda: process.poll() is not None, "the run to end", 150)
            summary = json.load(process.stdout)
        finally:
            process.kill()
    assert summary["completed"]
    assert summary["distance_m"] / summary["duration_s"] == pytest.approx(0.5, abs=0.15)


def test_a_part_that_fails_on_board_stops_the_boat_for_good(bench, tmp_path):
    (tmp_path / "law.py").write_text(LAW)
    parts = (f"kinematic_controller={tmp_path}/law.py:Tired",)
    with contextlib.closing(Afloat(bench, FAR, parts=parts, composed=True)) as afloat:
        get_under_way(bench, afloat.is_under_way)
        bench.until(lambda: any("part" in reason for reason in afloat.reasons()), "the failsafe")
        bench.until(lambda: not any(thrust for _, thrust in afloat.thrust[-20:]), "neutral")
        assert all(math.isfinite(thrust) for _, thrust in afloat.thrust)
        assert "kinematic_controller has failed" in call(bench, "resume").message
        assert call(bench, "disarm").success and not call(bench, "arm").success
