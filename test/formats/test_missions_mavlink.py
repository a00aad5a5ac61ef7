"""Plans and QGC WPL files. What concerns a command is checked in both."""

import re

import pytest
from geographiclib.geodesic import Geodesic
from mission_samples import (
    HOME,
    POINTS,
    SAMPLES,
    command,
    plan,
    positions,
    read,
    said,
    settings,
    simple_item,
    visit,
    wpl,
)

from seahold.core.errors import InputError

both = pytest.mark.parametrize("write", [plan, wpl])


def pattern(kind, *items):
    stored = {"Items": [simple_item(item) for item in items]}
    return {"type": "ComplexItem", "complexItemType": kind, "TransectStyleComplexItem": stored}


@both
def test_speeds_last_until_changed(write):
    items = [visit(0)]
    for speed in (1.5, -1, -2):
        items += [command(178, 1, speed, -1), visit(1)]
    mission = read(write(*items, command(178, 0, 0.8), command(178, 2, 3), command(20)))
    assert [w.speed_mps for w in mission.waypoints] == [None, 1.5, 1.5, None]
    assert (mission.home, mission.return_home, mission.return_speed_mps) == (HOME, True, 0.8)
    assert "climb" in said(mission)


@both
def test_holds_and_radii(write):
    mission = read(
        write(
            visit(0, 10, 2.5, 0, None),
            command(93, 5),
            command(19, 60, 1, 20, at=POINTS[1]),
            command(19, 7, frame=2),
            command(18, 3, 1, 20, at=POINTS[2]),
            command(112, 99),
            command(93, -1, 12, 30),
            command(82, 4, at=POINTS[0]),
        )
    )
    assert positions(mission) == [*POINTS, POINTS[0]]
    assert settings(mission) == [
        (None, 15, 2.5),
        (None, 67, None),
        (None, 0, None),
        (None, 4, None),
    ]
    for words in ("0, 0 was taken", "does not circle", "conditional delay", "time of day"):
        assert words in said(mission)


@both
def test_other_commands_are_skipped_in_groups(write):
    camera = command(206, None, None, at=(None, None), frame=2)
    mission = read(write(command(22, at=HOME), *[camera] * 9, visit(0), command(21, at=HOME)))
    assert positions(mission) == POINTS[:1]
    assert len(mission.notices) == 3
    assert re.search("command 206.* and 4 more", said(mission))


@both
@pytest.mark.parametrize(("end", "count"), [(command(20), 1), (command(17, at=POINTS[1]), 2)])
def test_what_follows_the_end_is_left_out(write, end, count):
    mission = read(write(visit(0), end, command(206), visit(2)))
    assert positions(mission) == POINTS[:count]
    assert mission.return_home == (count == 1)
    assert settings(mission)[-1] == (None, 0, None)
    assert "2 items, with 1 waypoint" in said(mission)


@both
@pytest.mark.parametrize("jump", [command(177, 1, -1), command(177, 4, 0), command(177, 99, 1)])
def test_a_harmless_jump_is_skipped(write, jump):
    mission = read(write(visit(0), jump, visit(1), visit(2)))
    assert positions(mission) == POINTS
    assert "each leg once" in said(mission)


@both
def test_zero_is_no_home_but_the_equator_is_a_place(write):
    mission = read(write(command(93, 5), command(16, at=(0, 9)), command(20), home=(0, 0)))
    assert (mission.home, positions(mission)) == (None, [(0, 9)])
    assert "before the first waypoint" in said(mission)
    assert "returns to its start" in said(mission)


@both
@pytest.mark.parametrize(
    ("item", "cause"),
    [
        (command(16, at=(None, 8)), "the latitude is missing"),
        (command(16, at=(473977000, 85466000), frame=6), "scaled integers"),
        (command(16, at=(10, 20), frame=1), "frame 1"),
        (visit(1, -5), "hold time"),
        (visit(1, 0, -1), "acceptance radius"),
        (command(93, 1e9), "hold time"),
        (command(178, 1, -3), "speed"),
        (command(16.5), "whole number"),
        (command(177, 4, 1), "leads past waypoints"),
        (command(601, 7, 1), "leads past waypoints"),
    ],
)
def test_a_bad_item_is_named(write, item, cause):
    with pytest.raises(InputError, match=f"(item 2|line 4): .*{cause}"):
        read(write(visit(0), item, visit(2), command(600, 7)))


@pytest.mark.parametrize("kind", ["survey", "CorridorScan"])
def test_a_pattern_is_expanded_in_place(kind):
    mission = read(plan(visit(2), pattern(kind, visit(0), visit(1)), visit(2)))
    assert positions(mission) == [POINTS[2], *POINTS]
    assert [w.place for w in mission.waypoints] == ["item 1", "item 2.1", "item 2.2", "item 3"]


@pytest.mark.parametrize("kind", ["StructureScan", "survey"])
def test_a_pattern_without_waypoints_is_refused_by_name(kind):
    with pytest.raises(InputError, match=f"item 2: .*{kind}.* stores no waypoints"):
        read(plan(visit(0), pattern(kind), visit(1)))


def test_what_a_plan_holds_besides_is_mentioned():
    early = simple_item(visit(0)) | {"params": [0] * 4, "coordinate": [*POINTS[0], 0]}
    mission = read(
        plan(
            early | {"autoContinue": False},
            pattern("fwLandingPattern"),
            settings={"cruiseSpeed": 2, "hoverSpeed": 5},
            rallyPoints={"points": [[*HOME, 0]]},
        )
    )
    assert (positions(mission), settings(mission)) == (POINTS[:1], [(None, 0, None)])
    for words in ("Autocontinue", "landing pattern", "cruiseSpeed", "1 rally point"):
        assert words in said(mission)
    assert "hoverSpeed" not in said(mission)


@pytest.mark.parametrize("centre", [HOME, (-16.8, 179.9999)])
@pytest.mark.parametrize("shape", ["polygons", "circles"])
@pytest.mark.parametrize(
    ("inclusion", "east_m", "breach"),
    [(True, 100.07, "0.07"), (True, 99, None), (False, 88, "12.00"), (False, -101, None)],
)
def test_the_distance_past_a_fence(centre, shape, inclusion, east_m, breach):
    def towards(bearing, metres):
        end = Geodesic.WGS84.Direct(*centre, bearing, metres)
        return end["lat2"], end["lon2"]

    square = [towards(bearing, 100 * 2**0.5) for bearing in (45, 135, 225, 315)]
    fence = {"inclusion": inclusion, "polygon": square, "circle": {"center": centre, "radius": 100}}
    mission = read(plan(command(16, at=towards(90, east_m)), geoFence={shape: [fence]}))
    assert [fence.kind for fence in mission.fences] == ["fence" if inclusion else "keep_out"]
    assert re.findall(r"up to (\S+) m \(item 1\)", said(mission)) == ([breach] if breach else [])


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\t", "  "),
        lambda text: text.replace("\t", ",").replace("110\n", "110,,,\n"),
        lambda text: text.replace("\t", ";").replace(".", ","),
        lambda text: text.replace(".", ","),
        lambda text: "# lake\n\n" + text.replace("\n", " # note\n\n").lower(),
    ],
)
def test_wpl_after_an_editor_or_a_spreadsheet(change):
    mission = read(change(SAMPLES["waypoints"]))
    assert (mission.home, positions(mission), mission.notices) == (HOME, POINTS, ())


def test_wpl_without_a_home_row_loses_no_waypoint():
    lines = SAMPLES["waypoints"].splitlines()
    mission = read("\n".join([lines[0], lines[2], lines[4]]))
    assert (mission.home, positions(mission)) == (None, POINTS[::2])
    assert "out of sequence" in said(mission)
    assert positions(read(SAMPLES["waypoints"].replace("110", "120"))) == [HOME, *POINTS]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SAMPLES["waypoints"][:-9], "line 5: a row must have 12 values"),
        (SAMPLES["waypoints"].replace("47.3982", "inf"), "line 4: the latitude 'inf'"),
        (SAMPLES["waypoints"].replace("110", "100"), "version"),
        (wpl(), "no waypoints, only a home position"),
        (plan(command(20), visit(0)), "item 1: .*before any waypoint"),
        (plan(visit(0), home=(95, 8)), "plannedHomePosition: latitude 95"),
        (plan(visit(0, True)), "item 1, params, value 1: must be a number"),
        (plan((16, 3, [0] * 6)), "item 1, params: must have 7"),
        ('{"fileType": "GeoFence"}', "Save it as a plan"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
