"""Readings that come late, and a vessel with no compass."""

import math

import numpy as np
import pytest
from sailing import between, kinds, law, sailed, scenario

from seahold.core.signals import GnssFix, GnssVelocity, ImuSample
from seahold.formats.bundled import locate
from seahold.sim.loop import Loop

SHORT = str(locate("settings file", "ardupilot"))


def errors(gnss_delay, imu_delay):
    """RMS of heading (degrees) and velocity in a mission with turns, and the filter's events."""
    delays = {GnssFix: gnss_delay, GnssVelocity: gnss_delay, ImuSample: imu_delay}
    loop, held, found = Loop(scenario(SHORT)), [], []
    while loop.plant.t < 120:
        now = loop.plant.t + 1e-9
        held += [(each.t + delays.get(type(each), 0), each) for each in loop.plant.readings]
        loop.plant.readings = [reading for due, reading in held if due <= now]
        held = [pair for pair in held if pair[0] > now]
        estimate, (_, _, yaw, surge, sway, _) = loop.control(), loop.plant.motion
        if loop.plant.t > 15:
            turn = math.degrees(math.remainder(estimate.yaw - yaw, math.tau))
            found.append((turn, math.hypot(estimate.surge - surge, estimate.sway - sway)))
        loop.plant.step()
    heading, velocity = np.sqrt(np.mean(np.square(found), axis=0))
    return heading, velocity, [event.kind for event in loop.recording.events]


@pytest.mark.parametrize(("gnss_delay", "imu_delay"), [(1.5, 0), (0.3, 0.3), (1, 1)])
def test_late_readings_cost_little(gnss_delay, imu_delay):
    heading, velocity, events = errors(gnss_delay, imu_delay)
    assert heading < 1.0 and velocity < 0.04  # The compass's bias, and under one fix's noise.
    assert not [
        kind for kind in events if kind.startswith(("gnss", "heading", "sensor", "thruster"))
    ]


@pytest.mark.parametrize(
    ("heading", "gyro"), [(70, False), (160, False), (250, False), (290, True)]
)
def test_a_mission_with_no_compass_from_any_heading(heading, gyro):
    result = sailed(
        SHORT,
        f"start.heading_deg={heading}",
        f"vessel_changes.sensors.imu={{compass: false, gyro: {gyro}}}",
        "plant_changes.mass_kg=360",
    )
    assert result.summary["completed"] and result.summary["cross_track_max_m"] < 4
    assert [kind for kind in kinds(result) if "heading" in kind] == [
        "heading_unknown",
        "heading_found",
    ]
    track = between(result, 40)
    missed = np.angle(np.exp(1j * (track["est_yaw_rad"] - track["yaw_rad"])), deg=True)
    assert np.sqrt(np.mean(missed**2)) < 6


def test_a_vessel_at_rest_with_no_compass_owns_that_its_heading_is_unknown():
    loop = Loop(scenario(SHORT, "vessel_changes.sensors.imu.compass=false", "environment={}"))
    while loop.plant.t < 10:
        for reading in loop.plant.readings:
            law(loop, "navigation").observe(reading)
        loop.plant.step()
    assert math.degrees(law(loop, "navigation").quality(10).heading_sigma) > 60
    assert math.degrees(math.sqrt(law(loop, "navigation").covariance()[2, 2])) > 60
