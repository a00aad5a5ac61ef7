"""A controller keeps in step with navigation."""

import itertools

import pytest

pytest.importorskip("rclpy")

from nav_msgs.msg import Odometry
from ros_bench import seconds, stamped


@pytest.mark.ros
def test_a_controller_that_fell_out_of_step_catches_up(bench):
    bench.start("kinematic_controller")
    sent = bench.listen("cmd_vel")
    publishers = [bench.publisher(topic) for topic in ("odom", "reference")]
    bench.until(lambda: bench.node.count_publishers("cmd_vel"), "the controller")
    times = (count / 20 for count in itertools.count(1))

    def step():
        """The estimate comes first, as in the graph."""
        t = next(times)
        for publisher in publishers:
            publisher.publish(stamped(Odometry, t))
            bench.pause(0.03)
        return t

    bench.until(lambda: sent, "a command", meanwhile=step)
    next(times)  # A step is lost, so the next estimate is acted on with the old reference.
    bench.until(lambda: step() == pytest.approx(seconds(sent[-1])), "a command in step", 20)
