"""Tells a mission file's format from its content, and hands it to that format's reader."""

from __future__ import annotations

import re
from pathlib import Path

from seahold.core.errors import InputError
from seahold.formats.delimited import NoHeaderError
from seahold.formats.json_tree import parse_json
from seahold.formats.mission import Mission
from seahold.formats.missions import geojson, gpx, kml, plan, table, wpl
from seahold.formats.missions.draft import MAX_BYTES, Draft
from seahold.formats.text import decode_text, quoted, read_bytes
from seahold.formats.xml_tree import parse_xml

_FORMATS = "a QGroundControl plan, QGC WPL, GPX, KML, KMZ, GeoJSON or CSV"
_EXPECTED = {
    ".plan": "JSON", ".json": "JSON", ".geojson": "JSON", ".gpx": "XML", ".kml": "XML",
    ".kmz": "a zip archive", ".waypoints": "QGC WPL 110",
}  # fmt: skip
# A table may start with "[deg]" or "<none>", so one bracket is not enough.
_JSON = re.compile(r'\s*(\{\s*(["\'}/]|$)|\[\s*([\[\]{"0-9-]|$))')
_XML = re.compile(r"\s*<([?!]|(\w+:)?(gpx|kml|html)\b)", re.IGNORECASE)


def read_mission(path: Path) -> Mission:
    """A mission of at least one waypoint, or an InputError that names the place and the cause."""
    draft = Draft(path)
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b"PK\x03\x04"):
        data = kml.unpack_kmz(data, draft) or data
    text = decode_text(data, path, draft.notices)
    expected = _EXPECTED.get(path.suffix.lower())
    first = text.lstrip()[0]

    if wpl.SIGNATURE.match(text):
        wpl.read(text, draft)
    elif _JSON.match(text) or (expected == "JSON" and first in "{[/"):
        _read_json(text, draft)
    elif _XML.match(text) or (expected == "XML" and first == "<"):
        _read_xml(text, draft)
    else:
        try:
            table.read(text, draft)
        except NoHeaderError as error:
            if expected:
                cause = f"is named {path.suffix} but does not begin as {expected} does"
            elif path.suffix.lower() not in (".csv", ".tsv"):
                cause = f"is not {_FORMATS}. As a table: {error.cause}"
            else:
                raise
            raise InputError(cause, path, None if expected else error.place) from None
    return draft.finish()


def _read_json(text: str, draft: Draft) -> None:
    root = parse_json(text, draft.source)
    if isinstance(root.value, dict) and (root["fileType"].value or root["mission"].value):
        plan.read(root, draft)
    elif isinstance(root.value, dict) and root["type"].value is not None:
        geojson.read(root, draft)
    else:
        raise root.error(
            "is JSON, but neither a QGroundControl plan (an object with 'fileType') "
            "nor GeoJSON (an object with 'type')"
        )


def _read_xml(text: str, draft: Draft) -> None:
    if re.match(r"\s*<(!doctype )?html", text, re.IGNORECASE):
        raise InputError(
            "is a web page. Download the file itself, not the page about it", draft.source
        )
    root = parse_xml(text, draft.source)
    if root.tag == "gpx":
        gpx.read(root, draft)
    elif root.tag in ("kml", "document", "folder"):
        kml.read(root, draft)
    else:
        raise InputError(f"is XML of the kind {quoted(root.tag)}, not GPX or KML", draft.source)
