"""The parameters that an ArduPilot Rover board must have before it is given thrust."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from seahold.drivers import radio, telemetry
from seahold.drivers.rover import (
    HOLD,
    LAPSE_S,
    MANUAL,
    OVERRIDE_CHANNELS,
    RANGE,
    STEER_AND_THROTTLE,
    STICKS,
    THROTTLE_LEFT,
    THROTTLE_RIGHT,
    TWO_PADDLES,
    Rover,
)
from seahold.drivers.settings import Mavlink, Output
from seahold.vessel.description import Vessel

PLAIN = {
    "MOT_SLEWRATE": 0,
    "MOT_THR_MIN": 0,
    "MOT_THR_MAX": 100,
    "MOT_THST_EXPO": 0,
    "MOT_THST_ASYM": 1,
    "MOT_REV_DELAY": 0,
    "MANUAL_STR_EXPO": 0,
    "MANUAL_OPTIONS": 0,
}
"""The values at which the board does not reshape the sticks."""
NO_ACTION, HOLD_ACTION, DISARM_ACTION = 0, 2, 5
"""Of the board's failsafes. Each of the other actions drives the boat somewhere."""

_IGNORE_OVERRIDES = 2  # A bit of RC_OPTIONS.
_GROUND_STATION = ("SYSID_MYGCS", "MAV_GCS_SYSID")  # Its old name, and its new.
_BATTERIES = ("BATT", *(f"BATT{n}" for n in range(2, 10)))
_ACTIONS = ("FENCE_ACTION", *(f"{b}_FS_{at}_ACT" for b in _BATTERIES for at in ("LOW", "CRT")))
SERIAL_PORTS = tuple(f"SERIAL{n}_PROTOCOL" for n in range(1, 9))
_DISARMS_BY_STICK = 2  # A value of ARMING_RUDDER.
_CAPACITY_TOLERANCE = 0.1

OPTIONAL = frozenset(
    (
        *(*_GROUND_STATION, *_ACTIONS, *SERIAL_PORTS, *telemetry.HEADING_PARAMETERS),
        *("RC_FS_TIMEOUT", "FS_GCS_TIMEOUT", "MOT_THST_ASYM", "MOT_REV_DELAY"),
        *("MANUAL_STR_EXPO", "MANUAL_OPTIONS"),
    )
)
"""Not every version or build has these."""

_Rule = tuple[str, bool, float | None, str]
"""A parameter, whether it is right, a value that is, and why that matters."""


class Fault(NamedTuple):
    """A parameter that is wrong."""

    name: str
    value: float
    right: float | None
    """None where a person must find the value. `why` then says what it must be."""
    why: str

    def __str__(self) -> str:
        needed = self.why if self.right is None else f"{self.right:g}"
        return f"{self.name} is {self.value:g} and must be {needed}"


class RoverSetup:
    """Which of `rover.parameters` to ask for, and which are wrong."""

    def __init__(self, rover: Rover, settings: Mavlink, vessel: Vessel) -> None:
        self._rover, self._has, self._settings = rover, rover.parameters, settings
        battery = vessel.battery if "battery" in settings.read else None
        self._capacity_mah = round(1e3 * battery.capacity_wh / battery.voltage_v) if battery else 0

    def wanted(self) -> list[str]:
        """The list grows as the board answers."""
        names = [*STICKS, *radio.parameters(self._has), *_GROUND_STATION, *PLAIN, *_ACTIONS]
        names += ["RC_OVERRIDE_TIME", "RC_FS_TIMEOUT", "PILOT_STEER_TYPE", "ARMING_RUDDER"]
        names += ["FS_THR_ENABLE", "FS_THR_VALUE", "FS_ACTION", "FS_TIMEOUT", "INITIAL_MODE"]
        names += ["FS_GCS_ENABLE", "FS_GCS_TIMEOUT", *SERIAL_PORTS]
        names += ["BATT_MONITOR", "BATT_CAPACITY"] if self._capacity_mah else []
        names += telemetry.HEADING_PARAMETERS if "attitude" in self._settings.read else []
        for unit in self._rover.outputs:
            names += [f"SERVO{unit.output}_{key}" for key in ("FUNCTION", *RANGE)]
        for stick in filter(self._is_channel, STICKS):
            names += [f"RC{self._has[stick]:.0f}_{key}" for key in ("DZ", *RANGE)]
        return list(dict.fromkeys(names))

    def faults(self) -> list[Fault]:
        """Call when all that is wanted, and not optional, has been read."""
        rules = [*self._failsafes(), *self._sticks(), *self._battery()]
        for index, unit in enumerate(self._rover.outputs):
            rules += self._output(unit, index == self._rover.left)
        return [
            Fault(name, self._has[name], right, why)
            for name, holds, right, why in rules
            if name in self._has and not holds
        ]

    def _is_channel(self, stick: str) -> bool:
        return self._has.get(stick) in range(1, OVERRIDE_CHANNELS + 1)

    def _failsafes(self) -> Iterator[_Rule]:
        has = self._has
        for name in ("RC_OVERRIDE_TIME", "RC_FS_TIMEOUT"):
            why = "seahold's last command must lapse this soon"
            yield name, 0 < has.get(name, 0) <= LAPSE_S, LAPSE_S, why
        why = "with no radio, only this stops the motors when seahold dies"
        yield "FS_THR_ENABLE", has["FS_THR_ENABLE"] > 0, 1, why
        why = "when seahold dies, the board must go to Hold, wherever the radio's sticks are"
        yield "FS_GCS_ENABLE", has["FS_GCS_ENABLE"] > 0, 1, why
        yield "FS_GCS_TIMEOUT", 1 <= has.get("FS_GCS_TIMEOUT", 0) <= 2, 2, why
        yield "FS_TIMEOUT", 1 <= has["FS_TIMEOUT"] <= 1.5, 1, why
        why = "the board must never drive off by itself"
        yield "FS_ACTION", has["FS_ACTION"] == HOLD_ACTION, HOLD_ACTION, why
        for name in _ACTIONS:
            yield name, has.get(name) in (NO_ACTION, HOLD_ACTION, DISARM_ACTION), HOLD_ACTION, why
        yield "INITIAL_MODE", has["INITIAL_MODE"] in (MANUAL, HOLD), HOLD, why

    def _sticks(self) -> Iterator[_Rule]:
        has, own_id = self._has, self._settings.own_id
        options, why = round(has["RC_OPTIONS"]), "the board would ignore seahold's sticks"
        yield "RC_OPTIONS", not options & _IGNORE_OVERRIDES, options & ~_IGNORE_OVERRIDES, why
        for name in _GROUND_STATION:
            yield name, has.get(name) == own_id, own_id, "this is the driver's own_id"
        is_plain = has["PILOT_STEER_TYPE"] in (TWO_PADDLES, STEER_AND_THROTTLE)
        yield "PILOT_STEER_TYPE", is_plain, STEER_AND_THROTTLE, "steering must not swap astern"
        why = "a hard turn to port would disarm the board"
        yield "ARMING_RUDDER", has["ARMING_RUDDER"] != _DISARMS_BY_STICK, 1, why
        for name, value in PLAIN.items():
            yield name, has.get(name) == value, value, "seahold applies its own thrust curve"
        steering, throttle = STICKS
        yield steering, has[steering] != has[throttle], None, "another channel than the throttle's"
        for stick in STICKS:
            yield stick, self._is_channel(stick), None, f"from 1 to {OVERRIDE_CHANNELS}"
        for stick in filter(self._is_channel, STICKS):
            prefix = f"RC{has[stick]:.0f}"
            (low, trim, high, _), zone = self._rover.range(prefix), has[f"{prefix}_DZ"]
            is_centred = 0 < low < trim - zone <= trim + zone < high < 2**15
            yield f"{prefix}_TRIM", is_centred, None, f"well between {prefix}_MIN and {prefix}_MAX"
            if stick == throttle:
                why = f"at most {prefix}_MIN, or full throttle one way trips the radio failsafe"
                yield "FS_THR_VALUE", has["FS_THR_VALUE"] <= low, None, why

    def _battery(self) -> Iterator[_Rule]:
        if wanted := self._capacity_mah:
            why = "the number of the board's battery sensor, as `read` has battery"
            yield "BATT_MONITOR", self._has["BATT_MONITOR"] > 0, None, why
            is_near = abs(self._has["BATT_CAPACITY"] - wanted) <= _CAPACITY_TOLERANCE * wanted
            why = "the board counts the charge against this: the vessel file's battery, in mAh"
            yield "BATT_CAPACITY", is_near, wanted, why

    def _output(self, unit: Output, is_left: bool) -> Iterator[_Rule]:
        prefix = f"SERVO{unit.output}"
        low, trim, high, _ = self._rover.range(prefix)
        function, side = (THROTTLE_LEFT, "Left") if is_left else (THROTTLE_RIGHT, "Right")
        is_right = self._has[f"{prefix}_FUNCTION"] == function
        yield f"{prefix}_FUNCTION", is_right, function, f"the output must be Throttle{side}"
        is_still = abs(trim - unit.trim_us) <= unit.dead_band_us
        why = "the board gives this to stop the motor, so it must be the thruster's trim_us"
        yield f"{prefix}_TRIM", is_still, round(unit.trim_us), why
        why = "the output must reach the thruster's"
        yield f"{prefix}_MIN", low <= unit.min_us, math.floor(unit.min_us), f"{why} min_us"
        yield f"{prefix}_MAX", high >= unit.max_us, math.ceil(unit.max_us), f"{why} max_us"
