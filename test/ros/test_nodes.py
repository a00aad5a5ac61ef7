"""Single nodes, as real processes, with the test in place of their neighbours."""

import math

import numpy as np
import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import TwistStamped, WrenchStamped
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rclpy.qos import qos_profile_sensor_data
from ros_bench import seconds, stamped
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu, JointState, NavSatFix

from seahold.core.errors import SeaholdError

pytestmark = pytest.mark.ros


def clock(t):
    message = Clock()
    message.clock.sec, message.clock.nanosec = divmod(round(t * 1e9), 10**9)
    return message


def test_the_allocator_gives_zero_for_a_stale_or_non_finite_demand(bench):
    bench.start("allocator", supervised=False)
    commands = bench.listen("thrusters/command")
    time, demands = bench.publisher("/clock"), bench.publisher("cmd_wrench")

    def answer(now, force=None, t=None):
        def send():
            time.publish(clock(now))
            if force is not None:
                demand = stamped(WrenchStamped, t or now)
                demand.wrench.force.x = force
                demands.publish(demand)

        def answered():
            last = commands[-1] if commands else None
            return last and seconds(last) == now and any(last.effort) == (force == 40 and not t)

        bench.until(answered, f"the answer at {now} s", meanwhile=send)
        return list(commands[-1].effort)

    assert answer(1.0, 40.0) == pytest.approx([20, 20], abs=0.01)
    assert answer(1.25, math.nan) == [0, 0]
    assert answer(1.5, 40.0) == pytest.approx([20, 20], abs=0.01)
    assert answer(2.25) == [0, 0]
    assert answer(3.0, 40.0, t=1.5) == [0, 0]
    assert answer(3.25, math.inf) == [0, 0]
    assert np.isfinite([[*c.position, *c.velocity, *c.effort] for c in commands]).all()


def test_the_plant_guards_its_thrusters(bench):
    bench.start("plant", rate=5.0)
    states, events = bench.listen("thrusters/state"), bench.listen("events")
    commands = bench.publisher("thrusters/command")

    def send(names, effort):
        return lambda: commands.publish(JointState(name=names, effort=effort))

    def stopped():
        return max(map(abs, states[-1].effort)) < 0.1

    for spoil, cause in [
        (lambda: None, "no fresh"),
        (send(["port", "starboard"], [50.0, math.nan]), "not finite"),
        (send(["port", "bow"], [50.0, 50.0]), "one value for each"),
    ]:
        push = send(["starboard", "port"], [20.0, 1e9])
        bench.until(lambda: states and states[-1].effort[0] > 99, "full thrust", meanwhile=push)
        assert states[-1].effort[1] < 30
        bench.until(stopped, "zero thrust", meanwhile=spoil)
        bench.until(lambda c=cause: any(c in e.data for e in events), cause, 5)
    assert max(state.effort[0] for state in states) <= 100 + 1e-9


def test_navigation_takes_any_sensor_and_survives_the_clock(bench):
    bench.start("navigation")
    odometry = bench.listen("odom")
    time, imu = bench.publisher("/clock"), bench.publisher("imu/data")
    gnss = bench.publisher("gnss/fix", qos_profile_sensor_data)

    def reach(t, lat=-15.78, rubbish=False):
        fix, sample = stamped(NavSatFix, t, latitude=lat, longitude=-47.82), stamped(Imu, t)
        fix.status.status = 0
        if rubbish:
            fix.latitude, fix.status.status = math.nan, -1
            sample.orientation.w, sample.orientation_covariance[0] = 0.0, -1.0

        def send():
            gnss.publish(fix)
            imu.publish(sample)
            time.publish(clock(t))

        bench.until(lambda: odometry and seconds(odometry[-1]) == t, f"odom at {t}", meanwhile=send)
        return odometry[-1].pose.pose.position

    for t in (100.0, 100.25, 100.5):
        place = reach(t)
    assert (place.x, place.y) == pytest.approx((0.8, 0), abs=0.05)  # The antenna is 0.8 m aft.
    assert reach(100.75, rubbish=True).x == pytest.approx(0.8, abs=0.2)
    # Back to the start, and 111 m away: a filter that had not reset would reject the fix.
    assert reach(0.25, lat=-15.779).y == pytest.approx(110.7, abs=0.2)
    assert np.isfinite([message.pose.covariance for message in odometry]).all()
    origin = bench.listen("origin")
    bench.until(lambda: origin, "the latched origin")
    assert (origin[0].latitude, origin[0].longitude) == (-15.78, -47.82)


def test_the_dynamic_controller_on_the_wall_clock_with_a_joystick(bench):
    import time

    bench.start("dynamic_controller", use_sim_time=False, surge_p=100.0, surge_i=0.0)
    wrenches = bench.listen("cmd_wrench")
    odometry, stick = bench.publisher("odom"), bench.publisher("cmd_vel")
    command = TwistStamped()
    command.twist.linear.x = 0.5

    def still():
        odometry.publish(stamped(Odometry, time.time()))
        time.sleep(0.01)

    def push():
        stick.publish(command)
        still()

    bench.until(lambda: wrenches, "a wrench", meanwhile=push)
    assert wrenches[-1].wrench.force.x == 50

    client = bench.node.create_client(SetParameters, "dynamic_controller/set_parameters")
    assert client.wait_for_service(30)
    values = [("surge_p", 200.0), ("yaw_p", -1.0), ("world", "other")]
    changes = [Parameter(name, value=value).to_parameter_msg() for name, value in values]
    reply = client.call_async(SetParameters.Request(parameters=changes))
    bench.until(reply.done, "the parameters' answer")
    assert [result.successful for result in reply.result().results] == [True, False, False]
    bench.until(lambda: wrenches[-1].wrench.force.x == 100, "the new gain", meanwhile=push)

    released = time.time()
    bench.until(lambda: time.time() > released + 1.5, "time to pass", meanwhile=still)
    assert seconds(wrenches[-1]) < released + 0.5


def test_a_namespace_gives_a_second_vessel(bench):
    bench.start("plant", "-r", "__ns:=/second")
    truth = bench.listen("second/ground_truth", "ground_truth")
    bench.until(lambda: truth, "the truth")
    assert truth[0].child_frame_id == "second/base_link"


def test_the_plant_leaves_a_domain_that_has_a_real_vessel(bench):
    bench.publisher("thrusters/state", listeners=0)
    bench.start("plant")
    with pytest.raises(SeaholdError, match=r"(?s)node 'plant' exited.*real vessel"):
        bench.until(lambda: False, "the plant to end")


def test_a_bad_parameter_is_one_clear_line(bench):
    bench.start("kinematic_controller", changes=["x=1"])
    with pytest.raises(SeaholdError, match=r"status 2, so the run was stopped\n  Error: --set x=1"):
        bench.until(lambda: False, "the node to end")
