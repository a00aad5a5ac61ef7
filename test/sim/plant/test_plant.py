import math

import numpy as np
import pytest
from sailing import scenario

from seahold.core.signals import SHAFT, THRUST, ApparentWind, GnssFix, ImuSample, Thrusters

AT_REST = "start.speed_mps=0"


def plant(*changes):
    return scenario("circuit", AT_REST, *changes).plant()


def drive(boat, thrusts, seconds):
    """Returns the readings."""
    values, readings = np.zeros((3, 2)), []
    values[THRUST] = thrusts
    for _ in range(round(seconds / 0.05)):
        boat.command(Thrusters(boat.t, values))
        boat.step()
        readings += boat.readings
    return readings


def test_more_port_thrust_turns_a_northward_bow_east():
    boat = plant()
    assert boat.motion[2] == pytest.approx(math.pi / 2)
    drive(boat, (30, 10), 20)
    east, north, yaw, *_ = boat.motion
    assert 0 < east < north
    assert 0 < yaw < math.pi / 2


def test_a_boat_left_alone_drifts_with_the_current():
    still_air = "plant_changes.windage={frontal_area_m2: 0, lateral_area_m2: 0}"
    boat = plant("environment.current_mps=0.3", "environment.current_to_deg=90", still_air)
    drive(boat, (0, 0), 10)
    assert boat.motion[:2] == pytest.approx((3.0, 0.0), abs=1e-9)


def test_thrust_is_limited_and_weaker_astern():
    boat = plant("plant_changes.mass_kg=600")
    drive(boat, (500, -500), 2.5)
    assert boat.thruster_state[THRUST] == pytest.approx([100, -70], rel=0.02)
    assert abs(boat.thruster_state[SHAFT]).max() <= boat._thrusters["max_shaft"][0]


def test_a_small_change_lags_by_the_stated_time():
    boat = plant()
    drive(boat, (90, -63), 2)
    before = boat.thruster_state[SHAFT, 0]
    drive(boat, (97, -63), 0.2)
    after = boat.thruster_state[SHAFT, 0]
    drive(boat, (97, -63), 1.5)
    share = (after - before) / (boat.thruster_state[SHAFT, 0] - before)
    assert share == pytest.approx(1 - math.exp(-1), abs=0.05)


def test_a_reversal_keeps_to_the_current_limit():
    boat = plant()
    drive(boat, (100, -70), 2)
    steady, powers = boat.power, []
    for _ in range(40):
        drive(boat, (-70, 100), 0.05)
        powers.append(boat.power)
    assert max(powers) < 2.3 * steady


def test_an_idle_boat_draws_its_hotel_load_until_the_battery_is_empty():
    boat = plant("plant_changes.battery.capacity_wh=0.1")
    drive(boat, (0, 0), 20)
    (empty,) = boat.events
    assert (empty.kind, empty.t) == ("battery_empty", pytest.approx(0.1 * 3600 / 25, abs=0.26))
    drive(boat, (50, 50), 2)
    assert not boat.thruster_state[THRUST].any()


@pytest.mark.parametrize("fault", ["stale", "nan"])
def test_a_stale_or_non_finite_command_gives_no_thrust(fault):
    boat = plant()
    drive(boat, (50, 50), 2)
    if fault == "nan":
        drive(boat, (math.nan, 50), 0.05)
    for _ in range(120):
        boat.step()
    assert abs(boat.thruster_state[THRUST]).max() < 0.01
    assert [event.kind for event in boat.events] == ["thrust_cut"]


def test_sensors_keep_their_rates_noise_and_lever_arm():
    world = scenario("circuit", AT_REST, "plant_changes.sensors.gnss.rate_hz=7")
    readings = drive(world.plant(), (0, 0), 200)
    fixes = [world.setup.frame.to_local(r.lat, r.lon) for r in readings if isinstance(r, GnssFix)]
    yaws = [r.yaw for r in readings if isinstance(r, ImuSample)]
    assert (len(fixes), len(yaws)) == (1400, 4000)
    assert np.mean(fixes, axis=0) == pytest.approx([0, -0.8], abs=0.005)
    assert np.std(fixes, axis=0) == pytest.approx([0.03, 0.03], rel=0.1)
    assert math.degrees(np.std(yaws)) == pytest.approx(0.5, rel=0.1)


def test_the_anemometer_feels_a_gusty_wind_from_ahead():
    wind = ["environment.wind_mps=8", "environment.gust_ratio=0.2", "environment.gust_time_s=1"]
    boat = plant(*wind, "plant_changes.windage={frontal_area_m2: 0, lateral_area_m2: 0}")
    ahead = [r.x for r in drive(boat, (0, 0), 600) if isinstance(r, ApparentWind)]
    assert (np.mean(ahead), np.std(ahead)) == pytest.approx((-8, 1.6), rel=0.1)
