"""The battery's charge, where the count and the voltage disagree. 25.6 V is half full."""

import math

import pytest

from seahold.core.signals import Battery
from seahold.drivers.gauge import Gauge
from seahold.formats.vessels import load_vessel
from seahold.gnc.supervision.battery import charge_of

PACK = load_vessel("catamaran").battery


@pytest.mark.parametrize(
    ("volts", "count", "charge"),
    [(12.6, 1.0, 0.0), (24.0, 0.6, 0.6), (0.0, 0.6, 0.6), (50.0, 0.6, 0.6), (50.0, math.nan, None)],
)
def test_any_gauge_is_believed_only_as_far_as_the_voltage_allows(volts, count, charge):
    assert charge_of(PACK, Battery(0.0, volts, 1.0, count)) == charge


@pytest.mark.parametrize(
    ("readings", "charge"),
    [
        pytest.param([(0, 27.2, 1, 1.0)], 1.0, id="a full battery with a flat curve"),
        pytest.param([(0, 25.6, 1, 1.0), (60, 24, 40, 0.9)], 0.4, id="half full at the start"),
        pytest.param([(0, 28, 1, 1.0), (60, 24, 40, 0.9), (65, 25, 1, 0.9)], 0.9, id="a sag"),
        pytest.param([(0, 25.6, 1, 0.5), (60, 25.6, 1, 1.0)], 0.5, id="the board restarts"),
        pytest.param([(0, 0.3, 0, 1.0), (60, 28.16, 1, 1.0)], 1.0, id="plugged in late"),
    ],
)
def test_a_boards_count_goes_on_from_the_voltage_at_rest(readings, charge):
    gauge = Gauge(PACK, [])
    assert [gauge.corrected(Battery(*each)) for each in readings][-1].charge == pytest.approx(
        charge
    )
