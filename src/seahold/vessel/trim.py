"""The model in open loop, in still water and without air: steady states, slopes, a speed trial."""

from __future__ import annotations

import numpy as np

from seahold.core.errors import SeaholdError
from seahold.core.jit import kernel
from seahold.core.signals import Array, Records
from seahold.vessel.description import Vessel
from seahold.vessel.model import Triple, accelerate, pack_model, resistance, wind_load


@kernel
def steady_turn(model: Records, u: float, r: float) -> tuple[float, Triple]:
    """The sway speed at which a turn needs no side force, and the wrench that it does need."""
    reach = abs(u) + abs(r) * model[0].length
    low, high = -reach, reach
    for _ in range(50):
        v = (low + high) / 2
        if resistance(model[0], u, v, r)[1] > 0:
            high = v
        else:
            low = v
    return v, resistance(model[0], u, v, r)


@kernel
def acceleration(model: Records, u: float, v: float, r: float, load: Triple) -> Triple:
    return accelerate(model[0], u, v, r, load)


@kernel
def holding_wrench(model: Records, u: float, v: float, r: float) -> Triple:
    return resistance(model[0], u, v, r)


@kernel
def flow_load(model: Records, air: tuple[float, float], water: tuple[float, float]) -> Triple:
    """The load on a vessel at rest, of air and water that move so in `base_link`."""
    wind, drag = (
        wind_load(model[0], air[0], air[1]),
        resistance(model[0], -water[0], -water[1], 0.0),
    )
    return wind[0] - drag[0], wind[1] - drag[1], wind[2] - drag[2]


@kernel
def feed_forward(
    model: Records, motion: Triple, air: tuple[float, float], wanted: Triple
) -> Triple:
    """The wrench that gives the acceleration `wanted`: over ground, along the body's axes."""
    u, v, r = motion
    drag, wind, mass = (
        resistance(model[0], u, v, r),
        wind_load(model[0], air[0], air[1]),
        model[0].mass,
    )
    du, dv, dr = wanted[0] + r * v, wanted[1] - r * u, wanted[2]
    return (
        mass[0, 0] * du + drag[0] - wind[0],
        mass[1, 1] * dv + mass[1, 2] * dr + drag[1] - wind[1],
        mass[2, 1] * dv + mass[2, 2] * dr + drag[2] - wind[2],
    )


def steady_motion(vessel: Vessel, speed: float, turn_rate: float) -> Array:
    return np.array([speed, steady_turn(pack_model(vessel), speed, turn_rate)[0], turn_rate])


def linearise(vessel: Vessel, motion: Array) -> Array:
    """A = ∂ν̇/∂ν at `motion`, by central differences."""
    model, step = pack_model(vessel), 1e-7

    def rates(at: Array) -> Array:
        return np.array(acceleration(model, at[0], at[1], at[2], (0.0, 0.0, 0.0)))

    return np.array([rates(motion + h) - rates(motion - h) for h in step * np.eye(3)]).T / (
        2 * step
    )


def speed_trial(vessel: Vessel, thrust: float, duration: float) -> tuple[float, float]:
    """Speed and distance after `duration` from rest, straight ahead under a constant thrust."""
    from scipy.integrate import solve_ivp

    model = pack_model(vessel)

    def rates(_: float, state: Array) -> tuple[float, float]:
        return acceleration(model, state[0], 0.0, 0.0, (thrust, 0.0, 0.0))[0], state[0]

    solution = solve_ivp(rates, (0.0, duration), [0.0, 0.0], "LSODA", rtol=1e-8, atol=1e-10)
    if not solution.success:
        raise SeaholdError(f"the speed trial could not be integrated: {solution.message}")
    return float(solution.y[0, -1]), float(solution.y[1, -1])
