import pytest

from seahold.core.commands import MAP
from seahold.core.signals import Aim, Motion, Reference
from seahold.sim.scenario import load_scenario
from seahold.sim.simulator import Simulator
from seahold.stack.request import Request

pytestmark = pytest.mark.ros


def test_measured_tensions_reach_the_controller_and_the_markers(bench):
    from seahold.ros import messages

    changes = ["faults.0.at_s=2", "mooring.assist=[relief]", "mooring.relief_above_n=100000"]
    Simulator(load_scenario(Request("line-break", changes=tuple(changes))))
    tensions, markers, wrenches = map(bench.listen, ("mooring/tensions", "markers", "cmd_wrench"))
    for name in ("plant", "dp_controller", "visualizer"):
        bench.start(name, world="line-break", changes=changes)
    references, estimates = bench.publisher("reference"), bench.publisher("odom")
    middle = messages.middle(messages.ODOMETRY, MAP, "base_link")
    at_rest = messages.encode_odometry(middle, Motion(0.0, 0.0, 0.0, 1.57, 0.0, 0.0, 0.0))
    hold = messages.encode_reference(Reference(0.0, Aim.POSE, yaw=1.57))

    def drawn():
        lines = [each for each in markers[-1].markers if each.ns == "mooring"] if markers else []
        return [len(line.points) > 0 for line in lines]

    # Seven lines are relieved, and the eighth, to starboard, is gone: the sum is to port.
    bench.until(
        lambda: drawn().count(False) == 1 and wrenches and wrenches[-1].wrench.force.y > 1e4,
        "a broken line, and relief",
        meanwhile=lambda: (references.publish(hold), estimates.publish(at_rest)),
    )
    assert drawn() == [True, False, *[True] * 6]
    measured = dict(zip(tensions[-1].name, tensions[-1].effort, strict=True))
    assert measured.pop("bow-stbd-2") == 0
    assert min(measured.values()) > 1e5
