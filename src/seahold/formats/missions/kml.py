"""Missions as KML, in which longitude comes first, and as KMZ, which is KML in a zip archive."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterator

from seahold.core.errors import InputError
from seahold.formats.coordinates import parse_coordinate
from seahold.formats.missions.draft import MAX_BYTES, Draft
from seahold.formats.missions.features import Features, Position
from seahold.formats.text import listed, quoted, too_large
from seahold.formats.xml_tree import Element

_OTHERS = {"polygon": "polygons", "linearring": "polygons", "model": "models"}


def read(root: Element, draft: Draft) -> None:
    features = Features(draft)
    for feature in root.within("placemark", "networklink"):
        if feature.tag == "networklink":
            features.pass_over("links to other files", feature.place)
            continue
        with draft.at(feature.place):
            template = features.properties.template(properties(feature), feature.place)
        geometries = list(feature.within("point", "linestring", "track", *_OTHERS))
        if not geometries:
            features.pass_over("placemarks without a geometry", feature.place)
        for geometry in geometries:
            if geometry.tag in _OTHERS:
                features.pass_over(_OTHERS[geometry.tag], geometry.place)
                continue
            found = positions(geometry, draft)
            if geometry.tag != "point":
                features.add_line(found, template)
            elif len(found) == 1:
                features.add_points([(*found[0][:2], feature.place)], template)
            else:
                cause = f"a point must have one position, not {len(found)}"
                raise InputError(cause, draft.source, geometry.place)
    features.finish()


def unpack_kmz(data: bytes, draft: Draft) -> bytes | None:
    """The archive's main KML file, or None if it has no KML. Nothing is written to disk."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(".kml")
                and not member.filename.startswith("__MACOSX/")
            ]
            if not members:
                return None
            main = min(members, key=lambda member: member.filename.lower() != "doc.kml")
            # The zipfile module bounds the memory that it takes for these two methods only.
            if main.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("a KMZ file must be packed by the deflate method", draft.source)
            with archive.open(main) as file:
                unpacked = file.read(MAX_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        cause = "is a zip archive that is damaged, cut short or encrypted"
        raise InputError(cause, draft.source) from None
    if len(unpacked) > MAX_BYTES:
        raise too_large(f"{draft.source}, unpacked", MAX_BYTES)
    if others := [quoted(member.filename) for member in members if member is not main]:
        draft.notices.append(f"Read {quoted(main.filename)} and passed over {listed(others)}.")
    return unpacked


def properties(placemark: Element) -> Iterator[tuple[str, str]]:
    yield "name", placemark.text_of("name")
    for entry in placemark.within("data", "simpledata"):
        yield entry.attributes.get("name", ""), entry.text or entry.text_of("value")


def positions(geometry: Element, draft: Draft) -> list[Position]:
    tuples: list[tuple[list[str], str]] = []
    for element in geometry.children:
        if element.tag == "coord":
            tuples.append((element.text.split(), element.place))
        elif element.tag == "coordinates":
            # Spaces part the positions, yet many writers put one after each comma too.
            text = re.sub(" ?, ?", ",", " ".join(element.text.split()))
            draft.check_count(len(tuples) + text.count(" "))
            for number, entry in enumerate(text.split(), 1):
                tuples.append((entry.split(","), f"{element.place}, position {number}"))
    read = []
    for values, place in tuples:
        with draft.at(place):
            if len(values) not in (2, 3):
                found = quoted(",".join(values))
                raise ValueError(f"{found} must be longitude,latitude, with or without a height")
            lon = parse_coordinate(values[0], "longitude")
            read.append((parse_coordinate(values[1], "latitude"), lon, place))
    return read
