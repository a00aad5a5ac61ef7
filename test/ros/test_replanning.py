"""The guidance node and the visualizer, as real processes, told of an obstacle."""

import json

import numpy as np
import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import Point32, PolygonStamped
from nav_msgs.msg import Odometry

pytestmark = pytest.mark.ros


def test_an_obstacle_on_the_topic_is_drawn_and_sailed_round(bench):
    bench.start("guidance", world="lake-survey", use_sim_time=False, supervised=False)
    bench.start("visualizer", world="lake-survey", use_sim_time=False)
    paths, charts, events = (bench.listen(topic) for topic in ("path", "chart", "events"))
    odom, zones = bench.publisher("odom"), bench.publisher("keep_out", listeners=2)

    def lie_at_home():
        odom.publish(Odometry())

    def gap(path):
        x, y = np.array([(p.pose.position.x, p.pose.position.y) for p in path.poses]).T
        arc = np.append(0, np.hypot(np.diff(x), np.diff(y)).cumsum())
        return np.abs(np.interp(np.arange(0, 200, 0.2), arc, x + 1j * y) - (21 + 49j)).min()

    bench.until(lambda: paths and charts, "the route and the chart", meanwhile=lie_at_home)
    assert gap(paths[0]) < 1
    drawn = {marker.ns: len(marker.points) for marker in charts[0].markers}
    assert drawn["water"] > 100

    obstacle = PolygonStamped()
    obstacle.header.frame_id, obstacle.polygon.points = "base_link", [Point32(x=21.0, y=49.0)]
    zones.publish(obstacle)
    obstacle.header.frame_id = "map"
    zones.publish(obstacle)
    bench.until(lambda: paths[1:] and charts[1:] and events[2:], "new ones", meanwhile=lie_at_home)
    assert gap(paths[1]) > 11.5
    assert {m.ns: len(m.points) for m in charts[1].markers}["keep_out"] > drawn["keep_out"]
    said = [json.loads(event.data)["kind"] for event in events]
    assert said == ["keep_out_refused", "keep_out", "replanned"]
