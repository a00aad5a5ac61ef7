from sailing import scenario

from seahold.core.signals import Event
from seahold.gnc.supervision.failsafes import Observation
from seahold.stack.blocks.supervisor import supervisor


def test_the_supervisor_knows_why_the_drivers_can_give_no_thrust():
    failsafes, cause = (
        supervisor(scenario("circuit").setup, False).failsafes,
        "the autopilot is disarmed",
    )
    failsafes.note(Event(0.0, "thrusters_not_ready", "", {"cause": cause}))
    assert cause in failsafes.missing(Observation(0.0))
    assert failsafes.causes(Observation(0.0))["thrusters_not_ready"] == cause
    failsafes.note(Event(0.0, "thrusters_ready", ""))
    assert cause not in failsafes.missing(Observation(0.0))
