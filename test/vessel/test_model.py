"""The hull's model, against Oliveira 2013 and against first principles."""

import numpy as np
import pytest
from scipy.optimize import fsolve

from seahold.formats.vessels import load_vessel
from seahold.vessel.hydrodynamics import hydrodynamics
from seahold.vessel.model import cross_flow, pack_model
from seahold.vessel.trim import acceleration, holding_wrench, linearise, speed_trial

TABLE_3_3 = {
    (150, 50): (2.11, 622),
    (150, 75): (2.51, 744),
    (150, 100): (2.78, 827),
    (300, 50): (1.50, 439),
    (300, 75): (1.82, 535),
    (300, 100): (2.13, 629),
    (450, 50): (1.21, 354),
    (450, 75): (1.50, 439),
    (450, 100): (1.71, 504),
}


def loaded(name, mass):
    return load_vessel(name).model_copy(update={"mass_kg": mass})


def trim(vessel):
    """The steady turn under 13 N to port and 11 N to starboard."""
    model, load = pack_model(vessel), (24.0, 0.0, -2 * 1.385)
    return fsolve(lambda v: acceleration(model, *v, load), [1.0, 0.0, -0.005], xtol=1e-12)


@pytest.mark.parametrize(("mass", "thrust"), TABLE_3_3)
def test_table_3_3(mass, thrust):
    found = speed_trial(loaded("catamaran-published", mass), thrust, 300.0)
    assert found == pytest.approx(TABLE_3_3[mass, thrust], rel=0.005)


def test_the_published_mass_matrix():
    printed = [[297, 0, 0], [0, 212.1722, -87.5463], [0, -263.9152, 977.6269]]
    found = hydrodynamics(load_vessel("catamaran-published")).mass_matrix
    assert found == pytest.approx(np.array(printed), abs=2e-3)


def test_the_published_trim_and_eigenvalues():
    vessel = load_vessel("catamaran-published")
    motion = trim(vessel)
    # The thesis's sway and turn rate are to starboard.
    assert motion == pytest.approx([1.0162, 0.018295, -0.0056512], rel=1e-3)
    poles = np.sort(np.linalg.eigvals(linearise(vessel, motion)))
    assert poles == pytest.approx([-1.0050, -0.4439, -0.1470], abs=1e-3)


@pytest.mark.parametrize(
    ("mass", "draft", "diagonal", "speed"),
    [
        (150, 0.15005, (151.5, 563.07, 1890.94), 2.461),
        (300, 0.21242, (303.0, 1127.86, 3786.75), 2.032),
        (450, 0.27479, (454.5, 1835.40, 6088.28), 1.811),
    ],
)
def test_the_physical_model_against_a_separate_calculation(mass, draft, diagonal, speed):
    vessel = loaded("catamaran", mass)
    model = hydrodynamics(vessel)
    assert model.draft == pytest.approx(draft, rel=1e-4)
    assert model.mass_matrix == pytest.approx(np.diag(diagonal), rel=1e-4)
    assert speed_trial(vessel, 50, 300.0)[0] == pytest.approx(speed, rel=1e-3)


@pytest.mark.parametrize("name", ["catamaran", "bgl1", "supply"])
def test_an_unforced_hull_loses_energy(name):
    vessel = load_vessel(name)
    model = pack_model(vessel)
    for motion in np.random.default_rng(0).normal(size=(2000, 3)) * [1, 0.5, 1 / vessel.length_m]:
        assert motion @ holding_wrench(model, *motion) > 0


@pytest.mark.parametrize(("sway", "rate"), [(0.3, 0.01), (0.05, 0.1), (-0.1, 0.2), (0.0, -0.3)])
def test_cross_flow_is_the_integral_over_strips(sway, rate):
    x = (np.arange(20_000) + 0.5) / 20_000 * 6 - 3
    drag = (sway + x * rate) * np.abs(sway + x * rate) * 6 / 20_000
    assert cross_flow(6.0, sway, rate) == pytest.approx((drag.sum(), x @ drag), abs=1e-7)
