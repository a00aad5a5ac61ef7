"""The serialised forms against rclpy's own, in both directions."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

pytest.importorskip("rclpy")

from geometry_msgs.msg import TwistStamped, TwistWithCovarianceStamped, WrenchStamped
from nav_msgs.msg import Odometry
from rclpy.serialization import deserialize_message, serialize_message
from ros_bench import seconds, stamped
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu, JointState, NavSatFix
from std_msgs.msg import String

from seahold.core import signals
from seahold.core.orders import Mode, Order, Voyage
from seahold.formats.vessels import load_vessel
from seahold.ros import messages
from seahold.ros.cdr import encode_time
from seahold.ros.conversions import conversion
from seahold.ros.joints import Joints
from seahold.stack.request import Request
from seahold.stack.setup import load_setup
from seahold.stack.topics import CLOCK, CMD_VEL, CMD_WRENCH, ORDERS, TOPICS, VOYAGE

frames = st.text("abc/_é", max_size=20)
SETUP = load_setup(Request("circuit"))


def converting(topic, prefix=""):
    return conversion(topic, SETUP, prefix)


def test_every_topic_with_a_signal_has_a_conversion():
    moored = load_setup(Request("line-break"))
    for topic in TOPICS.values():
        if topic.signal is not object:
            assert conversion(topic, moored).topic is topic


def test_reports_are_plain_json_and_junk_is_none():
    order, orders = Order(Mode.HOLD, True, 3), converting(ORDERS)
    assert orders.decode(orders.encode(order, 2.5)) == (2.5, order)
    assert "NaN" not in deserialize_message(converting(VOYAGE).encode(Voyage(), 1.0), String).data
    assert orders.decode(serialize_message(String(data='{"t_s": 1}'))) == (1, Order())
    for text in ("auto", "null", '{"t_s": 1, "mode": "fast"}', '{"t_s": 1, "speed": 1}'):
        assert orders.decode(serialize_message(String(data=text))) is None


@given(frames, frames)
def test_odometry_as_rclpy_reads_it(frame, child):
    covariance = np.arange(64.0).reshape(8, 8)
    motion = signals.Motion(1_800_000_000.25, 1.0, 2.0, 0.6, 3.0, 4.0, 5.0)
    middle = messages.middle(messages.ODOMETRY, frame, child)
    read = deserialize_message(messages.encode_odometry(middle, motion, covariance), Odometry)
    pose, twist, planar = read.pose.pose, read.twist.twist, np.ix_([0, 1, 5], [0, 1, 5])
    assert (read.header.frame_id, read.child_frame_id, seconds(read)) == (frame, child, motion.t)
    assert (pose.position.x, pose.position.y, pose.position.z) == (1, 2, 0)
    assert (pose.orientation.z, pose.orientation.w) == pytest.approx((math.sin(0.3), math.cos(0.3)))
    assert (twist.linear.x, twist.linear.y, twist.angular.z, twist.angular.x) == (3, 4, 5, 0)
    assert (read.pose.covariance.reshape(6, 6)[planar] == covariance[:3, :3]).all()
    assert (read.twist.covariance.reshape(6, 6)[planar] == covariance[3:6, 3:6]).all()
    assert (np.diag(read.pose.covariance.reshape(6, 6))[2:5] == 1e-6).all()
    back = messages.decode_odometry(serialize_message(read))
    assert (back.t, back.east, back.yaw, back.yaw_rate) == pytest.approx((motion.t, 1, 0.6, 5))


@given(frames)
def test_commands_as_rclpy_writes_them(frame):
    twist, wrench = stamped(TwistStamped, 2.5), stamped(WrenchStamped, 2.5)
    twist.header.frame_id = wrench.header.frame_id = f"{frame}base_link"
    twist.twist.linear.x, twist.twist.angular.z = 1.5, -0.1
    wrench.wrench.force.x, wrench.wrench.force.y, wrench.wrench.torque.z = 1.0, 2.0, 3.0
    command, demand = signals.VelocityCommand(2.5, 1.5, -0.1), signals.Wrench(2.5, 1, 2, 3)
    assert converting(CMD_VEL).decode(serialize_message(twist)) == command
    assert converting(CMD_WRENCH).decode(serialize_message(wrench)) == demand
    sent = converting(CMD_VEL, frame).encode(command, 0.0)
    assert deserialize_message(sent, TwistStamped) == twist
    sent = converting(CMD_WRENCH, frame).encode(demand, 0.0)
    assert deserialize_message(sent, WrenchStamped) == wrench


def test_a_big_endian_sender_is_understood():
    import struct

    data = b"\0\0\0\0" + struct.pack(">iII4s6d", 7, 0, 4, b"map\0", 1, 2, 0, 0, 0, 3)
    assert converting(CMD_WRENCH).decode(data) == signals.Wrench(7, 1, 2, 3)


def test_a_yaw_survives_its_quaternion_to_the_last_bit():
    random = np.random.default_rng(0)
    for yaw in (
        random.uniform(-math.pi, math.pi, 20_000) * 10.0 ** -random.integers(0, 3, 20_000)
    ).tolist():
        quaternion = messages.quaternion(yaw)
        assert messages.yaw_of(*quaternion) == yaw
        assert abs(math.hypot(*quaternion) - 1) < 1e-15


def test_the_clock():
    read = deserialize_message(encode_time(3 - 1e-11), Clock)
    assert (read.clock.sec, read.clock.nanosec) == (3, 0)
    read.clock.nanosec = 50_000_000
    assert converting(CLOCK).decode(serialize_message(read)).t == pytest.approx(3.05)


def test_sensors_as_rclpy_reads_them():
    middle = messages.middle(messages.IMU, "imu")
    imu = deserialize_message(messages.encode_imu(middle, signals.ImuSample(1, 2, 3, 4, 5)), Imu)
    assert (imu.orientation.z, imu.angular_velocity.z) == (math.sin(1), 3)
    assert list(imu.orientation_covariance) == [4, 0, 0, 0, 4, 0, 0, 0, 4]
    assert list(imu.angular_velocity_covariance) == [5, 0, 0, 0, 5, 0, 0, 0, 5]
    assert imu.linear_acceleration_covariance[0] == -1
    velocity = signals.GnssVelocity(1, 2, 3, 4)
    data = messages.encode_gnss_velocity(messages.middle(messages.GNSS_VELOCITY, "map"), velocity)
    read = deserialize_message(data, TwistWithCovarianceStamped)
    assert (read.twist.twist.linear.x, read.twist.twist.linear.y) == (2, 3)
    assert list(read.twist.covariance[::7]) == [4, 4, -1, -1, -1, -1]
    assert messages.decode_gnss_velocity(serialize_message(read)) == velocity


def test_the_heading_of_a_rolling_imu():
    imu = Imu()
    turned = Rotation.from_euler("ZYX", [2.0, 0.2, -0.3]).as_quat().tolist()
    imu.orientation.x, imu.orientation.y, imu.orientation.z, imu.orientation.w = turned
    assert messages.decode_imu(serialize_message(imu)).yaw == pytest.approx(2.0)


def test_a_fix_whose_status_was_never_set_is_a_fix():
    assert messages.read_fix(NavSatFix(latitude=46.5, longitude=6.7)).lat == 46.5


def test_absent_fields_are_not_read_as_values():
    imu = Imu()
    imu.orientation_covariance[0] = -1.0
    assert math.isnan(messages.decode_imu(serialize_message(imu)).yaw)
    imu.orientation_covariance[0] = imu.orientation.w = 0.0
    assert math.isnan(messages.decode_imu(serialize_message(imu)).yaw)
    fix = NavSatFix(latitude=math.nan)
    fix.status.status = -1
    assert messages.read_fix(fix) is None


@pytest.mark.parametrize("aim", signals.Aim)
def test_a_reference_names_its_aim(aim):
    turn = (0.0, 0.0, 0.5) if aim is signals.Aim.POSE else (0.25,)  # A rate, or a curvature.
    data = messages.encode_reference(signals.Reference(1.0, aim, 2.0, 3.0, 0.0, 2.0, *turn))
    read = deserialize_message(data, Odometry)
    assert (read.child_frame_id, read.twist.twist.angular.z) == (f"reference/{aim.value}", 0.5)
    assert messages.decode_reference(serialize_message(read)).aim is aim
    assert messages.decode_reference(serialize_message(Odometry())).aim is signals.Aim.COAST


def test_thrusters_are_matched_by_name():
    joints = Joints(load_vessel("catamaran"), "base_link")
    values = np.arange(6.0).reshape(3, 2)
    data = joints.encode(signals.Thrusters(1.0, values))
    read = deserialize_message(data, JointState)
    assert (read.name, list(read.velocity), list(read.effort)) == (joints.names, [2, 3], [4, 5])
    for _ in range(2):  # The second time, the layout is familiar.
        assert (joints.decode(data).values == values).all()
    swapped = JointState(name=["starboard", "port"], effort=[5.0, 4.0])
    assert joints.decode(serialize_message(swapped)).values[2].tolist() == [4, 5]
    for wrong in (["port"], ["port", "port"], ["port", "bow"], []):
        assert joints.decode(serialize_message(JointState(name=wrong, effort=[1.0, 1.0]))) is None
    assert joints.decode(serialize_message(JointState(name=joints.names, effort=[1.0]))) is None


def test_a_transform():
    from seahold.ros.transforms import transform

    made = deserialize_message(
        serialize_message(sent := transform("map", "base_link", 1.5, 1, 2, math.pi)), type(sent)
    )
    assert (made.header.frame_id, made.child_frame_id, seconds(made)) == ("map", "base_link", 1.5)
    assert (made.transform.translation.y, made.transform.rotation.z) == (2, 1)
