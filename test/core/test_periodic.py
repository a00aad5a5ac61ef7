import numpy as np
import pytest
from scipy.interpolate import CubicSpline, PchipInterpolator

from seahold.core.periodic import hermite, monotone_slopes, spline_slopes

AT = np.linspace(0, 360, 1000)


def test_the_spline_is_scipys():
    angles, values = np.arange(0.0, 360, 5), np.random.default_rng(0).random(72)
    curve = CubicSpline([*angles, 360], [*values, values[0]], bc_type="periodic")
    found = hermite(angles, values, spline_slopes(values), AT)
    assert np.array(found) == pytest.approx(np.array([curve(AT), curve(AT, 1)]), abs=1e-12)


@pytest.mark.parametrize("count", [1, 2, 30])
def test_the_monotone_curve_is_scipys(count):
    rng = np.random.default_rng(count)
    angles, values = np.sort(rng.uniform(0, 360, count)), rng.random(count).round(1)
    turns = np.concatenate([angles + 360 * turn for turn in range(-2, 4)])
    curve = PchipInterpolator(turns, np.tile(values, 6))
    found = hermite(angles, values, monotone_slopes(angles, values), AT)
    assert np.array(found) == pytest.approx(np.array([curve(AT), curve(AT, 1)]), abs=1e-12)
