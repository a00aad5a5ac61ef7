import math

import numpy as np
import pytest

from seahold.core.errors import InputError
from seahold.formats.bundled import locate
from seahold.formats.vessels import load_vessel
from seahold.sim.plant.sea import spectrum
from seahold.vessel.model import pack_model
from seahold.vessel.trim import flow_load
from seahold.vessel.weather_loads import WaveDrift

STILL = 0.0, 0.0


@pytest.fixture(scope="module")
def barge():
    return load_vessel("bgl1")


def test_wind_abeam_and_current_ahead(barge):
    model = pack_model(barge)
    wind = flow_load(model, (0.0, 12.0), STILL)
    assert wind == pytest.approx((0, 0.5 * 1.226 * 12**2 * 1500, 0), rel=2e-3, abs=1e-6)
    current = flow_load(model, STILL, (-1.2, 0.0))
    assert current[0] == pytest.approx(-0.5 * 1025 * 1.2**2 * 30.48 * 5.18, rel=0.01)


def test_wind_on_the_starboard_bow_turns_the_bow_to_port(barge):
    angle = math.radians(45)
    x, y, moment = flow_load(pack_model(barge), (-math.cos(angle), math.sin(angle)), STILL)
    assert x < 0 < y
    assert moment / y == pytest.approx(0.18 * 121.9 * math.pi / 4)


def test_wave_drift_abeam_by_dnv(barge):
    ratio = 6.0 / (0.75 * math.sqrt(30.48))
    expected = 0.09 * 0.5 * 1025 * 9.81 * 2**2 * 121.9 * ratio**-3 * math.exp(1 - ratio**-3)
    _, y, moment = WaveDrift(barge, 2.0, 6.0 * 1.4049).load(math.pi / 2)
    assert (y, moment / y) == pytest.approx((expected, -0.02 * 121.9), rel=2e-3)


def test_a_sea_has_its_height_and_period():
    frequencies, amplitudes = spectrum(2.0, 8.0, np.random.default_rng(0))
    energy = amplitudes**2 / 2
    assert 4 * math.sqrt(energy.sum()) == pytest.approx(2.0)
    crossing = math.tau * math.sqrt(energy.sum() / (energy @ frequencies**2))
    assert crossing == pytest.approx(8.0 / 1.286, rel=0.06)  # JONSWAP with γ = 3.3


def with_table(folder, table):
    (folder / "wind.csv").write_text(table)
    text = locate("vessel", "bgl1").read_text()
    (folder / "barge.yaml").write_text(
        text.replace("  draft_m", "  wind_table: wind.csv\n  draft_m")
    )
    return load_vessel(folder / "barge.yaml")


def test_a_table_from_a_spreadsheet_is_mirrored(tmp_path):
    rows = "Bearing (°);Cx;Cy;Cn\n0;-0,8;0;0\n90;0;1,1;0,02\n180;0,9;0;0\n"
    model, pressure = pack_model(with_table(tmp_path, rows)), 0.5 * 1.226 * 10**2
    abeam = pressure * 1500 * np.array([0, 1.1, 0.02 * 121.9])
    assert flow_load(model, (0.0, 10.0), STILL) == pytest.approx(abeam, rel=2e-3, abs=1e-6)
    assert flow_load(model, (0.0, -10.0), STILL) == pytest.approx(-abeam, rel=2e-3, abs=1e-6)
    assert flow_load(model, (-10.0, 0.0), STILL)[0] == pytest.approx(
        -0.8 * pressure * 420, rel=2e-3
    )


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("0,0.8,0,0\n90,0,1,0\n180,-0.9,0,0", "check the signs"),
        ("0,-0.8,0,0\n90,0,100,0\n180,0.9,0,0", "wind.csv.*line 3.*100 is not from -10 to 10"),
        ("0,-0.8,0,0\n45,0,1,0\n90,0,1,0", "from 0 to 180"),
    ],
)
def test_a_wrong_table_is_refused(tmp_path, rows, words):
    with pytest.raises(InputError, match=words):
        with_table(tmp_path, "from_deg,cx,cy,cn\n" + rows)
