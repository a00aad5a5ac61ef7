"""What a vessel's own systems know of its mooring: the design, and nothing of its present state."""

from __future__ import annotations

import numpy as np

from seahold.core.signals import Array
from seahold.formats.moorings.system import System
from seahold.mooring import topology
from seahold.mooring.statics import Statics


class Spread:
    """The lines that end on the vessel, each of which has a tension sensor at its fairlead."""

    def __init__(self, system: System) -> None:
        legs, statics = topology.vessel_legs(system), Statics(system)
        statics.hold(*system.pose)
        self.system = system
        self.names = [leg.name for leg in legs]
        self._tops = np.array([leg.segments[-1] for leg in legs])
        self._at_b = np.array(
            [system.segments[leg.segments[-1]].b == leg.points[-1] for leg in legs]
        )
        self.breaking_loads = np.array([system.segments[i].type.breaking_load for i in self._tops])
        self.yaw_stiffness = max(float(statics.stiffness[2, 2]), 0.0)
        self.pretensions = self.tensions(statics)
        # Along a catenary, tension less its horizontal part is fixed by the fairlead's height.
        self._hanging = self.pretensions - statics.lines["h"][self._tops]
        self._fairleads = statics.points["local"][[leg.points[-1] for leg in legs]] @ [1, 1j, 0]
        self._far_ends = statics.points["at"][[leg.points[0] for leg in legs]] @ [1, 1j, 0]

    def tensions(self, statics: Statics) -> Array:
        """At each fairlead, in a solution of this system."""
        lines = statics.lines
        down = np.where(self._at_b, lines["down_b"][self._tops], lines["down_a"][self._tops])
        return np.asarray(np.hypot(lines["h"][self._tops], down) * lines["intact"][self._tops])

    def horizontal(self, tensions: Array) -> Array:
        return np.asarray(np.maximum(tensions - self._hanging, 0.0))

    def wrench(self, pulls: Array, east: float, north: float, yaw: float) -> tuple[complex, float]:
        """Of horizontal pulls along the lines: the force as east + i north, and the moment."""
        arms = self._fairleads * np.exp(1j * yaw)
        along = self._far_ends - complex(east, north) - arms
        forces = pulls * along / (np.abs(along) + 1e-9)
        return complex(forces.sum()), float(np.vdot(arms, forces).imag)
