"""The one reader of text files."""

from __future__ import annotations

from pathlib import Path

from seahold.core.errors import InputError


def read_text(path: Path, max_bytes: int, notices: list[str] | None = None) -> str:
    """The file's text, with plain line ends. What had to be assumed is added to `notices`."""
    try:
        return path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError(error.strerror or "cannot be read", path) from None
