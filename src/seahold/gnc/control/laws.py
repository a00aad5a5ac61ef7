"""The names of the path-following laws. Settings import this, so it needs no library."""

from typing import Literal

Law = Literal["lyapunov", "printed", "ilos", "los"]
