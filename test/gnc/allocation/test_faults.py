"""Bad demands, bad clocks and failing thrusters, with the plant's drives closing the loop."""

import math
import subprocess
import sys

import allocation_reference as barge
import numpy as np
import pytest
from allocation_reference import STEP, Series, changed, error, vessel

from seahold.core.errors import InputError
from seahold.core.signals import AZIMUTH, SHAFT, THRUST, Estimate, Thrusters, Wrench
from seahold.gnc.allocation.factory import make_allocator
from seahold.gnc.allocation.standalone import ThrustAllocator
from seahold.gnc.allocation.trial import METHODS
from seahold.vessel.drives import pack_drives, run_drives
from seahold.vessel.propulsion import pack_thrusters

DEMAND = np.array([600e3, 300e3, 2e6])
AT_REST = Estimate(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


class Rig:
    """An allocator on simulated drives. Commands reach them `delay` steps late."""

    def __init__(self, boat, method="sqp", step=STEP, delay=0, speed=0.0):
        self.allocator, self.dt, self.t = make_allocator(boat, method, step), step, 0.0
        self.units, self.drives = pack_thrusters(boat), pack_drives(boat)
        self.state = np.zeros((3, len(self.units)))
        self.state[AZIMUTH] = self.units["mounting"]
        self.queue, self.motion = [self.state.copy()] * delay, (speed, 0.0, 0.0)

    def run(self, demand, seconds):
        for _ in range(round(seconds / self.dt)):
            self.allocator.observe(Thrusters(self.t, self.state.copy()))
            if demand is None:
                self.command = self.allocator.stop(self.t)
            else:
                self.command, _ = self.allocator.follow(Wrench(self.t, *demand), self.motion)
            self.queue.append(self.command.values)
            late = self.queue.pop(0)
            run_drives(self.units, self.drives, late, self.state, 24.0, self.motion, self.dt)
            self.t += self.dt

    @property
    def kinds(self):
        return [event.kind for event in self.allocator.events]

    def error(self, demand):
        return error(barge.wrench(self.state[THRUST], self.state[AZIMUTH]), demand)


@pytest.mark.parametrize("method", METHODS)
def test_a_lost_thruster_is_left_out_at_once(method):
    rig = Rig(vessel("bgl1"), method)
    events = rig.allocator.events
    rig.run(DEMAND, 40)
    rig.drives["working"][3] = 0
    rig.run(DEMAND, 3 * STEP)
    assert [(e.kind, e.details) for e in events] == [("thruster_failed", {"thruster": "t4"})]
    assert rig.command.values[THRUST, 3] == 0
    rig.run(DEMAND, 100)
    assert len(events) == 1
    assert rig.error(DEMAND) < (0.003 if method == "sqp" else 0.2)


def test_a_thruster_that_recovers_is_tried_gently_and_taken_back():
    rig = Rig(vessel("bgl1"))
    rig.run(DEMAND, 40)
    rig.drives["working"][0] = 0
    rig.run(DEMAND, 45)
    rig.drives["working"][0] = 1
    while rig.kinds == ["thruster_failed"] and rig.t < 130:
        assert rig.command.values[THRUST, 0] < 0.03 * barge.RATING
        rig.run(DEMAND, STEP)
    rig.run(DEMAND, 30)
    assert rig.kinds == ["thruster_failed", "thruster_restored"]
    assert rig.state[THRUST, 0] > 50e3 and rig.error(DEMAND) < 0.003


def test_without_retries_a_failed_thruster_is_never_commanded():
    rig = Rig(changed("bgl1", allocation={"retry_s": None}))
    rig.drives["working"][0] = 0
    rig.run(DEMAND, 20)
    rig.drives["working"][0] = 1
    rig.run(DEMAND, 100)
    assert rig.kinds == ["thruster_failed"] and rig.state[SHAFT, 0] == 0


def test_a_jammed_azimuth_is_noticed_and_stays_out():
    rig = Rig(vessel("bgl1"))
    rig.units["azimuth_rate"][1] = 0
    rig.run(DEMAND, 120)
    assert rig.kinds == ["thruster_failed"] and "turn" in rig.allocator.events[0].message
    assert rig.error(DEMAND) < 0.003


def test_feedback_that_comes_late_from_rest_or_after_a_reversal_is_no_failure():
    rig = Rig(vessel("otter"), "yaw-first", 0.05, delay=6)
    for force, seconds in ((0.0, 1), (150.0, 3), (0.0, 3), (-100.0, 3), (150.0, 3)):
        rig.run((force, 0.0, 0.0), seconds)
    assert rig.kinds == []


def test_the_catamaran_notices_a_dead_motor_and_takes_it_back():
    rig = Rig(vessel("catamaran"), "yaw-first", 0.05, speed=1.0)
    rig.run((40.0, 0.0, 0.0), 5)
    rig.drives["working"][0] = 0
    rig.run((40.0, 0.0, 0.0), 45)
    assert rig.kinds == ["thruster_failed"]
    rig.drives["working"][0] = 1
    rig.run((40.0, 0.0, 0.0), 40)
    assert rig.kinds == ["thruster_failed", "thruster_restored"]


@pytest.mark.parametrize("method", ["sqp", "pinv", "yaw-first"])
@pytest.mark.parametrize(
    ("name", "step", "speed"),
    [("bgl1", STEP, 1.0), ("supply", STEP, 1.0), ("catamaran", 0.05, 2.0)],
)
def test_lag_rates_delay_and_stops_raise_no_alarm(name, step, speed, method):
    boat, rng = vessel(name), np.random.default_rng(1)
    rig = Rig(boat, method, step, delay=2, speed=speed)
    full = sum(unit.max_thrust_n for unit in boat.thrusters) * np.array([1, 1, boat.length_m / 4])
    for _ in range(60):
        demand = full * rng.uniform(-1, 1, 3) * rng.choice([0, 0.05, 0.3, 1])
        rig.run(None if rng.random() < 0.15 else demand, step * rng.choice([1, 3, 20, 100]))
    assert rig.kinds == []


def test_the_first_command_starts_from_the_azimuths_reported():
    rig = Rig(vessel("bgl1"))
    rig.state[AZIMUTH] = 2.0
    rig.run(DEMAND, STEP)
    assert np.abs(rig.command.values[AZIMUTH] - 2.0).max() <= math.radians(3) + 1e-9


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("bad", [math.nan, math.inf])
def test_a_demand_or_estimate_that_is_not_finite_gives_no_thrust(method, bad):
    allocator = make_allocator(vessel("bgl1"), method, STEP)
    before = allocator.settle(tuple(DEMAND))[0].copy()
    lost = Estimate(0.0, 0.0, 0.0, bad, 0.0, 0.0, 0.0)
    for t, demand, estimate in ((0.0, (bad, 0.0, 0.0), AT_REST), (STEP, DEMAND, lost)):
        command, expected = allocator.allocate(Wrench(t, *demand), estimate)
        assert not command.values[SHAFT:].any() and expected == Wrench(t, 0, 0, 0)
        assert (command.values[AZIMUTH] == before[AZIMUTH]).all()
    assert allocator.allocate(Wrench(1.0, *DEMAND), AT_REST)[0].values[THRUST].min() > 0


@pytest.mark.parametrize("method", ["sqp", "pinv"])
def test_a_stamp_that_repeats_or_goes_back_changes_nothing(method):
    allocator = make_allocator(vessel("bgl1"), method, STEP)
    commands = [
        allocator.allocate(Wrench(t, *DEMAND), AT_REST)[0].values for t in (9, 10, 10, 0, 0.5)
    ]
    assert commands[2] == pytest.approx(commands[1]) and commands[3] == pytest.approx(commands[1])
    assert (commands[4] - commands[3])[SHAFT].max() == pytest.approx(0.5)


@pytest.mark.parametrize("method", METHODS)
def test_a_first_demand_of_zero_moves_nothing(method):
    result = Series("bgl1", np.zeros((20, 3)), method, motion=(1, 0.5, 0))
    assert not result.thrust.any() and not result.azimuth.any()


@pytest.mark.parametrize("method", METHODS)
def test_beyond_capacity_no_rating_is_passed_and_the_shortfall_shows(method):
    result = ThrustAllocator("bgl1", method).solve(1800e3, 1800e3, 0)
    assert result.thrust_n.max() <= barge.RATING * (1 + 1e-12)
    assert 1500e3 < math.hypot(*result.expected[:2]) <= 6 * barge.RATING * (1 + 1e-12)


@pytest.mark.parametrize("method", ["sqp", "pinv", "yaw-first"])
def test_order_and_reversed_mounting_leave_the_wrench_alone(method):
    boat = changed("supply", interactions={"hull_loss": 0})
    turned = boat.thrusters[0].model_copy(update={"azimuth_deg": -90.0})
    other = boat.model_copy(update={"thrusters": [*boat.thrusters[:0:-1], turned]})
    demand = (300e3, 250e3, 4e6)
    first, second = (ThrustAllocator(b, method).solve(*demand) for b in (boat, other))
    assert second.achieved == pytest.approx(demand, rel=0.002)
    assert second.thrust_n[::-1] * (-1, 1, 1, 1, 1, 1) == pytest.approx(first.thrust_n, abs=100)


def test_a_thruster_can_be_left_out_by_name():
    allocator = ThrustAllocator("bgl1")
    allocator.leave_out("t6")
    result = allocator.solve(*DEMAND)
    assert result.thrust_n[5] == 0
    assert error(barge.wrench(result.thrust_n, result.azimuth_rad), DEMAND) < 0.003
    with pytest.raises(InputError, match="no thruster 't9'"):
        allocator.leave_out("t9")


def test_the_names_load_without_numba():
    code = "import sys, seahold.gnc.allocation.methods; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
