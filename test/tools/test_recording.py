"""Recordings, as readers that share no code with seahold see them."""

import csv
import json
import math
import os
import resource
import subprocess
import sys
import time
import tracemalloc
import zlib
from collections import defaultdict
from pathlib import Path

import pytest
from mcap.reader import make_reader
from mcap_ros2.decoder import DecoderFactory
from rosbags.rosbag2 import Reader
from ruamel.yaml import YAML

from seahold.formats.rosbag import crash_safe_file, writer
from seahold.formats.rosbag.label import Label
from seahold.formats.rosbag.reader import BagReader
from seahold.formats.rosbag.writer import BagWriter, Topic
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request
from seahold.tools.recorder import sail_and_record

LABEL = Label("test", "{}", 46.5, 6.7, True)
TEXT = Topic("/text", "std_msgs/msg/String")
KEPT = Topic("/kept", "std_msgs/msg/String", 1)


def text(words):
    return b"\0\1\0\0" + (len(words) + 1).to_bytes(4, "little") + words.encode() + b"\0"


def decoded(path):
    """By the schemas in the file alone, as Foxglove decodes it."""
    found = defaultdict(list)
    with path.open("rb") as file:
        reader = make_reader(file, validate_crcs=True, decoder_factories=[DecoderFactory()])
        for _, channel, _, message in reader.iter_decoded_messages():
            found[channel.topic].append(message)
    return found


def counted(path):
    """The number of messages, on which three readers agree."""
    with Reader(path) as reader:
        count = sum(1 for _ in reader.messages())
        assert reader.message_count == count
    with path.open("rb") as file:
        assert sum(1 for _ in make_reader(file, validate_crcs=True).iter_messages()) == count
    own = BagReader(path)
    assert sum(1 for _ in own.messages()) == count
    assert not own.notices
    return count


def seahold(*arguments, prelude="", **options):
    code = f"import sys; {prelude}\nfrom seahold.cli.main import main; main()"
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    path = tmp_path_factory.mktemp("run") / "run.mcap"
    scenario = load_scenario(Request("lake-survey", changes=("duration_s=12",)))
    return path, sail_and_record(scenario, path)


def test_the_messages_hold_what_the_run_did(run):
    path, result = run
    found, track = decoded(path), result.track
    assert len(found["/odom"]) == len(found["/imu/data"]) == len(track["t_s"]) == 241
    assert len(found["/gnss/fix"]) == 61
    odometry, truth = found["/odom"][-1], found["/ground_truth"][-1]
    assert (odometry.header.stamp.sec, odometry.child_frame_id) == (12, "base_link")
    assert odometry.pose.pose.position.x == track["est_east_m"][-1]
    assert truth.twist.twist.linear.x == track["surge_mps"][-1]
    assert found["/tf"][-1].transforms[0].transform.translation.y == track["est_north_m"][-1]
    assert found["/cmd_wrench"][-1].wrench.torque.z == track["demand_mz_nm"][-1]
    state = found["/thrusters/state"][-1]
    assert state.name == ["port", "starboard"]
    assert state.effort[0] == pytest.approx(
        track["port_thrust_n"][-1], abs=2
    )  # It is not measured.
    assert found["/gnss/fix"][-1].latitude == pytest.approx(track["lat"][-1], abs=1e-4)
    assert found["/origin"][0].longitude == result.summary["origin"]["lon"]
    end = found["/path"][0].poses[-1].pose.position
    assert math.dist((end.x, end.y), result.path[-1]) < 1e-6
    assert [mode.data for mode in found["/mode"]] == ["auto"]
    assert 0.99 < found["/battery"][-1].percentage < 1


def test_the_index_and_metadata_are_as_rosbag2_reads_them(run):
    path, _ = run
    with path.open("rb") as file:
        reader = make_reader(file)
        summary, header = reader.get_summary(), reader.get_header()
        metadata = {record.name: record.metadata for record in reader.iter_metadata()}
        times = [message.log_time for _, _, message in reader.iter_messages(["/odom"])]
    assert header.profile == "ros2"
    assert summary.statistics.message_count == counted(path)
    assert times == [step * 50_000_000 for step in range(241)]
    data = path.read_bytes()
    summary_start = int.from_bytes(data[-28:-20], "little")
    assert zlib.crc32(data[summary_start:-12]) == int.from_bytes(data[-12:-8], "little")
    assert metadata["seahold"]["format"] == "1"
    assert json.loads(metadata["seahold"]["vessel"])["mass_kg"] == 300
    # The keys that rosbag2_storage's yaml.hpp and qos.cpp ask for without a default.
    yaml = YAML(typ="safe")
    assert set(yaml.load(metadata["rosbag2"]["serialized_metadata"])) == {
        *("version", "storage_identifier", "duration", "starting_time", "message_count", "files"),
        *("topics_with_message_count", "relative_file_paths", "compression_format"),
        *("compression_mode", "custom_data", "ros_distro"),
    }
    for channel in summary.channels.values():
        (quality,) = yaml.load(channel.metadata["offered_qos_profiles"])
        assert set(quality) == {
            *("history", "depth", "reliability", "durability", "deadline", "lifespan"),
            *("liveliness", "liveliness_lease_duration", "avoid_ros_namespace_conventions"),
        }
        assert channel.message_encoding == "cdr"
        assert summary.schemas[channel.schema_id].encoding == "ros2msg"


def test_ros_itself_reads_every_message_and_agrees_on_types_and_quality(run):
    serialization = pytest.importorskip("rclpy.serialization")
    from seahold.ros import qos
    from seahold.ros.cdr import message_class
    from seahold.stack.topics import TOPICS as GRAPH

    with run[0].open("rb") as file:
        recorded = [
            (s, c, m) for s, c, m in make_reader(file).iter_messages() if c.topic[:3] != "/tf"
        ]
    for _, channel, message in recorded:
        read = serialization.deserialize_message(
            message.data, message_class(GRAPH[channel.topic[1:]].ros_type)
        )
        if hasattr(read, "header"):
            assert read.header.stamp.sec * 10**9 + read.header.stamp.nanosec == message.log_time
    for name, (schema, channel) in {c.topic[1:]: (s, c) for s, c, _ in recorded}.items():
        assert schema.name.endswith("/msg/" + message_class(GRAPH[name].ros_type).__name__)
        (quality,), offered = (
            json.loads(channel.metadata["offered_qos_profiles"]),
            qos.offered(GRAPH[name]),
        )
        for policy in ("history", "depth", "reliability", "durability"):
            assert quality[policy] == getattr(offered, policy)
        described = Path(sys.prefix, "share", schema.name + ".json")
        if described.exists():
            hashes = [
                entry["hash_string"] for entry in json.loads(described.read_text())["type_hashes"]
            ]
            assert channel.metadata["topic_type_hash"] == hashes[0]


def test_a_run_killed_without_ros_installed_leaves_a_file_that_opens(run, tmp_path):
    path = tmp_path / "killed.mcap"
    hide = (
        "sys.modules.update(dict.fromkeys(['rclpy', 'sensor_msgs', 'nav_msgs', 'geometry_msgs']))"
    )
    process = seahold("run", "lake-survey", "--record", path, "--json", prelude=hide)
    deadline = time.monotonic() + 120
    while not path.exists() or path.stat().st_size < 300_000:
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.01)
    process.kill()
    process.communicate()
    assert counted(path) > 1000


def test_the_file_opens_after_each_write_to_the_disk(tmp_path, monkeypatch):
    path, seen, pwrite = tmp_path / "a.mcap", [], os.pwrite
    bag = BagWriter(path, [TEXT], LABEL)

    def write_and_read(*arguments):
        done = pwrite(*arguments)
        seen.append(len(decoded(path)["/text"]))
        assert sum(1 for _ in BagReader(path).messages()) == seen[-1]
        return done

    monkeypatch.setattr(crash_safe_file.os, "pwrite", write_and_read)
    for t in (1.0, 2.0):
        bag.write(0, t, text("hello"))
        bag.flush()
    assert seen == [0, 0, 1, 1, 1, 2]
    assert counted(path) == 2


@pytest.mark.parametrize("room", [0, 30, 200, 700, 1000])
def test_a_write_that_fails_is_taken_back_and_recording_goes_on_later(tmp_path, room):
    path = tmp_path / "a.mcap"
    bag, limits = BagWriter(path, [TEXT, KEPT], LABEL), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (path.stat().st_size + room, limits[1]))
    try:
        for t in range(20):
            bag.write(0, t, text(str(t)))
            bag.write(1, t, text(f"path {t}"))
            bag.flush()
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert bag.trouble == "File too large"
    assert counted(path) == bag.written == 40 - bag.lost - 1
    bag.write(0, 30, text("again"))
    bag.close()
    found = decoded(path)
    assert (found["/text"][-1].data, found["/kept"][-1].data) == ("again", "path 19")


def test_a_full_disk_stops_the_recording_and_not_the_run(cli, monkeypatch):
    free = iter([1e9])
    monkeypatch.setattr(crash_safe_file.CrashSafeFile, "free_bytes", lambda _: next(free, 1e6))
    monkeypatch.setattr(writer, "CHUNK_BYTES", 100_000)
    task = "task={waypoints: [{east_m: 0, north_m: 15}]}"
    result = cli("run", "circuit", "--set", task, "--record", "a.mcap", "--json")
    assert result.exit_code == 0
    assert "under 50 MB of the disk is free" in result.data["notices"][-1]
    assert 100 < counted(Path("a.mcap")) < 1000


def test_messages_that_come_late_keep_the_times_in_order(tmp_path):
    bag = BagWriter(tmp_path / "a.mcap", [TEXT], LABEL)
    for chunk in ((2.0, 1.0, -5.0), (3.0, 1.5)):
        for t in chunk:
            bag.write(0, t, text(""))
        bag.flush()
    assert counted(bag.path) == 5
    assert [t for _, _, t, _ in BagReader(bag.path).messages()] == [0, 1, 2, 2, 3]


def test_memory_does_not_grow_with_the_number_of_chunks(tmp_path):
    bag, held = BagWriter(tmp_path / "a.mcap", [TEXT], LABEL), []
    tracemalloc.start()
    for t in range(1001):
        bag.write(0, t, text("hello"))
        bag.flush()
        if t in (200, 1000):
            held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    bag.close()
    assert held[1] - held[0] < 8 * 800
    assert counted(bag.path) == 1001


def test_a_recording_replaces_nothing_unasked(cli):
    Path("a.mcap").write_text("precious")
    short = ("run", "circuit", "--set", "duration_s=1", "--json")
    assert "exists already" in cli(*short, "--record", "a.mcap").data["error"]
    assert "must end in .mcap" in cli(*short, "--record", "a.bag").data["error"]
    assert cli(*short, "--record", "a.mcap", "--force", "--seed", "-1").exit_code == 2
    assert Path("a.mcap").read_text() == "precious"
    assert cli(*short, "--record", "a.mcap", "--force").data["recording"] == "a.mcap"
    assert counted(Path("a.mcap")) > 200


def test_a_recording_can_go_into_the_folder_of_the_report(cli):
    cli("run", "circuit", "--set", "duration_s=1", "--out", "run", "--record", "run/a.mcap")
    with Path("run/track.csv").open() as file:
        assert len(list(csv.DictReader(file))) == len(decoded(Path("run/a.mcap"))["/odom"])
