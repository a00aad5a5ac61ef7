import math

import numpy as np
import pytest
from pytest import approx

from seahold.core.errors import InputError
from seahold.formats.moorings.catalogue import from_catalogue
from seahold.formats.moorings.reader import read_mooring
from seahold.formats.moorings.writer import moordyn_text
from seahold.mooring.layout import system_of

VERSION_1 = """\
Three chains
---------------------- LINE DICTIONARY ----------------------
1 NTypes - number of line types
LineType Diam MassDenInAir EA BA/-zeta Can Cat Cdn Cdt
(-) (m) (kg/m) (N) (Pa-s/-) (-) (-) (-) (-)
main 0.18 200.0 8.5D+08 -1 1.0 0.0 1.6 0.05
---------------------- NODE PROPERTIES ----------------------
Node Type X Y Z M V FX FY FZ CdA CA
(-) (-) (m) (m) (m) (kg) (m^3) (kN) (kN) (kN) (m^2) (-)
1 fix 800 0 -200 0 0 0 0 0 0 0
2 fix -400 690 -200 0 0 0 0 0 0 0
3 fix -400 -690 -200 0 0 0 0 0 0 0  # a comment
4 vessel 30 0 -10 0 0 0 0 0 0 0

5 vessel -15 26 -10 0 0 0 0 0 0 0
6 vessel -15 -26 -10 0 0 0 0 0 0 0
---------------------- LINE PROPERTIES ----------------------
Line LineType UnstrLen NumSegs NodeAnch NodeFair Flags
(-) (-) (m) (-) (-) (-) (-)
1 main 830 20 1 4 -
2 main 830 20 2 5 -
3 main 830 20 3 6 -
"""
POINTS = "---------------------- POINTS"
BODY = "--- BODIES ---\nID Attachment\n(#) (-)\n1 Free 10 20 -2 0 0 90 0 0 0 0 0 0\n"


@pytest.fixture
def read(tmp_path):
    def parse(text, name="lines.dat", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return read_mooring(tmp_path / name)

    return parse


def test_both_versions_read_alike(read, spread):
    old, new = read(VERSION_1), read(spread.replace("\n", "\r\n"), encoding="utf-16")
    assert (old.points, old.depth) == (new.points, 200)
    assert repr(old.segments) == repr(new.segments)  # An unknown breaking load is NaN.
    assert (new.segments[1].a, new.segments[1].b, new.segments[1].length) == (1, 4, 830)
    assert "deepest anchor" in old.notices[0]


def test_points_on_a_body_are_in_its_frame_and_survive_writing(read, spread):
    system = read(spread.replace(POINTS, BODY + POINTS).replace("Vessel", "Body1"))
    for each in (system, read(moordyn_text(system), "again.dat")):
        assert each.pose == approx((10, 20, math.pi / 2))
        assert each.points[3].position == approx((30, 0, -12))


def test_there_is_no_seabed_above_a_fairlead(read, spread):
    assert read(spread.replace("200  WtrDpth", "").replace("-200", "-5")).depth == math.inf


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (POINTS, "--- RODS ---\n1 pipe Free 0 0 0 0 0 5 4 -\n" + POINTS, "line 8: rods are not"),
        ("8.5e8", "curve.txt", "line 6: a nonlinear stiffness"),
        ("-1        0 ", "-1        1e4 ", "bending stiffness"),
        ("200  WtrDpth", "seabed.txt WtrDpth", "bathymetry"),
        ("200  WtrDpth", "1 Currents", "currents"),
        ("200  WtrDpth", "--- EXTERNAL LOADS ---\n1 Point4 5|0|0 0 0 -", "external loads"),
        ("5   Vessel", "5   Turbine2", "several bodies"),
        ("5   Vessel", "5   Vesel", "Did you mean 'vessel'"),
        ("2   main", "2   mian", "Did you mean 'main'"),
        ("2        5 ", "2        9 ", "line 20: there is no point 9"),
        ("2        5 ", "5        5 ", "both ends"),
        ("2   Fixed", "1   Fixed", "point 1 is given twice"),
        ("830.0", "830,5", "Use a point for decimals"),
        ("830.0", "-830", "the length should be from"),
        ("8.5e8", "nan", "EA should be a number"),
        ("6        830.0     20       -", "6", "ends before the length"),
        ("-10 ", "-300 ", "under the seabed"),
        ("LINES", "LIENS", "no rows under LINES"),
    ],
)
def test_what_cannot_be_used_is_named(read, spread, old, new, message):
    with pytest.raises(InputError, match=message):
        read(spread.replace(old, new, 1))


def test_version_1_counts_and_forces_are_checked(read):
    with pytest.raises(InputError, match="counts 2 rows"):
        read(VERSION_1.replace("1 NTypes", "2 NTypes"))
    with pytest.raises(InputError, match="forces on a point"):
        read(VERSION_1.replace("4 vessel 30 0 -10 0 0 0", "4 connect 30 0 -10 0 0 7"))


@pytest.mark.parametrize("material", ["chain", "studlink", "wire", "polyester"])
def test_the_catalogue_matches_moorpy(material):
    from moorpy.helpers import getLineProps

    peer = getLineProps(120, material.replace("studlink", "chain_studlink"), source="default")
    ours = from_catalogue("x", material, 0.12)
    assert (ours.diameter, ours.mass, ours.stiffness, ours.breaking_load) == approx(
        [peer[key] for key in ("d_vol", "m", "EA", "MBL")], rel=1e-4
    )


def test_a_case_becomes_points_and_segments(read):
    text = """
format: 1
name: bridled
depth_m: 100
heading_deg: 0
line_types: {chain: {material: chain, diameter_m: 0.1, breaking_load_n: 5.0e+6}}
lines:
  - name: bow
    bridle: [{x_m: 20, y_m: 5}, {x_m: 20, y_m: -5}]
    anchor: {distance_m: 400, bearing_deg: [350, 30]}
    segments: [{type: chain, length_m: 400, volume_m3: 3}, {type: chain, length_m: 40}]
"""
    system = system_of(read(text, "case.yaml"))
    east, north = 400 * np.sin(np.radians(10)), 20 + 400 * np.cos(np.radians(10))
    assert system.points[0].position == approx((east, north, -100))
    assert system.points[1].volume == 3
    joined = [(s.name, s.a, s.b, s.length) for s in system.segments]
    assert joined == [("bow", 0, 1, 400), ("bow/1", 1, 2, 40), ("bow/2", 1, 3, 40)]
    assert system.segments[0].type.breaking_load == 5e6
    assert "has ranges" in system.notices[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("lines.ne.anchor.distance_m=[900, 700]", r"distance_m: a range is \[least, most\]"),
        ("lines.ne.anchor.distance_m=far", "should be a number"),
        ("lines.ne.anchor.east_m=5", "give distance_m and bearing_deg, or"),
        ("lines.ne.segments.0.type=chian", "Did you mean 'chain'"),
        ("lines.ne.segments.0.mass_kg=5", "not on the last"),
        ("lines.ne.name=nw", "names two lines"),
        ("lines.ne.fairlead.z_m=-600", "under the seabed"),
        ("lines.ne.count=64", "from 1 to 64 lines"),
        ("line_types.chain={material: chain, diameter_m: 76}", "give metres"),
        ("loads=[{force_n: 5}]", "to_deg: this is required"),
        ("loads=[{wind_mps: 5, wind_from_deg: 0}]", "vessel: this is required"),
        ("limits.keep_out=[{name: a, polygon: [[0,0],[1,1],[1,0],[0,1]]}]", "do not cross"),
        ("limits.offset=5", "Did you mean 'offset_m'"),
    ],
)
def test_a_bad_case_names_its_key(change, message):
    with pytest.raises(InputError, match=message):
        read_mooring("four-lines-calm", [change])
