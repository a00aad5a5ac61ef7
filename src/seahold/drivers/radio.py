"""What a board's reports show of the pilot's radio: its sticks, and its switches that stop motors.

An override hides the stick under it, and counts as radio input. So while seahold holds the sticks,
neither it nor the board can see where they are, or that the transmitter is off.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from seahold.drivers.rover import STICKS

MOTOR_STOP, OVERRIDE_ENABLE, ARM_OR_STOP = 31, 46, 165
"""Values of RCn_OPTION."""
CHANNELS = range(1, 17)
LOW, MIDDLE, HIGH = range(3)

# Where each switch stops the motors, and where it lets them go. Elsewhere it changes nothing.
_SWITCHES = {
    MOTOR_STOP: (HIGH, (LOW,)),
    OVERRIDE_ENABLE: (LOW, (HIGH,)),
    ARM_OR_STOP: (LOW, (MIDDLE, HIGH)),
}
_REVERSIBLE_SWITCHES = 128  # A bit of RC_OPTIONS.
_CENTRE_US = 30.0  # For a stick with a smaller dead zone than this.


def parameters(has: Mapping[str, float]) -> list[str]:
    """Those that give the channels their meaning."""
    names = ["RC_OPTIONS", *(f"RC{n}_OPTION" for n in CHANNELS)]
    return names + [f"RC{n}_REVERSED" for n in CHANNELS if has.get(f"RC{n}_OPTION") in _SWITCHES]


def position(pulse: float) -> int | None:
    """Of a switch, as the board reads it."""
    if not 800 < pulse < 2200:
        return None
    return LOW if pulse < 1200 else HIGH if pulse > 1800 else MIDDLE


class Radio:
    """`has` is the board's parameters, which may still be arriving."""

    def __init__(self, has: Mapping[str, float]) -> None:
        self.reported_at = self.lost_at = -math.inf
        self.has_receiver = False
        """Whether the board has heard a transmitter since it started."""
        self.is_unseen = False
        """Whether it was first heard while the sticks were held, and has not been seen since."""
        self._has = has
        self._is_lost = False
        self._unheld: Any = None
        self._stops: dict[int, float] = {}

    @property
    def bars_overrides(self) -> bool:
        return OVERRIDE_ENABLE in self._stops.values()

    def note_failsafe(self, is_lost: bool, steady: float) -> None:
        self._is_lost = is_lost
        if is_lost:
            self.lost_at, self._unheld, self.is_unseen = steady, None, False

    def note_channels(self, message: Any, is_held: bool, steady: float) -> None:
        """`message` is an RC_CHANNELS, and `is_held` says whether overrides may show in it."""
        has = self._has
        if message.chancount and not self.has_receiver:
            self.is_unseen, self.lost_at = True, -math.inf
        self.reported_at, self.has_receiver = steady, message.chancount > 0
        if self.has_receiver and not (is_held or self._is_lost):
            self._unheld, self.is_unseen = message, False
        for n in CHANNELS:
            option, at = has.get(f"RC{n}_OPTION", 0), position(getattr(message, f"chan{n}_raw"))
            if option not in _SWITCHES:
                self._stops.pop(n, None)
            elif at is not None and f"RC{n}_REVERSED" in has and "RC_OPTIONS" in has:
                if has[f"RC{n}_REVERSED"] and round(has["RC_OPTIONS"]) & _REVERSIBLE_SWITCHES:
                    at = HIGH - at
                stops, releases = _SWITCHES[round(option)]
                if at == stops:
                    self._stops[n] = option
                elif at in releases:
                    self._stops.pop(n, None)

    def stop(self) -> str:
        """The switch that keeps the motors from seahold. Empty if none does."""
        for n, option in self._stops.items():
            if option == OVERRIDE_ENABLE:
                return f"the radio's switch on channel {n} has taken the sticks from seahold"
            return f"the radio's motor stop on channel {n} is on"
        return ""

    def off_centre(self) -> str:
        """The stick that was not centred when last seen. Call once the parameters are right."""
        for stick, name in zip(STICKS, ("steering", "throttle"), strict=True):
            n = round(self._has[stick])
            trim, zone = self._has[f"RC{n}_TRIM"], max(self._has[f"RC{n}_DZ"], _CENTRE_US)
            if self._unheld and abs(getattr(self._unheld, f"chan{n}_raw") - trim) > zone:
                return name
        return ""
