"""The thrusters' azimuths and shaft speeds through a trial.

A table has a row for each message: its time, and then its `Thrusters.values`.
"""

from __future__ import annotations

import numpy as np

from seahold.core.signals import AZIMUTH, SHAFT, THRUST, Array
from seahold.core.timing import command_timeout
from seahold.vessel.description import Vessel
from seahold.vessel.drives import pack_drives, run_drives
from seahold.vessel.propulsion import pack_thrusters


def from_feedback(vessel: Vessel, table: Array) -> tuple[Array, Array]:
    """Where a driver gives no shaft speeds, they are those that make its thrusts."""
    values = table[:, 1:].reshape(len(table), 3, -1).copy()
    if not values[:, SHAFT].any():
        units, thrust = pack_thrusters(vessel), values[:, THRUST]
        gain = units["thrust_gain"] * np.where(thrust < 0, np.maximum(units["astern"], 1e-9), 1.0)
        values[:, SHAFT] = np.sign(thrust) * np.sqrt(np.abs(thrust) / gain)
    values[:, AZIMUTH] = np.unwrap(values[:, AZIMUTH], axis=0)
    return table[:, 0], values


def from_commands(vessel: Vessel, table: Array, surge: Array) -> tuple[Array, Array]:
    """What the vessel file's drives make of the commands, at the speeds in `surge`."""
    units, drives, t = pack_thrusters(vessel), pack_drives(vessel), table[:, 0]
    supply = 1.1 * vessel.battery.voltage_v if vessel.battery else 1.0
    commands = table[:, 1:].reshape(len(table), 3, -1).copy()
    values = np.zeros_like(commands)
    values[:, AZIMUTH] = commands[:, AZIMUTH]
    for row, dt in enumerate(np.diff(t).tolist()):
        if dt <= command_timeout(0.0):  # After a longer silence, the thrusters had stopped.
            values[row + 1] = values[row]
            motion = float(surge[row]), 0.0, 0.0
            run_drives(units, drives, commands[row], values[row + 1], supply, motion, dt or 1e-6)
    values[:, AZIMUTH] = np.unwrap(values[:, AZIMUTH], axis=0)
    return t, values
