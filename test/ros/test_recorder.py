"""The recorder node, as a process that hears a real graph."""

import json
import resource
import time

import psutil
import pytest
from mcap.reader import make_reader

pytest.importorskip("rclpy")
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from ros_bench import stamped
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import String

from seahold.tools.replay import replay

pytestmark = pytest.mark.ros


def recorded(path, topic):
    with path.open("rb") as file:
        return [message for _, _, message in make_reader(file).iter_messages([topic])]


def test_on_board_it_outlasts_a_full_disk_and_its_file_outlasts_a_kill(bench, tmp_path):
    path = tmp_path / "logs" / "boat.mcap"
    path.parent.mkdir()
    path.write_text("an earlier recording")
    kept = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    bench.node.create_publisher(String, "events", kept).publish(String(data="before it started"))
    bench.start("recorder", use_sim_time=False, path=str(path))
    events, process = bench.listen("events"), bench.processes.running["recorder"]
    fixes = bench.publisher("gnss/fix", qos_profile_sensor_data)
    mine = path.with_name("boat-2.mcap")

    def until(condition, what):
        def send():
            fix = stamped(NavSatFix, time.time(), latitude=-15.78, longitude=-47.82)
            fix.status.status = fix.status.STATUS_FIX
            fixes.publish(fix)
            time.sleep(0.05)

        bench.until(condition, what, meanwhile=send)

    def said(kind):
        return any(kind in event.data for event in events)

    sizes = set()
    until(lambda: mine.exists() and (sizes.add(mine.stat().st_size) or len(sizes) > 2), "a flush")
    assert psutil.Process(process.pid).memory_info().rss < 200e6
    unlimited = resource.RLIM_INFINITY
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (mine.stat().st_size, unlimited))
    until(lambda: said("recording_paused"), "word of the full disk")
    before = len(recorded(mine, "/gnss/fix"))
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (unlimited, unlimited))
    until(lambda: said("recording_resumed"), "word that there is room")
    process.kill()
    process.wait()

    assert path.read_text() == "an earlier recording"
    summary = replay(mine).summary
    assert summary["fixes"] == len(recorded(mine, "/gnss/fix")) > before
    assert summary["start_utc"][:4] == time.strftime("%Y", time.gmtime())
    assert "File too large" in json.dumps(summary["recorded_events"])
    assert b"before it started" in recorded(mine, "/events")[0].data
