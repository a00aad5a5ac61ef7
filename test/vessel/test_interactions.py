"""Efficiency curves, the jet model, and the keys and tables that describe them."""

import math

import allocation_reference as barge
import numpy as np
import pytest
from allocation_reference import changed, vessel

from seahold.core.errors import InputError
from seahold.formats.bundled import locate
from seahold.formats.documents import Document
from seahold.formats.vessels import load_vessel, vessel_from, vessel_text
from seahold.vessel.propulsion import efficiency, jet, pack_thrusters, thrust_wrench

# Arditti 2013, Table 2.1, from 0° in steps of 10°.
TABLE = [0.8, 0.82, 0.84, 0.87, 0.89, 0.91, 0.93, 0.96, 0.75, 0.5, 0.75, *[1.0] * 17]
TABLE += [0.98, 0.96, 0.93, 0.91, 0.89, 0.87, 0.84, 0.82]
PAIRS = [(10 * k, value) for k, value in enumerate(TABLE)]


def curves(boat, degrees):
    units = pack_thrusters(boat)
    return np.array([[efficiency(unit, math.radians(a)) for unit in units] for a in degrees])


def test_curves_from_the_layout_follow_the_formulas():
    for step, tolerance in ((5, 1e-9), (1.7, 0.01)):  # At the spline's knots, and between them.
        degrees = np.arange(-360, 360, step)
        exact = barge.efficiency(np.radians(degrees)[:, None] * np.ones(6))
        assert curves(vessel("bgl1"), degrees) == pytest.approx(exact, abs=tolerance)


def test_a_table_is_met_at_its_rows_and_never_overshot():
    boat = changed("bgl1", {"efficiency": PAIRS})
    assert curves(boat, range(0, 360, 10))[:, 0] == pytest.approx(TABLE)
    between = curves(boat, np.arange(0, 360, 0.3))
    assert between.min() >= 0.5 - 1e-12 and between.max() <= 1 + 1e-12


def test_each_loss_can_be_turned_off():
    off = {"tables": False, "hull_loss": 0, "neighbours": "none", "inflow": False}
    units = pack_thrusters(changed("bgl1", {"efficiency": PAIRS}, interactions=off))
    values = np.array([np.zeros(6), units["max_shaft"], np.zeros(6)])
    assert thrust_wrench(units, values, 2.0, 0.0, 0.0)[0] == pytest.approx(6 * 330e3)
    coanda = changed("bgl1", interactions={**off, "coanda_efficiency": 0.97})
    assert curves(coanda, [0, 77]) == pytest.approx(0.97)


@pytest.mark.parametrize("off_deg", [0, 5, -8, 12, 180])
def test_a_jet_spreads_and_slows_as_in_the_thesis(off_deg):
    units = pack_thrusters(vessel("bgl1-jets"))
    azimuth = math.radians(90 + off_deg)  # t2 washes t3, 19.6 m to starboard.
    along, across = 19.6 * math.sin(azimuth), 19.6 * math.cos(azimuth)
    radius = 1.25 + along * math.tan(math.radians(5))
    leaving = math.sqrt(2 * 330e3 / (1025 * math.pi * 1.25**2))
    mean = leaving * (1.25 / radius) ** 2 * 25 / (25 + along)
    speed = 2 * mean * max(1 - (across / radius) ** 2, 0) * (along > 0)
    found = jet(units[1], units[2], azimuth, units["max_shaft"][1], 0.0, 0.0, 0.0)
    assert found == pytest.approx((-speed * math.cos(azimuth), -speed * math.sin(azimuth)))


def test_a_thruster_in_a_jet_loses_about_what_abs_says():
    units = pack_thrusters(changed("bgl1-jets", interactions={"hull_loss": 0}))[[0, 2]]
    values = np.array([np.full(2, math.atan2(9.8, -9.9)), units["max_shaft"], np.zeros(2)])
    total = math.hypot(*thrust_wrench(units, values, 0.0, 0.0, 0.0)[:2]) / 330e3
    assert total - 1 == pytest.approx(1 - 0.75 ** ((13.93 / 2.5) ** (2 / 3)), abs=0.02)


@pytest.fixture
def with_table(tmp_path):
    def load(text):
        (tmp_path / "tank.csv").write_text(text, encoding="utf-8")
        original = locate("vessel", "bgl1").read_text(encoding="utf-8")
        (tmp_path / "boat.yaml").write_text(
            original.replace("name: t2,", "name: t2, efficiency: tank.csv,"), encoding="utf-8"
        )
        return load_vessel(tmp_path / "boat.yaml")

    return load


def test_a_table_is_read_from_beside_the_vessel_file(with_table):
    rows = "".join(f"{angle - 360 * (angle > 180)};{100 * value:.1f}\n" for angle, value in PAIRS)
    boat = with_table("Tank test\nAngle (°);Efficiency (%)\n" + rows.replace(".", ","))
    assert np.array(boat.thrusters[1].efficiency) == pytest.approx(np.array(PAIRS))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,80\n90,50\n", r"line 2, column 'efficiency'.*percentages"),
        ("0,0.8\n90,0\n", r"line 3.*not above 0"),
        ("0,0.8\n400,1\n", r"line 3, column 'azimuth_deg'.*full turn"),
        ("0,0.8\n120,1\n240,1\n360,0.9\n", r"line 5.*line 2 gives 0.8"),
        ("0,0.8\n90,0.5\n180,1\n", r"no row between 180° and 360°"),
        ("0,0.8\n3.14,1\n6.2,0.8\n", r"in degrees"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(with_table, rows, message):
    with pytest.raises(InputError, match=r"tank\.csv: .*" + message):
        with_table("azimuth_deg,efficiency\n" + rows)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("thrusters.t1.efficiency=missing.csv", "there is no file"),
        ("thrusters.t1.efficiency=[[0, 0.5], [360, 0.6]]", "another efficiency"),
        ("thrusters.t1.rudder={area_m2: 4}", "needs a fixed propeller"),
        ("thrusters.t1.forbidden_deg=[[0, 200], [190, 10]]", "no azimuth free"),
        ("thrusters.t1.forbidden_deg=[[30, 30]]", "two different azimuths"),
        ("thrusters.t1.propeller.thrust_polynomial=[0.5, 0.1]", "must fall to zero"),
        ("thrusters.t1.propeller.thrust_polynomial=[525, -598]", "factor of 10 or 1000"),
        ("thrusters.t1.propeller.torque_polynomial=null", "together"),
        ("thrusters.t1.propeller.thrust_coefficient=0.3", "remove one"),
        ("interactions.neighbors=abs", "Did you mean 'neighbours'"),
    ],
)
def test_a_bad_key_is_refused_with_its_cause(change, message):
    document = Document(locate("vessel", "bgl1"))
    document.assign(change)
    with pytest.raises(InputError, match=message):
        vessel_from(document)


@pytest.mark.parametrize("name", ["bgl1", "bgl1-jets", "drillship", "supply"])
def test_a_vessel_that_is_written_out_reads_back_the_same(name, tmp_path):
    (tmp_path / "copy.yaml").write_text(vessel_text(vessel(name)), encoding="utf-8")
    assert load_vessel(tmp_path / "copy.yaml").thrusters == vessel(name).thrusters
