"""The baseline path laws in closed loop. A baseline that has gone bad would flatter our own law."""

import pytest

import seahold

CURRENT = {"environment.current_mps": 0.3, "environment.current_to_deg": 90}
FAR_OFF = {"start": {"east_m": -20, "north_m": 0, "heading_deg": 172, "speed_mps": 0}}


@pytest.mark.parametrize("start", [{}, FAR_OFF], ids=["on the path", "far off"])
@pytest.mark.parametrize(("law", "most_m"), [("los", 0.035), ("ilos", 0.14)])
def test_in_a_current(law, most_m, start):
    summary = seahold.simulate("circuit", {**CURRENT, **start, "controller.law": law}).summary
    assert summary["completed"]
    assert summary["cross_track_rms_m"] < most_m
