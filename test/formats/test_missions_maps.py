"""GPX, KML, KMZ, GeoJSON and CSV."""

import io
import json
import zipfile

import pytest
from mission_samples import (
    HOME,
    POINTS,
    SAMPLES,
    feature,
    geojson,
    gpx,
    gpx_points,
    kml,
    kml_shape,
    positions,
    read,
    said,
    settings,
)

from seahold.core.errors import InputError
from seahold.formats.missions.draft import MAX_BYTES

KNOT = 1852 / 3600


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def test_gpx_prefers_a_route_then_waypoints_then_tracks():
    segments = (f"<trkseg>{gpx_points('trkpt', part)}</trkseg>" for part in (POINTS, [HOME]))
    track = f"<trk>{''.join(segments)}</trk>"
    loose = gpx_points("wpt", [HOME])
    routes = "<rte/>" + f"<rte><name>Bay</name>{gpx_points('rtept')}</rte>" * 2
    for body, expected, notice in [
        (
            loose + routes + track,
            POINTS,
            "'Bay' and passed over 1 other route and 1 loose waypoint",
        ),
        (loose + track, [HOME], "passed over 1 track"),
        (track, [*POINTS, HOME], "Joined 2 track segments"),
    ]:
        mission = read(gpx(body))
        assert positions(mission) == expected
        assert notice in said(mission)


def test_opencpn_speeds_and_radii_are_nautical():
    mission = read(
        gpx("""<rte><extensions><opencpn:planned_speed>3.00</opencpn:planned_speed></extensions>
        <rtept lat="47" lon="8"><name>A &amp; B</name></rtept>
        <rtept lat="47.1" lon="8"><extensions>
          <opencpn:arrival_radius>0,005</opencpn:arrival_radius>
          <opencpn:rte_properties planned_speed="2.0"/></extensions></rtept></rte>""")
    )
    assert settings(mission) == [(3 * KNOT, 0, None), (2 * KNOT, 0, pytest.approx(9.26))]
    assert mission.waypoints[0].name == "A & B"


@pytest.mark.parametrize(
    "content",
    [
        kml(*(kml_shape("Point", [point]) for point in POINTS)),
        kml(kml_shape("LineString").replace(",0", "").replace(",", " , ")),
        kml(
            f"<gx:Track>{''.join(f'<gx:coord>{x} {y} 0</gx:coord>' for y, x in POINTS)}</gx:Track>"
        ),
        zipped({"icon.png": b"\x89PNG", "doc.kml": SAMPLES["kml"]}),
        geojson(*(feature("Point", [point]) for point in POINTS)),
        json.dumps(feature("MultiPoint")),
        json.dumps(
            {"type": "GeometryCollection", "geometries": [feature("LineString")["geometry"]]}
        ),
        geojson(
            feature("LineString"), crs={"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}
        ),
        SAMPLES["geojson"].upper(),
        "\n " + SAMPLES["gpx"].replace("rte", "RTE").replace("lat", "Lat"),
        "Longitude (°W);Latitude [DD.dddd]\n" + "".join(f"{-x};{y}\n" for y, x in POINTS),
    ],
    ids=range(11),
)
def test_other_spellings_of_the_sample(content):
    mission = read(content)
    assert (positions(mission), mission.notices) == (POINTS, ())


def test_kml_properties():
    data = """<name>Inlet</name><ExtendedData><Data name="Hold (min)"><value>1,5</value></Data>
        <SchemaData><SimpleData name="speed">2 kn</SimpleData></SchemaData></ExtendedData>"""
    mission = read(kml(data + kml_shape("Point", [HOME])))
    assert (mission.waypoints[0].name, settings(mission)) == ("Inlet", [(2 * KNOT, 90, None)])


def test_points_on_a_line_are_its_stations():
    mission = read(
        geojson(
            feature(
                "Point", POINTS[1:], name="Deep", id=4, hold_s=45, radius="3 m", speed_mps=None
            ),
            feature("LineString", POINTS[:2], speed=1.5, name="Out"),
            feature("LineString", POINTS[2:], sped=1),
            feature("Point", [HOME]),
            feature("Polygon"),
            {"type": "Feature", "geometry": None},
        )
    )
    assert positions(mission) == POINTS
    assert settings(mission) == [(1.5, 0, None), (1.5, 45, 3), (None, 0, None)]
    assert [waypoint.name for waypoint in mission.waypoints] == ["", "Deep", ""]
    for words in ("Joined 2 lines", "line: feature 4", "polygons: feature 5", "geometry: feature 6",
                  "'sped'", "'speed' states no unit"):  # fmt: skip
        assert words in said(mission)


def test_a_european_spreadsheet():
    text = (
        "Probenahme Süd;;;;;\r\n;;;;;\r\n"
        "Hold (min);LONGITUDE;Latitude;Station;Speed (kn);Radius (ft)\r\n"
        "2,5;8°30,0'W;47°15,0'N;Brücke;1,5;10\r\n;-8,501;47,251;;0;\r\n"
    )
    mission = read(text.encode("cp1252"))
    assert positions(mission) == [(47.25, -8.5), (47.251, -8.501)]
    assert settings(mission) == [(1.5 * KNOT, 150, 3.048), (None, 0, None)]
    assert mission.waypoints[0].name == "Brücke"


REFUSALS = [
    (gpx(""), "has no waypoints"),
    (gpx('<wpt lon="8"/>'), "line 3: the latitude is missing"),
    (gpx('<wpt lat="NaN" lon="8"/>'), "line 3: 'NaN' is not a latitude"),
    (gpx('<wpt lat="1" LAT="2" lon="8"/>'), "twice"),
    (gpx("<name>A & B</name>"), "line 3: .*&amp;"),
    (gpx("<a>" * 5000), "nested too deeply"),
    ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "entities"),
    ('<!DOCTYPE gpx SYSTEM "absent.dtd"><gpx/>', "outside DTD"),
    ("<!DOCTYPE html><html><br></html>", "web page"),
    ('<?xml version="1.0"?><svg/>', "'svg', not GPX or KML"),
    (kml(kml_shape("Polygon")), "no waypoints, only polygons"),
    (kml(kml_shape("Point")), "one position, not 3"),
    (SAMPLES["kml"].replace("47.3982", "47,3982"), "line 2, position 2: .*longitude,latitude"),
    (zipped({"doc.kml": SAMPLES["kml"]})[:-30], "damaged, cut short"),
    (zipped({"doc.kml": " " * (MAX_BYTES + 1)}), "unpacked: is too large"),
    (zipped({"xl/workbook.xml": "<a/>"}), "save it as CSV"),
    (geojson(feature("LineString"), crs={"properties": {"name": "EPSG:4230"}}), "EPSG:4230"),
    (geojson(feature("LineString", [HOME, (5.2e6, 4.6e5)])), "feature 1, position 2: .*projected"),
    (geojson(feature("Point", [(float("nan"), 8)])), "feature 1.*finite"),
    (geojson(feature("Point", [(True, 8)])), "not true or false"),
    (geojson(feature("Point", hold_s=float("inf"))), "feature 1: the hold time"),
    (geojson(feature("Point", hold_s=True)), "must be a number"),
    (geojson(feature("Point", hold_s=5, dwell=6)), "both give hold_s"),
    (geojson(feature("LineString"), feature("Point", [HOME], hold_s=5)), "feature 2: .*no vertex"),
    (geojson(feature("Circle")), "'Circle' is not a GeoJSON geometry"),
    ('{"type": "Point", "coordinates": [1, 2], "coordinates": [3, 4]}', "appears twice"),
    ('{"type": "Point", "coordinates": [1, ' + "9" * 5000 + "]}", "finite"),
    ("[" * 200_000, "nested too deeply"),
    ('{"type": "Point",\n}', "no comma before|trailing comma"),
    ('{"type": "Point" // here\n}', "no comments"),
    (geojson(*[1] * 500_001), "features: is too long a list"),
    ("lat,lon\n" + "#\n" * 2_000_000, "too many rows"),
    ("[[47, 8]]", "neither"),
    ("47.1,8.2\n47.2,8.3\n", "no header row"),
    ("x,y\n10,20\n", "no header row"),
    ("lat,lon\n47,\n", "line 2, column 'lon': the longitude is missing"),
    ("lat,lon\n47,8\n0,0\n", "line 3: 0, 0"),
    ("lat,lon\n47,8\n8.001,47.001\n", "line 3: .*swapped"),
    ("lat,lon,speed\n47,8,-1\n", "line 2: the speed"),
    ("lat_deg,lat_min,lon_deg,lon_min\n47,30,8,15\n", "part of a position"),
    ("lat,N/S,lon,E/W\n47,S,8,W\n", "part of a position"),
    ("lat (DMS),lon\n47.2352,8\n", "shows no minutes"),
    ("lat,lon (W)\n47,-8\n", "Keep one"),
    ("lat (rad),lon (rad)\n0.8,0.1\n", "unit that is not known"),
]


@pytest.mark.parametrize(("content", "message"), REFUSALS, ids=[message for _, message in REFUSALS])
def test_refusals(content, message):
    with pytest.raises(InputError, match=f"(?i)mission.*{message}"):
        read(content)
