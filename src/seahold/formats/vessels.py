"""Vessel files."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from seahold.core.errors import InputError
from seahold.formats.bundled import locate
from seahold.formats.documents import Document, Keys
from seahold.formats.text import is_file
from seahold.vessel.description import Vessel
from seahold.vessel.hydrodynamics import hydrodynamics


def load_vessel(name: str | Path) -> Vessel:
    """A bundled vessel by its name, or a vessel file by its path."""
    return vessel_from(Document(locate("vessel", name)))


def vessel_from(document: Document) -> Vessel:
    _read_tables(document)
    vessel = document.validate(Vessel)
    try:
        hydrodynamics(vessel)
    except InputError as error:
        raise document.error(error.cause, ("hull",)) from None
    return vessel


def _named_tables(content: dict[str, Any]) -> list[tuple[dict[str, Any], Keys]]:
    """Each section that names a table's file, and the keys that lead to the name."""
    thrusters = content.get("thrusters")
    sections: list[tuple[Any, Keys]] = [
        (thruster, ("thrusters", index, "efficiency"))
        for index, thruster in enumerate(thrusters if isinstance(thrusters, list) else [])
    ]
    for key in ("wind_table", "current_table"):
        sections.append((content.get("seakeeping"), ("seakeeping", key)))
    return [
        (section, keys)
        for section, keys in sections
        if isinstance(section, dict) and isinstance(section.get(keys[-1]), str)
    ]


def _read_tables(document: Document) -> None:
    """Put each table in place of its file's name, which is relative to the vessel's."""
    for section, keys in _named_tables(document.data):
        from seahold.formats.efficiency import read_efficiency
        from seahold.formats.load_coefficients import read_load_coefficients

        key = str(keys[-1])
        path = document.path.parent / section[key]
        if not is_file(path):
            raise document.error(f"there is no file {path}", keys)
        notices: list[str] = []
        read = read_efficiency if key == "efficiency" else read_load_coefficients
        section[key] = read(path, notices)
        document.notices += [f"{path.name}: {notice}" for notice in notices]


def vessel_text(vessel: Vessel) -> str:
    """A new file, with every key that has a value."""
    return _dump(vessel.model_dump(mode="json", exclude_none=True))


def with_section(document: Document, key: str, value: dict[str, Any], target: Path) -> str:
    """The file's text with one section replaced, to be saved as `target`.

    Comments and order stay, and the tables that it names are still found from there.
    """
    content = _writer().load(document.text)
    old, new = document.path.resolve().parent, target.resolve().parent
    if old != new:
        named = [(s, str(keys[-1]), s[str(keys[-1])]) for s, keys in _named_tables(content)]
        for section, name, file in named:
            section[name] = os.path.relpath(old / file, new)
    if isinstance(content.get(key), dict):
        content[key].update(value)
    else:
        content[key] = value
    return _dump(content)


def _writer() -> YAML:
    writer = YAML()
    writer.preserve_quotes = True
    writer.width = 4096
    writer.indent(mapping=2, sequence=4, offset=2)
    return writer


def _dump(content: Any) -> str:
    text = io.StringIO()
    _writer().dump(content, text)
    return text.getvalue()
