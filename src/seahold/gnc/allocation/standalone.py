"""Thrust allocation on its own, with no loop and no ROS.

allocator = ThrustAllocator("bgl1")
result = allocator.solve(800e3, 200e3, 0.0)
result.thrust_n, result.azimuth_rad, result.achieved, result.power_w
"""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from seahold.core.errors import InputError, suggest
from seahold.core.signals import AZIMUTH, SHAFT, THRUST, Array, Wrench
from seahold.formats.vessels import load_vessel
from seahold.gnc.allocation.factory import make_allocator
from seahold.gnc.allocation.methods import Method
from seahold.vessel.description import Vessel
from seahold.vessel.model import Triple
from seahold.vessel.propulsion import bollard_power, pack_thrusters, thrust_wrench

__all__ = ["Allocation", "ThrustAllocator"]

_STILL = (0.0, 0.0, 0.0)


@dataclass(frozen=True, slots=True)
class Allocation:
    """Each array has a value a thruster, in the vessel file's order."""

    thrust_n: Array
    """At the bollard, before any loss. Negative is astern."""
    azimuth_rad: Array
    """Counter-clockwise from the bow. For a propeller with a rudder, the rudder's angle."""
    shaft_radps: Array
    achieved: Triple
    """The wrench after all of the vessel's losses, whichever of them the method knows."""
    expected: Triple
    """The wrench by the method's own model, which for a baseline has no losses."""
    power_w: float
    """Of all thrusters, at the bollard."""


class ThrustAllocator:
    """Forces are in N, forward and to port. The moment is in N·m, counter-clockwise.

    `motion` is surge and sway in m/s and yaw rate in rad/s, through the water: a head current of
    1 m/s is (1, 0, 0). A demand that is not finite gives zero thrust.
    """

    def __init__(self, vessel: Vessel | str | Path, method: Method = "sqp") -> None:
        """`vessel` may be a bundled vessel's name, or a vessel file."""
        self.vessel = vessel if isinstance(vessel, Vessel) else load_vessel(vessel)
        self._thrusters = pack_thrusters(self.vessel)
        self._allocator = make_allocator(self.vessel, method, 1.0)
        self._allocator.warm_up()
        self.solve(*_STILL)
        self.reset()

    def reset(self) -> None:
        """Back to stopped shafts at the mounted azimuths, with every thruster in use."""
        self._t = 0.0
        self._allocator.reset()
        self._allocator.stop(self._t)

    def leave_out(self, name: str) -> None:
        """Do without a thruster until the next `reset`."""
        names = self.vessel.thruster_names
        if name not in names:
            raise InputError(f"{self.vessel.name} has no thruster '{name}'. {suggest(name, names)}")
        self._allocator.leave_out(names.index(name))

    def solve(self, fx_n: float, fy_n: float, mz_nm: float, motion: Triple = _STILL) -> Allocation:
        """One demand on its own, free of rate limits. A `step` goes on from the result."""
        motion = _floats(*motion)
        return self._result(*self._allocator.settle(_floats(fx_n, fy_n, mz_nm), motion), motion)

    def step(
        self, fx_n: float, fy_n: float, mz_nm: float, dt_s: float, motion: Triple = _STILL
    ) -> Allocation:
        """The next demand of a series, `dt_s` after the last, within the rate limits."""
        if not 0 <= dt_s <= 1e6:
            raise InputError(f"must be from 0 to 1,000,000 s, not {dt_s:g}", "dt_s")
        self._t += float(dt_s)
        motion = _floats(*motion)
        command, wrench = self._allocator.follow(
            Wrench(self._t, *_floats(fx_n, fy_n, mz_nm)), motion
        )
        return self._result(command.values, (wrench.x, wrench.y, wrench.moment), motion)

    def _result(self, values: Array, expected: Triple, motion: Triple) -> Allocation:
        values = values.copy()
        achieved = thrust_wrench(self._thrusters, values, *motion)
        power = bollard_power(self._thrusters, values)
        return Allocation(values[THRUST], values[AZIMUTH], values[SHAFT], achieved, expected, power)


def _floats(x: float, y: float, n: float) -> Triple:
    """Another type of number would compile the kernels again."""
    return float(x), float(y), float(n)
