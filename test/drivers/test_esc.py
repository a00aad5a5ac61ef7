"""ESC telemetry, from the plant's shafts through the stand-in board to the monitor."""

import numpy as np
import pytest
from boards import boats

from seahold.core.signals import SHAFT, THRUST, Thrusters
from seahold.drivers.thrust import at_rest
from seahold.gnc.allocation.monitor import Monitor
from seahold.vessel.propulsion import pack_thrusters

SWINGS = [(80, 80), (0, 100), (-60, 5), (100, -70), (2, 2), (60, 60)]


@pytest.fixture
def launch(tmp_path):
    with boats("", tmp_path) as make:
        yield make


def watched(boat, demands, each_s=3.0, meanwhile=lambda: None):
    """The events of the allocator's monitor."""
    vessel, events = boat.scenario.setup.vessel, []
    monitor = Monitor(vessel, pack_thrusters(vessel), 0.05)
    gain = vessel.thrusters[0].thrust_gain(vessel.water_density_kgpm3)
    for thrusts in demands:
        command = at_rest(vessel)
        command[THRUST] = thrusts
        strength = gain * np.where(command[THRUST] < 0, vessel.thrusters[0].astern, 1)
        command[SHAFT] = np.sign(thrusts) * np.sqrt(np.abs(thrusts) / strength)
        for _ in range(round(each_s / 0.05)):
            meanwhile()
            boat.shafts(0.05, thrusts)
            monitor.watch(boat.state, Thrusters(boat.t, command), events)
    return events


@pytest.mark.parametrize("at_s", [0, 15])
@pytest.mark.parametrize("measured", [True, False])
def test_a_dead_shaft_is_named_if_it_is_measured(launch, at_s, measured):
    boat = launch(f"faults=[{{at_s: {at_s}, kind: thruster_loss, thruster: port}}]")
    boat.board.measures_shafts = measured
    boat.get_under_way()
    events = watched(boat, [(60, 60)], 15)
    assert [event.details["thruster"] for event in events] == ["port"] * measured
    assert all(event.t < max(at_s + 2, 11) for event in events)


def test_the_speed_is_the_plants_whatever_the_motors_poles(launch):
    boat = launch()
    boat.board.measures_shafts, feed = True, boat.board.board.feed

    def sevenfold(data, t):
        speeds = boat.plant.thruster_state[SHAFT]
        boat.board.board.rpm = {1: 7 * 9.55 * speeds[0], 3: 7 * 9.55 * speeds[1]}
        feed(data, t)

    boat.board.board.feed = sevenfold
    boat.get_under_way()
    assert not watched(boat, SWINGS)
    speeds = boat.shafts(3, (-40, 90))
    assert speeds == pytest.approx(boat.plant.thruster_state[SHAFT], rel=0.06)


@pytest.mark.parametrize("period_s", [0.7, 2.3, 1e9])
def test_telemetry_that_comes_and_goes_raises_no_alarm(launch, period_s):
    boat = launch()
    boat.board.measures_shafts = True
    boat.get_under_way()
    boat.shafts(4, (100, 100))
    began = boat.t

    def flicker():
        boat.board.measures_shafts = (boat.t - began) // period_s % 2 == 1

    assert not watched(boat, [(0, 0), *SWINGS], meanwhile=flicker)


def test_controllers_that_report_but_give_no_speed_raise_no_alarm(launch):
    boat = launch()
    feed = boat.board.board.feed

    def speechless(data, t):
        boat.board.board.rpm = {1: 0, 3: 0}
        feed(data, t)

    boat.board.board.feed = speechless
    boat.get_under_way()
    assert not watched(boat, SWINGS)
