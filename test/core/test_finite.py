import contextlib
import math

from seahold.core.finite import size


def test_the_size_of_nan_is_nan_whatever_overflowed_before():
    with contextlib.suppress(OverflowError):
        math.exp(1000)  # This leaves C's errno set, which `abs` then takes for its own.
    assert math.isnan(size(complex(math.nan, math.nan)))
    assert size(3 + 4j) == 5
