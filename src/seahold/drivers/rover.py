"""How ArduPilot Rover, in Manual mode, turns two sticks into two outputs, and back.

The thrusters are on the outputs ThrottleLeft and ThrottleRight, which obey the board's arming,
emergency stop and radio failsafe. A passed-through channel obeys none, and keeps its last pulse
when overrides stop.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from seahold.drivers.settings import Mavlink, Output
from seahold.vessel.description import Vessel

THROTTLE_LEFT, THROTTLE_RIGHT = 73, 74
TWO_PADDLES, STEER_AND_THROTTLE = 1, 3
LAPSE_S = 0.5
"""The longest that the board may go on obeying a driver that has died."""
OVERRIDE_CHANNELS = 8

_IGNORE_OVERRIDES = 2  # A bit of RC_OPTIONS.
_GROUND_STATION = ("SYSID_MYGCS", "MAV_GCS_SYSID")  # Its old name, and its new.
_NOT_IN_EVERY_VERSION = (*_GROUND_STATION, "RC_FS_TIMEOUT", "MOT_THST_ASYM", "MANUAL_STR_EXPO")
_STICKS = ("RCMAP_ROLL", "RCMAP_THROTTLE")
_RANGE = ("MIN", "TRIM", "MAX", "REVERSED")
PLAIN = {
    "MOT_SLEWRATE": 0,
    "MOT_THR_MIN": 0,
    "MOT_THR_MAX": 100,
    "MOT_THST_EXPO": 0,
    "MOT_THST_ASYM": 1,
    "MANUAL_STR_EXPO": 0,
}
"""The values at which the board does not reshape the sticks."""


class Rover:
    """`parameters` is filled as the board answers. Pulses are in the vessel file's order."""

    def __init__(self, settings: Mavlink, vessel: Vessel) -> None:
        self.parameters: dict[str, float] = {}
        self.outputs = [settings.thrusters[name] for name in vessel.thruster_names]
        self.left = int(vessel.thrusters[1].y_m > vessel.thrusters[0].y_m)
        """The index of the port thruster."""
        self._own_id = settings.own_id

    def wanted(self) -> list[str]:
        """The parameters to ask for. Those that may not exist come first, to be heard in time."""
        names = [*_NOT_IN_EVERY_VERSION, *_STICKS, *PLAIN]
        names += ["RC_OVERRIDE_TIME", "RC_OPTIONS", "FS_THR_ENABLE", "PILOT_STEER_TYPE"]
        for unit in self.outputs:
            names += [f"SERVO{unit.output}_{key}" for key in ("FUNCTION", *_RANGE)]
        for stick in filter(self.parameters.__contains__, _STICKS):
            names += [f"RC{self.parameters[stick]:.0f}_{key}" for key in ("DZ", *_RANGE)]
        return list(dict.fromkeys(names))

    def unread(self) -> list[str]:
        known = {*self.parameters, *_NOT_IN_EVERY_VERSION}
        return [name for name in self.wanted() if name not in known]

    def faults(self) -> list[str]:
        """What must be changed on the board before it is given thrust. Call when none is unread."""
        has = self.parameters
        return [
            f"{name} is {has[name]:g} and must be {needed}"
            for name, holds, needed in self._rules(has)
            if name in has and not holds
        ]

    def sticks(self, pulses: Sequence[float]) -> dict[int, int]:
        """The override of each channel that makes the outputs give these pulses."""
        shares = [self._share(*pair) for pair in zip(self.outputs, pulses, strict=True)]
        left, right = shares[self.left], shares[1 - self.left]
        if self.parameters["PILOT_STEER_TYPE"] == TWO_PADDLES:
            return self.deflected(left, right)
        return self.deflected((left - right) / 2, (left + right) / 2)

    def deflected(self, steering: float, throttle: float) -> dict[int, int]:
        """Each stick goes from −1 to 1."""
        channels = [round(self.parameters[stick]) for stick in _STICKS]
        return {n: self._stick(n, x) for n, x in zip(channels, (steering, throttle), strict=True)}

    def mirrored(self, unit: Output, pulse: float) -> float:
        """Between a pulse on the wire and on the curve: they differ on a reversed output."""
        is_reversed = self.parameters.get(f"SERVO{unit.output}_REVERSED")
        return 2 * unit.trim_us - pulse if is_reversed and pulse else pulse

    def _share(self, unit: Output, pulse: float) -> float:
        low, trim, high, is_reversed = self._range(f"SERVO{unit.output}")
        offset = 0.0 if pulse == unit.trim_us else self.mirrored(unit, pulse) - trim
        share = min(max(offset / (high - trim if offset > 0 else trim - low), -1.0), 1.0)
        return -share if is_reversed else share

    def _stick(self, channel: int, share: float) -> int:
        low, trim, high, is_reversed = self._range(f"RC{channel}")
        share = -share if is_reversed else share
        if share == 0:
            return round(trim)
        edge = trim + math.copysign(self.parameters[f"RC{channel}_DZ"], share)
        return round(edge + abs(share) * ((high if share > 0 else low) - edge))

    def _range(self, prefix: str) -> list[float]:
        return [self.parameters[f"{prefix}_{key}"] for key in _RANGE]

    def _rules(self, has: Mapping[str, float]) -> Iterator[tuple[str, bool, str]]:
        """A parameter, whether it is right, and what is right."""
        for name in ("RC_OVERRIDE_TIME", "RC_FS_TIMEOUT"):
            yield name, 0 < has.get(name, 0) <= LAPSE_S, f"{LAPSE_S:g}"
        yield "FS_THR_ENABLE", has["FS_THR_ENABLE"] > 0, "1"
        options = round(has["RC_OPTIONS"])
        yield "RC_OPTIONS", not options & _IGNORE_OVERRIDES, str(options & ~_IGNORE_OVERRIDES)
        for name in _GROUND_STATION:
            yield name, has.get(name) == self._own_id, f"{self._own_id}, the driver's own_id"
        kinds = (TWO_PADDLES, STEER_AND_THROTTLE)
        yield "PILOT_STEER_TYPE", has["PILOT_STEER_TYPE"] in kinds, "1 or 3"
        for name, value in PLAIN.items():
            yield name, has.get(name) == value, str(value)
        yield _STICKS[0], has[_STICKS[0]] != has[_STICKS[1]], "another channel than the throttle's"
        for stick in _STICKS:
            yield stick, 1 <= has[stick] <= OVERRIDE_CHANNELS, f"from 1 to {OVERRIDE_CHANNELS}"
            prefix = f"RC{has[stick]:.0f}"
            (low, trim, high, _), zone = self._range(prefix), has[f"{prefix}_DZ"]
            is_centred = 0 < low < trim - zone <= trim + zone < high < 2**15
            yield f"{prefix}_TRIM", is_centred, f"well between {prefix}_MIN and {prefix}_MAX"
        for index, unit in enumerate(self.outputs):
            yield from self._output_rules(unit, index == self.left)

    def _output_rules(self, unit: Output, is_left: bool) -> Iterator[tuple[str, bool, str]]:
        prefix = f"SERVO{unit.output}"
        low, trim, high, _ = self._range(prefix)
        function, side = (THROTTLE_LEFT, "Left") if is_left else (THROTTLE_RIGHT, "Right")
        is_right = self.parameters[f"{prefix}_FUNCTION"] == function
        yield f"{prefix}_FUNCTION", is_right, f"{function}, Throttle{side}"
        # The board gives its own trim whenever it stops the motors.
        is_still = abs(trim - unit.trim_us) <= unit.dead_band_us
        yield f"{prefix}_TRIM", is_still, f"{unit.trim_us:g}, the thruster's trim_us"
        yield f"{prefix}_MIN", low <= unit.min_us, f"at most {unit.min_us:g}, the thruster's min_us"
        yield f"{prefix}_MAX", high >= unit.max_us, f"at least {unit.max_us:g}, its max_us"
