"""Measured line tensions as JointState: a name and an `effort` for each line, in any order."""

from __future__ import annotations

import numpy as np

from seahold.core.signals import LineTensions
from seahold.formats.moorings.system import System
from seahold.mooring.topology import vessel_legs
from seahold.ros import messages
from seahold.ros.cdr import Layout, pack_middle, parse
from seahold.ros.joints import JOINT_STATE


class Tensions:
    """Converts the lines of one mooring."""

    def __init__(self, system: System) -> None:
        self._names = [leg.name for leg in vessel_legs(system)]
        count = len(self._names)
        self._layout = Layout(JOINT_STATE, f"{count}d")
        self._middle = pack_middle("", count, *self._names, 0, 0, count)

    def encode(self, tensions: LineTensions) -> bytes:
        return self._layout.encode(tensions.t, self._middle, tensions.values.tolist())

    def decode(self, data: bytes) -> LineTensions | None:
        """None unless every line has a tension."""
        message = parse(data, JOINT_STATE)
        given = dict(zip(message.name, message.effort, strict=False))
        if not given.keys() >= set(self._names):
            return None
        values = np.array([given[name] for name in self._names])
        return LineTensions(messages.seconds(message.header.stamp), values)
