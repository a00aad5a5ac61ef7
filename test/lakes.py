"""Small charts, drawn in metres."""

import json
import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pyproj

from seahold.formats.vessels import load_vessel
from seahold.geo.areas import Area
from seahold.gnc.guidance.path import places_of
from seahold.gnc.guidance.task import Place
from seahold.gnc.planning.planner import Planner
from seahold.gnc.planning.settings import Settings

ORIGIN = 45.0, 5.0
PROJECT = pyproj.Proj(proj="ortho", ellps="WGS84", lat_0=ORIGIN[0], lon_0=ORIGIN[1])
references = SimpleNamespace(
    **runpy.run_path(str(Path(__file__).parents[1] / "bench/planning_references.py"))
)


def box(west, south, east, north):
    return np.array([west + 1j * south, east + 1j * south, east + 1j * north, west + 1j * north])


LAKE, ISLAND = box(-50, -100, 250, 100), box(80, -30, 120, 50)


def area(kind, *rings):
    return Area(kind, kind, rings)


def planner(*areas, clearance=10.0, **choices):
    return Planner(load_vessel("catamaran"), Settings(areas, clearance, **choices))


def place(at, name="there", **more):
    return Place(at.real, at.imag, name, 3.0, **more)


def line(route):
    return np.concatenate([places_of(stretch.path) for stretch in route])


def length(points):
    return np.abs(np.diff(points)).sum()


def lon_lat(points):
    points = np.atleast_1d(points)
    return np.column_stack(PROJECT(points.real, points.imag, inverse=True)).tolist()


def local(lons_lats):
    east, north = PROJECT(*np.array(lons_lats).T)
    return east + 1j * north


def polygon(*rings, **properties):
    closed = [lon_lat(np.append(ring, ring[0])) for ring in rings]
    geometry = {"type": "Polygon", "coordinates": closed}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def write_chart(path, *features):
    Path(path).write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return Path(path)


def write_stations(path, *places, hold=0):
    rows = [f"P{n},{lat},{lon},{hold}" for n, (lon, lat) in enumerate(lon_lat(np.array(places)), 1)]
    Path(path).write_text("\n".join(["name,lat,lon,hold_s", *rows]))
    return Path(path)


def write_current(path, flow, easts, norths):
    """`flow` gives east + i north for a place."""
    rows = ["lat,lon,east_mps,north_mps"]
    for at in (complex(east, north) for east in easts for north in norths):
        lon, lat = lon_lat(complex(at.real, 0))[0][0], lon_lat(complex(0, at.imag))[0][1]
        rows.append(f"{lat},{lon},{complex(flow(at)).real},{complex(flow(at)).imag}")
    Path(path).write_text("\n".join(rows))
    return Path(path)
