"""Output that is written whole or not at all, and replaces nothing unasked."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from seahold.core.errors import InputError


def check_file(path: Path, replace: bool) -> None:
    """Refuse now what `write_file` would refuse after the work is done."""
    if path.is_dir():
        raise InputError("this is a folder; give a file's name", path)
    if path.exists() and not replace:
        raise InputError("this exists already; choose another name or add --force", path)
    _check_parent(path)


def check_folder(path: Path, replace: bool) -> None:
    """Refuse now what `new_folder` would refuse after the work is done."""
    if path.exists() and not path.is_dir():
        raise InputError("this is a file; give a folder's name", path)
    with _naming(path):
        if path.is_dir() and not replace and any(path.iterdir()):
            raise InputError("this folder is not empty; choose another or add --force", path)
    _check_parent(path / "file")


def write_file(path: Path, text: str, replace: bool = False) -> None:
    check_file(path, replace)
    target = path.resolve()
    with _naming(path), _draft(target.parent) as draft:
        (draft / target.name).write_text(text, encoding="utf-8")
        if target.exists():
            shutil.copymode(target, draft / target.name)
        (draft / target.name).replace(target)


@contextmanager
def new_folder(path: Path, replace: bool = False) -> Iterator[Path]:
    """Yields a folder to fill. Its files reach `path` only if all of them were written."""
    check_folder(path, replace)
    with _naming(path), _draft(path if path.is_dir() else path.parent) as draft:
        filled = draft / "new"
        filled.mkdir()
        yield filled
        if not path.exists():
            filled.rename(path)
            return
        if not replace and any(entry.name != draft.name for entry in path.iterdir()):
            raise InputError("something else wrote to this folder meanwhile", path)
        for file in filled.iterdir():
            file.replace(path / file.name)


@contextmanager
def _draft(parent: Path) -> Iterator[Path]:
    parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".seahold-", dir=parent) as folder:
        yield Path(folder)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", path) from None


def _check_parent(path: Path) -> None:
    parent = next(folder for folder in path.absolute().parents if folder.exists())
    if not parent.is_dir() or not os.access(parent, os.W_OK):
        raise InputError("this is not a folder that can be written to", parent)
