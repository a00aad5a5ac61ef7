"""The bundled cases, against figures that were worked out apart from seahold."""

import pytest


def planned(cli, *arguments):
    result = cli("ballast", *arguments, "--json")
    assert result.exit_code == 0, result.output
    assert result.data["converged"]
    return result.data


def test_the_platform_starts_on_even_keel(cli):
    found = planned(cli, "semisub")
    assert found["operations"] == []
    assert (found["slack_tanks"], found["free_surface_m2"]) == (44, pytest.approx(5720))
    heights = [found["gravity_centre_m"][2], found["gm_solid_m"], found["gm_m"]]
    assert heights == pytest.approx([17.417, 7.507, 6.317], abs=1e-3)


def test_least_free_surface_leaves_three_slack_tanks(cli):
    found = planned(cli, "semisub", "--objective", "free-surface")
    assert found["slack_tanks"] <= 3
    assert found["free_surface_m2"] <= 390 + 1e-6
    assert sum(tank["mass_t"] for tank in found["tanks"]) == pytest.approx(43188.4)


def test_most_even_filling(cli):
    found = planned(cli, "semisub", "--objective", "even")
    assert found["fill_spread"] == pytest.approx(0.2439, abs=1e-4)


def test_the_flooded_platform_settles_and_is_righted(cli):
    found = planned(cli, "semisub-flooded")
    start = [found["start"][key] for key in ("draft_m", "heel_deg", "trim_deg")]
    assert start == pytest.approx([34.562, -2.420, -2.122], abs=1e-3)
    assert found["moved_t"] == pytest.approx(512.03, abs=0.01)
    assert len(found["operations"]) == 3


def test_a_heeled_target_converges(cli):
    found = planned(cli, "semisub", "--set", "target.heel_deg=2")
    assert found["heel_deg"] == pytest.approx(2, abs=1e-4)
    assert found["moved_t"] == pytest.approx(360.25, rel=2e-3)


@pytest.mark.parametrize(
    ("options", "key", "least"),
    [
        (["shear"], "shear_max_t", 7387),
        (["bending"], "bending_max_tm", 157_474),
        (["bending", "--set", "limits.shear_max_t=7500"], "bending_max_tm", 161_189),
        (["even"], "fill_spread", 0.088),
    ],
)
def test_the_tanker_reaches_its_optima(cli, options, key, least):
    found = planned(cli, "tanker", "--objective", *options)
    assert found[key] == pytest.approx(least, rel=0.01)
    assert found["start"]["shear_max_t"] == pytest.approx(7469, abs=1)
    assert found["start"]["bending_max_tm"] == pytest.approx(437_422, rel=1e-4)
    oil = sum(tank["mass_t"] for tank in found["tanks"] if tank["liquid"] == "oil")
    assert oil == pytest.approx(130_000)
