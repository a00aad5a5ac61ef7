"""The extended Kalman filter's arithmetic: prediction with the vessel's model, and updates.

The state is the position p and yaw ψ in `map`, the velocity through the water ν = (u, v, r), the
current c, the biases b_r and b_ψ of gyro and compass, the GNSS drift d, and three accelerations a
that the model leaves out. R(ψ) turns `base_link` into `map`, and each w is white noise.

Process, given the thrusters' shaft speeds n and azimuths α, and the measured wind:

    ṗ = R(ψ) (u, v) + c                 ψ̇ = r
    ν̇ = M⁻¹ (τ_thrust(n, α, ν) + τ_wind − C(ν) ν − D(ν)) + a + w_ν
    ċ = w_c      ḃ_r = w_r      ḃ_ψ = w_ψ      ḋ = −d / T_d + w_d      ȧ = −a / T_a + w_a

The density of w_ν grows with the square of the thrust and the wind's load. On a DP vessel a does
not decay, and keeps its direction in `map`. With F = I + A dt, A being the Jacobian of the above,
the covariance moves on as P ← F P Fᵀ + Q dt.

Measurements z = h(x) + noise, with the antenna at l = (l_x, l_y) in `base_link`:

    GNSS velocity    h = R(ψ) (u − r l_y, v + r l_x) + c
    GNSS fix         h = p + R(ψ) l + d − age · (the antenna's velocity)
    compass          h = ψ + b_ψ − age · r
    gyro             h = r + b_r
    speed log        h = (u, v)

The wave filter adds an oscillator's motion to all but the last. With the innovation y = z − h(x),
its Jacobian H and S = H P Hᵀ + R, a reading passes the innovation gate if yᵀ S⁻¹ y ≤ 25. Then

    K = P Hᵀ S⁻¹        x ← x + K y        P ← P − K H P

Without a speed log the current is still observable, because the model says how fast this thrust
drives this hull, and that a hull hardly moves sideways through water.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Array, Records
from seahold.gnc.navigation.waves import oscillate
from seahold.vessel.model import Triple, accelerate, wind_load
from seahold.vessel.propulsion import thrust_wrench

# The state. U, V and R are through the water. LOAD is three accelerations that the model
# leaves out, and DRIFT is the GNSS error that wanders too slowly to average away.
EAST, NORTH, YAW, U, V, R = range(6)
CURRENT_EAST, CURRENT_NORTH, GYRO_BIAS, HEADING_BIAS, DRIFT_EAST, DRIFT_NORTH, LOAD = range(6, 13)
SIZE = LOAD + 3
WAVES = SIZE  # With the wave filter, displacement and rate of east, north and yaw follow.
MOVING = 6  # Only these first states depend on others.

GATE = 25.0
"""The squared Mahalanobis distance past which a reading is an outlier: five sigma."""


@kernel
def acceleration(
    model: Any, thrusters: Records, values: Array, wind: Triple, u: float, v: float, r: float
) -> Triple:
    push = thrust_wrench(thrusters, values, u, v, r)
    return accelerate(model, u, v, r, (push[0] + wind[0], push[1] + wind[1], push[2] + wind[2]))


@kernel
def transition(
    model: Any, thrusters: Records, values: Array, wind: Triple, x: Array, dt: float
) -> Array:
    """Move the first six states on by the midpoint rule. Returns their rows of A in ẋ ≈ A x."""
    a = np.zeros((MOVING, SIZE))
    u, v, r = x[U], x[V], x[R]
    start = acceleration(model, thrusters, values, wind, u, v, r)
    h = 1e-6
    by_u = acceleration(model, thrusters, values, wind, u + h, v, r)
    by_v = acceleration(model, thrusters, values, wind, u, v + h, r)
    by_r = acceleration(model, thrusters, values, wind, u, v, r + h)
    # Damping that is too stiff for the step is slowed to fit it. The steady state stays the same.
    pace = (
        1 / max(1.0, (start[0] - by_u[0]) / h * dt),
        1 / max(1.0, (start[1] - by_v[1]) / h * dt),
        1 / max(1.0, (start[2] - by_r[2]) / h * dt),
    )
    half = (
        pace[0] * (start[0] + x[LOAD]) * dt / 2,
        pace[1] * (start[1] + x[LOAD + 1]) * dt / 2,
        pace[2] * (start[2] + x[LOAD + 2]) * dt / 2,
    )
    for i in range(3):
        per = h / pace[i]
        row = (by_u[i] - start[i]) / per, (by_v[i] - start[i]) / per, (by_r[i] - start[i]) / per
        a[U + i, U], a[U + i, V], a[U + i, R] = row
        a[U + i, LOAD + i] = pace[i]
        x[U + i] += 2 * half[i] + dt * (row[0] * half[0] + row[1] * half[1] + row[2] * half[2])

    u, v, r = u + half[0], v + half[1], r + half[2]
    cos, sin = math.cos(x[YAW] + r * dt / 2), math.sin(x[YAW] + r * dt / 2)
    east, north = cos * u - sin * v, sin * u + cos * v
    x[EAST] += (east + x[CURRENT_EAST]) * dt
    x[NORTH] += (north + x[CURRENT_NORTH]) * dt
    x[YAW] = (x[YAW] + r * dt + math.pi) % math.tau - math.pi
    a[EAST, YAW], a[EAST, U], a[EAST, V], a[EAST, CURRENT_EAST] = -north, cos, -sin, 1.0
    a[NORTH, YAW], a[NORTH, U], a[NORTH, V], a[NORTH, CURRENT_NORTH] = east, sin, cos, 1.0
    a[YAW, R] = 1.0
    return a


@kernel
def predict(
    models: Records,
    thrusters: Records,
    tuning: Records,
    x: Array,
    p: Array,
    before: Array,
    after: Array,
    wind_east: float,
    wind_north: float,
    duration: float,
) -> bool:
    """Move on by `duration`, in which the thrusters went from `before` to `after`.

    False if the state has left all reason, or the covariance is no longer one.
    """
    model, noise = models[0], tuning[0]
    values = after.copy()
    for i in range(len(thrusters)):
        values[1, i] = (before[1, i] + after[1, i]) / 2
    steps = math.ceil(duration / model.max_step - 1e-9)
    for _ in range(steps):
        dt = duration / steps
        cos, sin = math.cos(x[YAW]), math.sin(x[YAW])
        east, north = wind_east - x[CURRENT_EAST], wind_north - x[CURRENT_NORTH]
        wind = wind_load(model, cos * east + sin * north - x[U], cos * north - sin * east - x[V])
        push = thrust_wrench(thrusters, values, x[U], x[V], x[R])
        _propagate(p, transition(model, thrusters, values, wind, x, dt), dt)
        if len(x) > SIZE:
            oscillate(noise, x, p, WAVES, dt)
        if noise.lasting_load:  # A pull or a sea keeps its direction while the vessel turns.
            turn, ratio = x[R] * dt, model.mass[1, 1] / model.mass[0, 0]
            x[LOAD] += turn * x[LOAD + 1] * ratio
            x[LOAD + 1] -= turn * x[LOAD] / ratio
        for i in range(MOVING, SIZE):
            if noise.decay[i]:
                keep = 1.0 / (1.0 + noise.decay[i] * dt)
                x[i] *= keep
                for j in range(len(x)):
                    p[i, j] *= keep
                    p[j, i] *= keep
        for i in range(SIZE):
            p[i, i] += noise.density[i] * dt
        for i in range(3):
            # The harder the vessel is pushed, the more an error in its model matters.
            driven = (push[i] ** 2 + wind[i] ** 2) / model.mass[i, i] ** 2
            p[U + i, U + i] += noise.model_error * driven * dt
    for i in range(len(x)):
        if not (abs(x[i]) < (1e8 if i <= NORTH else 1e3) and -1e-9 <= p[i, i] < 1e12):
            return False
    return True


@kernel
def _propagate(p: Array, a: Array, dt: float) -> None:
    """P ← F P Fᵀ, with F = I + A dt. A is sparse, and zero below its first rows."""
    size = len(p)
    moved = p[:MOVING].copy()  # The first rows of F P.
    for i in range(MOVING):
        for k in range(SIZE):
            if a[i, k] != 0.0:
                share = a[i, k] * dt
                for j in range(size):
                    moved[i, j] += share * p[k, j]
    for i in range(MOVING):
        for j in range(i, size):
            change = 0.0
            for k in range(SIZE if j < MOVING else 0):
                change += moved[i, k] * a[j, k]
            p[i, j] = p[j, i] = moved[i, j] + change * dt


@kernel
def update(x: Array, p: Array, h: Array, first: float, second: float, variance: float) -> bool:
    """Fuse a reading of one or two rows `h`, with these residuals, unless it is an outlier."""
    rows, size = h.shape
    ph = np.zeros((2, size))
    for row in range(rows):
        for k in range(size):
            if h[row, k] != 0.0:
                for j in range(size):
                    ph[row, j] += h[row, k] * p[k, j]
    s00, s01, s11 = variance, 0.0, variance
    for k in range(size):
        s00 += h[0, k] * ph[0, k]
        s01 += h[0, k] * ph[1, k]
        s11 += h[rows - 1, k] * ph[1, k]
    # Whiten by the Cholesky factor of S: the rows become independent, and P stays symmetric.
    l00 = math.sqrt(s00)
    l10 = s01 / l00
    l11 = math.sqrt(s11 - l10**2)
    first /= l00
    second = (second - l10 * first) / l11
    if not first**2 + second**2 <= GATE:  # Also where it is NaN.
        return False
    for j in range(size):
        ph[0, j] /= l00
        ph[1, j] = (ph[1, j] - l10 * ph[0, j]) / l11
        x[j] += ph[0, j] * first + ph[1, j] * second
    for row in range(rows):
        for i in range(size):
            gain = ph[row, i]
            for j in range(size):
                p[i, j] -= gain * ph[row, j]
    return True


@kernel
def antenna_position(
    x: Array, arm_x: float, arm_y: float, age: float
) -> tuple[float, float, Array]:
    """The fix expected `age` seconds ago, and its Jacobian."""
    cos, sin = math.cos(x[YAW]), math.sin(x[YAW])
    along, across = arm_x - age * (x[U] - x[R] * arm_y), arm_y - age * (x[V] + x[R] * arm_x)
    east, north = cos * along - sin * across, sin * along + cos * across
    _, _, h = antenna_velocity(x, arm_x, arm_y)
    h *= -age
    h[0, EAST] = h[1, NORTH] = h[0, DRIFT_EAST] = h[1, DRIFT_NORTH] = 1.0
    h[0, YAW], h[1, YAW] = -north, east
    east += x[EAST] + x[DRIFT_EAST] - age * x[CURRENT_EAST]
    north += x[NORTH] + x[DRIFT_NORTH] - age * x[CURRENT_NORTH]
    if len(x) > SIZE:
        h[0, WAVES] = h[1, WAVES + 2] = 1.0
        h[0, WAVES + 4], h[1, WAVES + 4] = h[0, YAW], h[1, YAW]
        for k in range(WAVES, len(x)):
            east, north = east + h[0, k] * x[k], north + h[1, k] * x[k]
    return east, north, h


@kernel
def antenna_velocity(x: Array, arm_x: float, arm_y: float) -> tuple[float, float, Array]:
    """The antenna's velocity over ground, and its Jacobian."""
    cos, sin = math.cos(x[YAW]), math.sin(x[YAW])
    u, v = x[U] - x[R] * arm_y, x[V] + x[R] * arm_x
    east, north = cos * u - sin * v, sin * u + cos * v
    h = np.zeros((2, len(x)))
    h[0, YAW], h[0, U], h[0, V], h[0, R] = -north, cos, -sin, -cos * arm_y - sin * arm_x
    h[1, YAW], h[1, U], h[1, V], h[1, R] = east, sin, cos, cos * arm_x - sin * arm_y
    h[0, CURRENT_EAST] = h[1, CURRENT_NORTH] = 1.0
    if len(x) > SIZE:
        h[0, WAVES + 1] = h[1, WAVES + 3] = 1.0
        h[0, WAVES + 5], h[1, WAVES + 5] = h[0, R], h[1, R]
        for k in range(WAVES, len(x)):
            east, north = east + h[0, k] * x[k], north + h[1, k] * x[k]
    return east + x[CURRENT_EAST], north + x[CURRENT_NORTH], h


@kernel
def update_position(
    tuning: Records, x: Array, p: Array, east: float, north: float, variance: float, age: float
) -> bool:
    expected_east, expected_north, h = antenna_position(x, tuning[0].arm_x, tuning[0].arm_y, age)
    return update(x, p, h, east - expected_east, north - expected_north, variance)


@kernel
def update_velocity(
    tuning: Records, x: Array, p: Array, east: float, north: float, variance: float
) -> bool:
    expected_east, expected_north, h = antenna_velocity(x, tuning[0].arm_x, tuning[0].arm_y)
    return update(x, p, h, east - expected_east, north - expected_north, variance)


@kernel
def update_imu(
    x: Array, p: Array, yaw: float, rate: float, yaw_variance: float, variance: float, age: float
) -> tuple[bool, bool]:
    """Whether the heading and the rate were each accepted. One that is NaN is not."""
    h = np.zeros((2, len(x)))
    h[0, R] = h[0, GYRO_BIAS] = h[1, YAW] = h[1, HEADING_BIAS] = 1.0
    h[1, R] = -age
    if len(x) > SIZE:
        h[0, WAVES + 5] = h[1, WAVES + 4] = 1.0
    rate_accepted = update(x, p, h[:1], rate - _dot(h[0], x), 0.0, variance)
    residual = (yaw - _dot(h[1], x) + math.pi) % math.tau - math.pi
    return update(x, p, h[1:], residual, 0.0, yaw_variance), rate_accepted


@kernel
def update_water_speed(x: Array, p: Array, surge: float, sway: float, variance: float) -> bool:
    h = np.zeros((2, len(x)))
    h[0, U] = h[1, V] = 1.0
    if math.isnan(sway):  # A log of one axis.
        return update(x, p, h[:1], surge - x[U], 0.0, variance)
    return update(x, p, h, surge - x[U], sway - x[V], variance)


@kernel
def _dot(first: Array, second: Array) -> float:
    total = 0.0
    for k in range(len(first)):
        total += first[k] * second[k]
    return total


@kernel
def output(t: float, x: Array, wind_east: float, wind_north: float) -> tuple[float, ...]:
    """The fields of an `Estimate`, up to the wind."""
    cos, sin = math.cos(x[YAW]), math.sin(x[YAW])
    east, north = x[CURRENT_EAST], x[CURRENT_NORTH]
    yaw = (x[YAW] + math.pi) % math.tau - math.pi
    surge, sway = x[U] + cos * east + sin * north, x[V] - sin * east + cos * north
    return t, x[EAST], x[NORTH], yaw, surge, sway, x[R], east, north, wind_east, wind_north


@kernel
def output_covariance(x: Array, p: Array) -> Array:
    """The covariance of the pose, the velocity over ground and the current: J P Jᵀ."""
    cos, sin = math.cos(x[YAW]), math.sin(x[YAW])
    east, north = x[CURRENT_EAST], x[CURRENT_NORTH]
    size = CURRENT_NORTH + 1
    j, covariance = np.eye(size), np.zeros((size, size))
    j[U, YAW], j[U, CURRENT_EAST], j[U, CURRENT_NORTH] = cos * north - sin * east, cos, sin
    j[V, YAW], j[V, CURRENT_EAST], j[V, CURRENT_NORTH] = -cos * east - sin * north, -sin, cos
    for a, b, k, m in np.ndindex(size, size, size, size):
        covariance[a, b] += j[a, k] * p[k, m] * j[b, m]
    return covariance
