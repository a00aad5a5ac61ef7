import math

import numpy as np
import pymap3d
import pyproj
import pytest
from geographiclib.geodesic import Geodesic
from hypothesis import given
from hypothesis import strategies as st

from seahold.core.angles import compass_from_yaw, wrap, yaw_from_compass
from seahold.geo.geodesy import LocalFrame, geodesic_length

origins = st.tuples(st.floats(-89, 89), st.floats(-180, 180))
offsets = st.floats(-35_000, 35_000)


@given(origins, offsets, offsets)
def test_the_frame_is_the_tangent_plane(origin, east, north):
    frame = LocalFrame(*origin)
    lat, lon = frame.to_geodetic(east, north)
    expected = pymap3d.geodetic2enu(lat, lon, 0, *origin, 0)[:2]
    assert expected == pytest.approx((east, north), abs=1e-5)
    assert frame.to_local(lat, lon) == pytest.approx((east, north), abs=1e-5)


def test_arrays_agree_with_proj():
    east, north = np.random.default_rng(1).uniform(-30_000, 30_000, (2, 50))
    proj = pyproj.Proj(proj="ortho", lat_0=58.3, lon_0=12.0, ellps="WGS84")
    lon, lat = proj(east, north, inverse=True)
    found = LocalFrame(58.3, 12.0).to_geodetic(east, north)
    assert np.array(found) == pytest.approx(np.array([lat, lon]), abs=1e-9)


@pytest.mark.parametrize("place", [(math.nan, 0), (91, 0), (0, math.inf), (-40, -170)])
def test_no_position_and_the_far_side_are_infinitely_far(place):
    assert LocalFrame(40, 10).to_local(*place) == (math.inf, math.inf)


def test_a_length_across_the_date_line():
    expected = Geodesic.WGS84.Inverse(-17, 179.99, -17.01, -179.98)["s12"]
    assert geodesic_length([-17, -17.01], [179.99, -179.98]) == pytest.approx(expected)


@pytest.mark.parametrize(("compass", "yaw"), [(0, 90), (90, 0), (180, -90), (315, 135)])
def test_a_compass_runs_clockwise_from_north(compass, yaw):
    assert math.degrees(yaw_from_compass(compass)) == pytest.approx(yaw)
    assert compass_from_yaw(math.radians(yaw)) == pytest.approx(compass)


@given(st.floats(-1e3, 1e3))
def test_wrapping_keeps_the_direction(angle):
    assert abs(wrap(angle)) <= math.pi
    assert np.exp(1j * wrap(angle)) == pytest.approx(np.exp(1j * angle))
