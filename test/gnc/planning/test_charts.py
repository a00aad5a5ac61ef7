import json

import numpy as np
import pytest
from lakes import ISLAND, LAKE, ORIGIN, area, box, lon_lat, polygon, write_chart, write_current

from seahold.core.errors import InputError
from seahold.formats.charts import read_chart
from seahold.formats.current_grid import read_current_grid
from seahold.geo.geodesy import LocalFrame
from seahold.geo.shore import Shore

FRAME = LocalFrame(*ORIGIN)
WATER_M2 = 300 * 200 - 40 * 80


def water(path, frame=FRAME):
    return Shore(read_chart(path).areas(frame)).water


def kml(*rings, name="lake"):
    outer, *inner = (
        f"<LinearRing><coordinates>{' '.join(f'{x},{y},0' for x, y in lon_lat(ring))}"
        "</coordinates></LinearRing>"
        for ring in rings
    )
    holes = "".join(f"<innerBoundaryIs>{ring}</innerBoundaryIs>" for ring in inner)
    shape = f"<Polygon><outerBoundaryIs>{outer}</outerBoundaryIs>{holes}</Polygon>"
    return f"<Placemark><name>{name}</name>{shape}</Placemark>"


@pytest.mark.parametrize(
    "features",
    [
        [polygon(LAKE, ISLAND)],
        [polygon(LAKE[::-1], ISLAND[::-1])],
        [polygon(LAKE), polygon(ISLAND, kind="island")],
        [polygon(ISLAND, name="No-go area"), polygon(LAKE, type="reservoir")],
        [polygon(LAKE), polygon(ISLAND, keep_out=True)],
        [polygon(LAKE, kind="fence"), polygon(ISLAND, inclusion=False)],
        [
            polygon(box(-50, -100, 100, 100)),
            polygon(box(60, -100, 250, 100)),
            polygon(ISLAND, kind="land"),
        ],
    ],
)
def test_one_lake_drawn_in_several_ways(tmp_path, features):
    assert water(write_chart(tmp_path / "c", *features)).area == pytest.approx(WATER_M2, abs=0.1)


def test_kml_with_an_island_and_a_zone(tmp_path):
    marks = kml(LAKE, ISLAND) + kml(box(0, 0, 10, 10), name="Keep out: nets")
    (path := tmp_path / "lake.kml").write_text(f"<kml><Document>{marks}</Document></kml>")
    assert water(path).area == pytest.approx(WATER_M2 - 100, abs=0.1)


def test_the_fences_of_a_plan(tmp_path):
    fence = {
        "polygons": [{"inclusion": True, "polygon": [at[::-1] for at in lon_lat(LAKE)]}],
        "circles": [{"inclusion": False, "circle": {"center": ORIGIN, "radius": 20}}],
    }
    (path := tmp_path / "f.plan").write_text(json.dumps({"fileType": "Plan", "geoFence": fence}))
    assert 0 < 300 * 200 - np.pi * 400 - water(path).area < 2  # The circle is wholly kept out of.


@pytest.mark.parametrize("name", ["millinocket_lake.geojson", "lac_de_vassiviere.geojson"])
def test_real_lakes_have_their_geodesic_area(shared_data, name):
    known = json.loads((shared_data / "charts/reference.json").read_text())["files"][name]
    lake = known["features"][0]
    found = water(shared_data / "charts" / name, LocalFrame(*lake["point_on_water"]))
    assert found.area == pytest.approx(lake["water_area_m2"], rel=1e-5)
    assert sum(len(part.interiors) for part in found.geoms) == lake["islands"]


def test_rings_that_touch_or_cross_are_mended():
    bow_tie = Shore([area("water", np.array([0, 100 + 100j, 100, 100j]))])
    assert (bow_tie.water.area, bow_tie.mended) == (pytest.approx(5000), ["water"])
    touching = np.array([0, 50, 40 + 20j, 60 + 20j, 50, 100, 100 + 100j, 100j])
    assert Shore([area("water", touching)]).water.area == pytest.approx(10_000 - 200)
    star = 50 * np.exp(0.8j * np.pi * np.arange(5))
    assert Shore([area("keep_out", star)]).rooms(np.array([0j]))[0] < 0


def geometry(kind, coordinates, /, **properties):
    shape = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": shape}


RING = lon_lat(LAKE)


@pytest.mark.parametrize(
    ("feature", "words"),
    [
        (geometry("Polygon", [[at[::-1] for at in RING]]), "swapped"),
        (geometry("Polygon", [[[6e5, 5e6], [6.1e5, 5e6], [6e5, 5.1e6]]]), "projected"),
        (geometry("Polygon", [[[x + 3, y] for x, y in RING]]), "km from the mission"),
        (geometry("Polygon", [RING[:2]]), "3 or more"),
        (geometry("Polygon", [RING], kind="iland"), "Did you mean 'land'"),
        (geometry("LineString", RING), "must be made a polygon"),
        (geometry("LineString", RING, kind="keep_out"), "bounds nothing"),
        (geometry("Point", RING[0], kind="obstacle"), "radius_m"),
        (geometry("Polygon", [RING * 25_001]), "too many vertices"),
    ],
)
def test_a_bad_chart_is_refused_with_its_cause(tmp_path, feature, words):
    with pytest.raises(InputError, match=rf"bad\.geojson: .*{words}"):
        water(write_chart(tmp_path / "bad.geojson", feature))


def test_a_current_grid_is_interpolated(tmp_path):
    def flow(at):
        return 0.002 * at.imag + 0.001j * at.real

    path = write_current(tmp_path / "c.csv", flow, (-100, 0, 300), (-100, 100))
    grid, places = read_current_grid(path, FRAME, []), np.array([0j, 130 + 40j, -60 - 70j])
    np.testing.assert_allclose(grid.at(places), flow(places), atol=1e-3)
    assert grid.at_place(130, 40) == pytest.approx(flow(130 + 40j), abs=1e-3)
    assert grid.at_place(0, 900) == pytest.approx(flow(100j), abs=1e-3)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("45,5,0,0\n45,5,1,0", "line 3: this node is also in line 2"),
        ("45,5,0,0\n45.1,5,1,0", "is not a grid"),
        ("45,5,-9999,0", "line 2: .* is no current"),
        ("45,5,0.1,", "both parts"),
        ("5,45,0,0\n5.1,45,0,0\n5,45.1,0,0\n5.1,45.1,0,0", "swapped"),
    ],
)
def test_a_bad_current_grid_is_refused(tmp_path, rows, words):
    (path := tmp_path / "c.csv").write_text("lat,lon,east_mps,north_mps\n" + rows)
    with pytest.raises(InputError, match=words):
        read_current_grid(path, FRAME, [])
