"""Guidance, navigation and control for surface vessels.

The names in `__all__` are the Python API. Every module below this one is private, and may change.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from seahold.api.autopilot import Autopilot
    from seahold.api.simulation import Run, Simulation, simulate
    from seahold.core.errors import InputError, SeaholdError
    from seahold.core.signals import (
        Aim,
        ApparentWind,
        Battery,
        Estimate,
        GnssFix,
        GnssVelocity,
        ImuSample,
        Measurement,
        Reference,
        ThrustCommand,
        VelocityCommand,
        WaterSpeed,
        Wrench,
    )
    from seahold.gnc.allocation.standalone import Allocation, ThrustAllocator

__all__ = [
    "Aim",
    "Allocation",
    "ApparentWind",
    "Autopilot",
    "Battery",
    "Estimate",
    "GnssFix",
    "GnssVelocity",
    "ImuSample",
    "InputError",
    "Measurement",
    "Reference",
    "Run",
    "SeaholdError",
    "Simulation",
    "ThrustAllocator",
    "ThrustCommand",
    "VelocityCommand",
    "WaterSpeed",
    "Wrench",
    "simulate",
]

# A name is imported when it is first used, so that the command starts quickly.
_HOMES = {
    "Allocation": "gnc.allocation.standalone",
    "Autopilot": "api.autopilot",
    "InputError": "core.errors",
    "Run": "api.simulation",
    "SeaholdError": "core.errors",
    "Simulation": "api.simulation",
    "ThrustAllocator": "gnc.allocation.standalone",
    "simulate": "api.simulation",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'seahold' has no attribute '{name}'")
    return getattr(importlib.import_module(f"seahold.{_HOMES.get(name, 'core.signals')}"), name)


def __dir__() -> list[str]:
    return [*__all__]
