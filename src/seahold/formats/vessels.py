"""Vessel files."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from seahold.core.errors import InputError
from seahold.formats.bundled import locate
from seahold.formats.documents import Document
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


def _read_tables(document: Document) -> None:
    """Put each efficiency table in place of its file's name, which is relative to the vessel's."""
    thrusters = document.data.get("thrusters")
    for index, thruster in enumerate(thrusters if isinstance(thrusters, list) else []):
        if isinstance(thruster, dict) and isinstance(thruster.get("efficiency"), str):
            from seahold.formats.efficiency import read_efficiency

            path = document.path.parent / thruster["efficiency"]
            if not os.path.isfile(path):  # noqa: PTH113  # Path.is_file raises on a long name.
                raise document.error(f"there is no file {path}", ("thrusters", index, "efficiency"))
            notices: list[str] = []
            thruster["efficiency"] = read_efficiency(path, notices)
            document.notices += [f"{path.name}: {notice}" for notice in notices]


def vessel_text(vessel: Vessel) -> str:
    """A new file, with every key that has a value."""
    return _dump(vessel.model_dump(mode="json", exclude_none=True))


def with_section(document: Document, key: str, value: dict[str, Any]) -> str:
    """The file's text with one section replaced. Comments and order stay."""
    content = _writer().load(document.text)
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
