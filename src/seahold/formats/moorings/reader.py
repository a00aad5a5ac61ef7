"""Mooring files of either kind, by name or by path."""

from __future__ import annotations

import io
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ruamel.yaml import YAML

from seahold.core.errors import InputError
from seahold.formats.bundled import bundled, locate
from seahold.formats.documents import Document
from seahold.formats.moorings.case import Case
from seahold.formats.moorings.moordyn import read_moordyn
from seahold.formats.moorings.system import System


@dataclass(frozen=True)
class CaseFile:
    """A case with the document that it came from, for errors to name and for writing it back."""

    case: Case
    document: Document

    def vessel_path(self) -> Path | None:
        try:
            name = self.case.vessel
            return locate("vessel", name, self.document.path.parent) if name else None
        except InputError as error:
            raise self.document.error(error.cause, ("vessel",)) from None

    def require_strengths(self) -> None:
        """A safety factor cannot be checked without the breaking load of every line."""
        case = self.case
        if case.limits.safety_factor or case.limits.broken_safety_factor:
            for name in sorted({part.type for line in case.lines for part in line.segments}):
                if not (case.line_types[name].material or case.line_types[name].breaking_load_n):
                    cause = "give breaking_load_n, or set the safety factors in `limits` to null"
                    raise self.document.error(cause, ("line_types", name))

    def text(self, layout: Case, folder: Path) -> str:
        """A file for `layout`, a version of this case, that is to be kept in `folder`."""
        data = layout.model_dump(mode="json", exclude_unset=True)
        if (vessel := self.vessel_path()) and layout.vessel not in bundled("vessel"):
            data["vessel"] = os.path.relpath(vessel.resolve(), folder.resolve())
        writer, text = YAML(), io.StringIO()
        writer.default_flow_style, writer.width = None, 100
        writer.indent(mapping=2, sequence=4, offset=2)
        writer.dump(data, text)
        return text.getvalue()


def read_mooring(
    name: str | Path, changes: Sequence[str] = (), folder: Path = Path()
) -> CaseFile | System:
    """A bundled case, a case that ends in .yaml or .yml, or else a MoorDyn file."""
    path = locate("mooring case", name, folder)
    if path.suffix.lower() not in (".yaml", ".yml"):
        if changes:
            raise InputError("this changes YAML cases, not MoorDyn files", "--set")
        return read_moordyn(path)
    document = Document(path)
    for change in changes:
        document.assign(change)
    return CaseFile(document.validate(Case), document)
