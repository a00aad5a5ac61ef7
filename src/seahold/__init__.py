"""Guidance, navigation and control for surface vessels.

The names in `__all__` are the Python API. Every module below this one is private, and may change.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from seahold._simulate import Run, simulate
    from seahold.core.errors import InputError, SeaholdError
    from seahold.gnc.allocation.standalone import Allocation, ThrustAllocator

__all__ = ["Allocation", "InputError", "Run", "SeaholdError", "ThrustAllocator", "simulate"]

# A name is imported when it is first used, so that the command starts quickly.
_HOMES = {
    "Allocation": "gnc.allocation.standalone",
    "InputError": "core.errors",
    "Run": "_simulate",
    "SeaholdError": "core.errors",
    "ThrustAllocator": "gnc.allocation.standalone",
    "simulate": "_simulate",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'seahold' has no attribute '{name}'")
    return getattr(importlib.import_module(f"seahold.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__]
