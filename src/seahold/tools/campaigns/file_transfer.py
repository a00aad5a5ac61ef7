"""The client's files, for workers that share no disk with it.

Before a run is submitted, the client loads it through a `FileRecorder`, which keeps each file that
is read. The workers get a `FileSnapshot` of those files, and read from it in place of their disks.
So nothing here knows which keys hold file names.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from seahold.core.errors import InputError
from seahold.formats import text
from seahold.formats.bundled import share_folder

Query = tuple[str, int | None]
"""An absolute path on the client, and a size limit. None only asks whether the file exists."""
Answer = bytes | bool | str
"""A file's content, whether it exists, or why it cannot be read."""


class _StoredFiles:
    """Stands in for the disk, with an answer for each path."""

    def read_bytes(self, path: Path, max_bytes: int) -> bytes:
        answer = self._answer(path, max_bytes)
        if not isinstance(answer, bytes):
            raise InputError(str(answer), path)
        return answer

    def is_file(self, path: Path) -> bool:
        return self._answer(path, None) is True

    def _answer(self, path: Path, max_bytes: int | None) -> Answer:
        raise NotImplementedError


class FileRecorder(_StoredFiles):
    """Reads each file once, so that one which is edited meanwhile is the same for every run."""

    def __init__(self) -> None:
        self._answers: dict[Query, Answer] = {}
        self.digests: dict[Query, str] = {}
        """Of all that has been read. A journal keeps them, to notice a change on resuming."""

    def snapshot(self) -> FileSnapshot:
        return FileSnapshot(dict(self._answers), _folders())

    def _answer(self, path: Path, max_bytes: int | None) -> Answer:
        query = str(path.absolute()), max_bytes
        if query not in self._answers:
            self._answers[query] = _from_disk(*query)
            self.digests[query] = _digest(self._answers[query])
        return self._answers[query]


@dataclass(frozen=True)
class FileSnapshot(_StoredFiles):
    """What a recorder has read, to be used on any machine. It never reads a disk."""

    answers: Mapping[Query, Answer]
    client_folders: Mapping[str, Path]

    def _answer(self, path: Path, max_bytes: int | None) -> Answer:
        for candidate in self._on_client(path):
            if (query := (str(candidate), max_bytes)) in self.answers:
                return self.answers[query]
        raise InputError("is not among the files that the client sent to this worker", path)

    def _on_client(self, path: Path) -> Iterator[Path]:
        """The path as it is, and then moved from each of this machine's folders to the client's."""
        yield self.client_folders["working"] / path
        deepest_first = sorted(_folders().items(), key=lambda item: -len(item[1].parts))
        for name, folder in deepest_first:
            if path.is_relative_to(folder):
                yield self.client_folders[name] / path.relative_to(folder)


@contextmanager
def reading_from(files: text.Files | None) -> Iterator[None]:
    """None is the disk."""
    token = text.file_source.set(files)
    try:
        yield
    finally:
        text.file_source.reset(token)


def present_digest(path: str, max_bytes: int | None) -> str:
    return _digest(_from_disk(path, max_bytes))


def _from_disk(path: str, max_bytes: int | None) -> Answer:
    with reading_from(None):
        try:
            file = Path(path)
            return text.is_file(file) if max_bytes is None else text.read_bytes(file, max_bytes)
        except InputError as error:
            return error.cause


def _digest(answer: Answer) -> str:
    return hashlib.sha256(answer).hexdigest() if isinstance(answer, bytes) else str(answer)


def _folders() -> dict[str, Path]:
    """The folders that are elsewhere on each machine."""
    return {"bundled": share_folder(), "home": Path("~").expanduser(), "working": Path.cwd()}
