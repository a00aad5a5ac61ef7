import csv
import json
import re
from pathlib import Path

import gpxpy
import numpy as np
import pytest
import shapely
from lakes import (
    ISLAND,
    LAKE,
    box,
    length,
    local,
    lon_lat,
    polygon,
    write_chart,
    write_stations,
)
from pymavlink import mavwp

CHART = ("--chart", "lake.geojson")
SHORE = shapely.Polygon(*[np.c_[LAKE.real, LAKE.imag]], [np.c_[ISLAND.real, ISLAND.imag]]).boundary


@pytest.fixture(autouse=True)
def lake(cli):
    write_chart("lake.geojson", polygon(LAKE, ISLAND))


def gap(points):
    return shapely.LineString(np.c_[points.real, points.imag]).distance(SHORE)


def test_every_output_holds_the_route_and_a_run_takes_its_samples(cli):
    write_stations("m.csv", 0j, 200 + 0j, 30 - 40j, hold=10)
    names = [f"route.{suffix}" for suffix in ("geojson", "gpx", "plan", "waypoints", "html")]
    options = (
        *CHART,
        "--set",
        "environment.wind_mps=3",
        "--set",
        "planner.clearance_m=15",
        "--json",
    )
    done = cli("plan", "m.csv", "--reorder", *options, *(f"--out={name}" for name in names))
    assert [place["name"] for place in done.data["places"]] == ["P1", "P3", "P2"]

    drawn, *stations = json.loads(Path("route.geojson").read_text())["features"]
    smooth = local(drawn["geometry"]["coordinates"])
    assert np.abs(np.diff(smooth)).max() <= 1
    assert (smooth[0], smooth[-1]) == pytest.approx((0, 200), abs=0.01)
    assert length(smooth) == pytest.approx(done.data["length_m"], abs=0.05)
    assert gap(smooth) == pytest.approx(done.data["min_clearance_m"], abs=0.02)
    assert gap(smooth) > 14.5
    assert [station["properties"]["hold_s"] for station in stations] == [10] * 3

    (route,) = gpxpy.parse(Path("route.gpx").read_text()).routes
    loader = mavwp.MAVWPLoader()
    loader.load("route.waypoints")
    items = json.loads(Path("route.plan").read_text())["mission"]["items"]
    for corners in (
        [(point.longitude, point.latitude) for point in route.points],
        [(item.y, item.x) for item in loader.wpoints[1:]],
        [item["params"][5:3:-1] for item in items],
    ):
        assert gap(local(corners)) > 14.5
        assert length(local(corners)) == pytest.approx(length(smooth), rel=0.02)
    assert [item.param1 for item in loader.wpoints if item.param1] == [10] * 3
    assert "2 P3" in Path("route.html").read_text("utf-8")

    run = cli(
        "run",
        "lake-survey",
        "--mission",
        "route.geojson",
        *options,
        "--out",
        "run",
    )
    assert (run.exit_code, run.data["samples_taken"]) == (0, 3)
    assert run.data["min_clearance_m"] > 11
    rows = list(csv.DictReader(Path("run/samples.csv").read_text().splitlines()))
    points = json.loads(Path("run/samples.geojson").read_text())["features"]
    taken = [[float(row["lon"]), float(row["lat"])] for row in rows]
    assert [row["name"] for row in rows] == ["P1", "P3", "P2"]
    assert taken == [point["geometry"]["coordinates"] for point in points]
    assert np.abs(local(taken) - [0, 30 - 40j, 200]).max() < 6


def test_a_plan_keeps_its_home_speed_return_and_fence(cli):
    def item(command, *params):
        return {"type": "SimpleItem", "command": command, "frame": 3, "params": list(params)}

    (home, there), zone = ([at[::-1] for at in lon_lat(p)] for p in (np.array([0j, 200]), ISLAND))
    items = [item(178, 1, 1.4, -1, 0, 0, 0, 0), item(16, 0, 0, 0, 0, *there, 0), item(20, *[0] * 7)]
    fence = {"polygons": [{"inclusion": False, "polygon": zone}]}
    mission = {"plannedHomePosition": [*home, 0], "items": items}
    Path("m.plan").write_text(
        json.dumps({"fileType": "Plan", "mission": mission, "geoFence": fence})
    )
    done = cli("plan", "m.plan", "--out", "out.plan", "--json").data
    assert done["length_m"] > 2 * 200 + 20
    assert done["min_clearance_m"] > 11.5
    again = cli("mission", "out.plan", "--json").data
    assert (again["return_home"], again["return_speed_mps"]) == (True, 1.4)
    assert {point["speed_mps"] for point in again["waypoints"]} == {1.4}
    assert list(again["home"].values()) == pytest.approx(home)
    assert json.loads(Path("out.plan").read_text())["geoFence"]["polygons"][0]["polygon"] == zone


def test_places_that_will_not_do_are_named_with_ones_that_will(cli):
    pond = polygon(box(300, -50, 400, 50))
    write_chart(
        "lake.geojson", polygon(LAKE, ISLAND), pond, polygon(box(0, 60, 9, 69), kind="keep_out")
    )
    write_stations("m.csv", 0j, 90 + 0j, 245 + 0j, 350 + 0j, 5 + 65j, 20 + 0j, hold=5)
    done = cli("plan", "m.csv", *CHART, "--clearance", 10, "--out", "route.gpx")
    assert done.exit_code == 2
    assert not Path("route.gpx").exists()
    for words in ("P2 is on land", "P3 is 5.00 m from", "P4 is cut off", "P5 is in the keep-out"):
        assert words in done.stderr
    offered = local(
        [(float(b), float(a)) for a, b in re.findall(r"do is (\S+), (\S+),", done.stderr)]
    )
    assert offered[:3] == pytest.approx([70, 240, 240], abs=1)
    write_stations("m.csv", 0j, *offered, hold=5)
    assert cli("plan", "m.csv", *CHART, "--clearance", 10).exit_code == 0


@pytest.mark.parametrize(
    "command", [("plan", "m.csv"), ("run", "lake-survey", "--mission", "m.csv")]
)
def test_a_mission_beyond_the_battery_is_refused(cli, command):
    write_stations("m.csv", 0j, 100 + 0j, 9000 + 0j, 9100 + 0j)
    done = cli(*command, "--set", "vessel_changes.battery.capacity_wh=100", "--out", "route.plan")
    assert done.exit_code == 1
    assert "gives 80 Wh" in done.stderr and "as far as P2" in done.stderr
    assert not Path("route.plan").exists()


def test_a_grid_of_stations_over_a_lake(cli):
    done = cli("plan", "lake.geojson", "--grid", 60, "--hold", 20, "--clearance", 10, "--json").data
    places = local([(place["lon"], place["lat"]) for place in done["places"]])
    nodes = (np.arange(-20, 221, 60) + 1j * np.arange(-60, 61, 60)[:, None]).ravel()
    wanted = nodes[~np.isin(nodes, [100, 100 + 60j])]
    assert np.sort_complex(places.round(1)) == pytest.approx(np.sort_complex(wanted))
    assert {place["hold_s"] for place in done["places"]} == {20}


def test_lanes_in_part_of_a_lake(cli):
    nets = polygon(box(20, 40, 30, 70), kind="keep_out")
    write_chart("part.geojson", polygon(box(0, -60, 200, 60)), nets)
    done = cli("plan", "part.geojson", *CHART, "--lanes", 50, "--heading", 0, "--json").data
    ends = local([(place["lon"], place["lat"]) for place in done["places"]])
    assert set(ends.real.round()) == {25, 75, 125, 175}
    assert ends[ends.real.round() == 25].imag.max() == pytest.approx(40 - 12, abs=1)
    assert done["min_clearance_m"] > 11.5


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--out", "route.txt"), "must end in"),
        (("--out", "lake.geojson", "--force", *CHART), "is an input"),
        (("--out", "lake.geojson"), "exists already"),
        (("--clearance", "nan"), "--clearance"),
        (("--clearance", "-1"), "--clearance"),
        (("--cost", "money"), "--cost"),
        (("--hold", "5"), "needs --grid"),
        (("--lanes", "5"), "is not GeoJSON"),
        (("--chart", "nowhere.kml"), "nowhere.kml"),
        (("--vessel", "supply"), "DP vessel"),
    ],
)
def test_bad_options(cli, options, words):
    write_stations("m.csv", 0j, 50 + 0j)
    done = cli("plan", "m.csv", *options)
    assert (done.exit_code, words in done.stderr) == (2, True), done.stderr
