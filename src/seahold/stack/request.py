"""What a user asks to have sailed. Launch files import this, so it needs no library."""

from __future__ import annotations

import shlex
from dataclasses import dataclass


@dataclass(frozen=True)
class Request:
    """Each node of a ROS graph gets this as parameters."""

    world: str
    vessel: str = ""
    mission: str = ""
    allocator: str = ""
    seed: int | None = None
    changes: tuple[str, ...] = ()
    """Each is `dotted.key=value`."""
    chart: str = ""
    parts: tuple[str, ...] = ()
    """Each is `NAME=CHOICE`, as `--part` takes it."""

    def command(self, *more: str) -> str:
        """The command line that asks for this."""
        words = ["seahold", "run", self.world, *more]
        for option in ("vessel", "mission", "chart", "allocator", "seed"):
            if (value := getattr(self, option)) not in ("", None):
                words += [f"--{option}", str(value)]
        for change in self.changes:
            words += ["--set", change]
        for part in self.parts:
            words += ["--part", part]
        return shlex.join(words)
