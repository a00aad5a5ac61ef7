import math

import numpy as np
import pytest

from seahold.gnc.navigation import ekf


def test_a_log_of_one_axis_corrects_the_surge_alone():
    x, p = np.zeros(ekf.SIZE), np.eye(ekf.SIZE)
    assert ekf.update_water_speed(x, p, 1.0, math.nan, 0.25)
    # The scalar Kalman gain is 1 / (1 + 0.25).
    assert (x[ekf.U], p[ekf.U, ekf.U], x[ekf.V], p[ekf.V, ekf.V]) == pytest.approx((0.8, 0.2, 0, 1))
