import math

import numpy as np
import pytest
from scipy import signal

from seahold.core.signals import Aim, Estimate, Motion, Reference, VelocityCommand, Wrench
from seahold.formats.vessels import load_vessel
from seahold.gnc.control import synthesis
from seahold.gnc.control.dynamic import VelocityController
from seahold.gnc.control.kinematic import LOS_GAIN, LOS_LOOKAHEAD, KinematicController
from seahold.gnc.guidance.holding import Holding
from seahold.gnc.guidance.task import Place
from seahold.vessel.capacity import capacity
from seahold.vessel.handling import handling


@pytest.fixture(scope="module")
def boat():
    return load_vessel("catamaran")


def test_the_lmi_finds_the_least_norm_within_the_pole_region(boat):
    problem = synthesis.formulate(boat, handling(boat))
    gain, bound = synthesis.solve(problem)
    closed, seen = problem.a + problem.b @ gain, problem.c + problem.d @ gain
    poles = np.linalg.eigvals(closed)
    assert bound == pytest.approx(0.599, abs=0.005)  # From a separate solution of the same LMI.
    assert abs(poles).max() < 2.01
    assert poles.real.max() < -0.099
    # Below the bound, the Hamiltonian has no eigenvalue on the imaginary axis.
    inputs = problem.b_w @ problem.b_w.T / (1.001 * bound) ** 2
    hamiltonian = np.block([[closed, inputs], [-seen.T @ seen, -closed.T]])
    assert abs(np.linalg.eigvals(hamiltonian).real).min() > 1e-6


@pytest.mark.parametrize("name", ["catamaran", "catamaran-published"])
def test_the_stored_gains_are_what_tuning_gives(name):
    vessel = load_vessel(name)
    found = synthesis.tune(vessel).gains.model_dump()
    assert found == pytest.approx(vessel.gains.model_dump(), rel=0.02)


def test_the_law_is_a_pi(boat):
    controller = VelocityController(boat.gains, capacity(boat))
    times = np.arange(41) * 0.05
    forces = [
        controller.update(VelocityCommand(t, 1.0, 0.0), Motion(t, 0, 0, 0, 0.95, 0, 0)).x
        for t in times
    ]
    _, expected = signal.step(([boat.gains.surge_p, boat.gains.surge_i], [1, 0]), T=times)
    assert forces == pytest.approx(0.05 * expected)


def test_a_saturated_integral_settles_on_what_was_achieved(boat):
    controller = VelocityController(boat.gains, capacity(boat))
    for t in np.arange(2000) * 0.05:
        controller.update(VelocityCommand(t, 3.0, 0.0), Motion(t, 0, 0, 0, 1.0, 0, 0))
        controller.achieved(Wrench(t, 200.0, 0.0, 0.0))
    met = controller.update(VelocityCommand(100.0, 1.0, 0.0), Motion(100.0, 0, 0, 0, 1.0, 0, 0))
    assert met.x == pytest.approx(200, rel=0.02)


@pytest.mark.parametrize("bad", [math.nan, math.inf])
@pytest.mark.parametrize("law", ["lyapunov", "los", "ilos", "printed"])
def test_a_speed_that_is_not_finite_gives_no_thrust(boat, law, bad):
    estimate = Estimate(1.0, 0.0, 0.0, 0.0, bad, 0.0, 0.0)
    outer = KinematicController(boat.gains, 1.0, law)
    command = outer.update(Reference(1.0, Aim.PATH, speed=1.0), estimate)
    wrench = VelocityController(boat.gains, capacity(boat)).update(command, estimate)
    assert (wrench.x, wrench.y, wrench.moment) == (0, 0, 0)


def test_the_lyapunov_function_falls_as_the_theory_says(boat):
    omega = boat.gains.path_bandwidth_radps
    for offset, error in np.random.default_rng(0).uniform(-0.1, 0.1, (50, 2)):
        outer = KinematicController(boat.gains, 1.0)
        estimate = Estimate(0.0, 0.0, offset, error, 1.0, 0.0, 0.0)
        rate = outer.update(Reference(0.0, Aim.PATH, speed=1.0), estimate).yaw_rate
        falling = omega**2 * offset * math.sin(error) + error * rate
        assert falling == pytest.approx(-2 * omega * error**2, abs=1e-12)


def test_line_of_sight_feeds_the_turn_forward_and_steers_the_course(boat):
    def rate(offset, yaw, sway, curvature=0.0):
        reference = Reference(0.0, Aim.PATH, speed=1.0, curvature=curvature)
        estimate = Estimate(0.0, 0.0, offset, yaw, 1.0, sway, 0.0)
        return KinematicController(boat.gains, 1.0, "los").update(reference, estimate).yaw_rate

    omega = boat.gains.path_bandwidth_radps
    crabbing = -math.atan(0.3)  # The heading at which the course lies along the path.
    assert rate(0.0, crabbing, 0.3) == pytest.approx(0, abs=1e-12)
    assert rate(0.0, crabbing, 0.3, 1 / 20) == pytest.approx(math.hypot(1, 0.3) / 20)
    aim = -math.atan(0.2 * omega / LOS_LOOKAHEAD)
    assert rate(0.2, 0.0, 0.0) == pytest.approx(LOS_GAIN * omega * aim)


@pytest.mark.parametrize(("sway", "side"), [(0.1, 1), (0.3, -1)])
def test_a_hold_turns_the_stern_to_a_weak_drift_and_the_bow_to_a_strong_one(boat, sway, side):
    """The place is astern and the drift is to port, so a turn to starboard meets it bow first."""
    holding = Holding(Place(-5.0, 0.0, "", 2.0), handling(boat), 0.3)
    assert side * holding.update(Estimate(0.0, 0.0, 0.0, 0.0, 0.0, sway, 0.0)).yaw > 0.1
