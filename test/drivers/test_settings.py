import json
from pathlib import Path

import pytest

from seahold.core.errors import InputError
from seahold.drivers.settings import host_and_port
from seahold.formats.bundled import bundled, locate
from seahold.ros.graph import Boarding
from seahold.ros.prepare import on_board
from seahold.sim.rehearsal.hardware import redirections
from seahold.stack.request import Request
from seahold.stack.setup import load_setup, whole_path


def load_settings(request):
    return load_setup(whole_path(request))


PORT = "drivers.mavlink.thrusters.port"


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("ardupilot", "drivers.nmea=[{serial: /dev/gps}]", "baud: a serial line needs this"),
        ("ardupilot", "drivers.nmea=[{udp: 10110, tcp: 10110}]", "exactly one of"),
        ("ardupilot", "drivers.nmea=[{udp: 'udp://here:1'}]", "a port, or HOST:PORT"),
        ("ardupilot", "drivers.nmea=[{tcp: 99999}]", "a port, or HOST:PORT"),
        ("ardupilot", "drivers.nmea=[{tcp: ''}]", "a port, or HOST:PORT"),
        ("ardupilot", "drivers.nmea.0.serial=/dev/ttyACM0", "used twice"),
        ("ardupilot", "drivers.nmea=[]", "nothing gives a position"),
        ("ardupilot", "drivers.mavlink.baudrate=1", "Did you mean 'baud'"),
        ("ardupilot", f"{PORT}.output=3", "the same output"),
        ("ardupilot", f"{PORT}.trim_us=1100", "between min_us and max_us"),
        ("ardupilot", f"{PORT}.curve=[[1400, 5], [1900, 50]]", "astern below 1475"),
        ("ardupilot", f"{PORT}.curve=[[1700, 50], [1900, 40]]", "both rise"),
        ("ardupilot", "drivers.mavlink.thrusters={prot: {output: 1}}", "Did you mean 'port'"),
        ("ardupilot", "drivers.mavlink.thrusters={port: {output: 1}}", "'starboard'"),
        ("ardupilot", "vessel_changes.thrusters.port.kind=azimuth", "two fixed thrusters"),
        ("ardupilot", "drivers.use_sim_time=true", "wall clock"),
        ("ardupilot", "drivers.sensor_topics.battery=/bms", "take 'battery' out"),
        ("ardupilot", "drivers.sensor_topics.imu=/imu", "declination_deg: this is required"),
        ("ardupilot", "drivers.sensor_topics.imu_mounting_deg=[180, 0, 0]", "an `imu` topic"),
        ("vrx", "drivers.sensor_topics.gnss=/gps fix", "not a ROS topic's name"),
        ("vrx", "drivers.thruster_topics.left={thrust: /wamv/thrusters/right/thrust}", "twice"),
        ("vrx", "drivers.thruster_topics={}", "'left'"),
        ("ardupilto", "seed=1", "Did you mean 'ardupilot'"),
    ],
)
def test_bad_settings_are_named(name, change, words):
    with pytest.raises(InputError) as refused:
        load_settings(Request(name, changes=(change,)))
    assert words in str(refused.value)


def test_an_error_in_a_file_has_its_line(tmp_path):
    text = locate("settings file", "ardupilot").read_text().replace("starboard:", "right:")
    (tmp_path / "boat.yaml").write_text(text)
    line = text.splitlines().index("    thrusters:") + 1
    with pytest.raises(InputError, match=f"boat.yaml: line {line}, drivers.mavlink.thrusters"):
        load_settings(Request(str(tmp_path / "boat.yaml")))


def test_a_world_with_no_drivers_is_refused_on_board():
    with pytest.raises(InputError, match="no `drivers` section"):
        on_board(Request("lake-survey"), Boarding())


def test_addresses():
    found = [host_and_port(text) for text in ("10110", "0.0.0.0:1", "mux.local:2", "[::1]:3")]
    assert found == [("127.0.0.1", 10110), ("0.0.0.0", 1), ("mux.local", 2), ("::1", 3)]


def test_true_north_needs_no_quotes():
    scenario = load_settings(Request("vrx", changes=("drivers.sensor_topics.imu_north=true",)))
    assert scenario.settings.drivers.sensor_topics.imu_north == "true"


@pytest.mark.parametrize("name", bundled("settings file"))
def test_a_rehearsal_names_nothing_real(name):
    real = load_settings(Request(name)).settings.drivers
    changes = redirections(real, Path("/stage"), 40_000)
    text = json.dumps(load_settings(Request(name, changes=changes)).settings.drivers.model_dump())
    assert "/dev/" not in text and "/wamv" not in text
    assert "/stage/nmea" in text or "rehearsal/thrust0" in text
