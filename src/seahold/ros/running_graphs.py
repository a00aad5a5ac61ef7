"""The graphs that this user is running, so that a terminal can find their domains.

Each holds a lock on a file named for its domain, which ends with its process however that ends.
"""

from __future__ import annotations

import contextlib
import fcntl
from typing import IO, Literal

from seahold.core.state import state_folder

Kind = Literal["simulations", "vessels"]
"""A vessel is registered if its graph is kept to this machine."""

_held: list[IO[str]] = []


def register(domain: int, title: str, kind: Kind = "simulations") -> None:
    """A graph that cannot be registered still runs, and is reached by its domain's number."""
    with contextlib.suppress(OSError):
        folder = state_folder() / kind
        folder.mkdir(parents=True, exist_ok=True)
        file = (folder / str(domain)).open("w", encoding="utf-8", errors="replace")
        _held.append(file)
        fcntl.flock(file, fcntl.LOCK_SH)
        print(title, end="", file=file, flush=True)


def registered(kind: Kind) -> dict[int, str]:
    """The title of each, by its domain."""
    found = {}
    for path in sorted((state_folder() / kind).glob("[0-9]*")):
        with (
            contextlib.suppress(OSError, ValueError),
            path.open(encoding="utf-8", errors="replace") as file,
        ):
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                found[int(path.name)] = file.read(200)
    return found
