"""The allocators' names, for code that must load without numba."""

from typing import Literal

Method = Literal["sqp", "blind", "zones", "pinv", "yaw-first"]
