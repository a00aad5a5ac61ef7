"""For any layout, settings and demands, every command is finite and within its limits."""

import math

import numpy as np
import pytest
from allocation_reference import off, vessel

from seahold.gnc.allocation.standalone import ThrustAllocator
from seahold.vessel.description import Vessel


def random_vessel(rng):
    """From a model to a ship, with thrusters that may coincide, line up or differ tenfold."""
    length = 10 ** rng.uniform(0, 2.4)
    curves = [
        {},
        *(vessel(n).thrusters[-1].propeller.model_dump() for n in ("bgl1", "supply")),
    ]
    thrusters = []
    for index in range(rng.choice([1, 2, 3, 4, 6, 9, 16])):
        kind = rng.choice(["azimuth", "azimuth", "fixed", "tunnel", "rudder"]).item()
        diameter = length * rng.uniform(0.01, 0.04)
        thruster = {
            "name": f"t{index}",
            "kind": kind.replace("rudder", "fixed"),
            "x_m": length * rng.choice([0, -0.4, rng.uniform(-0.5, 0.5)]).item(),
            "y_m": length * rng.choice([0, rng.uniform(-0.1, 0.1)]).item(),
            "max_thrust_n": 4e4 * diameter**2 * rng.uniform(0.2, 2),
            "astern_ratio": rng.choice([0.0, 0.6, 1.0]).item(),
            "azimuth_rate_dps": rng.uniform(2, 40),
            "shaft_rate_radps2": None if rng.random() < 0.3 else rng.uniform(1, 20) / diameter,
            "propeller": {**curves[rng.integers(3)], "diameter_m": diameter},
        }
        if kind == "rudder":
            thruster["rudder"] = {"area_m2": 0.7 * diameter**2}
        elif kind != "tunnel":
            thruster["azimuth_deg"] = rng.uniform(-180, 180)
        if kind == "azimuth" and rng.random() < 0.4:
            starts = rng.uniform(-180, 180, 2).tolist()
            thruster["forbidden_deg"] = [(a, a + rng.uniform(1, 150)) for a in starts]
        if rng.random() < 0.3:
            thruster["efficiency"] = rng.uniform((0, 0.05), (360, 1), (12, 2)).tolist()
        thrusters.append(thruster)
    data = vessel("bgl1").model_dump()
    data["coefficients"]["length_m"] = length
    data["thrusters"] = thrusters
    data["interactions"]["neighbours"] = rng.choice(["none", "abs", "jets"]).item()
    data["allocation"] = {
        "priority": rng.choice(["heading", "direction"]).item(),
        "reserve": rng.choice([0, 0.2]).item(),
        "bias": rng.choice([0, 0, 0.1]).item(),
        "power_limit_w": None if rng.random() < 0.6 else 100 * length**2,
    }
    return Vessel.model_validate(data)


def check(boat, method, result, before, dt):
    assert np.isfinite([*result.thrust_n, *result.azimuth_rad, *result.achieved]).all()
    assert result.power_w <= (boat.allocation.power_limit_w or math.inf) * (1 + 1e-9)
    for i, unit in enumerate(boat.thrusters):
        thrust, degrees = result.thrust_n[i], math.degrees(result.azimuth_rad[i])
        most = (1 - boat.allocation.reserve) * unit.max_thrust_n * (1 + 1e-9)
        assert -most * unit.astern <= thrust <= most
        if unit.rudder:
            assert abs(degrees) <= unit.rudder.max_angle_deg + 1e-9
        elif unit.kind != "azimuth":
            assert degrees == pytest.approx(unit.azimuth_deg)
        if method == "sqp" and thrust > 1e-12 * most:
            for start, end in unit.forbidden_deg or []:
                assert off(degrees, (start + end) / 2) >= (end - start) / 2 - 1e-4
        if before is not None:
            rate = unit.rudder.rate_dps if unit.rudder else unit.azimuth_rate_dps
            assert off(degrees, math.degrees(before.azimuth_rad[i])) <= rate * dt + 1e-6
            change = abs(result.shaft_radps[i] - before.shaft_radps[i])
            assert change <= (unit.shaft_rate_radps2 or 1e15) * dt + 1e-6


@pytest.mark.parametrize("seed", range(60))
def test_commands_are_finite_and_within_limits(seed):
    rng = np.random.default_rng(seed)
    boat = random_vessel(rng)
    full = sum(unit.max_thrust_n for unit in boat.thrusters) * np.array([1, 1, boat.length_m / 3])
    for method in ("sqp", "zones"):
        allocator = ThrustAllocator(boat, method)
        for _ in range(4):
            result = None
            for _ in range(4):
                size = rng.choice([0, 1e-200, 1e-9, 0.01, 0.2, 0.2, 0.6, 2, 1e9, 1e80])
                demand = full * size * rng.uniform(-1, 1, 3) * (rng.random(3) < 0.8)
                motion = rng.uniform(-2, 2, 3) * (1, 1, 1 / boat.length_m) * (rng.random() < 0.5)
                if result is None:
                    result = allocator.solve(*demand, motion)
                    check(boat, method, result, None, 0)
                for dt in rng.choice([0, 0.05, 0.25, 0.25, 3], 4).tolist():
                    before, result = result, allocator.step(*demand, dt, motion)
                    check(boat, method, result, before, dt)
