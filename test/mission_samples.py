"""One small mission, written in every format, and the parts to build others from."""

import json
import tempfile
from pathlib import Path

from seahold.formats.missions import read_mission

POINTS = [(47.3977, -8.5466), (47.3982, -8.5461), (47.3985, -8.5456)]
HOME = (47.3975, -8.5470)


def command(number, *params, at=(0, 0), frame=3):
    """A MAVLink item: its command, frame and seven parameters."""
    return number, frame, [*params, *[0] * (4 - len(params)), *at, 0]


def visit(index, *params):
    return command(16, *params, at=POINTS[index])


def wpl(*items, home=HOME):
    rows = [command(16, at=home, frame=0), *items]
    return "QGC WPL 110\n" + "".join(
        "\t".join(map(str, [index, 0, frame, number, *params, 1])).replace("None", "nan") + "\n"
        for index, (number, frame, params) in enumerate(rows)
    )


def simple_item(item, jump_id=0):
    number, frame, params = item
    return {"type": "SimpleItem", "command": number, "frame": frame, "params": params,
            "doJumpId": jump_id, "autoContinue": True}  # fmt: skip


def plan(*items, home=HOME, settings=(), **sections):
    entries = [i if isinstance(i, dict) else simple_item(i, n) for n, i in enumerate(items, 1)]
    mission = {"items": entries, "plannedHomePosition": [*home, 0], **dict(settings)}
    return json.dumps({"fileType": "Plan", "mission": mission, **sections}, indent=1)


def gpx(body):
    return f'<?xml version="1.0"?>\n<gpx version="1.1" creator="test">\n{body}\n</gpx>\n'


def gpx_points(tag, points=POINTS):
    return "\n".join(f'<{tag} lat="{lat}" lon="{lon}"/>' for lat, lon in points)


def kml(*placemarks):
    body = "\n".join(f"<Placemark>{placemark}</Placemark>" for placemark in placemarks)
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Folder>\n{body}\n</Folder></kml>\n'


def kml_shape(kind, points=POINTS):
    tuples = " ".join(f"{lon},{lat},0" for lat, lon in points)
    return f"<{kind}><coordinates>{tuples}</coordinates></{kind}>"


def feature(kind, points=POINTS, **properties):
    positions = [[lon, lat] for lat, lon in points]
    geometry = {"type": kind, "coordinates": positions[0] if kind == "Point" else positions}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def geojson(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members}, indent=1)


SAMPLES = {
    "plan": plan(visit(0), visit(1, 30, 2), visit(2)),
    "waypoints": wpl(visit(0), visit(1, 30, 2), visit(2)),
    "gpx": gpx(f"<rte>{gpx_points('rtept')}</rte>"),
    "kml": kml(kml_shape("LineString")),
    "geojson": geojson(feature("LineString", speed_mps=1.5)),
    "csv": "lat,lon,hold_s\n" + "".join(f"{lat},{lon},0\n" for lat, lon in POINTS),
}


def read(content, name="mission"):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_mission(path)


def positions(mission):
    return [(waypoint.lat, waypoint.lon) for waypoint in mission.waypoints]


def settings(mission):
    return [(w.speed_mps, w.hold_s, w.acceptance_m) for w in mission.waypoints]


def said(mission):
    return "\n".join(mission.notices)
