"""Users' classes in place of blocks, sound and faulty."""

import json
import math
import sys

import numpy as np
import pymap3d
import pytest

import seahold
from seahold import Aim, Estimate, Reference, ThrustCommand, VelocityCommand, Wrench
from seahold.stack.table import BLOCKS

NORTH = {"task": {"waypoints": [{"east_m": 0, "north_m": 40}]}, "start": {}}
LAW = """
import seahold

class Slow:
    def __init__(self, vessel):
        self.speed = vessel.cruise_speed_mps / 2

    def update(self, reference, estimate):
        return seahold.VelocityCommand(estimate.t, self.speed, reference.yaw - estimate.yaw)

class Faulty(Slow):
    def update(self, reference, estimate):
        return {}["gain"]

class Fussy:
    def __init__(self):
        pass

class Idle:
    def __init__(self, vessel):
        pass
"""


class Part:
    def __init__(self, vessel):
        self.vessel = vessel


class Navigation(Part):
    """Takes each fix and heading as it comes."""

    def set_origin(self, lat, lon):
        self.origin, self.latest = (lat, lon, 0), {}

    def observe(self, reading):
        self.latest[type(reading)] = reading

    def estimate(self, t):
        fix, imu = self.latest[seahold.GnssFix], self.latest[seahold.ImuSample]
        east, north, _ = pymap3d.geodetic2enu(fix.lat, fix.lon, 0, *self.origin)
        speed = self.latest[seahold.GnssVelocity].north
        return Estimate(t, east, north, imu.yaw, speed, 0, imu.yaw_rate)


class Supervisor(Part):
    def update(self, estimate):
        return None


class Guidance(Part):
    done = False

    def update(self, estimate):
        self.done = estimate.north > 39
        return Reference(estimate.t, Aim.PATH, 0, estimate.north, math.pi / 2, 1)


class Kinematic(Part):
    def update(self, reference, estimate):
        estimate.north = math.nan  # No other block may notice.
        return VelocityCommand(0, 1, np.float32(reference.yaw - estimate.yaw) / 3)


class Dynamic(Part):
    def update(self, command, estimate):
        speed, rate = command.surge - estimate.surge, command.yaw_rate - estimate.yaw_rate
        return Wrench(estimate.t, 300 * speed, 0, 1500 * rate)


class Position(Part):
    def update(self, reference, estimate):
        return Wrench(estimate.t, 1e5 * (reference.north - estimate.north + 0.1), 0, 0)


class Allocator(Part):
    def update(self, demand, estimate):
        turn = demand.moment / (2 * self.vessel.thrusters[0].y_m)
        return ThrustCommand(demand.t, [demand.x / 2 - turn, demand.x / 2 + turn], [0, 0])


SOUND = {
    "navigation": Navigation,
    "supervisor": Supervisor,
    "guidance": Guidance,
    "kinematic_controller": Kinematic,
    "dynamic_controller": Dynamic,
    "dp_controller": Position,
    "allocator": Allocator,
}


def sailed(name, part, seconds=120):
    world, changes = ("station", {}) if BLOCKS[name].dp else ("circuit", NORTH)
    return seahold.simulate(world, changes | {"duration_s": seconds}, parts={name: part})


def thrusts(run):
    return np.array([run.track[name] for name in run.track if name.endswith("_thrust_n")]).T


def with_nan(result):
    if isinstance(result, ThrustCommand):
        result.thrust_n[0] = math.nan
    elif result is not None:
        setattr(result, result.__struct_fields__[-1], math.nan)
    return result or math.nan


def spoilt(kind, spoil):
    """The same part, whose results go through `spoil` after five seconds."""
    method = "estimate" if kind is Navigation else "update"

    def call(self, *arguments):
        result = getattr(kind, method)(self, *arguments)
        return spoil(result) if getattr(arguments[-1], "t", arguments[-1]) > 5 else result

    return type("Spoilt", (kind,), {method: call})


@pytest.mark.parametrize("name", BLOCKS)
def test_any_block_can_be_replaced(name):
    calls = []
    run = sailed(name, spoilt(SOUND[name], lambda result: calls.append(1) or result))
    assert run.summary["completed"], run.summary["events"]
    assert len(calls) > 50
    assert BLOCKS[name].dp or run.track["north_m"][-1] == pytest.approx(40, abs=3.5)


@pytest.mark.parametrize("name", BLOCKS)
@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda _: 1 / 0, "raised ZeroDivisionError: division by zero ("),
        (lambda _: sys.exit(0), "raised SystemExit"),
        (with_nan, "nan"),
        (lambda _: (1.0, 0.0), "returned "),
    ],
)
def test_a_faulty_part_is_named_and_the_vessel_stops(name, spoil, words):
    run = sailed(name, spoilt(SOUND[name], spoil), 45)
    (failure,) = [event for event in run.summary["events"] if event["kind"] == "part_failed"]
    assert failure["part"] == name and "Spoilt" in failure["message"]
    assert words.lower() in failure["message"].lower()
    assert (run.summary["completed"], run.summary["aborted_by"]) == (False, "part_failed")
    assert np.isfinite(thrusts(run)).all()
    assert np.abs(thrusts(run)[-1]).max() < 1e-3 * np.abs(thrusts(run)).max()


def test_a_station_whose_part_fails_at_the_last_is_not_held():
    assert not sailed("dp_controller", spoilt(Position, with_nan), 6).summary["completed"]


def test_an_allocator_is_held_within_the_ratings():
    def greedy(result):
        return ThrustCommand(result.t, [1e6, 1e6], [2.0, 2.0])

    run = sailed("allocator", spoilt(Allocator, greedy), 15)
    assert 60 < thrusts(run).max() <= 100 + 1e-6
    assert not run.track["port_azimuth_rad"].any()


def test_a_supervisor_part_has_its_action_taken():
    run = sailed("supervisor", spoilt(Supervisor, lambda _: "return_home"))
    assert (run.summary["failsafes"], run.summary["final_mode"]) == (
        ["own_return_home"],
        "return_home",
    )
    assert "returned_home" in [event["kind"] for event in run.summary["events"]]


@pytest.mark.parametrize("name", [name for name in BLOCKS if name != "supervisor"])
def test_a_block_that_is_left_out_gives_no_thrust_and_a_notice(name):
    run = sailed(name, None, 10)
    assert not thrusts(run).any()
    assert "NaN" not in json.dumps(run.summary)
    assert any(f"{name} is left out" in notice for notice in run.summary["notices"])


def test_a_part_from_a_file_sails_and_the_command_repeats_it(cli, tmp_path):
    (tmp_path / "law.py").write_text(LAW)
    given = "run", "circuit", "--set", "duration_s=40", "--json", "--part"
    slow = cli(*given, "kinematic_controller=law.py:Slow").data
    assert slow["distance_m"] == pytest.approx(20, abs=3)
    assert slow["command"].endswith("--part kinematic_controller=law.py:Slow")
    faulty = cli(*given, "kinematic_controller=law.py:Faulty")
    assert faulty.exit_code == 1
    assert "KeyError: 'gain'" in faulty.stdout and "law.py, line 13" in faulty.stdout


def test_an_installed_package_offers_a_part(cli, tmp_path, monkeypatch):
    (tmp_path / "offered_laws.py").write_text(LAW)
    (info := tmp_path / "offered_laws-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: offered-laws\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[seahold.parts]\nslow = offered_laws:Slow\n")
    monkeypatch.syspath_prepend(tmp_path)
    given = "run", "circuit", "--set", "duration_s=40", "--json", "--part"
    assert cli(*given, "kinematic_controller=slow").data["distance_m"] == pytest.approx(20, abs=3)
    assert "Did you mean 'slow'" in cli(*given, "kinematic_controller=slo").data["error"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["kinematic_controller"], "expected NAME=FILE.py:Class"),
        (["kinematic=law.py:Slow"], "Did you mean 'kinematic_controller'"),
        (["dp_controller=law.py:Slow"], "does not run this block"),
        (["plant=law.py:Slow"], "Autopilot"),
        (["guidance=none", "guidance=law.py:Slow"], "given twice"),
        (["guidance=law.py"], "name the class"),
        (["guidance=lost.py:Slow"], "lost.py"),
        (["guidance=law.py:Slo"], "has no 'Slo'"),
        (["guidance=law.py:Fussy"], "Fussy(vessel) raised TypeError"),
        (["guidance=law.py:Idle"], "no method update()"),
        (["guidance=law.py:seahold"], "not a class"),
        (["guidance=broken.py:Slow"], "SyntaxError"),
        (["guidance=no.such.module:Slow"], "ModuleNotFoundError"),
    ],
)
def test_a_part_that_cannot_be_made_is_a_clear_error(cli, tmp_path, options, words):
    (tmp_path / "law.py").write_text(LAW)
    (tmp_path / "broken.py").write_text("class Slow(:\n")
    result = cli("run", "circuit", "--json", *(f"--part={option}" for option in options))
    assert (result.exit_code, words in result.data["error"]) == (2, True), result.data


def test_a_disarmed_start_needs_the_supervisor():
    with pytest.raises(seahold.InputError, match="nothing can keep the vessel disarmed"):
        seahold.simulate("circuit", {"start.armed": False}, parts={"supervisor": None})


def test_a_world_cannot_name_code():
    with pytest.raises(seahold.InputError, match="parts: unknown key"):
        seahold.simulate("circuit", {"parts": {"guidance": "law.py:Slow"}})
