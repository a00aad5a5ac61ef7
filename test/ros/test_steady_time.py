import time

import pytest

from seahold.ros.steady_time import SteadyTime, wall_offset


@pytest.mark.parametrize("step", [-3600, -1.0, -0.3, 0.3, 1.0, 86400])
def test_stamps_of_either_clock_keep_their_age_when_the_walls_is_set(step, monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 50.0)
    monkeypatch.setattr(time, "time", lambda: 1e9)
    clock = SteadyTime(wall_offset())
    for lead in (0, step, step, 0):
        monkeypatch.setattr(time, "time", lambda lead=lead: 1e9 + lead)
        assert clock.now() == 1e9
        assert clock.ours("theirs", time.time() - 0.02) == pytest.approx(1e9 - 0.02, abs=1e-5)
        assert clock.ours("a late fix of ours", 1e9 - 0.3) == pytest.approx(1e9 - 0.3, abs=1e-5)
