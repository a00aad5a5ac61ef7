"""The guard on raw fixes, failsafes that escalate, and thrusters that wait for a person."""

import numpy as np
import pytest
from afloat import Boat, north
from sailing import between, event, kinds, sailed

import seahold
from seahold.core.commands import KeepOut
from seahold.core.orders import Mode, Voyage
from seahold.core.signals import Estimate, Event, VelocityCommand
from seahold.gnc.supervision.runaway import Runaway
from seahold.stack.topics import EVENTS, KEEP_OUT


class Dreamer:
    """Navigation that believes the boat to lie at the origin, facing north."""

    def __init__(self, vessel):
        pass

    def observe(self, reading):
        pass

    def estimate(self, t):
        return Estimate(t, 0.0, 0.0, np.pi / 2, 0.0, 0.0, 0.0)


class Bolter:
    """A path law that steers straight on."""

    def __init__(self, vessel):
        pass

    def update(self, reference, estimate):
        return VelocityCommand(estimate.t, 1.5, 0.0)


@pytest.mark.parametrize("parts", [{"navigation": Dreamer}, {"kinematic_controller": Bolter}])
def test_thrust_is_cut_for_good_whatever_takes_the_boat_away(parts):
    changes = {"task": {"waypoints": [{"east_m": 0, "north_m": 30}]}, "linger_s": 60}
    run = seahold.simulate("circuit", changes | {"start": {"heading_deg": 90}}, parts=parts)
    cut = next(e for e in run.summary["events"] if e.get("failsafe") == "runaway")["t_s"]
    track = run.track
    assert np.hypot(track["east_m"], track["north_m"])[track["t_s"] <= cut].max() < 25
    assert np.abs(track["port_thrust_n"][track["t_s"] > cut + 3]).max() < 2
    assert run.summary["aborted_by"] == "runaway"


def walk(places, voyage, outside=lambda _: 0.0):
    """The first of `places`, half a second apart, at which the guard trips."""
    guard = Runaway(15.0, 1.0, outside)
    return next((z for k, z in enumerate(places) if guard.danger(k / 2, z, voyage)), None)


def test_the_guard_counts_way_made_and_not_distance():
    hold, outward = Voyage(aim="hold"), np.arange(0.0, 60.0, 0.5) + 0j
    assert walk(outward, hold) == 15.5
    assert walk(outward[::-1], hold) is None
    assert walk([0j] * 5 + [40 + 0j] * 50, hold) is None
    assert walk(outward, Voyage(), lambda z: max(z.real - 20, 0.0)) == 26.5


def test_a_failsafe_that_keeps_tripping_waits_longer_and_then_for_the_operator():
    outages = ", ".join(f"{{kind: gnss_loss, at_s: {t}, duration_s: 20}}" for t in (10, 60, 130))
    boat = Boat("circuit", north(400), f"faults=[{outages}]")
    boat.run(260)
    cleared = [e.t for e in boat.loop.recording.events if e.kind == "failsafe_cleared"]
    assert cleared == pytest.approx([35, 110], abs=1)
    assert boat.supervisor.order.mode is Mode.HOLD and "aborted" in boat.told()
    boat.tell("resume")
    assert boat.supervisor.order.mode is Mode.AUTO


@pytest.mark.parametrize(("seconds", "restarts"), [(10, True), (50, False)])
def test_thrusters_that_have_stood_for_long_wait_for_the_operator(seconds, restarts):
    boat = Boat("circuit", north(200))
    boat.run(10)
    boat.loop.bus.publish(EVENTS, Event(10.0, "thrusters_not_ready", "", {"cause": "no board"}))
    boat.run(seconds)
    boat.loop.bus.publish(EVENTS, Event(10.0, "thrusters_ready", ""))
    boat.run(30)
    assert np.any(boat.thrust[-500:]) == restarts
    boat.tell("hold")
    boat.run(5)
    assert not boat.supervisor.order.drifting


def test_a_failed_thruster_is_not_tried_for_ever_under_a_drifting_boat():
    fault = "faults=[{kind: thruster_loss, thruster: port, at_s: 10, duration_s: 70}]"
    boat = Boat("circuit", north(200), fault, "vessel_changes.sensors.shaft_feedback=true")
    boat.run(150)
    assert not np.any(boat.thrust[65 * 20 :])
    boat.tell("resume")
    boat.run(40)
    assert boat.supervisor.order.mode is Mode.AUTO


def test_resume_tries_a_thruster_that_motion_found_dead():
    boat = Boat(
        "circuit",
        north(200),
        "faults=[{kind: thruster_loss, thruster: port, at_s: 10, duration_s: 20}]",
    )
    before = boat.run(60)
    assert boat.supervisor.order.stopped
    boat.tell("resume")
    assert boat.run(80).imag > before.imag + 20


def test_a_persons_motor_stop_disarms():
    boat = Boat("circuit", north(200))
    boat.run(5)
    boat.loop.bus.publish(EVENTS, Event(5.0, "motors_stopped", "", {"cause": "the radio's switch"}))
    boat.run(60)
    assert boat.supervisor.order.mode is Mode.DISARMED
    assert not np.any(boat.thrust[6 * 20 :])


def test_a_jump_is_not_sailed_on_until_it_is_undone_or_accepted():
    jump = "faults=[{kind: gnss_offset, at_s: 20, east_m: 30%s}]"
    undone = sailed("circuit", north(90), jump % ", duration_s: 100")
    assert np.ptp(between(undone, 50, 130)["north_m"]) < 4
    assert undone.summary["completed"]

    boat = Boat("circuit", north(90), jump % "")
    boat.run(100)
    assert boat.supervisor.order.mode is Mode.HOLD
    assert "jump of 30 m is accepted" in boat.loop.stack.serve("resume", boat.plant.t).message
    assert boat.run(150) == pytest.approx(-30 + 90j, abs=4)


def test_a_zone_that_came_under_way_is_watched_as_the_fence_is():
    boat = Boat("circuit", north(5), "start={heading_deg: 90}")
    corners = [40 - 50j, 60 - 50j, 60 + 50j, 40 + 50j]
    boat.loop.bus.publish(KEEP_OUT, KeepOut(0.0, corners))
    while "fence" not in boat.supervisor.active and boat.plant.t < 60:
        boat.run(0.5, stick=(1.5, 0.0, 0.0))
    assert max(boat.run(1).real for _ in range(40)) < 40 - 5.84 / 2
    assert boat.plant.motion[0] > 15


def test_a_long_excursion_is_an_event():
    pull = "faults=[{kind: pull, at_s: 20, duration_s: 14, force_n: 420, to_deg: 90}]"
    result = sailed("circuit", north(150), pull, vessel="wamv")
    assert event(result, "off_route")["distance_m"] > 5
    told = event(result, "on_route")["distance_max_m"]
    assert told == pytest.approx(np.abs(result.track["east_m"]).max(), abs=0.5)
    assert kinds(result)[-1] == "completed"
