"""DP vessels in closed loop."""

import math

import numpy as np
import pytest
from sailing import between, event, kinds, sailed, scenario
from scipy.signal import welch

from seahold.sim.loop import Loop

CALM = "environment={}"
PD = "controller.integral=false"
SHORT = "duration_s=800"


@pytest.fixture(scope="module")
def pipe_lay():
    return sailed("pipe-lay")


def offsets(result):
    assert result.summary["completed"]
    return np.array([result.summary[f"position_error_{kind}_m"] for kind in ("mean", "max")])


def test_pipe_lay(pipe_lay):
    track = between(pipe_lay, 300)
    off = np.hypot(track["east_m"], track["north_m"])
    assert offsets(pipe_lay) == pytest.approx([off.mean(), off.max()])
    assert (offsets(pipe_lay) <= [0.7, 3.6]).all()
    # By hand: pull, current and waves ahead; wind and waves abeam.
    assert (track["fx_n"].mean(), track["fy_n"].mean()) == pytest.approx((1023e3, -274e3), rel=0.1)


def test_near_saturation():
    assert (offsets(sailed("pipe-lay-1300", SHORT)) <= [1.0, 5.0]).all()


def test_under_pd_knowing_the_losses_pays():
    aware, blind = (sailed("pipe-lay", PD, SHORT, allocator=name) for name in ("sqp", "blind"))
    assert offsets(aware)[0] < offsets(blind)[0] / 3


def test_a_lost_thruster_is_noticed_and_the_station_held():
    result = sailed("thruster-failure", "duration_s=1000")
    assert 600 <= event(result, "thruster_failed")["t_s"] < 603
    assert offsets(result)[1] < 7


def test_thrusters_do_not_chase_waves(pipe_lay):
    def at_wave_frequencies(result):
        frequency, density = welch(between(result, 300, 800)["demand_fy_n"], 4.0)
        return math.sqrt(density[(frequency > 1 / 12) & (frequency < 1 / 5)].sum())

    unfiltered = sailed("pipe-lay", SHORT, "vessel_changes.navigation.wave_period_s=null")
    assert "wave filter is off" in unfiltered.summary["notices"][0]
    assert at_wave_frequencies(pipe_lay) < at_wave_frequencies(unfiltered) / 5


def exact_sensors():
    gnss = "{rate_hz: 4, noise_m: 0.0001, drift_m: 0, velocity_noise_mps: 0.0001}"
    imu = "{rate_hz: 4, heading_noise_deg: 0, heading_bias_deg: 0, gyro_noise_radps: 0}"
    quiet = (
        f"{{gnss: {gnss}, imu: {imu}, anemometer: {{noise_mps: 0}}, speed_log: {{noise_mps: 0}}}}"
    )
    return f"plant_changes.sensors={quiet}"


def test_a_step_of_the_set_point_gives_a_continuous_demand():
    moves = "task.station.moves=[{hold_s: 100}, {east_m: 50, heading_deg: 90}]"
    result = sailed("pipe-lay", CALM, moves, exact_sensors())
    track = between(result, 50)
    assert result.summary["completed"]
    assert (track["east_m"][-1], track["yaw_rad"][-1]) == pytest.approx((50, 0), abs=1.5)
    for axis in ("demand_fx_n", "demand_fy_n", "demand_mz_nm"):
        assert np.abs(np.diff(track[axis])).max() < 0.1 * np.abs(track[axis]).max(), axis


def test_an_overload_leaves_no_windup():
    pull = "faults=[{kind: pull, force_n: 2500000, to_deg: 180, at_s: 50, duration_s: 120}]"
    track = sailed("pipe-lay", CALM, pull, SHORT, "task.limit_m=1000").track
    assert track["north_m"].min() < -50
    assert track["north_m"].max() < 0.03 * -track["north_m"].min()
    assert abs(track["north_m"][-1]) < 1


def test_the_box():
    result = sailed("box")
    assert kinds(result).count("setpoint_reached") == 6
    assert offsets(result)[1] < 4
    spans = np.ptp(result.track["east_m"]), np.ptp(result.track["north_m"])
    assert spans == pytest.approx((50, 50), abs=5)


def test_weather_from_every_thirty_degrees():
    turns = ", ".join(f"{{heading_deg: {angle}, hold_s: 60}}" for angle in range(0, 360, 30))
    result = sailed("all-round", f"task.station.moves=[{turns}]")
    assert kinds(result).count("setpoint_reached") == 12
    assert offsets(result)[1] < 4


def test_a_path_at_a_set_heading():
    path = "{speed_mps: 0.3, segments: [{straight_m: 30}, {radius_m: 40, turn_deg: 90}]}"
    result = sailed("box", f"task={{path: {path}, heading_deg: 30}}", "start.heading_deg=30")
    track = result.track
    assert result.summary["completed"]
    assert (track["east_m"][-1], track["north_m"][-1]) == pytest.approx((40, 70), abs=2)
    assert np.abs(np.degrees(track["yaw_rad"]) - 60).max() < 3


@pytest.mark.parametrize("vessel", ["bgl1-jets", "drillship"])
def test_the_other_vessels_hold_the_pipe(vessel):
    assert offsets(sailed("pipe-lay", "duration_s=600", vessel=vessel))[1] < 4.5


def test_a_goal_pose():
    loop = Loop(scenario("box", CALM, "task={}"))
    for step in range(1600):
        loop.control()
        loop.plant.step()
        if step == 40:
            loop.stack.blocks["guidance"].guide.go_to(loop.plant.t, -20.0, 15.0, 2.2)
    loop.recording.track()
    assert loop.plant.motion[:2] == pytest.approx((-20, 15), abs=1)
    assert loop.plant.motion[2] == pytest.approx(2.2, abs=0.02)
    assert "goal_reached" in [found.kind for found in loop.recording.events]
