"""When a node updates its block, whatever order its messages come in."""

import itertools

import pytest

from seahold.ros.pacing import ClockPacer, FollowingPacer
from seahold.stack.topics import CMD_WRENCH, IMU, ODOM, ORDERS, REFERENCE


def updates(pacer, arrivals, now):
    found = []
    for topic, t in arrivals:
        pacer.arrived(topic, t, now)
        found.append(pacer.due(now, False))
    return found


@pytest.mark.parametrize("order", list(itertools.permutations([ODOM, ORDERS, CMD_WRENCH])))
def test_in_lockstep_a_block_waits_for_the_last_of_its_inputs(order):
    pacer = FollowingPacer(CMD_WRENCH, [ODOM, ORDERS], 0.25, lockstep=True)
    updates(pacer, [(ORDERS, 0.0), (ODOM, 0.0), (CMD_WRENCH, 0.0)], 0.0)
    assert updates(pacer, [(ODOM, 0.25), (CMD_WRENCH, 0.25)], 0.25)[-1] == 0.25  # No order is due.
    found = updates(pacer, [(topic, 0.5) for topic in order], 0.5)
    assert found.index(0.5) == 2


def test_a_joystick_and_a_dead_supervisor_are_not_waited_for():
    pacer = FollowingPacer(ODOM, [REFERENCE], 0.05, lockstep=False)
    assert updates(pacer, [(ODOM, 1.0), (REFERENCE, 1.02), (ODOM, 1.05)], 1.05)[-1] == 1.05
    pacer = FollowingPacer(ODOM, [ORDERS], 0.05, lockstep=True)
    assert updates(pacer, [(ODOM, 0.05)], 0.05) == [None]
    pacer.forgotten(ORDERS)
    assert pacer.due(0.05, False) == 0.05


def test_the_clock_takes_over_once_the_queues_are_empty():
    pacer = FollowingPacer(ODOM, [], 0.05, lockstep=True)
    updates(pacer, [(ODOM, 1.0)], 1.0)
    assert pacer.due(1.4, is_idle=False) is None
    assert [pacer.due(t, is_idle=True) for t in (1.05, 1.1, 1.1, 1.15)] == [None, 1.1, None, 1.15]


def test_on_the_wall_clock_the_steps_come_to_meet_the_imu():
    pacer, times = ClockPacer(0.05, simulated=False), []
    for millisecond in range(100_000, 101_000):
        now = millisecond / 1000
        if millisecond % 50 == 20:
            pacer.arrived(IMU, now, now)
        if pacer.due(now, False):
            times.append(millisecond)
    assert times[-10:] == list(range(100_520, 101_000, 50))


def test_the_steps_go_on_when_the_wall_clock_is_set_back():
    pacer = ClockPacer(0.05, simulated=False)
    assert [pacer.due(now, False) for now in (5000.0, 5000.01, 1000.0)] == [5000.0, None, 1000.0]
