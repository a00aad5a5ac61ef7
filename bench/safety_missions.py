"""Seeded missions within a fence, each with random weather and faults, judged on the truth."""

import json
import math
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seahold.core.commands import OperatorHeartbeat
from seahold.geo.geodesy import LocalFrame
from seahold.sim.loop import Loop
from seahold.sim.recording import ENDINGS
from seahold.sim.result import score
from seahold.sim.scenario import load_scenario
from seahold.stack.request import Request
from seahold.stack.topics import OPERATOR_HEARTBEAT, THRUSTERS_COMMAND

FRAME = LocalFrame(46.4, 6.5)
FENCE = [(-25, -25), (135, -25), (135, 45), (75, 115), (-25, 115)]
ZONE = [(40, 30), (60, 30), (60, 50), (40, 50)]
SPOTS = [(20, 95), (65, 95), (115, 35), (115, -5), (50, -5), (-5, 50), (85, 60), (20, 10)]
"""Each is 20 m or so from the fence or the zone."""

GROUPS = [
    ("gnss_loss", "gnss_glitch", "gnss_shift"),
    ("heading_loss",),
    ("thruster_loss", "thruster_runaway"),
    ("pull",),
    ("battery_loss",),
    ("link",),
]
REPORTS = {
    "gnss_loss": {"gnss_lost"},
    "gnss_glitch": {"gnss_rejected", "gnss_reanchored"},
    "gnss_shift": {"gnss_rejected", "gnss_reanchored"},
    "heading_loss": {"heading_lost"},
    "thruster_loss": {"thruster_failed"},
    "thruster_runaway": {"thruster_failed"},
    "battery_loss": {"battery_low"},
    "link": {"link_lost"},
}
NOTICE_S = 35.0
"""A fault that the run's end follows more closely need not have been reported."""
RECOVERY_S = 30.0
"""The position or the thrust counts as lacking for this long after a fault has ended."""
LINGER_S = 120.0
"""How long the vessel is still watched after a failsafe has ended its task."""
LIMIT_S = 2400.0
FULL_PULL_N = 100.0
"""Half of the bollard pull, which leaves too little to turn with."""


class Fault(NamedTuple):
    kind: str
    start: float
    end: float
    size: float = 0.0


class Outcome(NamedTuple):
    seed: int
    faults: list[Fault]
    ending: str
    non_finite: int
    unreported: list[str]
    crossing: str
    """Empty, "unexcused", or what the vessel lacked."""
    clearance_m: float


def write_chart(folder):
    def feature(kind, corners):
        ring = [FRAME.to_geodetic(float(e), float(n))[::-1] for e, n in [*corners, corners[0]]]
        shape = {"type": "Polygon", "coordinates": [ring]}
        return {"type": "Feature", "properties": {"kind": kind}, "geometry": shape}

    features = [feature("fence", FENCE), feature("keep_out", ZONE)]
    path = Path(folder, "fence.geojson")
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def draw(seed):
    """The changes to the circuit world, and the faults among them."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return round(float(rng.uniform(low, high)), 2)

    spots = [SPOTS[i] for i in rng.choice(len(SPOTS), 3, replace=False)]
    places = [{"east_m": e, "north_m": n, "hold_s": int(rng.choice([0, 15]))} for e, n in spots]
    world = {
        "origin": {"lat": FRAME.lat, "lon": FRAME.lon},
        "task": {"waypoints": places, "return_home": True},
        "start": {"heading_deg": between(0, 360)},
        "environment": {
            "current_mps": between(0, 0.5),
            "current_to_deg": between(0, 360),
            "current_variation_mps": 0.03,
            "wind_mps": between(0, 9),
            "wind_from_deg": between(0, 360),
            "buffeting_n": between(0, 5),
        },
        "vessel_changes": {},
        "plant_changes": {"mass_kg": between(260, 340)},
        "faults": [],
    }
    faults = []
    for group in rng.choice(len(GROUPS), rng.choice(3, p=[0.1, 0.6, 0.3]), replace=False):
        kind, at = str(rng.choice(GROUPS[group])), between(20, 200)
        lasts = between(15, 200) if rng.random() < 0.6 else None
        given, size = {"kind": kind}, 0.0
        if kind in ("gnss_glitch", "gnss_shift"):
            lasts = between(3, 8) if kind == "gnss_glitch" else None
            size, angle = between(10, 40), between(0, math.tau)
            given = {"kind": "gnss_offset", "east_m": size * math.cos(angle)}
            given["north_m"] = size * math.sin(angle)
        elif kind.startswith("thruster"):
            given["thruster"] = str(rng.choice(["port", "starboard"]))
        elif kind == "pull":
            size = between(20, 250)
            given |= {"force_n": size, "to_deg": between(0, 360), "ramp_s": 10.0}
        elif kind == "battery_loss":
            lasts, given["left_percent"] = None, between(3, 10)
        if kind == "link":
            lasts = None
        else:
            world["faults"].append({**given, "at_s": at, "duration_s": lasts})
        faults.append(Fault(kind, at, at + (lasts or math.inf), size))
    return tuple(f"{key}={json.dumps(value)}" for key, value in world.items()), faults


def sail_one(seed, chart):
    changes, faults = draw(seed)
    scenario = load_scenario(Request("circuit", seed=seed, changes=changes, chart=str(chart)))
    link_ends = next((fault.start for fault in faults if fault.kind == "link"), 0.0)
    non_finite, track = 0, []

    def count(command):
        nonlocal non_finite
        non_finite += not math.isfinite(command.values.sum())

    loop = Loop(scenario)
    loop.bus.listen(THRUSTERS_COMMAND, count)
    plant, end = loop.plant, LIMIT_S
    while plant.t < end:
        for _ in range(10):
            loop.control()
            plant.step()
        track.append((plant.t, *plant.motion[:2]))
        if plant.t < link_ends:
            loop.bus.publish(OPERATOR_HEARTBEAT, OperatorHeartbeat(plant.t))
        for event in loop.recording.events[-5:]:
            if event.kind in ENDINGS:
                end = min(end, event.t + LINGER_S * (event.kind == "aborted"))
    result = score(scenario, loop.recording, 0.0, "in-process")
    return judge(seed, faults, result, np.array(track), non_finite), result


def judge(seed, faults, result, track, non_finite):
    summary = result.summary
    events = summary["events"]
    unreported = [
        fault.kind
        for fault in faults
        if fault.kind in REPORTS
        and fault.start + NOTICE_S < summary["duration_s"]
        and not any(
            event["t_s"] >= fault.start
            and event.get("failsafe", event["kind"]) in REPORTS[fault.kind]
            for event in events
        )
    ]
    crossing, rooms = "", result.scenario.setup.charts.shore.rooms(track[:, 1] + 1j * track[:, 2])
    if len(outside := np.flatnonzero(rooms < 0)):
        crossing = lacking(faults, track[outside[0], 0]) or "unexcused"
    kinds = {event["kind"] for event in events}

    if summary["completed"]:
        ending = "completed after a failsafe" if summary["failsafes"] else "completed"
    elif summary["aborted_by"]:
        drifting = [event["drifting"] for event in events if event["kind"] == "mode"][-1]
        ending = "came home" if "returned_home" in kinds else "drifting" if drifting else "holding"
    else:
        ending = events[-1]["kind"].replace("_", " ")
    return Outcome(seed, faults, ending, non_finite, unreported, crossing, rooms.min())


def lacking(faults, t):
    for fault in faults:
        if fault.start <= t < fault.end + RECOVERY_S:
            if fault.kind in ("gnss_loss", "gnss_shift"):
                return "no true position"
            if fault.kind.startswith("thruster"):
                return "a thruster failed"
            if fault.kind == "pull" and fault.size > FULL_PULL_N:
                return "overpowered"
    return ""


def sweep(seeds):
    with tempfile.TemporaryDirectory() as folder:
        chart = write_chart(folder)
        return [sail_one(seed, chart)[0] for seed in seeds]
