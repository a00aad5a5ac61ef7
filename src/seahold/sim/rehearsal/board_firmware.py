"""The stand-in board's way from its radio to its outputs, written from ArduPilot Rover's source."""

from __future__ import annotations

import math

from seahold.drivers.radio import ARM_OR_STOP, CHANNELS, MOTOR_STOP, OVERRIDE_ENABLE
from seahold.drivers.rover import HOLD, MANUAL, RTL, THROTTLE_LEFT, THROTTLE_RIGHT, TWO_PADDLES

_MODE_OF_ACTION = {1: RTL, 2: HOLD, 3: RTL, 4: HOLD, 6: HOLD}
_REVERSIBLE_SWITCHES = 128


class Firmware:
    """It starts armed and in Manual mode, and its failsafes wait for the first input.

    Of the other modes, Hold stops the motors, RTL turns hard, and the rest obey the sticks.
    """

    def __init__(self, parameters: dict[str, float]) -> None:
        self.parameters = parameters
        self.armed, self.mode = True, MANUAL
        self.is_safe = self.is_stopped = False
        """The safety switch, and the motor stop."""
        self.radio: dict[int, int] | None = None
        """The transmitter's channels, or None while it is off."""
        self.received: dict[int, int] = {}
        self.channels: dict[int, int] = {}
        """What the board goes by: an override, or else the receiver's last word."""
        self.is_radio_lost = True
        self._overrides: dict[int, tuple[int, float]] = {}
        self._takes_overrides, self._has_input = True, False
        self._input_t = self._station_t = self._failing_since = math.inf
        self._has_acted = False

    def hear_station(self, t: float) -> None:
        self._station_t = t

    def override(self, pulses: dict[int, int], t: float) -> None:
        """It counts as radio input, and as a word from the ground station."""
        self._station_t = t
        if self._takes_overrides:
            self._overrides.update({n: (pulse, t) for n, pulse in pulses.items()})
            self._has_input = True

    def run(self, t: float) -> None:
        has = self.parameters
        if self.radio or self._has_input:
            self.received.update(self.radio or {})
            self.channels.update(self.received)
            for n, (pulse, at) in self._overrides.items():
                if pulse and t - at < has.get("RC_OVERRIDE_TIME", 0):
                    self.channels[n] = pulse
            self._input_t, self._has_input = t, False
            self._read_switches()
        is_late = t - self._input_t > has.get("RC_FS_TIMEOUT", 0.5)
        self.is_radio_lost = bool(has["FS_THR_ENABLE"]) and is_late
        is_alone = has["FS_GCS_ENABLE"] and t - self._station_t > has["FS_GCS_TIMEOUT"]
        if not (self.is_radio_lost or is_alone):
            self._failing_since, self._has_acted = math.inf, False
            return
        # The wait goes on in Hold and RTL, where the action is only put off.
        self._failing_since = min(self._failing_since, t)
        is_due = t - self._failing_since > has["FS_TIMEOUT"] and self.mode not in (HOLD, RTL)
        if is_due and not self._has_acted:
            self._has_acted, self._overrides = True, {}
            self.mode = _MODE_OF_ACTION.get(round(has["FS_ACTION"]), self.mode)

    def pulses(self) -> dict[int, int]:
        """Of each output."""
        has = self.parameters
        steering = throttle = 0.0
        if self.is_safe:
            return dict.fromkeys(CHANNELS, 0)
        if self.armed and not self.is_stopped and self.mode == RTL:
            steering = -1.0
        elif self.armed and not (self.is_stopped or self.is_radio_lost or self.mode == HOLD):
            steering, throttle = self._stick("RCMAP_ROLL"), self._stick("RCMAP_THROTTLE")
            if has["PILOT_STEER_TYPE"] == TWO_PADDLES:
                steering, throttle = (steering - throttle) / 2, (steering + throttle) / 2
            else:
                throttle = math.trunc(100 * throttle) / 100
        excess = max(abs(steering) + abs(throttle), 1.0)
        shares = {THROTTLE_LEFT: throttle + steering, THROTTLE_RIGHT: throttle - steering}
        used = {n: shares.get(round(has.get(f"SERVO{n}_FUNCTION", 0))) for n in CHANNELS}
        return {n: 0 if x is None else self._pulse(n, x / excess) for n, x in used.items()}

    def _read_switches(self) -> None:
        has = self.parameters
        for n, pulse in self.received.items():
            option, is_low, is_high = has[f"RC{n}_OPTION"], pulse < 1200, pulse > 1800
            if has[f"RC{n}_REVERSED"] and round(has["RC_OPTIONS"]) & _REVERSIBLE_SWITCHES:
                is_low, is_high = is_high, is_low
            if option == MOTOR_STOP and (is_low or is_high):
                self.is_stopped = is_high
            elif option == ARM_OR_STOP:
                self.is_stopped = is_low
            elif option == OVERRIDE_ENABLE and (is_low or is_high):
                self._takes_overrides = is_high
                self._overrides = self._overrides if is_high else {}

    def _stick(self, name: str) -> float:
        channel = round(self.parameters[name])
        low, trim, high, sign = self._range(f"RC{channel}")
        pulse, zone = self.channels.get(channel, trim), self.parameters[f"RC{channel}_DZ"]
        above = max(pulse - trim - zone, 0) / (high - trim - zone)
        below = max(trim - zone - pulse, 0) / (trim - zone - low)
        return sign * min(max(above - below, -1.0), 1.0)

    def _pulse(self, output: int, share: float) -> int:
        low, trim, high, sign = self._range(f"SERVO{output}")
        share *= sign
        return round(trim) + math.trunc(share * (high - trim if share > 0 else trim - low))

    def _range(self, prefix: str) -> tuple[float, float, float, float]:
        low, trim, high = (self.parameters[f"{prefix}_{key}"] for key in ("MIN", "TRIM", "MAX"))
        return low, trim, high, -1.0 if self.parameters[f"{prefix}_REVERSED"] else 1.0
