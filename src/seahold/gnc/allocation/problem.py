"""The allocation problem, as the records that the solver's kernels work on.

Forces are divided by `scale`, the mean rated thrust, and moments by `scale` times `arm`. The cost
is Σ c |T|^1.5 + ½ sᵀ C⁻¹ s, where the slack s is the demand less the wrench after losses, and
the matrix C says how readily each part of the demand is given up.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from seahold.core.jit import kernel
from seahold.core.signals import Records
from seahold.gnc.allocation.algebra import Symmetric, dot, plus_outer, solve
from seahold.gnc.allocation.sectors import sector_fields
from seahold.vessel.description import Vessel
from seahold.vessel.model import Triple, pack
from seahold.vessel.propulsion import torque

SLACK = 1e-4
"""About the share of a feasible demand that is left unmet."""
KEPT = 2e-4
"""How much less readily the part that has priority is given up."""

_UNKNOWNS = (
    *("t", "a", "t_low", "t_high", "a_low", "a_high"),  # Thrust and azimuth, with their bounds.
    *("bx", "by", "bn", "dx", "dy", "dn", "curvature"),  # The wrench's slopes in each of them.
    *("surge", "sway", "cos", "sin", "sx", "sy", "sn"),  # Its water, and the slope in its inflow.
    *(
        "new_t",
        "turn",
        "last_turn",
        "reach",
        "best_t",
        "best_a",
        "kept_t",
        "kept_a",
        "strikes",
        "leads",
    ),
    *("goal_t", "goal_a", "goal_sense", "sense", "gain", "offer_a", "offer_sense", "floor"),
)
_STATE = (
    *("x", "y", "n", "u", "v", "r"),  # The demand, and the motion through the water.
    *("cxx", "cyy", "cnn", "cxy", "cxn", "cyn", "size"),
    *("lx", "ly", "ln", "price"),  # The multipliers of the wrench, and the weight of power.
    *("goal_lx", "goal_ly", "goal_ln", "goal_x", "goal_y", "goal_n", "goal_cost", "failures"),
    *("mean_x", "mean_y", "mean_n", "steady_s"),
)


def pack_problem(vessel: Vessel, thrusters: Records) -> tuple[Records, Records]:
    """One record for the whole problem, and one for each thruster's unknowns."""
    settings, count = vessel.allocation, len(thrusters)
    scale = float(thrusters["max_thrust"].mean())
    arm = math.sqrt(np.mean(thrusters["x"] ** 2 + thrusters["y"] ** 2))
    watts = np.array([_watts(unit, 1.0) for unit in thrusters]) * scale**1.5
    unit_power = float(watts.mean())
    steering = [i for i in np.lexsort((thrusters["y"], thrusters["x"])) if thrusters["steers"][i]]
    rows = []
    for i, (thruster, unit) in enumerate(zip(vessel.thrusters, thrusters, strict=True)):
        most = (1 - settings.reserve) * unit["max_thrust"] / scale
        reverses = unit["astern"] > 0 and not unit["steers"]
        biased = unit["steers"] and len(steering) > 1
        fan = steering.index(i) * math.tau / min(len(steering), 3) + 0.3 if biased else 0.0
        rows.append(
            {
                "most": most,
                "least": -most * unit["astern"] * reverses,
                "cost": watts[i] / unit_power,
                "astern_cost": (_watts(unit, -1.0) * scale**1.5 if reverses else watts[i])
                / unit_power,
                "bias": min(settings.bias * unit["max_thrust"] / scale, most) * biased,
                "fan": fan,
                **dict.fromkeys(_UNKNOWNS, 0.0),
                **sector_fields(thruster.forbidden_deg or []),
            }
        )
    whole = {
        "scale": scale,
        "arm": max(arm, 0.05 * vessel.length_m),
        "count": count,
        "keep_direction": float(settings.priority == "direction"),
        "power_limit": (settings.power_limit_w or math.inf) / unit_power,
        "has_sectors": float(any(thruster.forbidden_deg for thruster in vessel.thrusters)),
        "bias": settings.bias * count,
        "hold_below": settings.hold_azimuths_below * count,
        **dict.fromkeys(_STATE, 0.0),
    }
    return pack([whole]), pack(rows)


def _watts(unit: Any, sense: float) -> float:
    """c in P = c |T|^1.5, ahead or astern."""
    gain = unit["thrust_gain"] * (unit["astern"] if sense < 0 else 1.0)
    return float(abs(torque(unit, sense, 0.0)) / unit["drive_efficiency"] / gain**1.5)


@kernel
def pose(problem: Any, demand: Triple, motion: Triple) -> None:
    """Scale the demand, and weigh its slack."""
    x, y = demand[0] / problem.scale, demand[1] / problem.scale
    n = demand[2] / (problem.scale * problem.arm)
    # Far beyond capacity, only the direction matters.
    ceiling, force = 4.0 * problem.count, math.sqrt(x * x + y * y)
    over_force, over_moment = max(force / ceiling, 1.0), max(abs(n) / ceiling, 1.0)
    if problem.keep_direction:
        over_force = over_moment = max(over_force, over_moment)
    problem.x, problem.y, problem.n = x, y, n = x / over_force, y / over_force, n / over_moment
    problem.size = size = math.sqrt(x * x + y * y + n * n)
    # No demand stops the shafts, which would otherwise turn to cancel their own drag.
    problem.u, problem.v, problem.r = motion if size > 0 else (0.0, 0.0, 0.0)
    usual = max(size, problem.bias, 1e-4)
    give = SLACK * usual / math.sqrt(usual / problem.count)
    kept = give * KEPT
    matrix = (kept, kept, kept), (0.0, 0.0, 0.0)
    if problem.keep_direction and size > 0:
        matrix = plus_outer(matrix, give / size**2, (x, y, n))
    else:  # Each force is weighed against its own demand, as in eq. 5.2 of Arditti 2019.
        along = x * x / (x * x + y * y) if x * x + y * y > 0 else 0.5
        matrix = (give * max(along, 0.03), give * max(1 - along, 0.03), kept), matrix[1]
    (problem.cxx, problem.cyy, problem.cnn), (problem.cxy, problem.cxn, problem.cyn) = matrix


@kernel
def compliance(problem: Any) -> Symmetric:
    """C."""
    return (problem.cxx, problem.cyy, problem.cnn), (problem.cxy, problem.cxn, problem.cyn)


@kernel
def slack_cost(problem: Any, slack: Triple) -> float:
    return dot(slack, solve(compliance(problem), slack)) / 2


@kernel
def power(unknown: Any, t: float) -> float:
    return float((unknown.cost if t >= 0 else unknown.astern_cost) * abs(t) * math.sqrt(abs(t)))


@kernel
def thrust_cost(unknown: Any, t: float) -> float:
    """Power, continued below a biased thruster's `floor` by a parabola that rises again."""
    floor = unknown.floor
    if floor == 0 or t >= floor:
        return power(unknown, t)
    short = t / floor - 1
    return power(unknown, floor) * float(1 + 1.5 * short + 30 * short * short)


@kernel
def best_thrust(unknown: Any, worth: float) -> tuple[float, float]:
    """The T within bounds that maximises `worth` T − `thrust_cost`, and its slope in `worth`."""
    marginal = 1.5 * (unknown.cost if worth >= 0 else unknown.astern_cost)
    root = worth / marginal
    t, slope = root * abs(root), 2 * abs(root) / marginal
    if unknown.floor > 0 and t < unknown.floor:
        at_floor = 1.5 * unknown.cost * math.sqrt(unknown.floor)
        slope = unknown.floor / (40 * at_floor)
        t = unknown.floor + (worth - at_floor) * slope
    if t <= unknown.t_low:
        return unknown.t_low, 0.0
    if t >= unknown.t_high:
        return unknown.t_high, 0.0
    return t, slope
