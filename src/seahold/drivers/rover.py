"""How ArduPilot Rover, in Manual mode, turns two sticks into two outputs, and back.

The thrusters are on the outputs ThrottleLeft and ThrottleRight, which obey the board's arming,
emergency stop and radio failsafe. A passed-through channel obeys none, and keeps its last pulse
when overrides stop.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from seahold.drivers.settings import Mavlink, Output
from seahold.vessel.description import Vessel

THROTTLE_LEFT, THROTTLE_RIGHT = 73, 74
TWO_PADDLES, STEER_AND_THROTTLE = 1, 3
LAPSE_S = 0.5
"""The longest that the board may go on obeying a driver that has died."""
OVERRIDE_CHANNELS = 8
MANUAL, HOLD, RTL = 0, 4, 11
"""The numbers of three of Rover's modes."""
STICKS = ("RCMAP_ROLL", "RCMAP_THROTTLE")
RANGE = ("MIN", "TRIM", "MAX", "REVERSED")


class Rover:
    """`parameters` is filled as the board answers. Pulses are in the vessel file's order."""

    def __init__(self, settings: Mavlink, vessel: Vessel) -> None:
        self.parameters: dict[str, float] = {}
        self.outputs = [settings.thrusters[name] for name in vessel.thruster_names]
        self.left = int(vessel.thrusters[1].y_m > vessel.thrusters[0].y_m)
        """The index of the port thruster."""

    def sticks(self, pulses: Sequence[float]) -> dict[int, int]:
        """The override of each channel that makes the outputs give these pulses."""
        shares = [self._share(*pair) for pair in zip(self.outputs, pulses, strict=True)]
        left, right = shares[self.left], shares[1 - self.left]
        if self.parameters["PILOT_STEER_TYPE"] == TWO_PADDLES:
            return self.deflected(left, right)
        return self.deflected((left - right) / 2, (left + right) / 2)

    def deflected(self, steering: float, throttle: float) -> dict[int, int]:
        """Each stick goes from −1 to 1."""
        channels = [round(self.parameters[stick]) for stick in STICKS]
        return {n: self._stick(n, x) for n, x in zip(channels, (steering, throttle), strict=True)}

    def mirrored(self, unit: Output, pulse: float) -> float:
        """Between a pulse on the wire and on the curve: they differ on a reversed output."""
        is_reversed = self.parameters.get(f"SERVO{unit.output}_REVERSED")
        return 2 * unit.trim_us - pulse if is_reversed and pulse else pulse

    def _share(self, unit: Output, pulse: float) -> float:
        low, trim, high, is_reversed = self.range(f"SERVO{unit.output}")
        offset = 0.0 if pulse == unit.trim_us else self.mirrored(unit, pulse) - trim
        share = min(max(offset / (high - trim if offset > 0 else trim - low), -1.0), 1.0)
        return -share if is_reversed else share

    def _stick(self, channel: int, share: float) -> int:
        low, trim, high, is_reversed = self.range(f"RC{channel}")
        share = -share if is_reversed else share
        if share == 0:
            return round(trim)
        edge = trim + math.copysign(self.parameters[f"RC{channel}_DZ"], share)
        return round(edge + abs(share) * ((high if share > 0 else low) - edge))

    def range(self, prefix: str) -> list[float]:
        return [self.parameters[f"{prefix}_{key}"] for key in RANGE]
