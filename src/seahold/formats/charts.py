"""Reads charts: GeoJSON and KML outlines, and the fences of a QGroundControl plan."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from seahold.core.errors import InputError, suggest
from seahold.formats.chart import Chart, Shape
from seahold.formats.coordinates import check_position
from seahold.formats.json_tree import JsonValue, parse_json
from seahold.formats.missions import geojson, kml, plan
from seahold.formats.missions.draft import MAX_BYTES, Draft
from seahold.formats.missions.features import Position
from seahold.formats.quantities import LENGTH, parse_quantity, words
from seahold.formats.text import clean_label, decode_text, quoted, read_bytes
from seahold.formats.xml_tree import Element, parse_xml
from seahold.geo.areas import Kind

_SPELLINGS: dict[Kind, str] = {
    "water": "water lake reservoir pond river sea",
    "land": "land island islet rock",
    "keep_out": "keepout keepoutzone nogo nogozone exclusion exclusionzone obstacle restricted",
    "fence": "fence geofence inclusion",
}
_KINDS = {word: kind for kind, spellings in _SPELLINGS.items() for word in spellings.split()}
# Other people's files use these keys for other things too, so a word unknown here is no error.
_ALSO_KIND = ("type", "role", "class", "category", "zone", "natural", "place")
_KEEP_OUT_NAME = re.compile(r"\b(keep[ _-]?out|no[ _-]?go|exclusion)\b", re.IGNORECASE)
_YES, _NO = ("true", "yes", "1", "10"), ("false", "no", "0", "00")  # Without punctuation.
_MAX_RADIUS_M = 50_000.0


def read_chart(path: Path) -> Chart:
    """A chart of at least one shape, or an InputError that names the place and the cause."""
    shapes = _Shapes(Draft(path, counts="vertices"))
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b"PK\x03\x04"):
        data = kml.unpack_kmz(data, shapes.draft) or data
    text = decode_text(data, path, shapes.draft.notices)
    first = text.lstrip()[0]
    if first == "<":
        _read_kml(parse_xml(text, path), shapes)
    elif first not in "{[/":
        raise InputError("is not GeoJSON, KML, KMZ or a QGroundControl plan", path)
    elif (root := parse_json(text, path))["fileType"].value:
        shapes.found += plan.fences(root["geoFence"], shapes.draft)
    else:
        _read_geojson(root, shapes)
    if not shapes.found:
        cause = "has no polygon or fence. A shore that is drawn as a line must be made a polygon"
        raise InputError(cause, path)
    return Chart(path, tuple(shapes.found), shapes.draft.all_notices())


class _Shapes:
    """Call `describe` for each feature, and then the others for its geometries."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.found: list[Shape] = []
        self._count = 0

    def describe(self, pairs: Iterable[tuple[str, object]], place: str) -> None:
        given = {"".join(words(key)): str(v) for key, v in pairs if v is not None and v != ""}
        name = clean_label(given.get("name", ""))
        self._name = f"{quoted(name)} ({place})" if name else place
        self._radius = given.get("radiusm") or given.get("radius")
        with self.draft.at(place):
            self._kind = _kind(given) or ("keep_out" if _KEEP_OUT_NAME.search(name) else "water")

    def polygon(self, rings: Sequence[list[Position]], place: str) -> None:
        kept = [self._checked(ring) for ring in rings]
        kept = [ring[:-1] if ring[:1] == ring[-1:] else ring for ring in kept]
        if not kept or any(len(set(ring)) < 3 for ring in kept):
            raise InputError("a ring needs 3 or more different positions", self.draft.source, place)
        self.found.append(Shape(self._kind, self._name, kept))

    def points(self, positions: list[Position], place: str) -> None:
        if self._kind == "water":
            self.draft.note("Passed over points", place)
            return
        with self.draft.at(place):
            if self._radius is None:
                raise ValueError("a point needs the property radius_m to mark an area")
            radius = parse_quantity(self._radius, LENGTH, decimal=".")
            if not 0 < radius <= _MAX_RADIUS_M:
                raise ValueError(f"the radius must be above 0 and at most 50 km, not {radius:g} m")
        self._count += 63 * len(positions)  # Each becomes a polygon.
        self.found += (
            Shape(self._kind, self._name, [[p]], radius) for p in self._checked(positions)
        )

    def line(self, place: str) -> None:
        if self._kind != "water":
            cause = "a line bounds nothing, so the boat would cross it. Draw it as a polygon"
            raise InputError(cause, self.draft.source, place)
        self.draft.note("Passed over lines", place)

    def _checked(self, positions: list[Position]) -> list[tuple[float, float]]:
        self._count += len(positions)
        self.draft.check_count(self._count)
        for lat, lon, place in positions:
            if not (abs(lat) <= 90 and abs(lon) <= 180):
                with self.draft.at(place):
                    check_position(lat, lon)
        return [(lat, lon) for lat, lon, _ in positions]


def _kind(given: dict[str, str]) -> Kind | None:
    values = {key: "".join(words(value[:100])) for key, value in given.items()}
    if "kind" in values:
        if values["kind"] not in _KINDS:
            hint = suggest(given["kind"][:100], _SPELLINGS)
            raise ValueError(f"{quoted(given['kind'])} is not a kind of area. {hint}")
        return _KINDS[values["kind"]]
    for key, value in values.items():
        if value in _YES and _KINDS.get(key, "water") != "water":
            return _KINDS[key]
        if value in _NO and key in ("water", "inclusion", "navigable"):
            return "land" if key == "water" else "keep_out"
    return next((_KINDS[values[key]] for key in _ALSO_KIND if values.get(key) in _KINDS), None)


def _read_geojson(root: JsonValue, shapes: _Shapes) -> None:
    draft = shapes.draft
    for place, pairs, whole in geojson.features_of(root):
        shapes.describe(pairs.items(), place)
        if whole.value is None:
            draft.note("Passed over features without a geometry", place)
            continue
        for kind, geometry in geojson.geometries(whole, place):
            coordinates = geometry["coordinates"]
            if kind.endswith("polygon"):
                for part in [coordinates] if kind == "polygon" else coordinates.entries("part"):
                    rings = [geojson.positions(ring, draft) for ring in part.entries("ring")]
                    shapes.polygon(rings, part.place)
            elif kind == "point":
                shapes.points([geojson.position(coordinates)], place)
            elif kind == "multipoint":
                shapes.points(geojson.positions(coordinates, draft), place)
            else:
                shapes.line(place)


def _read_kml(root: Element, shapes: _Shapes) -> None:
    draft = shapes.draft
    if root.tag not in ("kml", "document", "folder"):
        raise InputError(f"is XML of the kind {quoted(root.tag)}, not KML", draft.source)
    for feature in root.within("placemark", "networklink"):
        if feature.tag == "networklink":
            draft.note("Passed over links to other files", feature.place)
            continue
        shapes.describe(kml.properties(feature), feature.place)
        for geometry in feature.within("polygon", "linearring", "point", "linestring", "track"):
            if geometry.tag == "polygon":
                outer, inner = (
                    [ring for side in geometry.all(tag) for ring in side.within("linearring")]
                    for tag in ("outerboundaryis", "innerboundaryis")
                )
                if len(outer) != 1:
                    cause = f"a polygon must have one outer ring, not {len(outer)}"
                    raise InputError(cause, draft.source, geometry.place)
                shapes.polygon([kml.positions(r, draft) for r in outer + inner], geometry.place)
            elif geometry.tag == "linearring":
                shapes.polygon([kml.positions(geometry, draft)], geometry.place)
            elif geometry.tag == "point":
                shapes.points(kml.positions(geometry, draft), geometry.place)
            else:
                shapes.line(geometry.place)
