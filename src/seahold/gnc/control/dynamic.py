"""The inner loop: the PI law whose gains the H∞ synthesis finds."""

from __future__ import annotations

import math

from seahold.core.signals import Motion, VelocityCommand, Wrench
from seahold.vessel.capacity import Capacity
from seahold.vessel.description import Gains

_MAX_STEP_S = 1.0  # A longer gap is a pause, not something to integrate over.
_MET = 1e-3  # A shortfall below this, in N or N m, is rounding.


class VelocityController:
    """Call `update`, allocate its wrench, and pass what the allocator reached to `achieved`."""

    def __init__(self, gains: Gains, capacity: Capacity) -> None:
        self._capacity = capacity
        self.surge_p, self.surge_i = gains.surge_p, gains.surge_i
        self.yaw_p, self.yaw_i = gains.yaw_p, gains.yaw_i
        self.reset()

    def reset(self) -> None:
        self._t = -math.inf
        self._dt = self._force = self._moment = 0.0
        self._surge_integral = self._yaw_integral = 0.0

    def update(self, command: VelocityCommand, motion: Motion) -> Wrench:
        """A zero wrench for a command to coast, and for any input that is not finite."""
        surge_error, yaw_error = command.surge - motion.surge, command.yaw_rate - motion.yaw_rate
        if not (command.surge or command.yaw_rate) or not abs(surge_error) + abs(yaw_error) < 1e3:
            self.reset()
            return Wrench(motion.t, 0.0, 0.0, 0.0)
        t = motion.t
        dt, self._t = t - self._t, t
        self._dt = dt = dt if 0.0 < dt <= _MAX_STEP_S else 0.0
        self._surge_integral += self.surge_i * surge_error * dt
        self._yaw_integral += self.yaw_i * yaw_error * dt
        self._force = force = self.surge_p * surge_error + self._surge_integral
        self._moment = moment = self.yaw_p * yaw_error + self._yaw_integral
        if abs(moment) > 0.5 * self._capacity.moment:
            moment = math.copysign(min(abs(moment), self._most_moment(force, motion.surge)), moment)
        return Wrench(t, force, 0.0, moment)

    def achieved(self, wrench: Wrench) -> None:
        """Anti-windup by back-calculation, at the rate I/P.

        At that rate a saturated integral settles on the wrench achieved, and no higher.
        """
        force, moment = wrench.x - self._force, wrench.moment - self._moment
        if not _MET < math.hypot(force, moment) < math.inf:
            return
        dt, self._dt = self._dt, 0.0
        self._surge_integral += force * _share(self.surge_i * dt, self.surge_p)
        self._yaw_integral += moment * _share(self.yaw_i * dt, self.yaw_p)

    def _most_moment(self, force: float, surge: float) -> float:
        """A turn leaves up to half of the thrust astern for braking.

        The allocator puts yaw first, so a full turn would otherwise take all of it. Thrusters
        that are weaker astern would then drive the vessel ahead, and speed resists turning.
        A vessel that is being swept astern likewise keeps up to half for stemming that. One that
        is driven ahead, far over its speed, brakes first: it turns better once it has stopped.
        """
        astern, moment = self._capacity.astern, self._capacity.moment
        if surge < 0 and force > 2 * self._capacity.ahead:
            return moment * max(2 * self._capacity.ahead / force, 0.5)
        if surge > 0 and force < -2 * astern < 0:
            return moment * 2 * (astern / force) ** 2
        return moment * (1.0 + max(force / astern, -0.5)) if astern else math.inf


def _share(part: float, rest: float) -> float:
    return part / (part + rest) if part else 0.0
