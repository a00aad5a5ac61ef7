"""Finds a compass that turns as the gyro does, and yet points the wrong way.

A steady error looks like a current. But when the vessel speeds up, slows or turns, its velocity
over ground w changes as the model's velocity through the water z does, whatever the current. With
both passed through one band, the least-squares k in w = k z has the compass's error as its angle.
"""

from __future__ import annotations

import cmath
import math

from seahold.core.finite import size
from seahold.gnc.navigation.integrity.logbook import Logbook
from seahold.vessel.description import Vessel

_SMOOTH_S, _STEADY_S, _MEMORY_S = 1.5, 6.0, 120.0  # For a 6 m boat.
_LEAST_CHANGE = 0.1  # Of the sum of |z|², in m²/s.
_UNSEEN_MPS = 0.25  # A change of drift that may come with a manoeuvre.
_MODEL_ERROR = 0.25
_FIX_NOISES = 2.5  # By so many, the error must stand out in the fixes.
_LEAST = math.radians(10)


class _Band:
    """A velocity, less its noise and what is steady in it."""

    def __init__(self, scale: float) -> None:
        self._smooth_s, self._steady_s = _SMOOTH_S * scale, _STEADY_S * scale
        self._smooth = self._steady = 0j
        self._count = 0

    def __call__(self, velocity: complex, dt: float) -> complex:
        self._count += 1
        first = 1 / self._count  # Each begins as a plain mean, so that one reading has no weight.
        self._smooth += (velocity - self._smooth) * max(dt / (self._smooth_s + dt), first)
        self._steady += (self._smooth - self._steady) * max(dt / (self._steady_s + dt), first)
        return self._smooth - self._steady


class AlignmentCheck:
    """Both the fixes and the velocity must show the error, unless one of them is not in use."""

    def __init__(self, vessel: Vessel) -> None:
        self._scale = max(math.sqrt(vessel.length_m / 6), 1.0)
        self._least = math.hypot(_LEAST, 4 * math.radians(vessel.sensors.imu.heading_bias_deg))
        self._noise = vessel.sensors.gnss.noise_m
        self.reset()

    def reset(self) -> None:
        self._bands = [_Band(self._scale) for _ in range(3)]
        self._zz = self._ww = 0.0
        self._by_velocity = self._by_fixes = 0j

    def check(self, book: Logbook, trusts_velocity: bool) -> float | None:
        """The yaw to add to the compass's, if it is wrong."""
        last, now = book.entries[-2:]
        dt = now.t - last.t
        fixes, velocity = now.by_fixes, now.by_velocity
        if fixes_alone := not trusts_velocity or (cmath.isnan(now.run) and cmath.isnan(last.run)):
            velocity = fixes
        if not size(fixes - velocity) < 10:
            self._bands = [_Band(self._scale) for _ in range(3)]
            return None
        model, of_fixes, of_velocity = self._bands
        z = model((now.sailed - last.sailed) / dt, dt)
        p, w = of_fixes(fixes, dt), of_velocity(velocity, dt)
        keep = 1 - dt / _MEMORY_S
        self._zz = keep * self._zz + abs(z) ** 2 * dt
        self._ww = keep * self._ww + abs(w) ** 2 * dt
        self._by_velocity = keep * self._by_velocity + w * z.conjugate() * dt
        self._by_fixes = keep * self._by_fixes + p * z.conjugate() * dt
        return self._error(fixes_alone) if self._zz > _LEAST_CHANGE else None

    def _error(self, fixes_alone: bool) -> float | None:
        k = self._by_velocity / self._zz
        gain, angle = cmath.polar(k)
        if abs(angle) < self._least or not 0.5 < gain < 2:
            return None
        unexplained = 1 - gain**2 * self._zz / self._ww
        unseen = _UNSEEN_MPS + 1.5 * fixes_alone * self._noise
        # The margin grows with all that shows the model to be wrong for other reasons.
        margin = self._least + unseen / math.sqrt(self._zz) + 1.5 * unexplained
        margin += max(abs(math.log(gain)) - _MODEL_ERROR, 0.0)
        turned = abs(k - gain)
        is_in_fixes = abs(self._by_fixes / self._zz - k) < turned / 2
        is_in_fixes &= turned * math.sqrt(self._zz) > _FIX_NOISES * self._noise
        return angle if abs(angle) > margin and unexplained < 0.4 and is_in_fixes else None
