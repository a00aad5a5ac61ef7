"""Checks of a static capability limit that share nothing with its optimisation."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from seahold.formats.vessels import load_vessel
from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import sail
from seahold.tools.capability.dynamic import Limits, station_request
from seahold.tools.capability.scale import Scale
from seahold.tools.capability.static import LOAD_FACTOR
from seahold.vessel.propulsion import bollard_shaft, pack_thrusters, thrust_wrench
from seahold.vessel.weather_loads import steady_load


def delivered(vessel, thrusts, azimuths, motion):
    """The plant's own wrench, with every loss."""
    units = pack_thrusters(vessel)
    shafts = [bollard_shaft(unit, thrust) for unit, thrust in zip(units, thrusts, strict=True)]
    return np.array(thrust_wrench(units, np.array([azimuths, shafts, thrusts]), *motion))


def motion_in(current, from_deg):
    angle = math.radians(from_deg)
    return current * math.cos(angle), -current * math.sin(angle), 0.0


def multi_start(vessel, wrench, motion, lost=(), starts=20):
    """The multiple of `wrench` that SLSQP reaches from each random start, on the plant's model."""
    units, random = pack_thrusters(vessel), np.random.default_rng(0)
    count = len(units)
    scale = units["max_thrust"].mean() * np.array([1, 1, vessel.length_m / 2])
    size = np.linalg.norm(wrench / scale)
    working = np.array([i not in lost for i in range(count)], float)
    swing = np.where(units["steers"], 2 * math.pi, units["helm"]) * working
    low = np.concatenate([units["mounting"] - swing, -working * (units["astern"] > 0), [0]])
    high = np.concatenate([units["mounting"] + swing, working, [2 * count]])
    values = np.zeros((3, count))

    def error(x):
        shares = x[count:-1]
        values[0], values[1] = (
            x[:count],
            np.sign(shares) * np.sqrt(abs(shares)) * units["max_shaft"],
        )
        return (thrust_wrench(units, values, *motion) - x[-1] * wrench / size) / scale

    found = []
    for _ in range(starts):
        best = minimize(
            lambda x: -x[-1],
            random.uniform(low, high),
            jac=lambda x: -np.eye(len(x))[-1],
            bounds=list(zip(low, high, strict=True)),
            constraints={"type": "eq", "fun": error},
            method="SLSQP",
        )
        if np.abs(error(best.x)).max() < 1e-4:
            found.append(best.x[-1] / size)
    return np.array(found)


def at_share_of_limit(name, from_deg, wind_limit, share, lost=(), wave_groups=False, seconds=1800):
    """A run in gusts and current, whose mean load is `share` of the limiting, factored load.

    Each load goes as the square of its speed or height. Without `wave_groups` the waves' mean
    drift is a steady pull, as it is in the static balance.
    """
    weather = Scale().environment(wind_limit, from_deg)
    for key in ("wind_mps", "current_mps", "wave_height_m"):
        weather[key] *= math.sqrt(share * LOAD_FACTOR)
    if not wave_groups:
        sea = {key: weather.pop(key) for key in ("wave_height_m", "wave_period_s")}
        east, north, moment = steady_load(load_vessel(name), 0.0, wind_from_deg=from_deg, **sea)
        to_deg = math.degrees(math.atan2(east, north))
        weather["pull"] = {
            "force_n": math.hypot(east, north),
            "to_deg": to_deg,
            "x_m": -moment / east,
        }
    request = station_request(name, weather, list(lost), Limits(1000))
    request = replace(request, changes=(*request.changes, f"duration_s={seconds}"))
    return sail(load_scenario(request)).summary
