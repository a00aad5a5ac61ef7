"""`reference` and the estimate in, `cmd_wrench` out. `achieved_wrench` stops wind-up.

On a mooring it assists the lines, by `mooring/tensions`, and does not hold a position.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from seahold.ros import messages
from seahold.ros.controller import WrenchController
from seahold.sim import parts

if TYPE_CHECKING:
    from seahold.formats.moorings.system import System


class Node(WrenchController):
    def __init__(self) -> None:
        flows = "current", "true_wind", "slow_load"
        super().__init__("dp_controller", "reference", messages.decode_reference, *flows)
        law = parts.position_controller(self.scenario)
        self.tunable(law, "bandwidth", "Of the position loop, rad/s. More holds closer.", 1e-3)
        self.tunable(law, "damping_ratio", "1 is critical damping.", 0.1)
        self.tunable(law, "integral_ratio", "The integral's rate over the bandwidth. 0 is PD.")
        self.drive(law)
        if self.scenario.mooring:
            self._assist(law, self.scenario.mooring)

    def _assist(self, law: Any, mooring: System) -> None:
        from seahold.ros.tensions import Tensions

        decode = Tensions(mooring).decode

        def arrived(data: bytes) -> None:
            if tensions := decode(data):
                tensions.t = tensions.t or self.now()
                law.observe(tensions)

        self.subscribe("mooring/tensions", arrived)
