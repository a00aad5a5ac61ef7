"""What a user asks to have sailed. Launch files import this, so it needs no library."""

from __future__ import annotations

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
