"""What every thruster driver does: guard its commands, and say what the thrusters are doing."""

from __future__ import annotations

import math

import numpy as np

from seahold.core.angles import wrap
from seahold.core.signals import AZIMUTH, THRUST, Array, Thrusters
from seahold.vessel.description import Vessel


def at_rest(vessel: Vessel) -> Array:
    values = np.zeros((3, len(vessel.thrusters)))
    values[AZIMUTH] = [math.radians(unit.azimuth_deg) for unit in vessel.thrusters]
    return values


class Watchdog:
    """Passes on a command that is fresh and finite, within each thruster's limits. Else neutral.

    `steady` is a clock that cannot be set, and `now` the one that stamps commands.
    """

    def __init__(self, vessel: Vessel, timeout: float) -> None:
        self.trouble = "no command yet"
        self._timeout = timeout
        self._most = np.array([unit.max_thrust_n for unit in vessel.thrusters])
        self._least = -self._most * [unit.astern for unit in vessel.thrusters]
        self._turns = [unit.kind == "azimuth" or bool(unit.rudder) for unit in vessel.thrusters]
        self._values = at_rest(vessel)
        self._expires = -math.inf

    def take(self, command: Thrusters | None, now: float, steady: float) -> None:
        """`command` is None if it did not name the vessel's thrusters."""
        if command is None:
            self.cut("a command did not give one value for each thruster")
            return
        azimuth, thrust = command.values[AZIMUTH], command.values[THRUST]
        age = now - (command.t or now)
        if not (np.isfinite(azimuth).all() and np.isfinite(thrust).all()):
            self.cut("a command was not finite")
        elif not abs(age) <= self._timeout:
            self.cut(f"a command's stamp was {abs(age):.1f} s off this clock")
        else:
            self._values[AZIMUTH, self._turns] = [wrap(angle) for angle in azimuth[self._turns]]
            self._values[THRUST] = np.clip(thrust, self._least, self._most)
            self.trouble, self._expires = "", steady + self._timeout - max(age, 0.0)

    def cut(self, cause: str) -> None:
        """Neutral until the next good command. Azimuths stay."""
        self._values[THRUST] = 0.0
        self.trouble = cause

    def values(self, steady: float) -> Array:
        """Azimuth and thrust. The shaft's row is zero."""
        if not self.trouble and not 0 <= self._expires - steady <= self._timeout + 1e-6:
            self.cut(f"no fresh thruster command for {self._timeout:g} s")
        return self._values.copy()


class ShaftModel:
    """Stands in for feedback: shafts and azimuths follow what they are sent, as the vessel file
    says that they do."""

    def __init__(self, vessel: Vessel) -> None:
        from seahold.vessel.assumed_shafts import AssumedShafts

        self._shafts, self._sent, self._t = AssumedShafts(vessel), at_rest(vessel), math.inf
        self._shafts.follow(self._sent, 0.0)  # This loads the kernel.

    def follow(self, t: float, sent: Array) -> Thrusters:
        """The state at `t`, from when on the drives are given `sent`."""
        state = self._shafts.follow(self._sent, max(t - self._t, 0.0))
        self._t, self._sent = t, np.array(sent, float)
        return Thrusters(t, state.copy())
