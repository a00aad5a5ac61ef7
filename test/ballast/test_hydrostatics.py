"""Clipping and floating, against closed forms and the references of two public hulls."""

import itertools
import json
import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.spatial.transform import Rotation

from seahold.ballast import solids
from seahold.ballast.floating import Lost, settle
from seahold.ballast.hydrostatics import Attitude, hydrostatics
from seahold.ballast.repair import load_solid
from seahold.ballast.ship import Ship, Tank, Weight
from seahold.ballast.stability import gz_curve, stability

NO_TANKS = np.zeros(0)
BARGE = solids.box((-10, -2.5, 0), (10, 2.5, 2))


def attitudes(count, drafts):
    random = np.random.default_rng(7)
    for _ in range(count):
        heel, trim = random.uniform(0.05, 1.4, 2) * random.choice([-1, 1], 2)
        attitude = Attitude(random.uniform(*drafts), heel, trim)
        up = Rotation.from_euler("xy", [heel, trim]).inv().apply([0, 0, 1])
        yield attitude, up, up[2] * attitude.draft


def test_a_box_at_any_attitude():
    """Below a plane, a box is a signed sum of tetrahedra, one at each corner."""
    low, high = np.array([-3.0, -1, 0]), np.array([5.0, 2, 2])
    for attitude, up, level in attitudes(200, (0.1, 1.9)):
        volume, area, moment = 0.0, 0.0, np.zeros(3)
        for upper in itertools.product([False, True], repeat=3):
            corner = np.where(upper, high, low)
            depth = max(level - up @ corner, 0)
            share = (-1) ** sum(upper) / up.prod()
            volume += share * depth**3 / 6
            area += share * depth**2 / 2
            moment += share * depth**3 / 6 * (corner + depth / up / 4)
        found = hydrostatics(solids.box(low, high), attitude)
        assert found["volume_m3"] == pytest.approx(volume, rel=1e-9)
        assert found["waterplane_area_m2"] == pytest.approx(area, rel=1e-9)
        assert found["buoyancy_centre_m"] == pytest.approx(moment / volume, abs=1e-9)


@pytest.mark.parametrize("axis", range(3))
def test_a_cylinder_at_any_attitude(axis):
    """Each section of it is a circular segment."""
    size = np.where(np.arange(3) == axis, 3.0, 1.0)
    cylinder = solids.cylinder(-size, size, axis)
    for attitude, up, level in attitudes(20, (-0.6, 0.6)):
        across = np.where(np.arange(3) == axis, 0, up)
        slope = np.linalg.norm(across)

        def section(s, which, up=up, level=level, slope=slope):
            h = min(max((level - up[axis] * s) / slope, -1), 1)
            half = math.sqrt(1 - h * h)
            area = math.acos(-h) + h * half
            return (area, s * area, -2 / 3 * half**3, 2 * half / slope)[which]

        kinks = np.clip((level + np.array([-slope, slope])) / up[axis], -3, 3)
        volume, along, radial, area = (quad(section, -3, 3, k, points=kinks)[0] for k in range(4))
        centre = (along * np.eye(3)[axis] + radial * across / slope) / volume
        found = hydrostatics(cylinder, attitude)
        assert found["volume_m3"] == pytest.approx(volume, rel=1e-5)
        assert found["waterplane_area_m2"] == pytest.approx(area, rel=1e-4)
        assert found["buoyancy_centre_m"] == pytest.approx(centre, abs=1e-5)


@pytest.mark.parametrize("heel_deg", [-20, -5, 0, 10, 20])
def test_a_barge_follows_the_wall_sided_formula(heel_deg):
    bm, heel = 25 / 12, math.radians(heel_deg)
    upright = hydrostatics(BARGE, Attitude(1.0), kg=1.5)
    assert upright["gm_m"] == pytest.approx(1.083, abs=5e-4)
    assert upright["bm_longitudinal_m"] == pytest.approx(400 / 12)
    assert upright["wetted_area_m2"] == pytest.approx(150)
    curve = gz_curve(Ship(BARGE, [Weight(102.5, (0, 0, 1.5))]), NO_TANKS, [heel_deg])
    lever = math.sin(heel) * (bm - 1 + bm / 2 * math.tan(heel) ** 2)
    assert curve.gz == pytest.approx([lever], abs=1e-9)


def test_liquid_shifts_in_its_tank():
    tank = Tank("middle", solids.box((-4, -1, 0), (4, 1, 2)), "oil", 0.8)
    ship = Ship(BARGE, [Weight(102.5 - 12.8, (0, 0, 1.0))], [tank])
    kg, heel = (89.7 + 12.8 * 0.5) / 102.5, math.radians(15)
    radius = 25 / 12 - 0.8 * (8 * 2**3 / 12) / 102.5
    lever = math.sin(heel) * (0.5 - kg + radius * (1 + math.tan(heel) ** 2 / 2))
    assert gz_curve(ship, np.array([0.5]), [15]).gz == pytest.approx([lever], abs=1e-9)
    assert settle(ship, np.array([0.5])).gm == pytest.approx(0.5 - kg + radius)


def test_a_barge_without_gm_lolls():
    state = settle(Ship(BARGE, [Weight(102.5, (0, 0, 0.5 + 25 / 12 + 0.05))]), NO_TANKS)
    assert abs(state.heel) == pytest.approx(math.atan(math.sqrt(2 * 0.05 / (25 / 12))))


@pytest.mark.parametrize(
    ("weight", "fate"), [(Weight(206, (0, 0, 1)), "sinks"), (Weight(100, (0, 0, 6)), "capsizes")]
)
def test_a_barge_can_be_lost(weight, fate):
    with pytest.raises(Lost, match=fate):
        settle(Ship(BARGE, [weight]), NO_TANKS)


def test_the_criteria_of_a_cylinder_stop_where_it_floods():
    """Its GZ is GM sin(heel), and half under water an opening at 35° above the axis dips at 35°."""
    hull = solids.cylinder((-10, -1, -1), (10, 1, 1), 0)
    opening = np.array([[0, 1, math.tan(math.radians(35))]])
    ship = Ship(hull, [Weight(10 * math.pi, (0, 0, -0.4))], density=1.0, openings=opening)
    found = stability(ship, NO_TANKS)
    assert found.port.flooding_deg == pytest.approx(35, abs=0.01)
    assert found.starboard.flooding_deg is None
    cos30, cos35 = np.cos(np.radians([30, 35]))
    values = 0.4 * np.array([1 - cos30, 1 - cos35, cos30 - cos35, math.sin(math.radians(35))])
    assert [c.value for c in found.criteria] == pytest.approx([*values, 35, 0.4], rel=1e-3)
    assert [c.figures()["passed"] for c in found.criteria] == [False] * 3 + [True] * 3


@pytest.mark.parametrize(("name", "gz_within"), [("dtmb5415.stl", 0.002), ("wigley.stl.gz", 2e-5)])
def test_public_hulls_match_their_references(shared_data, name, gz_within):
    given = json.loads((shared_data / "hulls/reference.json").read_text())["files"][name]
    hull = load_solid(shared_data / "hulls" / name, [])
    found = hydrostatics(hull, Attitude(given["waterline_z"]), kg=given["kg"])
    ours = {
        "volume": found["volume_m3"],
        "lcb": found["buoyancy_centre_m"][0],
        "vcb": found["buoyancy_centre_m"][2],
        "waterplane_area": found["waterplane_area_m2"],
        "lcf": found["flotation_centre_m"][0],
        "bmt": found["bm_m"],
        "bml": found["bm_longitudinal_m"],
        "wetted_area": found["wetted_area_m2"],
        "gmt": found["gm_m"],
    }
    for key, value in given["exact_clip"].items():
        # A reference of zero has no percentage: it is held to 0.001 % of the Wigley's length.
        assert ours[key] == pytest.approx(value, rel=1e-4, abs=0 if value else 1e-5), key
    gz = given["gz"]
    mass = gz.get("displacement_t") or 1.025 * gz["displaced_volume"]
    curve = gz_curve(Ship(hull, [Weight(mass, tuple(gz["cog"]))]), NO_TANKS, gz["heel_deg"])
    assert curve.gz == pytest.approx(gz["exact_clip"], abs=gz_within)
