"""Missions as GeoJSON (RFC 7946), in which longitude comes first."""

from __future__ import annotations

import re

from seahold.formats.json_tree import JsonValue
from seahold.formats.mission import Waypoint
from seahold.formats.missions.draft import Draft
from seahold.formats.missions.features import Features, Position
from seahold.formats.text import quoted

_WGS84 = re.compile(r"(CRS:?84h?|\b4326|\b4979)$", re.IGNORECASE)
_MAX_DEPTH = 10


def read(root: JsonValue, draft: Draft) -> None:
    _check_crs(root)
    features = Features(draft)
    kind = root["type"].text().lower()
    if kind == "featurecollection":
        for number, feature in enumerate(root["features"].entries(), 1):
            _read_feature(feature.called(f"feature {number}"), features)
    elif kind == "feature":
        _read_feature(root.called("feature 1"), features)
    else:
        _read_geometry(root.called("geometry"), Waypoint(0.0, 0.0, place="geometry"), features)
    features.finish()


def _check_crs(holder: JsonValue) -> None:
    """Files from before RFC 7946, and QGIS still, may name another reference system."""
    crs = holder["crs"]
    if crs.value is None:
        return
    name = crs.value if isinstance(crs.value, str) else crs["properties"]["name"].text()
    if not _WGS84.search(name):
        raise crs.error(f"positions are in {quoted(name)}. Export them as WGS84 (EPSG:4326)")


def _read_feature(feature: JsonValue, features: Features) -> None:
    _check_crs(feature)
    if feature["type"].text().lower() != "feature":
        raise feature["type"].error(f"must be 'Feature', not {quoted(feature['type'].text())}")
    # PHP writes an empty object as an empty list.
    properties = feature["properties"]
    pairs = {} if properties.value == [] else properties.members(optional=True)
    with features.draft.at(feature.place):
        template = features.properties.template(pairs.items(), feature.place)
    if feature["geometry"].value is None:
        features.pass_over("features without a geometry", feature.place)
    else:
        _read_geometry(feature["geometry"].called(feature.place), template, features)


def _read_geometry(
    geometry: JsonValue, template: Waypoint, features: Features, depth: int = 0
) -> None:
    def positions(line: JsonValue) -> list[Position]:
        if isinstance(line.value, list):
            features.draft.check_count(len(line.value))
        return [_position(entry) for entry in line.entries("position")]

    _check_crs(geometry)
    kind = geometry["type"].text().lower()
    coordinates = geometry["coordinates"]
    if kind == "point":
        features.add_points([(*_position(coordinates)[:2], geometry.place)], template)
    elif kind == "multipoint":
        features.add_points(positions(coordinates), template)
    elif kind == "linestring":
        features.add_line(positions(coordinates), template)
    elif kind == "multilinestring":
        for line in coordinates.entries("part"):
            features.add_line(positions(line), template)
    elif kind in ("polygon", "multipolygon"):
        features.pass_over("polygons", geometry.place)
    elif kind != "geometrycollection":
        raise geometry.error(f"{quoted(geometry['type'].text())} is not a GeoJSON geometry")
    elif depth == _MAX_DEPTH:
        raise geometry.called(template.place).error("geometry collections are nested too deeply")
    else:
        for member in geometry["geometries"].entries("member"):
            _read_geometry(member, template, features, depth + 1)


def _position(entry: JsonValue) -> Position:
    values = entry.entries()
    if not 2 <= len(values) <= 4:
        raise entry.error("a position must be [longitude, latitude], with or without a height")
    return values[1].number(), values[0].number(), entry.place.replace("coordinates, ", "")
