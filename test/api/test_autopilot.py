"""The stack on a plant that shares no code with seahold's own."""

import math
import subprocess
import sys

import numpy as np
import pymap3d
import pytest

import seahold

ORIGIN = -15.78, -47.82
TASK = {
    "task": {"waypoints": [{"east_m": 0, "north_m": 20}, {"east_m": 20, "north_m": 30}]},
    "vessel_changes.sensors.gnss": {"x_m": 0, "noise_m": 0.1, "drift_m": 0},
}


class Raft:
    """A mass with linear drag, and a thruster 1 m to each side."""

    def __init__(self, yaw=1.0, has_gauge=True):
        self.has_gauge = has_gauge
        self.t, self.place, self.yaw, self.surge, self.rate = 0.0, 0j, yaw, 0.0, 0.0

    def readings(self):
        lat, lon, _ = pymap3d.enu2geodetic(self.place.real, self.place.imag, 0, *ORIGIN, 0)
        gauge = [seahold.Battery(self.t, math.nan, math.nan, 0.9)] * self.has_gauge
        return (
            seahold.GnssFix(self.t, lat, lon),
            seahold.ImuSample(self.t, self.yaw, self.rate),
            *gauge,
        )

    def move(self, port, starboard, dt=0.05):
        self.surge += dt * (port + starboard - 35 * self.surge) / 330
        self.rate += dt * (starboard - port - 400 * self.rate) / 900
        self.yaw += dt * self.rate
        self.place += dt * self.surge * complex(math.cos(self.yaw), math.sin(self.yaw))
        self.t += dt


def sail(pilot, raft, seconds, sensing=True):
    commands = []
    for _ in range(round(seconds / 0.05)):
        for reading in raft.readings() if sensing else ():
            pilot.observe(reading)
        commands.append(pilot.step(raft.t).thrust_n)
        raft.move(*commands[-1])
        if pilot.done:
            break
    return np.array(commands)


def test_it_waits_to_be_armed_and_then_sails_the_task():
    pilot, raft = seahold.Autopilot("circuit", TASK), Raft()
    refusal = pilot.arm()
    assert (refusal.accepted, "no GNSS fix" in refusal.message) == (False, True)
    assert not sail(pilot, raft, 2).any()
    assert (pilot.mode, pilot.arm().accepted, pilot.mode) == ("disarmed", True, "auto")
    assert np.abs(sail(pilot, raft, 200)).max() <= 100
    assert pilot.done
    assert abs(raft.place - (20 + 30j)) < 3.5
    reached = [event["name"] for event in pilot.events if event["kind"] == "waypoint_reached"]
    assert reached == ["waypoint 1", "waypoint 2"]


def test_it_stops_when_told_and_when_its_sensors_do():
    pilot, raft = seahold.Autopilot("circuit", TASK), Raft()
    for reading in raft.readings():
        pilot.observe(reading)
    assert pilot.arm().accepted
    assert sail(pilot, raft, 5)[-1].any()
    assert pilot.command("estop").accepted
    assert not sail(pilot, raft, 1).any()
    assert pilot.command("disarm").accepted and pilot.arm().accepted
    sail(pilot, raft, 20, sensing=False)
    assert (pilot.mode, pilot.done) == ("hold", False)
    assert "gnss_lost" in [event.get("failsafe") for event in pilot.events]


def test_only_a_vessel_with_a_battery_needs_a_reading_of_it():
    pilot, raft = seahold.Autopilot("circuit"), Raft(has_gauge=False)
    sail(pilot, raft, 1)
    assert "no reading of the battery" in pilot.arm().message
    pilot.observe(seahold.Battery(raft.t, math.nan, math.nan, 0.9))
    sail(pilot, raft, 0.1)
    assert pilot.arm().accepted
    pilot = seahold.Autopilot("circuit", vessel="otter")
    sail(pilot, raft, 1)
    assert pilot.arm().accepted


def test_with_no_supervisor_it_still_starts_disarmed():
    pilot, raft = seahold.Autopilot("circuit", TASK, parts={"supervisor": None}), Raft()
    assert not sail(pilot, raft, 1).any()
    assert pilot.arm().accepted
    assert sail(pilot, raft, 3)[-1].any()


def test_a_dp_vessel_keeps_the_heading_that_it_is_armed_with():
    changes = {"origin": dict(zip(("lat", "lon"), ORIGIN, strict=True)), "start.heading_deg": 200}
    moments = []
    for more in ({}, {"task.heading_deg": 90}):
        pilot, raft = seahold.Autopilot("station", changes | more), Raft(yaw=1.0)
        for step in range(240):
            raft.t = step * pilot.step_s
            for reading in raft.readings():
                pilot.observe(reading)
            command = pilot.step(raft.t)
            assert step != 4 or pilot.arm().accepted
        moments.append(np.abs(command.thrust_n).sum())
    assert moments[0] < 0.05 * moments[1]


@pytest.mark.parametrize(
    ("misuse", "words"),
    [
        (lambda pilot: pilot.observe((0, 1, 2)), "a tuple is not one of"),
        (lambda pilot: pilot.observe(seahold.GnssFix(0, "north", 2)), "the lat of a GnssFix"),
        (lambda pilot: pilot.observe(seahold.GnssFix(math.nan, 1, 2)), "t cannot be nan"),
        (lambda pilot: (pilot.step(5), pilot.step(4)), "must not go back"),
        (lambda pilot: pilot.step(math.nan), "t cannot be nan"),
        (lambda pilot: (pilot.observe(seahold.GnssFix(2e9, 1, 2)), pilot.step(0)), "one clock"),
        (lambda pilot: pilot.command("amr"), "Did you mean 'arm'"),
    ],
)
def test_a_mistake_is_a_clear_error(misuse, words):
    with pytest.raises(seahold.InputError, match=words):
        misuse(seahold.Autopilot("circuit", TASK))


def test_it_imports_neither_the_simulator_nor_ros():
    code = "import sys, seahold; seahold.Autopilot('ardupilot').step(0); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "seahold.stack.runner" in loaded
    assert not [name for name in loaded if name.startswith(("seahold.sim", "seahold.ros", "rclpy"))]
