"""What holds for every format, and the public files against their reference values."""

import contextlib
import copy
import json
import re

import gpxpy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mission_samples import POINTS, SAMPLES, positions, read, said
from pymavlink import mavwp

from seahold.core.errors import InputError
from seahold.formats.missions import draft, read_mission

every_format = pytest.mark.parametrize("kind", SAMPLES)


@every_format
@pytest.mark.parametrize("name", ["m", "m.txt", "m.GPX", "m.plan", "m.csv"])
def test_the_content_tells_the_format(kind, name):
    mission = read(SAMPLES[kind], name)
    assert (positions(mission), mission.notices) == (POINTS, ())


@every_format
def test_as_windows_saves_it(kind):
    assert read(SAMPLES[kind].replace("\n", "\r\n").encode("utf-16")) == read(SAMPLES[kind])


@every_format
def test_as_copied_from_a_page(kind):
    assert positions(read(f"```{kind}\n{SAMPLES[kind]}\n```\n")) == POINTS


def test_the_suffix_shapes_the_refusal():
    with pytest.raises(InputError, match=r"named \.gpx but does not begin as XML"):
        read("Not Found", "m.gpx")
    with pytest.raises(InputError, match="line 1, column 2: is not valid JSON"):
        read("{type: 1}", "m.geojson")


@every_format
def test_the_limit_on_waypoints(kind, monkeypatch):
    monkeypatch.setattr(draft, "MAX_WAYPOINTS", 3)
    read(SAMPLES[kind])
    monkeypatch.setattr(draft, "MAX_WAYPOINTS", 2)
    with pytest.raises(InputError, match="the limit is 2"):
        read(SAMPLES[kind])


@every_format
def test_a_cut_file_never_gives_a_wrong_position(kind):
    text = SAMPLES[kind].rstrip()
    for length in range(0, len(text), 1 + len(text) // 150):
        with contextlib.suppress(InputError):
            found = positions(read(text[:length]))
            assert kind in ("csv", "waypoints")
            assert found == POINTS[: len(found)]


@every_format
@given(st.integers(0, 10_000), st.integers(0, 3), st.text('09.,;-e"<>&[{#\n\t é', max_size=3))
def test_a_slip_gives_a_mission_or_a_refusal(kind, offset, length, typed):
    text = SAMPLES[kind]
    offset %= len(text)
    with contextlib.suppress(InputError):
        assert read(text[:offset] + typed + text[offset + length :]).length_m >= 0


def replacements(value, new):
    """Copies of a JSON value, each with `new` in one other place."""
    yield new
    if isinstance(value, (dict, list)):
        for key in value if isinstance(value, dict) else range(len(value)):
            for inner in replacements(value[key], new):
                changed = copy.copy(value)
                changed[key] = inner
                yield changed


@pytest.mark.parametrize("kind", ["plan", "geojson"])
@pytest.mark.parametrize("new", [None, True, "x", [], [[]], {}, -1e308, float("nan")], ids=repr)
def test_a_wrong_json_type_gives_a_mission_or_a_refusal(kind, new):
    for changed in replacements(json.loads(SAMPLES[kind]), new):
        with contextlib.suppress(InputError):
            assert set(positions(read(json.dumps(changed)))) <= set(POINTS)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("qgroundcontrol_sample.plan", ["navigation_waypoints"]),
        ("qgroundcontrol_sample_with_survey.plan", ["navigation_waypoints"]),
        ("sgp_survey_with_fence.plan", ["navigation_waypoints"]),
        ("rover1.txt", ["navigation_waypoints"]),
        ("rover-gripper-mission.txt", ["navigation_waypoints"]),
        ("beaufort_st_marys_route.gpx", ["routes", 0]),
        ("TRACK_041812.gpx", ["tracks", "all_points_joined"]),
        ("cerknicko-jezero.gpx", ["waypoints"]),
        ("Hamburg_to_Copenhagen_1250_km.kml", ["linestrings", 0]),
    ],
)
def test_public_files_give_their_reference_values(shared_data, name, keys):
    expected = json.loads((shared_data / "missions/reference.json").read_text())["files"][name]
    mission = read_mission(shared_data / "missions" / name)
    assert mission.home == (tuple(expected["home"]) if "home" in expected else None)
    assert mission.return_home == ("20" in expected.get("commands", {}))
    for key in keys:
        expected = expected[key]
    found = positions(mission)
    assert len(found) == expected["count"]
    assert [*found[0], *found[-1]] == pytest.approx(expected["first"] + expected["last"], abs=1e-9)
    assert mission.length_m == pytest.approx(expected["length_m"], abs=0.006)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("qgroundcontrol_sample_with_structured_scan.plan", "item 2: a structure scan"),
        ("sgp_lake_fence_only.plan", "no waypoints, only a fence"),
    ],
)
def test_public_files_without_waypoints_are_refused(shared_data, name, message):
    with pytest.raises(InputError, match=message):
        read_mission(shared_data / "missions" / name)


def test_a_survey_just_outside_its_fence(shared_data):
    mission = read_mission(shared_data / "missions/sgp_survey_with_fence.plan")
    assert re.search(r"44 waypoints lie outside .* 0\.23 m", said(mission))


def test_wpl_agrees_with_pymavlink(shared_data):
    path = shared_data / "missions/rover1.txt"
    loader = mavwp.MAVWPLoader()
    loader.load(str(path))
    expected, speed = [], None
    for item in loader.wpoints[1:]:
        if item.command == 178:
            speed = item.param2
        else:
            expected.append((item.x, item.y, speed))
    assert [(w.lat, w.lon, w.speed_mps) for w in read_mission(path).waypoints] == expected


def test_gpx_agrees_with_gpxpy(shared_data):
    path = shared_data / "missions/beaufort_st_marys_route.gpx"
    points = gpxpy.parse(path.read_text(encoding="utf-8")).routes[0].points
    waypoints = read_mission(path).waypoints
    assert [(w.lat, w.lon, w.name) for w in waypoints] == [
        (p.latitude, p.longitude, p.name) for p in points
    ]
    assert (waypoints[0].speed_mps, waypoints[0].acceptance_m) == pytest.approx(
        (6 * 1852 / 3600, 92.6)
    )
