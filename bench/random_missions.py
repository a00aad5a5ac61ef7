"""Random missions of the three small boats, with sensors that lie, judged on the plant's truth.

    python bench/random_missions.py [COUNT] [--first SEED] [--workers N] [--json FILE]

Each has its own fence and zone, weather, a hull up to 30 % unlike its model, up to two faults, and
three minutes of lingering. Seeds under 1,000,000 were used for tuning.
"""

import argparse
import cmath
import collections
import json
import math
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import seahold
from seahold.core.verdict import is_complete
from seahold.formats.bundled import locate
from seahold.formats.vessels import load_vessel
from seahold.geo.geodesy import LocalFrame
from seahold.sim.result import cross_track, densify
from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import Simulator
from seahold.stack.request import Request

FRAME = LocalFrame(46.4, 6.5)
BOATS = "catamaran", "otter", "wamv"
LIARS = {
    "velocity_mirrored": "gnss_velocity",
    "velocity_turned": "gnss_velocity",
    "velocity_scaled": "gnss_velocity",
    "velocity_stuck": "gnss_velocity",
    "heading_offset": "heading",
    "heading_frozen": "heading",
    "heading_disturbed": "heading",
    "gnss_frozen": "gnss_position",
    "gyro_reversed": "gyro",
}
THRUSTERS = "thruster_loss", "thruster_runaway", "thruster_reversed", "thrusters_swapped"
GROUPS = {
    "liar": 0.45,
    "gnss_loss": 0.12,
    "gnss_offset": 0.08,
    "heading_loss": 0.05,
    "thruster": 0.12,
    "pull": 0.13,
    "battery_loss": 0.05,
}
"""A mission's faults come from different groups, with these weights."""
ALARMS = {
    *("failsafe", "sensor_rejected", "thruster_failed", "gnss_rejected", "gnss_reanchored"),
    *("heading_reanchored", "filter_restarted"),
}
ROOM_M = 15.0
"""Every place is at least this far from the fence and the zone."""
RUNAWAY_M = 30.0
"""A boat has run away if its thrusters have pushed it so far from its route or hold."""


class Draw:
    """One mission's world, from its seed."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.vessel = load_vessel(locate("vessel", BOATS[seed % 3]))
        turn = self.between(0, math.tau)
        self.fence = [
            cmath.rect(self.between(70, 95), turn + math.tau * (k + self.between(-0.1, 0.1)) / 5)
            for k in range(5)
        ]
        self.zone = cmath.rect(self.between(28, 45), self.between(0, math.tau))
        places = [self.place() for _ in range(3)]
        groups = [g for g in GROUPS if g != "battery_loss" or self.vessel.battery]
        weights = np.array([GROUPS[group] for group in groups])
        count = rng.choice(3, p=[0.2, 0.55, 0.25])
        chosen = rng.choice(groups, count, replace=False, p=weights / weights.sum())
        self.world = {
            "format": 1,
            "name": f"mission-{seed}",
            "vessel": self.vessel.name,
            "seed": seed,
            "origin": {"lat": FRAME.lat, "lon": FRAME.lon},
            "chart": f"mission-{seed}.geojson",
            "start": {"heading_deg": self.between(0, 360)},
            "task": {"waypoints": places, "return_home": True},
            "environment": self.weather(),
            "plant_changes": self.hull(),
            "faults": [self.fault(str(group)) for group in chosen],
            "linger_s": 180,
        }

    def between(self, low, high):
        return round(float(self.rng.uniform(low, high)), 2)

    def either(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def place(self):
        sides = list(zip(self.fence, [*self.fence[1:], self.fence[0]], strict=True))
        while True:
            at = complex(self.between(-80, 80), self.between(-80, 80))
            inside = min(((at - a) / (b - a)).imag * abs(b - a) for a, b in sides)
            if min(inside, abs(at - self.zone) - 8) >= ROOM_M:
                return {"east_m": at.real, "north_m": at.imag, "hold_s": self.either(0, 15, 30)}

    def weather(self):
        weather = {
            "current_mps": self.between(0, 0.5),
            "current_to_deg": self.between(0, 360),
            "current_variation_mps": 0.03,
            "wind_mps": self.between(0, 9),
            "wind_from_deg": self.between(0, 360),
            "buffeting_n": self.between(0, 5),
        }
        if self.vessel.hull and self.rng.random() < 0.3:  # The others have no model of waves.
            weather["wave_height_m"] = self.between(0.05, 0.25)
            weather["wave_period_s"] = self.between(2, 3)
        return weather

    def hull(self):
        heavier, draggier, windier = (self.between(0.7, 1.3) for _ in range(3))
        windage = self.vessel.windage
        changes = {
            "mass_kg": heavier * self.vessel.mass_kg,
            "windage": {
                "frontal_area_m2": windier * windage.frontal_area_m2,
                "lateral_area_m2": windier * windage.lateral_area_m2,
            },
        }
        if hull := self.vessel.hull:
            drag = {"cross_flow_coefficient": draggier * hull.cross_flow_coefficient}
            return changes | {"hull": drag | {"form_factor": max(draggier * hull.form_factor, 1.0)}}
        given = self.vessel.coefficients
        scaled = {"mass_matrix": heavier, "linear_damping": draggier, "quadratic_damping": draggier}
        return changes | {
            "coefficients": {
                key: (factor * np.array(getattr(given, key))).tolist()
                for key, factor in scaled.items()
            }
        }

    def fault(self, group):
        fault = {"kind": group, "at_s": self.between(5, 150)}
        if self.rng.random() < 0.7:
            fault["duration_s"] = self.between(10, 120)
        names = self.vessel.thruster_names
        if group == "liar":
            return self.lie(self.either(*LIARS), self.either("sudden", "gradual", "from the start"))
        if group == "gnss_offset":
            offset = cmath.rect(self.between(10, 40), self.between(0, math.tau))
            fault |= {"east_m": offset.real, "north_m": offset.imag}
        elif group == "pull":
            bollard = sum(unit.max_thrust_n for unit in self.vessel.thrusters)
            fault |= {"force_n": self.between(0.05, 0.25) * bollard, "ramp_s": self.between(1, 10)}
            fault["to_deg"] = self.between(0, 360)
        elif group == "battery_loss":
            return {"kind": group, "at_s": fault["at_s"], "left_percent": self.between(3, 10)}
        elif group == "thruster":
            fault["kind"] = kind = self.either("thruster_loss", *THRUSTERS)
            if kind in ("thruster_reversed", "thrusters_swapped"):
                fault = {"kind": kind, "at_s": 0.0}
            if kind == "thrusters_swapped":
                return fault | {"thrusters": list(names)}
            fault["thruster"] = self.either(*names)
        return fault

    def lie(self, kind, onset):
        fault = {"kind": kind, "at_s": 0.0 if onset == "from the start" else self.between(10, 100)}
        if onset == "gradual":
            fault["ramp_s"] = self.between(20, 90)
        if kind == "velocity_scaled":
            fault["factor"] = self.either(self.between(0.2, 0.6), self.between(1.5, 3.6))
        elif kind in ("velocity_turned", "heading_offset"):
            fault["angle_deg"] = self.either(-1, 1) * self.between(20, 180)
        elif kind == "heading_disturbed":
            fault["angle_deg"] = self.either(-1, 1) * self.between(40, 120)
        return fault

    def write(self, folder):
        def feature(kind, corners):
            ring = [FRAME.to_geodetic(z.real, z.imag)[::-1] for z in [*corners, corners[0]]]
            shape = {"type": "Polygon", "coordinates": [ring]}
            return {"type": "Feature", "properties": {"kind": kind}, "geometry": shape}

        zone = [self.zone + cmath.rect(8, math.tau * k / 8) for k in range(8)]
        chart = [feature("fence", self.fence), feature("keep_out", zone)]
        text = json.dumps({"type": "FeatureCollection", "features": chart})
        Path(folder, self.world["chart"]).write_text(text)
        (path := Path(folder, f"{self.world['name']}.yaml")).write_text(json.dumps(self.world))
        return path


def sail(draw, chart=True):
    with tempfile.TemporaryDirectory() as folder:
        simulator = Simulator(
            load_scenario(
                Request(str(draw.write(folder)), changes=() if chart else ("chart=null",))
            ),
            timed=False,
        )
        return simulator.finish(), simulator.loop.recording.routes


def strays(result, routes):
    """At each second, how far the boat truly is from its route, or from where it began to hold.

    Also the most that this grew by while the thrusters ran, and while they pushed it that way.
    """
    track = {key: column[::20] for key, column in result.track.items()}
    t, here = track["t_s"], track["east_m"] + 1j * track["north_m"]
    modes = [(e["t_s"], e["mode"]) for e in result.summary["events"] if e["kind"] == "mode"]
    aims = [(route.t, densify(route.points[:, :2])) for route in routes]
    aims += [(at, None) for at, mode in modes if mode == "hold"]
    aims.sort(key=lambda aim: aim[0])
    off, growth = np.zeros(len(t)), np.zeros(len(t))
    for (begins, path), ends in zip(aims, [*(at for at, _ in aims[1:]), math.inf], strict=True):
        if len(rows := np.flatnonzero((t >= begins) & (t < ends))):
            places = here[rows]
            off[rows] = np.abs(
                places - places[0] if path is None else cross_track(path, places.real, places.imag)
            )
            growth[rows[1:]] = np.diff(off[rows])
    names = result.scenario.actual_vessel.thruster_names
    bollard = sum(unit.max_thrust_n for unit in result.scenario.actual_vessel.thrusters)
    asked = np.nan_to_num(np.abs(track["demand_fx_n"]) + np.abs(track["demand_mz_nm"])) > 0
    running = asked & (sum(np.abs(track[f"{name}_thrust_n"]) for name in names) > 0.02 * bollard)
    outward = np.append(0, np.diff(here)) * np.exp(-1j * track["yaw_rad"])
    pushing = running & (outward.real * track["fx_n"] > 0)
    return t, np.where(asked, off, 0.0), most_growth(growth, running), most_growth(growth, pushing)


def most_growth(steps, counted):
    run = most = 0.0
    for step, counts in zip(steps.tolist(), counted.tolist(), strict=True):
        run = max(run + (step if counts else min(step, 0.0)), 0.0)
        most = max(most, run)
    return most


def judge(draw):
    result, routes = sail(draw)
    summary, faults = result.summary, draw.world["faults"]
    events, ended = summary["events"], summary.get("ended_s", summary["duration_s"])
    t, off, slipped, run = strays(result, routes)
    outcome = {
        "seed": draw.world["seed"],
        "boat": draw.vessel.name,
        "faults": faults,
        "ended_s": ended,
        "completed": is_complete(event for event in events if event["kind"] != "misplaced"),
        "misplaced": any(event["kind"] == "misplaced" for event in events),
        "aborted_by": summary["aborted_by"],
        "crossed_m": -summary["min_clearance_m"],
        "ran_m": run,
        "slipped_m": slipped,
        "alarms": [
            (event["t_s"], event.get("sensor") or event.get("failsafe") or event["kind"])
            for event in events
            if event["kind"] in ALARMS
        ],
        "thrusters": [(e["thruster"], e.get("cause")) for e in events if "thruster" in e],
    }
    for fault in faults:
        if fault["kind"] in LIARS or fault["kind"] in THRUSTERS:
            name = LIARS.get(fault["kind"], "thruster_failed")
            at = next(
                (at for at, x in outcome["alarms"] if x == name and at >= fault["at_s"]), None
            )
            fault["named_after_s"] = at and round(at - fault["at_s"], 1)
            fault["off_route_m"] = float(off[t <= ended].max())
    return outcome


def one(seed):
    try:
        return judge(Draw(seed))
    except seahold.InputError as error:
        return {"seed": seed, "refused": str(error)}


def sweep(seeds, workers=1):
    if workers == 1:
        return [one(seed) for seed in seeds]
    with ProcessPoolExecutor(workers) as pool:
        return list(pool.map(one, seeds, chunksize=4))


def has(outcome, kinds):
    return any(fault["kind"] in kinds for fault in outcome["faults"])


def blinds_for_good(fault):
    return fault["kind"] == "gnss_loss" and "duration_s" not in fault


def table(outcomes):
    sailed = [outcome for outcome in outcomes if "refused" not in outcome]
    steered = [outcome for outcome in sailed if not has(outcome, THRUSTERS)]
    sound = [outcome for outcome in sailed if not outcome["faults"]]
    completed = [outcome for outcome in sailed if outcome["completed"]]

    def row(what, among, test):
        seeds = [outcome["seed"] for outcome in among if test(outcome)]
        return f"{what}: {len(seeds)} of {len(among)} {seeds[:30] or ''}"

    yield row("Refused before the start", outcomes, lambda o: "refused" in o)
    yield row("Untruly complete", completed, lambda o: o["misplaced"])
    yield row("Ran away under power", sailed, lambda o: o["ran_m"] > RUNAWAY_M)
    yield row(
        "Strayed as far, whichever way it thrust", sailed, lambda o: o["slipped_m"] > RUNAWAY_M
    )
    yield row("Crossed the fence by 2 m, thrusters sound", steered, lambda o: o["crossed_m"] > 2)
    sighted = [o for o in steered if not any(map(blinds_for_good, o["faults"]))]
    yield row("  and with GNSS not lost for good", sighted, lambda o: o["crossed_m"] > 2)
    yield row("False alarm with no fault", sound, lambda o: o["alarms"])
    yield row("Not complete with no fault", sound, lambda o: not o["completed"])
    yield row("Sound thrusters blamed", steered, lambda o: o["thrusters"])
    alone = collections.defaultdict(list)
    for outcome in sailed:
        (fault, *others) = outcome["faults"] or [{}]
        had_time = fault.get("at_s", 0) + fault.get("ramp_s", 0) + 20 < outcome["ended_s"]
        if "off_route_m" in fault and not others and (had_time or outcome["alarms"]):
            alone[fault["kind"]].append((outcome, fault))
    yield "As the only fault: named, complete, median and longest delay, farthest off the route"
    for kind, pairs in sorted(alone.items()):
        delays = [fault["named_after_s"] for _, fault in pairs if fault["named_after_s"]]
        done = sum(outcome["completed"] for outcome, _ in pairs)
        unnamed = [outcome["seed"] for outcome, fault in pairs if not fault["named_after_s"]]
        yield (
            f"  {kind:18} {len(delays):3} of {len(pairs):<3} {done:3}"
            f" {np.median(delays or [math.nan]):5.1f} s {max(delays, default=math.nan):5.1f} s"
            f" {max(fault['off_route_m'] for _, fault in pairs):5.1f} m {unnamed[:12] or ''}"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=2000)
    parser.add_argument("--first", type=int, default=1_000_000)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--json", type=Path, help="where to write every outcome")
    given = parser.parse_args()
    found = sweep(range(given.first, given.first + given.count), given.workers)
    if given.json:
        given.json.write_text(json.dumps(found))
    print("\n".join(table(found)))
