"""The cost of one allocation, against scipy's SLSQP and quta, and for 4 to 16 thrusters.

    pip install quta && python bench/allocation.py

All solve the same demands for the barge, in turns, so that a busy machine slows them alike.
Our solver is compiled, while SLSQP calls back into numpy, so the ratio is not of algorithms alone.
quta solves a simpler problem, and so its time is given with no ratio.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize

from seahold.formats.vessels import load_vessel
from seahold.gnc.allocation.standalone import ThrustAllocator
from seahold.vessel.description import Vessel
from seahold.vessel.propulsion import pack_thrusters

Row = tuple[str, str, str, str]
Solver = Callable[[float, float, float], object]

STEP_S = 0.25
ARM_M = 50.0
REPEATS = 3  # Each demand's time is the least of these, which leaves out the machine's own pauses.


class Slsqp:
    """Least power on the same curves, with analytic gradients. With `dt`, from the last answer."""

    def __init__(self, vessel: Vessel, dt: float | None) -> None:
        units = self.units = pack_thrusters(vessel)
        self.count, self.rating, self.dt = len(units), units["max_thrust"][0], dt
        self.x, self.y = units["x"] / ARM_M, units["y"] / ARM_M
        value, slope = units["efficiency"], units["slope"]
        rise, after = np.roll(value, -1, axis=1) - value, np.roll(slope, -1, axis=1)
        cubic = [value, slope, 3 * rise - 2 * slope - after, slope + after - 2 * rise]
        self.cubics, self.index = np.array(cubic), np.arange(self.count)
        ones, zeros = np.ones(self.count), np.zeros(self.count)
        self.inverse = np.linalg.pinv(np.block([[ones, zeros], [zeros, ones], [-self.y, self.x]]))
        self.last: np.ndarray | None = None
        self.at = b""

    def wrench(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """With its Jacobian, both kept for the next call at the same point."""
        if z.tobytes() != self.at:
            thrust, azimuth = z[: self.count], z[self.count :]
            whole, t = np.divmod(np.degrees(azimuth), 1.0)
            a, b, c, d = self.cubics[:, self.index, whole.astype(int) % 360]
            left, slope = a + t * (b + t * (c + t * d)), np.degrees(b + t * (2 * c + 3 * t * d))
            cos, sin = np.cos(azimuth), np.sin(azimuth)
            way = np.array([cos, sin, self.x * sin - self.y * cos])
            turned = np.array([-sin, cos, self.x * cos + self.y * sin])
            by_thrust = way * left
            jacobian = np.hstack([by_thrust, thrust * (way * slope + turned * left)])
            self.at, self.kept = z.tobytes(), (by_thrust @ thrust, jacobian)
        return self.kept

    def power(self, z: np.ndarray) -> tuple[float, np.ndarray]:
        root = np.sqrt(np.maximum(z[: self.count], 0.0))
        return float((root**3).sum()), np.concatenate([1.5 * root, 0 * root])

    def __call__(self, fx: float, fy: float, mz: float) -> None:
        demand = np.array([fx, fy, mz / ARM_M]) / self.rating
        if self.last is None or self.dt is None:
            x, y = (self.inverse @ demand).reshape(2, -1)
            start = np.concatenate([np.minimum(np.hypot(x, y), 1.0), np.arctan2(y, x)])
            bounds = [(0.0, 1.0)] * self.count + [(None, None)] * self.count
        else:
            start, units = self.last, self.units
            shaft, ramp = np.sqrt(start[: self.count]), units["shaft_rate"] / units["max_shaft"]
            azimuth, swing = start[self.count :], units["azimuth_rate"] * self.dt
            low = np.concatenate([np.maximum(shaft - ramp * self.dt, 0) ** 2, azimuth - swing])
            high = np.concatenate([np.minimum(shaft + ramp * self.dt, 1) ** 2, azimuth + swing])
            bounds = list(zip(low, high, strict=True))
        balance = {
            "type": "eq",
            "fun": lambda z: self.wrench(z)[0] - demand,
            "jac": lambda z: self.wrench(z)[1],
        }
        # About the accuracy that seahold's own solver stops at.
        options = {"ftol": 1e-4, "maxiter": 100}
        self.last = minimize(
            self.power,
            start,
            jac=True,
            method="SLSQP",
            bounds=bounds,
            constraints=balance,
            options=options,
        ).x


def quta_solver(vessel: Vessel) -> Solver | None:
    """Each thrust circle as a polygon of 16 sides. quta knows neither losses nor rates."""
    try:
        from quta.allocator import MinimizePowerAllocator
        from quta.thruster import AzimuthThruster
    except ImportError:
        return None
    allocator = MinimizePowerAllocator()
    for unit in vessel.thrusters:
        allocator.add_thruster(AzimuthThruster((unit.x_m, unit.y_m), unit.max_thrust_n / 1e3, 16))
    return lambda fx, fy, mz: allocator.allocate([fx / 1e3, fy / 1e3, mz / 1e3], relax=True)


def own_solver(vessel: Vessel, dt: float | None, first: list[float]) -> Solver:
    allocator = ThrustAllocator(vessel)
    allocator.solve(*first)
    return allocator.solve if dt is None else lambda *demand: allocator.step(*demand, dt)


def demands(dt: float | None, size: float = 1.0) -> list[list[float]]:
    """800 kN that turns once in 300 s, or else 100 to 1,200 kN at random, with a moment."""
    if dt:
        angle = np.arange(0, 300, dt) * math.tau / 300
        force, moment = 800e3, 0 * angle
    else:
        rng = np.random.default_rng(0)
        force, angle, moment = rng.uniform((100e3, 0, -15e6), (1200e3, math.tau, 15e6), (600, 3)).T
    return (size * np.array([force * np.cos(angle), force * np.sin(angle), moment]).T).tolist()


def timed(build: Callable[[], dict[str, Solver]], rows: list[list[float]]) -> dict[str, np.ndarray]:
    """Microseconds for each demand."""
    least: dict[str, np.ndarray] = {}
    for _ in range(REPEATS):
        solvers = build()
        for start in range(0, len(rows), 50):
            for name, solver in solvers.items():
                times = least.setdefault(name, np.full(len(rows), np.inf))
                for k, demand in enumerate(rows[start : start + 50], start):
                    began = time.perf_counter()
                    solver(*demand)
                    times[k] = min(times[k], 1e6 * (time.perf_counter() - began))
    return least


def with_thrusters(barge: Vessel, count: int) -> Vessel:
    """The barge's thrusters in two rows, from the ends inwards."""
    places = [
        (end * (50 - 12 * k), side * 9.8) for k in range(4) for end in (1, -1) for side in (1, -1)
    ]
    units = [
        barge.thrusters[0].model_copy(update={"name": f"t{k}", "x_m": x, "y_m": y})
        for k, (x, y) in enumerate(places[:count])
    ]
    return barge.model_copy(update={"thrusters": units})


def against_peers(barge: Vessel, dt: float | None) -> list[Row]:
    rows, case = demands(dt), "rotating demand" if dt else "single demands"

    def build() -> dict[str, Solver]:
        quta = quta_solver(barge)
        solvers = {"ours": own_solver(barge, dt, rows[0]), "SLSQP": Slsqp(barge, dt)}
        return {**solvers, "quta": quta} if quta else solvers

    times = timed(build, rows)
    median, tail = np.percentile(times["ours"], [50, 99])
    found = []
    for peer in ("SLSQP", "quta"):
        theirs, ratio = f"{peer} is not installed", ""
        if peer in times:
            middle = np.median(times[peer])
            theirs = f"{peer} {middle:,.0f} µs"
            ratio = f"{middle / median:.1f}× faster" if peer == "SLSQP" else "a simpler problem"
        found.append((f"Allocation, {case}, median", f"{median:.0f} µs", theirs, ratio))
    spread = f"{tail / median:.1f}× the median"
    return [*found, (f"Allocation, {case}, 99th percentile", f"{tail:.0f} µs", "", spread)]


def answers(barge: Vessel, dt: float | None) -> Row:
    """Whether the two that are timed answer equally well, judged on the same curves."""
    rows, peer = demands(dt), Slsqp(barge, dt)
    ours, found = own_solver(barge, dt, rows[0]), []
    for demand in rows:
        peer(*demand)
        own, wanted = ours(*demand), np.array(demand) / [1, 1, ARM_M] / peer.rating
        for z in (np.concatenate([own.thrust_n / peer.rating, own.azimuth_rad]), peer.last):
            error = np.linalg.norm(peer.wrench(z)[0] - wanted) / np.linalg.norm(wanted)
            found.append((error <= 0.01, peer.power(z)[0]))
    met, power = np.array(found).reshape(-1, 2, 2).T
    both = met.all(axis=0)
    return (
        f"Allocation, {'rotating demand' if dt else 'single demands'}, met within 1 %",
        f"{met[0].sum():,.0f} of {len(rows):,}",
        f"SLSQP {met[1].sum():,.0f}",
        f"{power[0, both].sum() / power[1, both].sum():.3f} of its power where both are",
    )


def cost(what: str, vessel: Vessel) -> Row:
    medians = []
    for dt in (None, STEP_S):
        rows = demands(dt, len(vessel.thrusters) / 6)
        times = timed(lambda dt=dt, rows=rows: {"ours": own_solver(vessel, dt, rows[0])}, rows)
        medians.append(np.median(times["ours"]))
    return f"Allocation, {what}, single / rotating", "{:.0f} / {:.0f} µs".format(*medians), "", ""


def measure() -> list[Row]:
    """Rows of what was measured, our figure, the peer's, and their ratio."""
    barge = load_vessel("bgl1")
    return [
        *against_peers(barge, None),
        answers(barge, None),
        *against_peers(barge, STEP_S),
        answers(barge, STEP_S),
        *(cost(f"{count} thrusters", with_thrusters(barge, count)) for count in (4, 8, 12, 16)),
        cost("jet model", load_vessel("bgl1-jets")),
    ]


if __name__ == "__main__":
    for row in measure():
        print("{:<50}{:<16}{:<24}{}".format(*row))
