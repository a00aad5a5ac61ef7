"""H∞ synthesis of the PI velocity loop, by the LMI of Oliveira 2013 (equation 5.61).

The state is ξ = (u, v, r, ∫u, ∫r) and the input is surge force and yaw moment. The weights are
scaled to the vessel's thrust, speed and lag, so that one recipe fits any boat.
"""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass

import numpy as np

from seahold.core.errors import SeaholdError
from seahold.core.signals import Array
from seahold.gnc.control.kinematic import SMOOTHING
from seahold.vessel.capacity import capacity
from seahold.vessel.description import Gains, Vessel
from seahold.vessel.handling import Handling, handling
from seahold.vessel.hydrodynamics import hydrodynamics
from seahold.vessel.trim import linearise, steady_motion

_ACTUATED = [0, 2]
_LEAST_PATH_DAMPING = 0.3


@dataclass(frozen=True)
class Problem:
    """ξ̇ = A ξ + B τ + B_w w and y = C ξ + D τ, with the region that the poles must lie in."""

    a: Array
    b: Array
    b_w: Array
    c: Array
    d: Array
    radius: float
    decay: float

    def norm(self, gain: Array) -> float:
        """The peak gain from w to y under τ = gain · ξ. Infinite if that loop is unstable."""
        closed = self.a + self.b @ gain
        if np.linalg.eigvals(closed).real.max() >= 0:
            return math.inf
        s = 1j * np.geomspace(1e-4, 1e2, 1500)[:, None, None] * self.radius
        states = np.linalg.solve(s * np.eye(len(closed)) - closed, self.b_w[None])
        return float(np.linalg.norm((self.c + self.d @ gain) @ states, 2, axis=(1, 2)).max())


@dataclass(frozen=True)
class Design:
    """The gains that the synthesis found, with the norms and poles that show how good they are."""

    gains: Gains
    least_norm: float
    """The LMI's bound, with every state fed back."""
    norm: float
    """Of the stored gains, by a frequency sweep."""
    poles: list[complex]
    """At cruise speed, with the thrusters' lag and one step of delay."""


def tune(vessel: Vessel) -> Design:
    limits = handling(vessel)
    if limits.ahead < 1e-6 or limits.moment < 1e-6:
        raise SeaholdError(f"the thrusters of '{vessel.name}' cannot both drive and turn it")
    # Ease the pole region until the law that is stored is stable over the range of speeds.
    for pace in (1.0, 0.5, 0.25):
        # Straight running can have a zero at the origin (the rank test 5.52). A turn has none.
        for turning in (False, True):
            problem = formulate(vessel, limits, pace, turning)
            solved = solve(problem)
            if solved is None:
                continue
            full, bound = solved
            # A current would bias feedback of sway, and cross terms would differ between turns.
            gain = np.zeros((2, 5))
            kept = ([0, 0, 1, 1], [0, 3, 2, 4])
            gain[kept] = [float(f"{value:.4g}") for value in full[kept]]
            speeds = limits.cruise_speed * np.array([1.0, 0.5, 1.5])
            loops = [_lagged(vessel, gain, min(u, limits.top_speed), turning) for u in speeds]
            poles = [np.linalg.eigvals(loop) for loop in loops]
            if (gain[kept] < 0).all() and max(p.real.max() for p in poles) < 0:
                gains = _gains(vessel, limits, gain, loops[0])
                return Design(gains, bound, problem.norm(gain), list(poles[0]))
    raise SeaholdError(
        f"no PI gains were found that keep '{vessel.name}' stable: check its mass and damping, "
        "and the place and lag of its thrusters"
    )


def formulate(
    vessel: Vessel, limits: Handling, pace: float = 1.0, turning: bool = False
) -> Problem:
    a, b = _augmented(vessel, limits.cruise_speed, turning)
    mass = hydrodynamics(vessel).mass_matrix
    force = limits.ahead / 2  # One of two thrusters.
    arm = capacity(vessel).arm
    # Poles stay well below the lag, and below what the thrust can follow.
    agility = math.sqrt(force * arm / mass[2, 2])
    radius = pace * min(0.4 / _lag(vessel), 12.0 * agility)
    time = 2.0 / radius
    # Each error is weighed against the one that a like share of the thrust mends in a like time.
    speed = 0.303 * force / mass[0, 0] * time
    rate = 0.273 * force * arm / mass[2, 2] * time
    c = np.zeros((6, 5))
    c[[0, 1, 2, 3], [0, 2, 3, 4]] = 1 / np.array([speed, rate, 3 * speed * time, 2 * rate * time])
    d = np.zeros((6, 2))
    d[4:] = np.array([[1, -1 / arm], [1, 1 / arm]]) / 2 / (0.3 * force)
    b_w = np.zeros((5, 3))
    b_w[:3] = np.linalg.inv(mass) * (0.1 * force * np.array([1, 1, 1.444 * arm]))
    return Problem(a, b, b_w, c, d, radius, radius / 20)


def solve(problem: Problem) -> tuple[Array, float] | None:
    """The gain with the least H∞ norm, and that norm. None if the LMI has no solution."""
    import cvxpy as cp

    # The solver needs states, inputs and time of like size.
    weights = np.abs(problem.c).sum(axis=0)
    states = np.diag(1 / np.where(weights > 0, weights, weights[0]))
    inputs = np.diag(1 / np.linalg.norm(problem.d, axis=0))
    into = np.linalg.inv(states) / problem.radius
    a, b, b_w = into @ problem.a @ states, into @ problem.b @ inputs, into @ problem.b_w
    c, d = problem.c @ states, problem.d @ inputs

    q, z, gamma = cp.Variable((5, 5), symmetric=True), cp.Variable((2, 5)), cp.Variable()
    closed, seen = a @ q + b @ z, c @ q + d @ z
    bounded_real = cp.bmat(
        [
            [closed + closed.T, b_w, seen.T],
            [b_w.T, -gamma * np.eye(3), np.zeros((3, 6))],
            [seen, np.zeros((6, 3)), -np.eye(6)],
        ]
    )
    constraints = [
        q >> 1e-5 * np.eye(5),
        bounded_real << 0,
        cp.bmat([[-q, closed], [closed.T, -q]]) << 0,
        closed + closed.T + 2 * problem.decay / problem.radius * q << 0,
    ]
    program = cp.Problem(cp.Minimize(gamma), constraints)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # The result is verified below.
            program.solve(solver=cp.CLARABEL)
    except cp.SolverError:
        return None
    if q.value is None:
        return None
    gain = inputs @ z.value @ np.linalg.inv(q.value) @ np.linalg.inv(states)
    bound = math.sqrt(gamma.value)
    return (gain, bound) if problem.norm(gain) <= 1.01 * bound else None


def _lag(vessel: Vessel) -> float:
    """The slowest thruster's lag, and no less than sensors and sampling add."""
    return max(0.2, *(thruster.lag_s for thruster in vessel.thrusters))


def _augmented(vessel: Vessel, speed: float, turning: bool) -> tuple[Array, Array]:
    motion = np.array([speed, 0.0, 0.0])
    if turning:
        motion = steady_motion(vessel, speed, 0.03 * speed / vessel.length_m)
    a, b = np.zeros((5, 5)), np.zeros((5, 2))
    a[:3, :3] = linearise(vessel, motion)
    a[[3, 4], _ACTUATED] = 1.0
    b[:3] = np.linalg.inv(hydrodynamics(vessel).mass_matrix)[:, _ACTUATED]
    return a, b


def _lagged(vessel: Vessel, gain: Array, speed: float, turning: bool) -> Array:
    """The closed velocity loop, with the thrusters' force and moment as two more states."""
    a, b = _augmented(vessel, speed, turning)
    lag = 1.25 * _lag(vessel)
    return np.block([[a, b], [gain / lag, -np.eye(2) / lag]])


def _path_damping(inner: Array, speed: float, omega: float) -> float:
    """The least damping ratio with the Lyapunov law closed round `inner`, on a straight path."""
    sway, rate, integral, moment, command, yaw, offset = 1, 2, 4, 6, 7, 8, 9
    a = np.zeros((10, 10))
    a[:7, :7] = inner
    a[integral, command] = -1.0
    a[moment, command] = -inner[moment, rate]
    a[yaw, rate], a[offset, yaw], a[offset, sway] = 1.0, speed, 1.0
    law = np.array([1.0, 2 * omega, 2 * omega / speed, omega**2 / speed])
    a[command, [command, yaw, sway, offset]] = -law * omega / SMOOTHING
    poles = np.linalg.eigvals(a)
    return float((-poles.real / np.abs(poles)).min())


def _gains(vessel: Vessel, limits: Handling, gain: Array, loop: Array) -> Gains:
    # The path loop must be well slower than the turn-rate loop inside it.
    inner = -gain[1, 2] * np.linalg.inv(hydrodynamics(vessel).mass_matrix)[2, 2]
    bandwidth = min(0.4 * inner, 0.05 / _lag(vessel))
    # A hull that skids in a turn answers the path loop late, and needs a slower one.
    slower = bandwidth * 0.9 ** np.arange(15)
    damped = (
        w for w in slower if _path_damping(loop, limits.cruise_speed, w) > _LEAST_PATH_DAMPING
    )
    bandwidth = next(damped, bandwidth)
    return Gains(
        surge_p=float(-gain[0, 0]),
        surge_i=float(-gain[0, 3]),
        yaw_p=float(-gain[1, 2]),
        yaw_i=float(-gain[1, 4]),
        path_bandwidth_radps=float(f"{bandwidth:.3g}"),
        turn_rate_max_radps=float(f"{limits.pivot_rate:.3g}"),
    )
