"""The client's files, for workers that share no disk with it.

A worker reads through a `Parcel`. When a run opens a file that is not in it, the run is given up,
the client adds that file from its `Depot`, and the run starts again. So whatever a world names
is shipped, once, and nothing here knows which keys hold file names.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from seahold.core.errors import InputError
from seahold.formats import text
from seahold.formats.bundled import share_folder

Answer = bytes | bool | str
"""A file's content, whether it exists, or why it cannot be read."""


class Need(NamedTuple):
    path: str
    max_bytes: int | None
    """None only asks whether the file exists."""
    root: str = ""
    """Which of `_roots` the path lies in, on the machine that asks."""
    within: str = ""


class Missing(BaseException):
    """Not an Exception, so that no reader takes it for a bad file."""

    def __init__(self, need: Need) -> None:
        self.need = need


class Parcel:
    def __init__(self, answers: dict[Need, Answer] | None = None) -> None:
        self.answers = answers or {}

    def read_bytes(self, path: Path, max_bytes: int) -> bytes:
        answer = self._answer(_need(path, max_bytes))
        if not isinstance(answer, bytes):
            raise InputError(str(answer), path)
        return answer

    def is_file(self, path: Path) -> bool:
        return self._answer(_need(path, None)) is True

    def _answer(self, need: Need) -> Answer:
        if need not in self.answers:
            raise Missing(need)
        return self.answers[need]


class Depot(Parcel):
    """Reads each file once, so that one which is edited meanwhile is the same for every run."""

    def __init__(self) -> None:
        super().__init__()
        self.digests: dict[tuple[str, int | None], str] = {}
        """Of what was read, by its path here and its size limit."""
        self._read: dict[tuple[str, int | None], Answer] = {}

    def add(self, need: Need) -> None:
        path = Path(need.path)
        with reading_from(None):
            if need.root and text.is_file(here := _roots()[need.root] / need.within):
                path = here
        key = str(path.absolute()), need.max_bytes
        if key not in self._read:
            self._read[key] = _look_up(*key)
            self.digests[key] = _digest(self._read[key])
        self.answers[need] = self._read[key]

    def _answer(self, need: Need) -> Answer:
        if need not in self.answers:
            self.add(need)
        return self.answers[need]


@contextmanager
def reading_from(files: Parcel | None) -> Iterator[None]:
    """None is the disk."""
    token = text.stand_in.set(files)
    try:
        yield
    finally:
        text.stand_in.reset(token)


def present_digest(path: str, max_bytes: int | None) -> str:
    return _digest(_look_up(path, max_bytes))


def _look_up(path: str, max_bytes: int | None) -> Answer:
    with reading_from(None):
        try:
            file = Path(path)
            return text.is_file(file) if max_bytes is None else text.read_bytes(file, max_bytes)
        except InputError as error:
            return error.cause


def _digest(answer: Answer) -> str:
    return hashlib.sha256(answer).hexdigest() if isinstance(answer, bytes) else str(answer)


def _roots() -> dict[str, Path]:
    """The folders that are elsewhere on each machine."""
    return {"bundled": share_folder(), "home": Path("~").expanduser()}


def _need(path: Path, max_bytes: int | None) -> Need:
    for name, root in _roots().items():
        if path.is_relative_to(root):
            return Need(str(path), max_bytes, name, str(path.relative_to(root)))
    return Need(str(path), max_bytes)
