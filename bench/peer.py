"""The yardstick for a control step: one RK4 step of a bare 3-DOF boat, in plain numpy."""

import time

import numpy as np

MASS = np.diag([303.0, 1128.0, 3787.0])
INVERSE = np.linalg.inv(MASS)
LINEAR = np.diag([5.0, 140.0, 1200.0])
QUADRATIC = np.array([11.0, 1600.0, 10000.0])


def rates(state, wrench):
    velocity = state[3:]
    u, v, _ = velocity
    cos, sin = np.cos(state[2]), np.sin(state[2])
    rotation = np.array([[cos, -sin, 0.0], [sin, cos, 0.0], [0.0, 0.0, 1.0]])
    surge, sway = MASS[0, 0] * u, MASS[1, 1] * v
    coriolis = np.array([[0.0, 0.0, -sway], [0.0, 0.0, surge], [sway, -surge, 0.0]])
    load = wrench - (coriolis + LINEAR) @ velocity - QUADRATIC * np.abs(velocity) * velocity
    return np.concatenate([rotation @ velocity, INVERSE @ load])


def step_seconds(steps=2000, dt=0.05):
    state, wrench = np.zeros(6), np.array([20.0, 0.0, 5.0])
    started = time.perf_counter()
    for _ in range(steps):
        k1 = rates(state, wrench)
        k2 = rates(state + dt / 2 * k1, wrench)
        k3 = rates(state + dt / 2 * k2, wrench)
        k4 = rates(state + dt * k3, wrench)
        state = state + dt / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    return (time.perf_counter() - started) / steps
