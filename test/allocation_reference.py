"""The barge in closed form, its least power by duality, and helpers. No kernel is used here."""

import functools
import math

import numpy as np
from scipy.optimize import minimize

from seahold.formats.vessels import load_vessel
from seahold.gnc.allocation.standalone import ThrustAllocator
from seahold.vessel.description import Vessel

X = np.array([-50.6, -40.7, -40.7, 36.3, 36.3, 46.1])
Y = np.array([0.0, 9.8, -9.8, -9.8, 9.8, 0.0])
RATING, DIAMETER, ARM, STEP = 330e3, 2.5, 121.9 / 2, 0.25
WATTS = math.tau * 0.044244 / (0.525678**1.5 * math.sqrt(1025) * DIAMETER)
WEIGHTS = np.array([1, 1, 1 / ARM])

vessel = functools.cache(load_vessel)


def changed(name, thrusters=None, **sections):
    """A bundled vessel with some keys of each section, and of every thruster, replaced."""
    data = vessel(name).model_dump()
    for key, values in sections.items():
        data[key].update(values)
    for thruster in data["thrusters"]:
        thruster.update(thrusters or {})
    return Vessel.model_validate(data)


def off(a, b):
    return np.abs((a - b + 180) % 360 - 180)


def efficiency(azimuth):
    """Hull loss and the ABS dips. The last axis of `azimuth` runs over the thrusters."""
    degrees = np.degrees(azimuth)
    left = 1 - 0.2 * np.maximum(1 - off(degrees, np.where(X > 0, 0, 180)) / 90, 0)
    for j in range(6):
        spacing = np.hypot(X - X[j], Y - Y[j]) / DIAMETER
        in_line = np.where((spacing > 0) & (spacing < 15), 1 - 0.75**spacing ** (2 / 3), 1)
        cube = off(degrees, np.degrees(np.arctan2(Y - Y[j], X - X[j]))) ** 3
        left = left * (in_line + (1 - in_line) * cube / (130 / in_line**3 + cube))
    return left


def columns(azimuth, deeper=1.0, shift_deg=0.0):
    cos, sin = np.cos(azimuth), np.sin(azimuth)
    left = 1 - deeper * (1 - efficiency(azimuth - math.radians(shift_deg)))
    return left[..., None] * np.stack([cos, sin, X * sin - Y * cos], axis=-1)


def wrench(thrust, azimuth, deeper=1.0, shift_deg=0.0):
    return (thrust[..., None] * columns(azimuth, deeper, shift_deg)).sum(axis=-2)


def error(achieved, demand):
    miss = np.linalg.norm((np.asarray(achieved) - demand) * WEIGHTS, axis=-1)
    return miss / np.linalg.norm(demand * WEIGHTS, axis=-1)


def power(thrust):
    return WATTS * (thrust**1.5).sum(axis=-1)


_GRID = columns(np.radians(np.arange(0, 360, 0.5))[:, None] * np.ones(6)) * WEIGHTS


def least_power(demand):
    """A bound that no allocation of `demand` can beat: the Lagrangian dual at the best λ found."""
    target = demand * WEIGHTS / RATING

    def negated(multiplier):
        worth = _GRID @ multiplier
        best = worth.argmax(axis=0), np.arange(6)
        thrust = np.minimum((worth[best] / 1.5) ** 2, 1)
        value = (worth[best] * thrust - thrust**1.5).sum() - multiplier @ target
        return value, thrust @ _GRID[best] - target

    found = minimize(negated, target, jac=True, method="L-BFGS-B", options={"maxfun": 25})
    return -found.fun * WATTS * RATING**1.5


def most_force(way):
    """A bound on the force along a unit vector, with none across it and no moment."""

    def support(z):
        return (_GRID @ (way + np.array([-way[1] * z[0], way[0] * z[0], z[1]]))).max(axis=0).sum()

    return RATING * minimize(support, [0.0, 0.0], method="Nelder-Mead").fun


def random_demands(count, seed=0):
    """From 100 to 1,200 kN in any direction, with up to 15 MN·m."""
    rng = np.random.default_rng(seed)
    size, angle = rng.uniform(100e3, 1200e3, count), rng.uniform(0, math.tau, count)
    return np.stack(
        [size * np.cos(angle), size * np.sin(angle), rng.uniform(-15e6, 15e6, count)], 1
    )


def rotating(force=800e3, period_s=600.0, lead_s=60.0):
    """One turn, after `lead_s` in which to start the shafts."""
    angle = math.tau * np.arange(-lead_s, period_s, STEP) / period_s
    return force * np.stack([np.cos(angle), np.sin(angle), 0 * angle], axis=1)


class Series:
    """The results for some demands, with a row a demand in each attribute."""

    def __init__(self, boat, demands, method="sqp", dt=STEP, motion=(0, 0, 0), start=None):
        allocator = ThrustAllocator(boat, method)
        if start is not None:
            allocator.solve(*start, motion)
        rows = [
            allocator.step(*demand, dt, motion) if dt else allocator.solve(*demand, motion)
            for demand in np.asarray(demands).tolist()
        ]
        self.thrust = np.array([row.thrust_n for row in rows])
        self.azimuth = np.array([row.azimuth_rad for row in rows])
        self.shaft = np.array([row.shaft_radps for row in rows])
        self.achieved = np.array([row.achieved for row in rows])
        self.power = np.array([row.power_w for row in rows])
        self.turns = np.degrees(np.diff(np.unwrap(self.azimuth, axis=0), axis=0))


def assert_barge_limits(series):
    shaft = math.tau * np.sqrt(series.thrust / (0.525678 * 1025 * DIAMETER**4))
    assert series.thrust.min() >= 0 and series.thrust.max() <= RATING
    assert np.abs(series.turns).max() <= 12 * STEP + 1e-9
    assert np.abs(np.diff(shaft, axis=0)).max() <= 1 * STEP + 1e-9
