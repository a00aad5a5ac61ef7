"""Propeller curves, rudders and drives, against published values and closed forms."""

import math

import numpy as np
import pytest
from allocation_reference import changed, vessel

from seahold.core.signals import AZIMUTH, SHAFT, THRUST
from seahold.vessel.drives import pack_drives, run_drives
from seahold.vessel.propulsion import (
    bollard_power,
    pack_thrusters,
    shaft_for,
    thrust,
    thrust_wrench,
    torque,
)

STILL = (0.0, 0.0, 0.0)


def test_the_ducted_propeller_matches_the_abs_formulas():
    units = pack_thrusters(vessel("bgl1"))
    top = units["max_shaft"][0]
    kilowatts = bollard_power(units[:1], np.array([[0.0], [top], [0.0]])) / 1e3
    assert thrust(units[0], top, 0.0) == pytest.approx(
        1250 * (kilowatts * 2.5) ** (2 / 3), rel=0.01
    )
    in_current = 1 - 0.11 * 1.2 * (400 / (kilowatts / (math.pi * 2.5**2 / 4))) ** 0.25
    assert thrust(units[0], top, 1.2) / 330e3 == pytest.approx(in_current, abs=0.01)
    assert thrust(units[0], top, -1.2) == pytest.approx(330e3)


def test_polynomials_give_thrust_and_torque_in_the_first_quadrant():
    unit, revolutions, j = pack_thrusters(vessel("bgl1"))[0], 3.0, 0.5
    k_t = 0.525678 - 0.598582 * j + 0.285076 * j**2 - 0.391137 * j**3
    k_q = 0.044244 - 0.000337 * j - 0.034264 * j**2 - 0.007244 * j**4
    at = (unit, math.tau * revolutions, j * revolutions * 2.5)
    assert thrust(*at) == pytest.approx(k_t * 1025 * revolutions**2 * 2.5**4)
    assert torque(*at) == pytest.approx(k_q * 1025 * revolutions**2 * 2.5**5)


@pytest.mark.parametrize(("shaft", "advance"), [(9, 0), (9, 3), (-7, 2), (-7, -1), (4, -2), (0, 2)])
def test_the_series_holds_in_all_four_quadrants(shaft, advance):
    boat = vessel("supply")
    a_t, b_t, a_q, b_q = np.array(boat.thrusters[4].propeller.four_quadrant).T
    blade = 0.7 * 4 / 2 * shaft
    angles = np.arange(21) * math.atan2(advance, blade)
    load = 1025 / 2 * (advance**2 + blade**2) * math.pi * 4**2 / 4
    at = (pack_thrusters(boat)[4], float(shaft), float(advance))
    assert thrust(*at) == pytest.approx(load * (a_t @ np.cos(angles) + b_t @ np.sin(angles)))
    assert torque(*at) == pytest.approx(4 * load * (a_q @ np.cos(angles) + b_q @ np.sin(angles)))


def test_the_bundled_series_agrees_with_the_b_series_regression():
    k_t, k_q = vessel("supply").thrusters[4].propeller.bollard_coefficients
    assert (k_t, k_q) == pytest.approx((0.4547, 0.0675), rel=0.025)


@pytest.mark.parametrize("advance", [-2.0, 0.0, 2.0])
def test_thrust_rises_with_shaft_speed_without_a_step_and_can_be_inverted(advance):
    unit = pack_thrusters(changed("bgl1", {"astern_ratio": 0.6}))[0]
    forces = np.array([thrust(unit, shaft, advance) for shaft in np.arange(-24, 24, 0.05)])
    assert np.diff(forces).min() > 0 and np.diff(forces).max() < 1400
    for force in (-1e5, 3e3, 2e5):
        assert thrust(unit, shaft_for(unit, force, advance), advance) == pytest.approx(force)


def test_a_rudder_works_ahead_only():
    units = pack_thrusters(changed("supply", interactions={"hull_loss": 0}))
    values = np.zeros((3, 6))
    values[:2, 4] = math.radians(20), units["max_shaft"][4]
    lift = 0.0126 * 1.1 * 11 / 4**2 * 20
    x, y = 799e3 * (1 - 0.02 * lift * 20), 799e3 * lift
    assert thrust_wrench(units, values, *STILL) == pytest.approx((x, y, -36 * y - 8 * x))
    values[SHAFT] *= -1
    astern = -799e3 * 0.3471 / 0.4451
    assert thrust_wrench(units, values, *STILL) == pytest.approx((astern, 0, -8 * astern), rel=1e-3)


def test_a_tunnel_pushes_to_port():
    units, values = pack_thrusters(vessel("supply")), np.zeros((3, 6))
    values[AZIMUTH], values[SHAFT, 0] = units["mounting"], units["max_shaft"][0]
    assert thrust_wrench(units, values, *STILL) == pytest.approx((0, 200e3, 6e6), abs=10)


def drive(name, azimuth, force, seconds):
    units, drives = pack_thrusters(vessel(name)), pack_drives(vessel(name))
    state, command = np.zeros((2, 3, 6))
    command[AZIMUTH], command[THRUST] = azimuth, force
    for _ in range(round(seconds / 0.25)):
        power = run_drives(units, drives, command, state, 1.0, STILL, 0.25)
    return state, power


def test_drives_keep_their_rates_and_limits():
    state, _ = drive("bgl1", -2.0, 1e7, 5)
    assert state[:2, 0] == pytest.approx((math.radians(-60), 5))
    state, power = drive("bgl1", -2.0, 1e7, 40)
    top = math.tau * math.sqrt(330e3 / (0.525678 * 1025 * 2.5**4))
    assert state[:, 0] == pytest.approx((-2.0, top, 330e3))
    assert power == pytest.approx(6 * 0.044244 * 1025 * 2.5**5 * top**3 / math.tau**2)


def test_a_rudder_turns_at_its_rate_to_its_stop():
    assert math.degrees(drive("supply", 3.0, 0, 2)[0][AZIMUTH, 4]) == pytest.approx(8)
    assert math.degrees(drive("supply", 3.0, 0, 20)[0][AZIMUTH, 4]) == pytest.approx(30)
