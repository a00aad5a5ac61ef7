"""What an operator sends to a vessel. `t` is the time of arrival."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

MAP = "map"


@dataclass
class Goal:
    """A pose to go to. `yaw` is NaN where none is given."""

    t: float
    east: float
    north: float
    yaw: float
    frame: str = MAP


@dataclass
class KeepOut:
    """A zone's corners, as east + i north. One corner is an obstacle, and none clears all zones."""

    t: float
    corners: Sequence[complex]
    frame: str = MAP


@dataclass
class Gamepad:
    """The state of a gamepad's sticks and buttons."""

    t: float
    axes: Sequence[float]
    buttons: Sequence[int]


@dataclass
class Teleop:
    """A velocity in `base_link`, as from a keyboard."""

    t: float
    surge: float
    sway: float
    yaw_rate: float


@dataclass
class OperatorHeartbeat:
    """A sign that the link to the operator is up."""

    t: float


class Reply(NamedTuple):
    """The answer to a command such as `arm`."""

    accepted: bool
    message: str
