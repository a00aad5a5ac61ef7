import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from seahold.core.signals import AZIMUTH, THRUST, Thrusters
from seahold.drivers.curve import PulseCurve
from seahold.drivers.mounting import Mounting
from seahold.drivers.settings import Output
from seahold.drivers.thrust import ShaftModel, Watchdog, at_rest
from seahold.formats.vessels import load_vessel
from seahold.sim.plant.assumed_shafts import AssumedShafts

BOAT = load_vessel("catamaran")  # 100 N ahead, 70 N astern, and a lag of 0.2 s.


def command(t, *thrusts):
    return Thrusters(t, np.array([[0.0, 0.0], [0.0, 0.0], thrusts]))


@pytest.mark.parametrize(
    ("thrust", "pulse"),
    [(0, 1510), (25, 1720), (100, 1900), (1e9, 1900), (-17.5, 1290), (-70, 1100), (math.nan, 1510)],
)
def test_a_quarter_of_the_thrust_is_half_way_from_the_dead_band(thrust, pulse):
    curve = PulseCurve(Output(output=1, trim_us=1510, dead_band_us=30), BOAT.thrusters[0])
    assert curve.pulse(thrust) == pytest.approx(pulse)


def test_the_least_thrust_jumps_the_dead_band_and_the_dead_band_is_no_thrust():
    curve = PulseCurve(Output(output=1), BOAT.thrusters[0])
    assert 1525 < curve.pulse(0.05) < 1535 and 1460 < curve.pulse(-0.05) < 1475
    assert [curve.thrust(pulse) for pulse in (0, 1475, 1500, 1525)] == [0, 0, 0, 0]


def test_a_measured_curve_is_met_at_its_points():
    points = [(1100, -40), (1300, -12), (1500, 0), (1600, 6), (1700, 18), (1900, 52)]
    curve = PulseCurve(Output(output=1, curve=points), BOAT.thrusters[0])
    assert [curve.pulse(thrust) for _, thrust in points] == pytest.approx([p for p, _ in points])
    assert [curve.thrust(pulse) for pulse, _ in points] == pytest.approx([f for _, f in points])


def test_a_thruster_that_cannot_reverse_stays_at_its_trim():
    ahead_only = BOAT.thrusters[0].model_copy(update={"astern_ratio": 0.0})
    assert PulseCurve(Output(output=1), ahead_only).pulse(-20) == 1500


def test_the_watchdog_counts_from_a_commands_stamp():
    watchdog = Watchdog(BOAT, 0.5)
    assert not watchdog.values(0.0).any()
    watchdog.take(command(99.8, 30, -500), now=100.0, steady=7.0)
    assert watchdog.values(7.29)[THRUST].tolist() == [30, -70]
    assert not watchdog.values(7.31).any() and "no fresh" in watchdog.trouble


@pytest.mark.parametrize(
    "bad",
    [
        None,
        command(100, math.nan, 1),
        command(100, math.inf, 1),
        command(90, 1, 1),
        command(110, 1, 1),
    ],
)
def test_a_bad_command_cuts_the_good_one_before_it(bad):
    watchdog = Watchdog(BOAT, 0.5)
    watchdog.take(command(100, 30, 30), 100.0, 0.0)
    watchdog.take(bad, 100.0, 0.0)
    assert not watchdog.values(0.0).any() and watchdog.trouble


@given(st.lists(st.tuples(st.floats(), st.floats(), st.floats(), st.floats(0, 1)), max_size=20))
def test_no_command_gets_more_than_a_thruster_has(commands):
    watchdog = Watchdog(BOAT, 0.5)
    for stamp, azimuth, thrust, steady in commands:
        watchdog.take(Thrusters(stamp, np.array([[azimuth] * 2, [0, 0], [thrust] * 2])), 0.1, 0.0)
        values = watchdog.values(steady)
        assert all(-70 <= x <= 100 for x in values[THRUST]) and not values[AZIMUTH].any()
        assert steady <= 0.5 or not values.any()


def test_a_modelled_shaft_lags_and_an_azimuth_takes_its_time():
    plain = [unit.model_copy(update={"motor": None}) for unit in BOAT.thrusters]
    model = ShaftModel(BOAT.model_copy(update={"thrusters": plain}))
    model.follow(0.0, command(0, 100, -70).values)
    state = model.follow(0.2, command(0, 100, -70).values)
    assert state.values[THRUST] == pytest.approx(np.array([100, -70]) * (1 - 1 / math.e) ** 2)

    barge = load_vessel("bgl1")
    model, sent = ShaftModel(barge), at_rest(barge)
    sent[AZIMUTH] += 3
    model.follow(0.0, sent)
    turned = (model.follow(2.0, sent).values - at_rest(barge))[AZIMUTH] % math.tau
    assert np.degrees(turned) == pytest.approx([2 * u.azimuth_rate_dps for u in barge.thrusters])


def test_a_modelled_motor_turns_as_the_simulated_one_does_at_the_bollard():
    model, simulated, rng = ShaftModel(BOAT), AssumedShafts(BOAT), np.random.default_rng(0)
    sent = at_rest(BOAT)
    model.follow(0.0, sent)
    for step in range(1, 200):
        expected = simulated.follow(sent, 0.05)[THRUST]
        sent = sent if step % 7 else command(0, *rng.uniform(-60, 80, 2)).values
        assert model.follow(step / 20, sent).values[THRUST] == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("rpy", [(0, 0, 0), (180, 0, 0), (0, 0, 90), (0, -90, 0), (170, 20, -35)])
def test_an_imu_any_way_up_on_a_rolling_boat(rpy):
    """Magnetic north is 12° east of true, so the IMU's yaw reads 12° high."""
    boat = Rotation.from_euler("xyz", (8, -3, 140 + 12), degrees=True)
    mounted = Rotation.from_euler("xyz", rpy, degrees=True)
    mounting = Mounting(rpy, 12.0)
    assert math.degrees(mounting.yaw(*(boat * mounted).as_quat())) == pytest.approx(140)
    assert mounting.yaw_rate(mounted.inv().apply((0.5, -0.4, 0.1))) == pytest.approx(0.1)


def test_the_variance_of_the_axis_that_points_up_is_taken():
    on_its_side = Mounting((90, 0, 0), 0.0)
    assert on_its_side.rate_variance(np.diag([1.0, 2.0, 3.0]).ravel()) == pytest.approx(2)
    assert math.isnan(on_its_side.yaw(0, 0, 0, 0))
