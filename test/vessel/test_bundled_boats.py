"""The WAM-V and the Otter, against the figures of the simulators that they come from."""

import math

import pytest
from sailing import sailed

from seahold.formats.bundled import locate


@pytest.mark.parametrize(
    ("name", "thrust", "speed"),
    [
        ("wamv", 1000, (math.sqrt(100**2 + 4 * 150 * 1000) - 100) / 300),  # 100 u + 150 u² = T
        ("otter", 239.4, 6 * 1852 / 3600),
    ],
)
def test_top_speed(cli, name, thrust, speed):
    found = cli("vessel", name, "--thrust", thrust, "--json").data
    assert found["speed_mps"] == pytest.approx(speed, rel=0.02)


@pytest.mark.parametrize(("settings", "vessel"), [("vrx", "wamv"), ("ardupilot", "otter")])
def test_it_sails_a_mission_in_a_current(settings, vessel):
    world = str(locate("settings file", settings))
    changes = "environment.current_mps=0.2", "vessel_changes={}"
    summary = sailed(world, *changes, vessel=vessel).summary
    assert summary["completed"] and summary["cross_track_rms_m"] < 1.5
