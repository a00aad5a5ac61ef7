import numpy as np
import pytest

from seahold.vessel.handling import Handling


@pytest.fixture
def limits():
    """A 4 m boat in round figures, whose tightest turn has a radius of 10 s at its speed."""
    speeds = np.array([0.2, 0.5, 1.0, 2.0])
    return Handling(
        cruise_speed=1.0,
        top_speed=2.0,
        acceleration=0.1,
        ahead=200.0,
        moment=100.0,
        pivot_rate=0.2,
        speeds=speeds,
        curvatures=0.1 / speeds,
        leeway=0.05,
        length=4.0,
    )
