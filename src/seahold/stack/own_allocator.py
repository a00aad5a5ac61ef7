"""A user's thrust allocator, in the shape that its block expects."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from seahold.core.finite import all_finite
from seahold.core.signals import (
    AZIMUTH,
    SHAFT,
    THRUST,
    Array,
    Estimate,
    Event,
    ThrustCommand,
    Thrusters,
    Wrench,
)
from seahold.drivers.thrust import Watchdog, at_rest
from seahold.stack.guard import Guard, WrongResult, named
from seahold.vessel.description import Vessel
from seahold.vessel.propulsion import bollard_shaft, pack_thrusters, thrust_wrench


class OwnAllocator:
    """Its thrusts are held within the thrusters' ratings. Once it has failed, they are zero."""

    def __init__(self, guard: Guard, vessel: Vessel) -> None:
        self.events: list[Event] = []
        self._guard, self._rest = guard, at_rest(vessel)
        self._thrusters = pack_thrusters(vessel)
        self._limits = Watchdog(vessel, math.inf)

    def warm_up(self) -> None:
        bollard_shaft(self._thrusters[0], 0.0)
        thrust_wrench(self._thrusters, self._rest, 0.0, 0.0, 0.0)

    def reset(self) -> None:
        self._guard.tell("reset")

    def observe(self, state: Thrusters) -> None:
        azimuth, _, thrust = state.values.copy()
        self._guard.tell("observe", ThrustCommand(state.t, thrust, azimuth))

    def allocate(self, demand: Wrench, estimate: Estimate) -> tuple[Thrusters, Wrench]:
        """The wrench achieved is by the vessel's own model, in still water."""
        t = self._guard.t = demand.t
        asked = self._guard.ask("update", self._checked, demand, estimate)
        if asked is None:
            return self.stop(t), Wrench(t, 0.0, 0.0, 0.0)
        self._limits.take(Thrusters(t, asked), t, t)
        values = self._limits.values(t)
        values[SHAFT] = list(map(bollard_shaft, self._thrusters, values[THRUST]))
        achieved = thrust_wrench(self._thrusters, values, 0.0, 0.0, 0.0)
        return Thrusters(t, values), Wrench(t, *achieved)

    def stop(self, t: float) -> Thrusters:
        self._limits.cut("stopped")
        return Thrusters(t, self._limits.values(t))

    idle = stop

    def _checked(self, result: Any) -> Array:
        if not isinstance(result, ThrustCommand):
            raise WrongResult(f"{named(result)}, and not a ThrustCommand")
        values = np.zeros_like(self._rest)
        for row, name in ((THRUST, "thrust_n"), (AZIMUTH, "azimuth_rad")):
            given = np.asarray(getattr(result, name))
            if given.shape != values[row].shape or given.dtype.kind not in "iuf":
                raise WrongResult(f"a {name} that is not {len(values[row])} numbers")
            if not all_finite(given):
                raise WrongResult(f"a {name} with NaN or an infinity in it")
            values[row] = given
        return values
