"""What a simulated driver says of thrusters that report nothing: that they do as they are told."""

from __future__ import annotations

import numpy as np

from seahold.core.signals import AZIMUTH, Array
from seahold.vessel.description import Vessel
from seahold.vessel.drives import pack_drives, run_drives
from seahold.vessel.propulsion import pack_thrusters

_STILL = 0.0, 0.0, 0.0


class AssumedShafts:
    """Each follows its command as the vessel file's drive would at the bollard, with no fault."""

    def __init__(self, vessel: Vessel) -> None:
        self._thrusters, self._drives = pack_thrusters(vessel), pack_drives(vessel)
        self._supply = vessel.battery.voltage_v if vessel.battery else 1.0
        self._state = np.zeros((3, len(self._thrusters)))
        self._state[AZIMUTH] = self._thrusters["mounting"]

    def follow(self, command: Array, dt: float) -> Array:
        self._state = state = self._state.copy()
        run_drives(self._thrusters, self._drives, command, state, self._supply, _STILL, dt)
        return state
