"""ArduPilot's JSON back end: its outputs come in a packet, and the vessel's motion goes back."""

from __future__ import annotations

import json
import math
import struct
from collections.abc import Sequence

from seahold.core.angles import wrap
from seahold.geo.geodesy import LocalFrame

RATE_HZ = 400

_PACKET = struct.Struct("<HHI16H")  # A magic number, the rate, the frame's number and the pulses.
_MAGIC = (18458, 29569)  # For 16 outputs, and for 32.
_METRES_PER_DEGREE = 111_318.845  # ArduPilot's earth is a sphere.
_GRAVITY = 9.80665


def outputs(packet: bytes) -> tuple[int, dict[int, int]] | None:
    """The frame's number, and the pulse on each output. None for any other packet."""
    if len(packet) < _PACKET.size:
        return None
    magic, _, number, *pulses = _PACKET.unpack_from(packet)
    return (number, dict(enumerate(pulses, 1))) if magic in _MAGIC else None


class Physics:
    """Turns the plant's motion into north-east-down from `home`, where the vessel starts."""

    def __init__(self, frame: LocalFrame, motion: Sequence[float]) -> None:
        self._frame = frame
        self.home = frame.to_geodetic(motion[0], motion[1])
        self._state = self._converted(motion)
        self._t = 0.0

    def frames(self, motion: Sequence[float], duration: float) -> list[bytes]:
        """The answers that take the vessel evenly to `motion`, in `duration` seconds."""
        before, after = self._state, self._converted(motion)
        change = [b - a for a, b in zip(before, after, strict=True)]
        change[2] = wrap(change[2])
        count = max(round(duration * RATE_HZ), 1)
        north_gain, east_gain = change[3] / duration, change[4] / duration
        frames = []
        for k in range(1, count + 1):
            state = [a + step * k / count for a, step in zip(before, change, strict=True)]
            north, east, heading, north_speed, east_speed, turn = state
            cos, sin = math.cos(heading), math.sin(heading)
            force = [cos * north_gain + sin * east_gain, cos * east_gain - sin * north_gain]
            # Its parser takes the first place at which a key's letters stand, so the order counts.
            answer = {
                "timestamp": self._t + duration * k / count,
                "imu": {"gyro": [0, 0, turn], "accel_body": [*force, -_GRAVITY]},
                "position": [north, east, 0],
                "attitude": [0, 0, wrap(heading)],
                "velocity": [north_speed, east_speed, 0],
                "no_time_sync": 1,
            }
            frames.append(f"\n{json.dumps(answer, separators=(',', ':'))}\n".encode())
        self._state, self._t = after, self._t + duration
        return frames

    def _converted(self, motion: Sequence[float]) -> list[float]:
        east, north, yaw, surge, sway, yaw_rate = motion
        (lat, lon), (home_lat, home_lon) = self._frame.to_geodetic(east, north), self.home
        across = math.remainder(lon - home_lon, 360) * math.cos(math.radians(lat + home_lat) / 2)
        cos, sin = math.cos(yaw), math.sin(yaw)
        return [
            *(_METRES_PER_DEGREE * (lat - home_lat), _METRES_PER_DEGREE * across),
            math.pi / 2 - yaw,
            *(sin * surge + cos * sway, cos * surge - sin * sway, -yaw_rate),
        ]
