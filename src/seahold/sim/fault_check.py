"""Refuses a fault that could not act, as the run would then pass a test that it was never given."""

from __future__ import annotations

from collections.abc import Sequence

from seahold.core.errors import suggest
from seahold.formats.documents import Document
from seahold.sim.plant.conditions import (
    BatteryLoss,
    Fault,
    GyroReversed,
    HeadingError,
    HeadingFrozen,
    HeadingLoss,
    LineBreak,
    ThrusterFault,
    ThrustersSwapped,
)
from seahold.sim.world import World
from seahold.stack.setup import Setup
from seahold.vessel.description import Vessel


def check_faults(world: World, setup: Setup, vessel: Vessel, document: Document) -> None:
    """`vessel` is the plant's."""
    for index, fault in enumerate(world.faults):
        key, cause = _unknown_name(fault, setup)
        if cause:
            raise document.error(cause, ("faults", index, key))
        if lack := _lack(fault, vessel):
            cause = f"{fault.kind} cannot act, as {lack}"
            raise document.error(cause, ("faults", index, "kind"))


def _unknown_name(fault: Fault, setup: Setup) -> tuple[str, str]:
    """The key that holds a name which nothing has, and the cause. Else the cause is empty."""
    known: Sequence[str] = setup.vessel.thruster_names
    lacks = f"{setup.vessel.name} has no thruster"
    if isinstance(fault, ThrusterFault):
        key, names = "thruster", [fault.thruster]
    elif isinstance(fault, ThrustersSwapped):
        key, names = "thrusters", fault.thrusters
    elif isinstance(fault, LineBreak) and setup.mooring:
        from seahold.mooring.topology import legs

        key, names, lacks = "line", [fault.line], "there is no line named"
        known = [leg.name for leg in legs(setup.mooring)]
    else:
        return "", ""
    causes = (f"{lacks} '{name}'. {suggest(name, known)}" for name in names if name not in known)
    return key, next(causes, "")


def _lack(fault: Fault, vessel: Vessel) -> str:
    match fault:
        case BatteryLoss() if not vessel.battery:
            return f"{vessel.name} has no battery"
        case HeadingLoss() | HeadingError() | HeadingFrozen() if not vessel.sensors.imu.compass:
            return f"{vessel.name} has no compass"
        case GyroReversed() if not vessel.sensors.imu.gyro:
            return f"{vessel.name} has no gyro"
        case ThrustersSwapped(thrusters=[first, second]) if first == second:
            return "it names one thruster twice"
        case ThrusterFault(kind="thruster_stuck", thruster=name):
            unit = vessel.thrusters[vessel.thruster_names.index(name)]
            return "" if unit.kind == "azimuth" or unit.rudder else f"{name} does not steer"
    return ""
