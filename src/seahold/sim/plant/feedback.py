"""What a driver says of thrusters that report nothing: that they do as they are told."""

from __future__ import annotations

import numpy as np

from seahold.core.signals import AZIMUTH, Array
from seahold.sim.plant.drives import pack_drives, run_drives
from seahold.vessel.description import Vessel
from seahold.vessel.propulsion import pack_thrusters

_STILL = 0.0, 0.0, 0.0


class AssumedShafts:
    """Each follows its command with the lag in the vessel file, and knows of no fault or load."""

    def __init__(self, vessel: Vessel) -> None:
        self._thrusters, self._drives = pack_thrusters(vessel), pack_drives(vessel)
        self._drives["constant"] = 0.0
        self._state = np.zeros((3, len(self._thrusters)))
        self._state[AZIMUTH] = self._thrusters["mounting"]

    def follow(self, command: Array, dt: float) -> Array:
        self._state = state = self._state.copy()
        run_drives(self._thrusters, self._drives, command, state, 1.0, _STILL, dt)
        return state
