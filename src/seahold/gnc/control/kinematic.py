"""The outer loop: from a reference and an estimate to a speed and a turn rate.

Below, ε is the distance to port of the path, θ its direction, κ its curvature and U the speed
over ground.
"""

from __future__ import annotations

import math

from seahold.core.angles import wrap
from seahold.core.signals import Aim, Estimate, Reference, VelocityCommand
from seahold.gnc.control.laws import Law
from seahold.gnc.control.lyapunov import follow_path
from seahold.vessel.description import Gains

_PIVOT_SHARE = 0.8  # Of the most turn rate. It leaves a third of the thrust to hold the place.
SMOOTHING = 0.1  # The turn-rate command's time constant, times the bandwidth.
_MAX_STEP_S = 1.5  # A longer gap is a pause.
_NUDGE = 1e-9  # Keeps a command to stand still apart from a command to coast.
# The baselines' gains are from `python bench/paths.py --tune`.
LOS_LOOKAHEAD = 0.75  # Δ, in cruise speeds over the bandwidth.
LOS_GAIN = 3.0  # k, in bandwidths.
ILOS_LOOKAHEAD = 0.75  # In the same units.
ILOS_GAIN = 3.0
ILOS_INTEGRAL = 1.8  # The weight of the offset's integral, in bandwidths.


class KinematicController:
    """Follows a path by `law`, or turns to a heading. Every law but `lyapunov` is a baseline."""

    def __init__(self, gains: Gains, cruise_speed: float, law: Law = "lyapunov") -> None:
        laws = {
            "lyapunov": self._lyapunov,
            "printed": self._printed,
            "ilos": self._ilos,
            "los": self._los,
        }
        self._follow, self._smooths = laws[law], law in ("lyapunov", "los")
        self.bandwidth = gains.path_bandwidth_radps
        self.max_turn_rate = gains.turn_rate_max_radps
        self._cruise = cruise_speed
        self._steerage = 0.3 * cruise_speed  # Below this, a course means little.
        self.reset()

    def warm_up(self) -> None:
        self._lyapunov(Reference(0.0, Aim.PATH), Estimate(*[0.0] * 7), 0.0)

    def reset(self) -> None:
        self._t, self._rate = -math.inf, 0.0
        self._offset_integral = 0.0
        self._heading_integral = 0.0

    def update(self, reference: Reference, estimate: Estimate) -> VelocityCommand:
        t, aim = estimate.t, reference.aim
        if aim is Aim.PATH:
            offset = (estimate.north - reference.north) * math.cos(reference.yaw)
            offset -= (estimate.east - reference.east) * math.sin(reference.yaw)
            surge, rate = self._follow(reference, estimate, offset)
        elif aim is Aim.COAST:
            self.reset()
            return VelocityCommand(t, 0.0, 0.0)
        else:
            self._offset_integral = self._heading_integral = 0.0
            most = _PIVOT_SHARE * self.max_turn_rate
            surge, rate = reference.speed, 1.5 * self.bandwidth * wrap(reference.yaw - estimate.yaw)
            rate = math.copysign(min(abs(rate), most), rate)
        if not math.isfinite(surge + rate):
            self.reset()
            return VelocityCommand(t, 0.0, 0.0)
        if abs(rate) > self.max_turn_rate:
            rate = math.copysign(self.max_turn_rate, rate)
        # Each fix moves the estimate by a step, which would otherwise rattle the thrusters.
        dt = t - self._t
        if 0.0 <= dt < _MAX_STEP_S and (self._smooths or aim is not Aim.PATH):
            rate += (self._rate - rate) / (1.0 + dt * self.bandwidth / SMOOTHING)
        self._t = t
        self._rate = rate
        return VelocityCommand(t, surge or _NUDGE, rate)

    def _lyapunov(self, ref: Reference, e: Estimate, offset: float) -> tuple[float, float]:
        return follow_path(
            self.bandwidth, self._steerage, offset, ref.yaw, ref.curvature, ref.speed,
            e.yaw, e.surge, e.sway, e.current_east, e.current_north,
        )  # fmt: skip

    def _printed(self, ref: Reference, estimate: Estimate, offset: float) -> tuple[float, float]:
        """Equations 6.25 and 6.35 to 6.37, designed to hold 1 m off a 20 m turn."""
        alpha = 1.0 / (1.0 * (20.0 + 1.0))
        error = wrap(estimate.yaw - ref.yaw)
        rate = -2 * ref.speed * math.sqrt(alpha) * error - alpha * ref.speed * _sinc(error) * offset
        return ref.speed * math.cos(error), rate

    def _ilos(self, ref: Reference, estimate: Estimate, offset: float) -> tuple[float, float]:
        """Integral line of sight, with a PI heading loop around the turn-rate loop."""
        dt = estimate.t - self._t if 0.0 < estimate.t - self._t < _MAX_STEP_S else 0.0
        lookahead, gain = ILOS_LOOKAHEAD * self._cruise / self.bandwidth, ILOS_GAIN * self.bandwidth
        biased = offset + ILOS_INTEGRAL * self.bandwidth * self._offset_integral
        self._offset_integral += dt * self._cruise * lookahead * offset / (biased**2 + lookahead**2)
        error = wrap(ref.yaw - math.atan(biased / lookahead) - estimate.yaw)
        rate = gain * (error + 0.4 * self.bandwidth * self._heading_integral)
        if abs(rate) < self.max_turn_rate:
            self._heading_integral += dt * error
        return ref.speed, rate

    def _los(self, ref: Reference, estimate: Estimate, offset: float) -> tuple[float, float]:
        """Line of sight on the course over ground χ, with the path's own turn fed forward.

            wanted course = θ − atan(ε / Δ)
            turn rate = κ U + k (wanted course − χ)

        Steering the course takes up a steady drift, so the law needs no integral. Near a
        straight path the poles are the roots of s² + k s + k U / Δ.
        """
        lookahead = LOS_LOOKAHEAD * self._cruise / self.bandwidth
        surge, sway = max(self._steerage, estimate.surge), estimate.sway
        course = estimate.yaw + math.atan2(sway, surge)
        error = wrap(ref.yaw - math.atan(offset / lookahead) - course)
        speed = math.hypot(surge, sway)
        return ref.speed, ref.curvature * speed + LOS_GAIN * self.bandwidth * error


def _sinc(angle: float) -> float:
    return math.sin(angle) / angle if angle else 1.0
