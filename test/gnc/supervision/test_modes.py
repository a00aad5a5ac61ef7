"""The mode logic and the supervisor around it, on plain values."""

import dataclasses
import functools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sailing import scenario

from seahold.core.errors import InputError
from seahold.core.orders import Mode, Quality, Voyage
from seahold.core.signals import THRUST, Estimate, Event, Wrench
from seahold.gnc.allocation.factory import make_allocator
from seahold.gnc.supervision.battery import charge_of
from seahold.gnc.supervision.failsafes import Observation
from seahold.gnc.supervision.gate import Gate
from seahold.gnc.supervision.modes import SERVICES, Clear, Command, State, Trip, transition
from seahold.gnc.supervision.policy import rules
from seahold.ros import cdr, conversions
from seahold.stack import topics
from seahold.stack.blocks.supervisor import supervisor as built_supervisor

ACTIONS = ["ignore", "warn", "return_home", "hold", "drift", "disarm", "estop"]
ARM, DISARM, ESTOP, HOLD, RESUME, HOME, TAKE, RELEASE = Command
GNSS, BATTERY = Trip("gnss", "hold"), Trip("battery", "return_home")


@functools.cache
def world(*arguments):
    return scenario(*arguments).setup


@pytest.mark.parametrize(
    ("inputs", "mode"),
    [
        ([], "disarmed"),
        ([RESUME, HOLD, HOME, TAKE, BATTERY], "disarmed"),
        ([ARM], "auto"),
        ([ARM, HOLD, ARM], "hold"),
        ([ARM, HOLD, RESUME], "auto"),
        ([ARM, TAKE, RESUME], "manual"),
        ([ARM, TAKE, RELEASE], "hold"),
        ([ARM, ESTOP, ARM, RESUME, HOLD, HOME, TAKE, Trip("x", "disarm")], "emergency_stop"),
        ([ESTOP, DISARM], "disarmed"),
        ([ARM, Trip("x", "warn")], "auto"),
        ([ARM, GNSS, RESUME], "hold"),
        ([ARM, GNSS, Clear("gnss", True)], "auto"),
        ([ARM, GNSS, Clear("gnss", False)], "hold"),
        ([ARM, GNSS, HOLD, Clear("gnss", True)], "hold"),
        ([ARM, GNSS, BATTERY], "hold"),
        ([ARM, GNSS, BATTERY, Clear("gnss", True)], "return_home"),
        ([ARM, BATTERY, Clear("battery", False)], "return_home"),
        ([ARM, HOLD, BATTERY], "return_home"),
        ([ARM, BATTERY, HOLD], "hold"),
        ([ARM, GNSS, TAKE, Trip("x", "drift")], "manual"),
        ([ARM, TAKE, Trip("x", "estop")], "emergency_stop"),
    ],
)
def test_the_mode_after(inputs, mode):
    assert functools.reduce(transition, inputs, State()).mode.value == mode


names = st.sampled_from("abc")
inputs = st.one_of(
    st.sampled_from(Command),
    st.builds(Trip, names, st.sampled_from(ACTIONS)),
    st.builds(Clear, names, st.booleans()),
)


@settings(max_examples=200)
@given(st.lists(inputs, max_size=40))
def test_only_the_operator_arms_or_releases_a_stop(sequence):
    state = State()
    for one in sequence:
        before, state = state.mode, transition(state, one)
        if before is Mode.EMERGENCY_STOP and one is not DISARM:
            assert state.mode is before
        if state.mode.armed and not before.armed:
            assert (before, one) == (Mode.DISARMED, ARM)
        if one is ESTOP:
            assert state.mode is Mode.EMERGENCY_STOP


def healthy(t, **changes):
    at = Estimate(t, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    seen = Observation(t, at, Quality(0.1, 0.1, 1.0, 0.01), Voyage(0, 2, "mark"), 0.9)
    return dataclasses.replace(seen, **changes)


def supervisor_of(*changes, armed=True, name="circuit"):
    return built_supervisor(world(name, *changes), armed)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"quality": Quality()}, "no GNSS fix"),
        ({"quality": Quality(4.0, 0.1, 1.0, 0.01)}, "no GNSS fix"),
        ({"estimate": None}, "no estimate"),
        ({"quality": Quality(0.1, 0.1, 40.0, 0.01)}, "uncertain by 40.0 m"),
        ({"quality": Quality(0.1, 20.0, 1.0, 0.01)}, "no usable heading"),
        ({"charge": None}, "no reading of the battery"),
        ({"charge": 0.08}, "battery is at 8%"),
        ({"voyage": None}, "not loaded the mission"),
        ({"voyage": Voyage(obstacle="it is far")}, "it is far"),
        ({"silent": ["allocator"]}, "nothing is heard from allocator"),
    ],
)
def test_arming_says_what_is_missing(changes, words):
    supervisor = supervisor_of(armed=False)
    supervisor.check(healthy(100.0, **changes))
    accepted, message = supervisor.command(100.0, ARM)
    assert (accepted, supervisor.order.mode) == (False, Mode.DISARMED)
    assert words in message
    supervisor.check(healthy(101.0))
    assert supervisor.command(101.0, ARM) == (
        True,
        "The mode is auto. Next is mark; 0 of 2 places are done.",
    )


def test_arming_to_a_hold_and_without_a_check_that_is_ignored():
    supervisor = supervisor_of("supervisor={arm_to: hold, battery_low: {action: ignore}}", armed=0)
    supervisor.check(healthy(0.0, charge=None))
    assert supervisor.command(0.0, ARM) == (True, "The mode is hold.")


CAUSES = {
    "gnss_lost": {"quality": Quality(16.0, 0.1, 1.0, 0.01)},
    "heading_lost": {"quality": Quality(0.1, 11.0, 1.0, 0.01)},
    "estimate_diverged": {"estimate": Estimate(0.0, math.nan, 0.0, 0.0, 0.0, 0.0, 0.0)},
    "battery_low": {"voyage": Voyage(home_distance=40_000.0), "charge": 0.3},
    "node_dead": {"silent": ["guidance"]},
    "no_progress": {"voyage": Voyage(to_go=50.0)},
    "watch_circle": {"voyage": Voyage(off=2.0)},
    "link_lost": {},
    "gnss_jump": {"quality": Quality(0.1, 0.1, 1.0, 0.01, jump_east=150.0)},
    "thruster_failed": {},
}
OUTCOMES = ["auto", "auto", "return_home", "hold", "hold", "disarmed", "emergency_stop"]


@pytest.mark.parametrize("name", CAUSES)
def test_each_failsafe_takes_each_action_and_logs_why(name):
    base = world("circuit")
    for action, outcome in zip(ACTIONS, OUTCOMES, strict=True):
        chosen = type(base.settings.supervisor).model_validate({name: {"action": action}})
        changed = base.settings.model_copy(update={"supervisor": chosen})
        supervisor = built_supervisor(dataclasses.replace(base, settings=changed), True)
        supervisor.check(healthy(0.0))
        if name == "link_lost":
            supervisor.failsafes.heard_operator(0.0)
        elif name == "thruster_failed":
            supervisor.failsafes.note(Event(1.0, "thruster_failed", "", {"thruster": "port"}))
        for t in (1.0, 129.0, 130.0):
            supervisor.check(healthy(t, **CAUSES[name]))
        order = supervisor.order
        assert (order.mode.value, order.drifting) == (outcome, action == "drift")
        told = [e.details for e in supervisor.events if e.kind == "failsafe"]
        assert [(d["failsafe"], d["action"]) for d in told] == [(name, action)][
            : action != "ignore"
        ]
        assert all(details["reason"] for details in told)


def test_a_task_is_resumed_soon_after_its_failsafe_but_not_long_after():
    for outage, mode in ((100, Mode.AUTO), (400, Mode.HOLD)):
        supervisor = supervisor_of()
        for t in range(outage + 10):
            supervisor.check(healthy(float(t), **(CAUSES["gnss_lost"] if t < outage else {})))
            if t == 50:
                assert "no usable GNSS fix" in supervisor.command(50.0, RESUME).message
        assert supervisor.order.mode is mode
        assert any(e.kind == "aborted" for e in supervisor.events) == (mode is Mode.HOLD)
        assert supervisor.command(outage + 10.0, RESUME).accepted


def test_a_stick_that_is_held_while_arming_must_be_let_go():
    supervisor = supervisor_of(armed=False)
    supervisor.check(healthy(0.0))
    supervisor.stick(0.0, (1.0, 0.0, 0.0))
    supervisor.command(0.1, ARM)
    supervisor.stick(0.2, (1.0, 0.0, 0.0))
    assert supervisor.order.mode is Mode.AUTO
    supervisor.stick(0.3, None)
    supervisor.stick(0.4, (1.0, 0.0, 0.0))
    assert supervisor.order.mode is Mode.MANUAL


def test_a_joystick_needs_its_dead_man_button():
    manual = supervisor_of().manual()
    assert manual.from_joystick([1.0, 1.0], [1, 1, 1, 1, 0]) is None
    assert manual.from_joystick([], []) is None
    assert manual.from_joystick([0.04, -0.04], [0, 0, 0, 0, 1]) == (0, 0, 0)
    surge, sway, rate = manual.from_joystick([1.0, -1.0], [0, 0, 0, 0, 1])
    assert (surge < -1, sway, rate > 0.1) == (True, 0, True)


@pytest.mark.parametrize(
    ("fields", "charge"),
    [
        ((0.4, 1.0, 1.0, 28.0), 0.4),
        ((40.0, math.nan, math.nan, math.nan), 0.4),
        ((math.nan, 25.0, 100.0, 28.0), 0.25),
        ((math.nan, math.nan, math.nan, 25.6), 0.5),
        ((0.0, 0.0, 0.0, 25.6), 0.0),
        ((math.nan, math.nan, math.nan, math.nan), None),
    ],
)
def test_the_charge_from_whatever_a_driver_measures(fields, charge):
    setup, message = world("circuit"), cdr.blank(topics.BATTERY.ros_type)
    message.percentage, message.charge, message.capacity, message.voltage = fields
    reading = conversions.conversion(topics.BATTERY, setup).decode(cdr.serialise(message))
    assert charge_of(setup.vessel.battery, reading) == pytest.approx(charge)


def test_the_default_for_a_lost_thruster_follows_from_the_layout():
    twin, dp = world("circuit"), world("box")
    three = [*twin.vessel.thrusters, twin.vessel.thrusters[0].model_copy(update={"y_m": 0.0})]
    vessels = twin.vessel, twin.vessel.model_copy(update={"thrusters": three}), dp.vessel
    actions = [rules(twin.settings.supervisor, v)["thruster_failed"].action for v in vessels]
    assert actions == ["drift", "return_home", "warn"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("supervisor.gnss_loss.action=hold", "Did you mean 'gnss_lost'"),
        ("supervisor.fence.action=stop", "'hold'"),
        ("supervisor.link_lost.after_s=-1", "after_s"),
    ],
)
def test_bad_settings_are_named(change, words):
    with pytest.raises(InputError, match=words):
        scenario("circuit", change)


wild = st.floats() | st.floats(-3, 3)
observations = st.fixed_dictionaries(
    {},
    optional={
        "estimate": st.none() | st.builds(Estimate, *[wild] * 14),
        "quality": st.none() | st.builds(Quality, *[wild] * 7),
        "voyage": st.none()
        | st.builds(Voyage, to_go=wild, off=wild, home_east=wild, home_distance=wild),
        "charge": st.none() | wild,
        "fix": st.tuples(wild, st.complex_numbers()),
        "silent": st.just(["guidance"]),
    },
)
happenings = st.one_of(
    st.sampled_from([*SERVICES, DISARM, ARM, ARM]),
    st.just({}),
    observations,
    st.none() | st.tuples(wild, wild, wild),
    st.builds(
        Event,
        wild,
        st.sampled_from(["thruster_failed", "thruster_restored", "motors_stopped"]),
        st.just(""),
        st.dictionaries(st.sampled_from(["thruster", "distance_m"]), wild | st.text(max_size=2)),
    ),
)
leaps = st.sampled_from([0.05, 0.05, 0.05, 0.5, 0.0, 40.0, -30.0])


@settings(max_examples=100)
@given(st.lists(st.tuples(leaps, happenings, wild), min_size=8, max_size=25))
def test_any_input_gives_finite_thrust_and_none_unless_armed(steps):
    lake = world("lake-survey")
    supervisor, allocator = (
        built_supervisor(lake, False),
        make_allocator(lake.vessel, lake.allocator, 0.05),
    )
    gate, t, allowed, latched = Gate(allocator, supervisor.order, 0.05), 0.0, False, False
    for leap, happening, demand in [(0.0, ARM, 50.0), *steps]:
        t += leap
        seen = healthy(t, **(happening if isinstance(happening, dict) else {}))
        supervisor.check(seen)
        if isinstance(happening, Command):
            supervisor.command(t, happening)
            latched = happening is ESTOP or (latched and happening is not DISARM)
            allowed = not latched and happening is not DISARM and (allowed or happening is ARM)
        elif isinstance(happening, Event):
            supervisor.failsafes.note(happening)
        elif not isinstance(happening, dict):
            supervisor.stick(t, happening)
        supervisor.steer(seen)
        gate.obey(supervisor.order)
        command, _ = gate.allocate(Wrench(t, demand, 0.0, demand), healthy(t).estimate)
        assert np.isfinite(command.values).all()
        assert allowed or not command.values[THRUST].any()
