"""Missions as GeoJSON (RFC 7946), in which longitude comes first."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from seahold.formats.json_tree import JsonValue
from seahold.formats.missions.draft import Draft
from seahold.formats.missions.features import Features, Position
from seahold.formats.text import quoted

_WGS84 = re.compile(r"(CRS:?84h?|\b4326|\b4979)$", re.IGNORECASE)
_MAX_DEPTH = 10
_SIMPLE = ("point", "linestring", "polygon")


def read(root: JsonValue, draft: Draft) -> None:
    features = Features(draft)
    for place, pairs, whole in features_of(root):
        with draft.at(place):
            template = features.properties.template(pairs.items(), place)
        if whole.value is None:
            features.pass_over("features without a geometry", place)
            continue
        for kind, geometry in geometries(whole, place):
            coordinates = geometry["coordinates"]
            if kind == "point":
                features.add_points([(*position(coordinates)[:2], geometry.place)], template)
            elif kind == "multipoint":
                features.add_points(positions(coordinates, draft), template)
            elif kind.endswith("linestring"):
                for line in [coordinates] if kind in _SIMPLE else coordinates.entries("part"):
                    features.add_line(positions(line, draft), template)
            else:
                features.pass_over("polygons", geometry.place)
    features.finish()


def features_of(root: JsonValue) -> Iterator[tuple[str, dict[str, Any], JsonValue]]:
    """The place, properties and geometry of each feature. A bare geometry counts as one."""
    _check_crs(root)
    kind = root["type"].text().lower()
    if kind not in ("featurecollection", "feature"):
        yield "geometry", {}, root.called("geometry")
        return
    for number, entry in enumerate([root] if kind == "feature" else root["features"].entries(), 1):
        feature = entry.called(f"feature {number}")
        _check_crs(feature)
        if feature["type"].text().lower() != "feature":
            raise feature["type"].error(f"must be 'Feature', not {quoted(feature['type'].text())}")
        # PHP writes an empty object as an empty list.
        properties = feature["properties"]
        pairs = {} if properties.value == [] else properties.members(optional=True)
        yield feature.place, pairs, feature["geometry"].called(feature.place)


def geometries(geometry: JsonValue, place: str, depth: int = 0) -> Iterator[tuple[str, JsonValue]]:
    """The geometry, or the members of a collection, each with its type in lower case."""
    _check_crs(geometry)
    kind = geometry["type"].text().lower()
    if kind.removeprefix("multi") in _SIMPLE:
        yield kind, geometry
    elif kind != "geometrycollection":
        raise geometry.error(f"{quoted(geometry['type'].text())} is not a GeoJSON geometry")
    elif depth == _MAX_DEPTH:
        raise geometry.called(place).error("geometry collections are nested too deeply")
    else:
        for member in geometry["geometries"].entries("member"):
            yield from geometries(member, place, depth + 1)


def positions(line: JsonValue, draft: Draft) -> list[Position]:
    if isinstance(line.value, list):
        draft.check_count(len(line.value))
    return [position(entry) for entry in line.entries("position")]


def position(entry: JsonValue) -> Position:
    values = entry.entries()
    if not 2 <= len(values) <= 4:
        raise entry.error("a position must be [longitude, latitude], with or without a height")
    return values[1].number(), values[0].number(), entry.place.replace("coordinates, ", "")


def _check_crs(holder: JsonValue) -> None:
    """Files from before RFC 7946, and QGIS still, may name another reference system."""
    crs = holder["crs"]
    if crs.value is None:
        return
    name = crs.value if isinstance(crs.value, str) else crs["properties"]["name"].text()
    if not _WGS84.search(name):
        raise crs.error(f"positions are in {quoted(name)}. Export them as WGS84 (EPSG:4326)")
