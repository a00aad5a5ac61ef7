"""What the supervisor tells the loop, and what navigation and guidance tell the supervisor."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum


class Mode(str, Enum):
    """Who or what steers the vessel."""

    DISARMED = "disarmed"
    MANUAL = "manual"
    AUTO = "auto"
    HOLD = "hold"
    RETURN_HOME = "return_home"
    EMERGENCY_STOP = "emergency_stop"

    @property
    def armed(self) -> bool:
        return self not in (Mode.DISARMED, Mode.EMERGENCY_STOP)


@dataclass(frozen=True)
class Order:
    """What the supervisor allows guidance and the allocator to do."""

    mode: Mode = Mode.DISARMED
    drifting: bool = False
    """A hold without thrust, for a vessel that cannot tell where it is or cannot steer."""
    resumes: int = 0
    """Counts the operator's calls of `resume`, each of which gives up a goal for the task."""
    x: float = 0.0
    """With the two below: the wrench that manual control asks for."""
    y: float = 0.0
    moment: float = 0.0
    stopped: bool = False
    """A drift that only the operator ends. Not even a failed thruster is tried."""
    left_out: int = 0
    """A bit for each thruster that the vessel's motion has shown to be at fault."""
    probe: int = 0
    """A push on top of the demand, to test the thrusters: 1 ahead, -1 astern, or 0."""
    jump_east: float = 0.0
    """With the next: the sum of the fixes' jumps, when the operator last accepted them."""
    jump_north: float = 0.0

    @property
    def jump(self) -> complex:
        return complex(self.jump_east, self.jump_north)


@dataclass(slots=True)
class Quality:
    """How good the estimate is. An age is infinite for a sensor that was never heard."""

    fix_age: float = math.inf
    heading_age: float = math.inf
    position_sigma: float = math.inf
    heading_sigma: float = math.inf
    jump_east: float = 0.0
    """With the next: the sum of the jumps that the fixes have made, and not undone."""
    jump_north: float = 0.0
    rejected: str = ""
    """The sensors that the others speak against, with spaces between."""
    probe: int = 0
    """A push that would show whether a thruster is dead: 1 ahead, -1 astern, or 0."""

    @property
    def jump(self) -> complex:
        return complex(self.jump_east, self.jump_north)


@dataclass(slots=True)
class Voyage:
    """How guidance is getting on."""

    done: int = 0
    """The number of the task's places that lie behind."""
    total: int = 0
    next: str = ""
    complete: bool = False
    """The task has ended, with nothing missed or in doubt."""
    ended: bool = False
    at_home: bool = False
    """True once a return home has arrived."""
    to_go: float = math.nan
    """Metres of route left. NaN unless the vessel should be making way along it."""
    off: float = 0.0
    """Metres from the pose that a DP vessel should be at."""
    has_home: bool = False
    """Until it has, home is wherever the vessel is."""
    home_east: float = 0.0
    home_north: float = 0.0
    home_distance: float = 0.0
    """Over water."""
    obstacle: str = ""
    """Why the task cannot be started, if it cannot."""
    astray: float = 0.0
    """The distance from the path that the vessel is following."""
    aim: str = ""
    """`route` or `hold`, if the vessel is steered along a path or to the place that follows."""
    aim_east: float = 0.0
    aim_north: float = 0.0
    aim_yaw: float = 0.0
