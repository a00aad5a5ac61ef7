import numpy as np
import pytest

import seahold


def test_every_public_name_is_there():
    assert [getattr(seahold, name).__name__ for name in dir(seahold)] == seahold.__all__
    with pytest.raises(AttributeError):
        seahold.sail  # noqa: B018


def test_simulate_is_the_command(cli):
    changes = {"duration_s": np.int64(20), "environment.current_mps": np.float64(1e-5)}
    run = seahold.simulate("circuit", changes, seed=np.int64(2))
    flags = ["--set", "duration_s=20", "--set", "environment.current_mps=0.00001", "--seed", 2]
    assert run.summary["energy_wh"] == cli("run", "circuit", *flags, "--json").data["energy_wh"]
    assert len(run.track["t_s"]) == 401


@pytest.mark.parametrize("value", [float("nan"), "fast", object()])
def test_a_bad_change_is_an_input_error(value):
    with pytest.raises(seahold.InputError):
        seahold.simulate("circuit", {"environment.current_mps": value})
