"""STL and OBJ files, plain or compressed with gzip.

trimesh reads them. It passes over what it cannot parse, so the text is checked first.
"""

from __future__ import annotations

import gzip
import io
import re
import zlib
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from seahold.core.errors import InputError, suggest
from seahold.core.signals import Array
from seahold.formats.text import decode_text, quoted, read_bytes, too_large

MAX_BYTES = 200_000_000
MAX_TRIANGLES = 1_000_000
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}

_FARTHEST_M = 1e6
_NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_STL_VERTEX = re.compile(rf"vertex(?: {_NUMBER}){{3}}")
_OBJ_VERTEX = re.compile(rf"v((?: {_NUMBER}){{3}})(?: {_NUMBER}){{0,4}}")


def read_mesh(path: Path, units: str = "m") -> Array:
    """Triangles by corner and axis, in metres. The content tells the format."""
    if units not in METRES:
        raise InputError(f"{quoted(units)} is not a unit. {suggest(units, METRES)}", "--units")
    data = _unpacked(read_bytes(path, MAX_BYTES), path)
    count = int.from_bytes(data[80:84], "little")
    if len(data) == 84 + 50 * count:
        kind = "stl"
    else:
        try:
            text = decode_text(data, path).lower()
        except InputError:
            if len(data) < 84 or not 0 < count <= 10 * MAX_TRIANGLES or data[:2] == b"PK":
                raise
            cause = f"as a binary STL of {count:,} triangles it would have {84 + 50 * count:,} "
            raise InputError(f"{cause}bytes, not {len(data):,}", path) from None
        kind = "stl" if re.search(r"^[^\S\n]*facet\b", text, re.MULTILINE) else "obj"
        data, count = (_plain_stl if kind == "stl" else _plain_obj)(text, path)
    if not count:
        raise InputError("holds no triangles. Give an STL or OBJ file of faces", path)
    if count > MAX_TRIANGLES:
        raise InputError(f"has {count:,} triangles: the limit is {MAX_TRIANGLES:,}", path)
    with np.errstate(invalid="ignore"):
        triangles = _triangles(data, kind) * METRES[units]
    wild = np.flatnonzero(~(np.abs(triangles) <= _FARTHEST_M).all(axis=(1, 2)))
    if len(wild):
        cause = "a corner is not a number, or is more than 1,000 km away"
        raise InputError(cause, path, f"triangle {wild[0] + 1}")
    return triangles


def mesh_text(triangles: Array, path: Path) -> str:
    """The content of an STL or OBJ file, by the suffix of `path`."""
    import trimesh

    kind = {".stl": "stl_ascii", ".obj": "obj"}.get(path.suffix.lower())
    if kind is None:
        raise InputError("give a name that ends in .stl or .obj", path)
    faces = np.arange(3 * len(triangles)).reshape(-1, 3)
    return str(trimesh.Trimesh(triangles.reshape(-1, 3), faces).export(file_type=kind))


def _unpacked(data: bytes, path: Path) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("is a gzip file that is damaged or cut short", path) from None
    if len(data) > MAX_BYTES:
        raise too_large(path, MAX_BYTES)
    return data


def _triangles(data: bytes, kind: str) -> Array:
    from trimesh.exchange import obj, stl

    loaded: Any = (stl.load_stl if kind == "stl" else obj.load_obj)(io.BytesIO(data))
    parts = loaded["geometry"].values() if "geometry" in loaded else [loaded]
    return np.concatenate([np.asarray(p["vertices"], float)[p["faces"]] for p in parts])


def _bad_vertex(line: str, path: Path, number: int) -> InputError:
    cause = f"{quoted(line)} does not give three numbers" + ". Use a point for decimals" * (
        "," in line
    )
    return InputError(cause, path, f"line {number}")


def _plain_stl(text: str, path: Path) -> tuple[bytes, int]:
    """The corners alone, and the number of triangles."""
    kept: list[str] = []
    corners, line = 0, ""
    for number, written in enumerate(text.rstrip().split("\n"), 1):
        line = " ".join(written.split())
        if line.startswith("vertex"):
            if not _STL_VERTEX.fullmatch(line):
                raise _bad_vertex(line, path, number)
            kept.append(line)
            corners += 1
        elif line.startswith(("endfacet", "end facet")):
            if corners != 3:
                raise InputError(f"this facet has {corners} corners, not 3", path, f"line {number}")
            corners = 0
    if corners or not re.search(r"end ?solid", text[text.rfind("endfacet") + 1 :]):
        raise InputError("ends without `endsolid`: the file may be cut short", path)
    return "\n".join(["solid", *kept, "endsolid"]).encode(), len(kept) // 3


def _plain_obj(text: str, path: Path) -> tuple[bytes, int]:
    """Points and triangles alone, and the number of those. A polygon becomes a fan."""
    points: list[str] = []
    faces: list[str] = []
    highest, its_line = 0, 0
    begun = ""
    for number, written in enumerate(text.split("\n"), 1):
        written = written.partition("#")[0].rstrip()
        if written.endswith("\\") and len(begun) < 100_000:
            begun += written[:-1] + " "
            continue
        word, *rest = (begun + written).split() or [""]
        begun = ""
        if word == "v":
            line = " ".join([word, *rest])
            if not (match := _OBJ_VERTEX.fullmatch(line)):
                raise _bad_vertex(line, path, number)
            points.append("v" + match[1])
        elif word == "f":
            written_corners = [corner.partition("/")[0] for corner in rest]
            given = [int(c) if re.fullmatch("-?[0-9]{1,9}", c) else 0 for c in written_corners]
            corners = [n + len(points) + 1 if n < 0 else n for n in given]
            if len(corners) < 3 or min(corners) < 1:
                cause = "a face needs three or more vertices, counted from 1"
                raise InputError(cause, path, f"line {number}")
            highest, its_line = max((highest, its_line), (max(corners), number))
            faces += [f"f {corners[0]} {b} {c}" for b, c in pairwise(corners[1:])]
            if len(faces) > MAX_TRIANGLES:
                raise InputError(f"has too many triangles: the limit is {MAX_TRIANGLES:,}", path)
        elif word == "surf":
            cause = "this is a curved surface. Export it as a polygon mesh"
            raise InputError(cause, path, f"line {number}")
    if highest > len(points):
        cause = f"this face has vertex {highest:,}, and the file has {len(points):,}"
        raise InputError(cause, path, f"line {its_line}")
    return "\n".join([*points, *faces]).encode(), len(faces)
