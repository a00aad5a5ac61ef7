"""Thruster commands and feedback as JointState, whose entries may come in any order."""

from __future__ import annotations

import math

import numpy as np

from seahold.core.signals import AZIMUTH, SHAFT, THRUST, Thrusters
from seahold.ros.cdr import Layout, pack_middle, parse
from seahold.ros.messages import seconds
from seahold.vessel.description import Vessel

JOINT_STATE = "sensor_msgs/msg/JointState"


class Joints:
    """Converts the thrusters of one vessel."""

    def __init__(self, vessel: Vessel, frame: str = "") -> None:
        self.names = vessel.thruster_names
        self._count = count = len(self.names)
        # A field left empty: the thruster keeps its mounting, and thrust must be given.
        self._unsaid = np.zeros((3, count))
        self._unsaid[AZIMUTH] = [math.radians(unit.azimuth_deg) for unit in vessel.thrusters]
        self._unsaid[THRUST] = math.nan
        self._layout = Layout(JOINT_STATE, f"{count}d I4x {count}d I4x {count}d")
        self._middle = pack_middle(frame, count, *self.names, count)
        self._familiar: bytes | None = None

    def encode(self, thrusters: Thrusters) -> bytes:
        azimuth, shaft, thrust = thrusters.values.tolist()
        numbers = (*azimuth, self._count, *shaft, self._count, *thrust)
        return self._layout.encode(thrusters.t, self._middle, numbers)

    def decode(self, data: bytes) -> Thrusters | None:
        """None unless each thruster is named once, and each field is full or empty."""
        n = self._count
        if self._layout.middle_of(data) == self._familiar:
            t, row = self._layout.decode(data)
            if row[n] == row[2 * n + 1] == n:
                return Thrusters(t, np.array((row[:n], row[n + 1 : 2 * n + 1], row[-n:])))
        message = parse(data, JOINT_STATE)
        given = list(message.name)
        fields = {AZIMUTH: message.position, SHAFT: message.velocity, THRUST: message.effort}
        sizes = {len(field) for field in fields.values()}
        if sorted(given) != sorted(self.names) or sizes - {0, n}:
            return None
        if given == self.names and sizes == {n}:
            self._familiar = self._layout.middle_of(data)
        values = self._unsaid.copy()
        for index, field in fields.items():
            if len(field):
                values[index] = [field[given.index(name)] for name in self.names]
        return Thrusters(seconds(message.header.stamp), values)
