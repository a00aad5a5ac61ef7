"""Made-up results, which take no time to sail."""

import dataclasses

import numpy as np
import pytest
from sailing import with_setup

from seahold.gnc.guidance.task import Place
from seahold.sim.recording import DEMAND, ESTIMATE, TRUTH
from seahold.sim.result import Result
from seahold.sim.scenario import Request, load_scenario
from seahold.vessel.description import Coefficients


def still(rows, **changes):
    """A vessel that lies at the origin with no estimate, no path and no places."""
    scenario = load_scenario(Request("lake-survey", changes=("chart=null",)))
    scenario = with_setup(scenario, task=(), **changes)
    names = [*TRUTH[:-1], "energy_wh", "lat", "lon"]
    for unit in ("azimuth_rad", "thrust_n"):
        names += [f"{name}_{unit}" for name in scenario.setup.vessel.thruster_names]
    track = dict.fromkeys(names, np.zeros(rows))
    unknown = [*ESTIMATE, *DEMAND, "ref_speed_mps", "cross_track_m"]
    track |= dict.fromkeys(unknown, np.full(rows, np.nan))
    track["t_s"] = 0.05 * np.arange(rows)
    summary = {"world": "lake-survey", "vessel": scenario.setup.vessel.name, "mode": "in-process"}
    summary.update(seed=0, completed=False, duration_s=track["t_s"][-1], step_s=0.05)
    summary.update(energy_wh=0.0, power_mean_w=0.0, distance_m=0.0, scored_from_s=0.0)
    summary.update(cross_track_rms_m=None, cross_track_max_m=None, events=[], notices=[])
    summary["origin"] = {"lat": 60.0, "lon": 4.0}
    return Result(scenario, summary, track, np.zeros((0, 2)))


def survey(rows, waypoints):
    """Noise in every column, which is the hardest to decimate, on a lawn-mower pattern."""
    result = still(rows)
    track, random = result.track, np.random.default_rng(0)
    t = track["t_s"]
    track |= dict.fromkeys(set(track) - {"t_s"}, random.normal(size=rows))
    share = t / t[-1]
    east, north = 400 * np.sin(130 * share), 900 * share
    track |= {"east_m": east, "north_m": north}
    track |= {"est_east_m": east + track["sway_mps"], "est_north_m": north - track["sway_mps"]}
    track["est_yaw_rad"] = np.zeros(rows)
    places, events = [], result.summary["events"]
    for number, row in enumerate(np.linspace(0, rows - 1, waypoints).astype(int), 1):
        places.append(Place(east[row], north[row], f"waypoint {number}", 2.0))
        events.append({"t_s": t[row], "kind": "waypoint_reached", "message": f"Reached {number}."})
    events.insert(-5, {"t_s": events[-5]["t_s"], "kind": "gnss_lost", "message": "No GNSS fix."})
    result.summary.update(cross_track_rms_m=1.0, cross_track_max_m=5.0)
    scenario = with_setup(result.scenario, task=places)
    return Result(scenario, result.summary, track, np.column_stack([east, north])[::10])


def on_station(rows):
    """A 120 m ship with two tunnels and three azimuths, within three metres of its station."""
    boat = load_scenario(Request("lake-survey")).setup.vessel
    tunnel = {"max_thrust_n": 1.5e5, "astern_ratio": 1.0}
    pod = {"max_thrust_n": 4.5e5, "astern_ratio": 0.0, "kind": "azimuth"}
    fits = {"bow 1": tunnel, "bow 2": tunnel, "retractable": pod, "port": pod, "starboard": pod}
    thrusters = [boat.thrusters[0].model_copy(update={"name": n, **f}) for n, f in fits.items()]
    shape = Coefficients.model_construct(length_m=120.0, beam_m=24.0)
    parts = {"hull": None, "battery": None, "coefficients": shape, "thrusters": thrusters}
    result = still(rows, vessel=boat.model_copy(update={"name": "supply ship", **parts}))
    track = result.track
    t = track["t_s"]

    def swing(period):
        return 0.7 * np.sin(t / period) + 0.3 * np.sin(3.7 * t / period)

    east, north, turned = 2 * swing(31), 1.5 * swing(43), 0.03 * swing(57)
    track |= {"ref_east_m": 0 * t + 500, "ref_north_m": 0 * t, "ref_yaw_rad": 0 * t + 2}
    track |= {"east_m": 500 + east, "north_m": north, "yaw_rad": 2 + turned}
    track |= {f"est_{k}": track[k] + 0.004 * swing(9) for k in ("east_m", "north_m", "yaw_rad")}
    track |= {"position_error_m": np.hypot(east, north), "heading_error_deg": np.degrees(turned)}
    track |= {"power_w": 3e6 + 1e6 * swing(20), "energy_wh": 3e6 * t / 3600}
    for key, size in (("fx_n", 3e5), ("fy_n", 5e5), ("mz_nm", 9e6)):
        track[f"demand_{key}"] = size * swing(25)
        track[key] = track[f"demand_{key}"].clip(-0.8 * size, 0.8 * size)
    for index, thruster in enumerate(thrusters):
        track[f"{thruster.name}_thrust_n"] = thruster.max_thrust_n * (1 + swing(20 + index)) / 2
        track[f"{thruster.name}_azimuth_rad"] = index + swing(40)
    result.summary.update(completed=True, energy_wh=track["energy_wh"][-1], power_mean_w=3e6)
    result.summary.update(
        position_error_mean_m=1.25, position_error_max_m=2.4, heading_error_max_deg=1.7
    )
    return dataclasses.replace(result, path=np.array([[500.0, 0.0]]))


@pytest.fixture
def one_step():
    return still(1)


@pytest.fixture
def ten_hours():
    return survey(720_000, 5000)


@pytest.fixture
def ship():
    return on_station(12_000)
