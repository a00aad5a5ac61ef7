"""A campaign's finished runs, on disk as they come, so that it can be resumed."""

from __future__ import annotations

import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from seahold.core.errors import InputError
from seahold.tools.campaigns.file_transfer import present_digest
from seahold.tools.campaigns.worker import Row

NAME = "journal.sqlite"
_AFRESH = "choose another folder, or add --force to start afresh"
_TABLES = (
    "campaign (identity TEXT, reported INTEGER)",
    "inputs (file TEXT PRIMARY KEY, digest TEXT)",
    "runs (number INTEGER PRIMARY KEY, row TEXT)",
)


class Journal:
    """An SQLite database with a row for each finished run, and the digests of the inputs."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._inputs_kept = 0

    def __len__(self) -> int:
        return int(self._database.execute("SELECT count(*) FROM runs").fetchone()[0])

    @property
    def reported(self) -> bool:
        """Whether the finished campaign's files have been written."""
        return bool(self._database.execute("SELECT reported FROM campaign").fetchone()[0])

    def mark_reported(self) -> None:
        with self._database as database:
            database.execute("UPDATE campaign SET reported = 1")

    def has(self, number: int) -> bool:
        found = self._database.execute("SELECT 1 FROM runs WHERE number = ?", (number,))
        return found.fetchone() is not None

    def add(self, rows: Mapping[int, Row], inputs: Mapping[tuple[str, int | None], str]) -> None:
        """`inputs` has the digest of each file that has been read so far."""
        with self._database as database:
            if len(inputs) > self._inputs_kept:
                files = [(json.dumps(file), digest) for file, digest in inputs.items()]
                database.executemany("INSERT OR REPLACE INTO inputs VALUES (?, ?)", files)
            texts = [(number, json.dumps(row)) for number, row in rows.items()]
            database.executemany("INSERT INTO runs VALUES (?, ?)", texts)
        self._inputs_kept = len(inputs)

    def texts(self) -> Iterator[str]:
        """Each row as JSON, in the runs' order."""
        return (text for (text,) in self._database.execute("SELECT row FROM runs ORDER BY number"))

    def rows(self) -> Iterator[Row]:
        return map(json.loads, self.texts())


@contextmanager
def open_journal(folder: Path, identity: str, afresh: bool) -> Iterator[Journal]:
    """The journal that this campaign left in `folder`, or a new one. It is locked while open."""
    path, existed, empty = folder / NAME, folder.exists(), False
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", folder) from None
    try:
        with closing(_connect(path, afresh)) as database:
            with database:
                database.execute("BEGIN EXCLUSIVE")
                for table in _TABLES:
                    if afresh:
                        database.execute(f"DROP TABLE IF EXISTS {table.split()[0]}")
                    database.execute(f"CREATE TABLE IF NOT EXISTS {table}")
                _check_same(database, identity, folder)
            journal = Journal(database)
            try:
                yield journal
            finally:
                empty = not len(journal)
    except sqlite3.OperationalError as error:
        if "locked" in str(error):
            raise InputError("another campaign is running in this folder", folder) from None
        raise InputError(f"cannot be written: {error}", path) from None
    except sqlite3.DatabaseError as error:
        raise InputError(f"is damaged ({error}): {_AFRESH}", path) from None
    finally:
        if empty:  # With nothing to resume, it would only stand in the way of a mended campaign.
            with suppress(OSError):
                path.unlink()
                if not existed:
                    folder.rmdir()


def _connect(path: Path, afresh: bool) -> sqlite3.Connection:
    database = sqlite3.connect(path, timeout=1)
    try:
        database.execute("PRAGMA locking_mode = EXCLUSIVE")
        # Commits then wait for no disk, and a power cut loses only the last of them.
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("PRAGMA synchronous = NORMAL")
        database.execute("PRAGMA cache_size = -256")
    except sqlite3.DatabaseError as error:
        database.close()
        if not afresh or isinstance(error, sqlite3.OperationalError):
            raise
        path.unlink()
        return _connect(path, afresh=False)
    return database


def _check_same(database: sqlite3.Connection, identity: str, folder: Path) -> None:
    earlier = database.execute("SELECT identity FROM campaign").fetchone()
    if earlier is None:
        database.execute("INSERT INTO campaign VALUES (?, 0)", (identity,))
    elif earlier[0] != identity:
        raise InputError(f"this holds the runs of a different campaign: {_AFRESH}", folder)
    for file, digest in database.execute("SELECT file, digest FROM inputs").fetchall():
        path, max_bytes = json.loads(file)
        if present_digest(path, max_bytes) != digest:
            raise InputError(f"{path} has changed since these runs began: {_AFRESH}", folder)
