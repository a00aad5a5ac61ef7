"""Signals to standard messages and back.

A `fill_` function writes into a message that its caller keeps, as making one costs more than a
control step. A `read_` function takes the message's time from its caller, who has the clock.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, Transform, Twist
from nav_msgs.msg import Path
from trajectory_msgs.msg import MultiDOFJointTrajectoryPoint
from transforms3d.euler import quat2euler

from seahold.core.signals import (
    AZIMUTH,
    SHAFT,
    THRUST,
    Aim,
    Array,
    Estimate,
    GnssFix,
    GnssVelocity,
    ImuSample,
    Motion,
    Reference,
    Thrusters,
    Wrench,
)

MAP = "map"
_PLANAR = np.array([0, 1, 5])  # x, y and yaw, among the six axes of a ROS covariance.
_PLANAR_CELLS = (6 * _PLANAR[:, None] + _PLANAR).ravel()
_STRAIGHT_GAP = 50  # A straight keeps one point in so many.


def seconds(stamp: Any) -> float:
    return float(stamp.sec + stamp.nanosec * 1e-9)


def fill_time(stamp: Any, t: float) -> None:
    whole = math.floor(t)
    carry, stamp.nanosec = divmod(round((t - whole) * 1e9), 10**9)
    stamp.sec = whole + carry


def fill_yaw(quaternion: Any, yaw: float) -> None:
    quaternion.z, quaternion.w = math.sin(yaw / 2), math.cos(yaw / 2)


def read_yaw(q: Any) -> float:
    """NaN for what is no rotation, such as all zeros."""
    if not 0.8 < q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z < 1.25:
        return math.nan
    if q.x == 0.0 and q.y == 0.0:
        return math.remainder(2 * math.atan2(q.z, q.w), math.tau)
    return float(quat2euler((q.w, q.x, q.y, q.z))[2])


def _variance(value: float) -> float:
    return float(value) if 0 < value < math.inf else 0.0


def fill_fix(message: Any, fix: GnssFix) -> None:
    message.latitude, message.longitude, message.altitude = fix.lat, fix.lon, math.nan
    message.status.status, message.status.service = 0, 1
    message.position_covariance[::4] = fix.variance, fix.variance, 4 * fix.variance
    message.position_covariance_type = message.COVARIANCE_TYPE_DIAGONAL_KNOWN


def read_fix(message: Any, t: float) -> GnssFix | None:
    if message.status.status < 0:
        return None
    known = message.position_covariance_type != message.COVARIANCE_TYPE_UNKNOWN
    variance = max(message.position_covariance[0], message.position_covariance[4]) if known else 0
    return GnssFix(t, message.latitude, message.longitude, _variance(variance))


def fill_gnss_velocity(message: Any, velocity: GnssVelocity) -> None:
    linear = message.twist.twist.linear
    linear.x, linear.y = velocity.east, velocity.north
    message.twist.covariance[::7] = velocity.variance, velocity.variance, -1, -1, -1, -1


def read_gnss_velocity(message: Any, t: float) -> GnssVelocity | None:
    linear, covariance = message.twist.twist.linear, message.twist.covariance
    if covariance[0] < 0:
        return None
    return GnssVelocity(t, linear.x, linear.y, _variance(max(covariance[0], covariance[7])))


def fill_imu(message: Any, sample: ImuSample) -> None:
    fill_yaw(message.orientation, sample.yaw)
    message.angular_velocity.z = sample.yaw_rate
    message.orientation_covariance[::4] = sample.yaw_variance
    message.angular_velocity_covariance[::4] = sample.rate_variance
    message.linear_acceleration_covariance[0] = -1.0


def read_imu(message: Any, t: float) -> ImuSample:
    """A covariance that starts with −1 marks a field as absent."""
    turned, turning = message.orientation_covariance, message.angular_velocity_covariance
    yaw = read_yaw(message.orientation) if turned[0] >= 0 else math.nan
    rate = message.angular_velocity.z if turning[0] >= 0 else math.nan
    return ImuSample(t, yaw, rate, _variance(turned[8]), _variance(turning[8]))


def fill_odometry(message: Any, motion: Motion, covariance: Array | None = None) -> None:
    pose, twist = message.pose.pose, message.twist.twist
    pose.position.x, pose.position.y = motion.east, motion.north
    fill_yaw(pose.orientation, motion.yaw)
    twist.linear.x, twist.linear.y, twist.angular.z = motion.surge, motion.sway, motion.yaw_rate
    if covariance is not None:
        for target, part in ((message.pose, covariance[:3, :3]), (message.twist, covariance[3:6, 3:6])):
            target.covariance[_PLANAR_CELLS] = part.ravel()
            target.covariance[14:29:7] = 1e-6  # Heave, roll and pitch are taken as nil.


def read_odometry(message: Any, t: float, flows: Sequence[float] = ()) -> Estimate:
    """`flows` are the current's and the wind's east and north."""
    pose, twist = message.pose.pose, message.twist.twist
    place = pose.position.x, pose.position.y, read_yaw(pose.orientation)
    return Estimate(t, *place, twist.linear.x, twist.linear.y, twist.angular.z, *flows)


def fill_reference(message: Any, reference: Reference) -> None:
    if not message.points:
        message.points = [MultiDOFJointTrajectoryPoint(transforms=[Transform()], velocities=[Twist()])]
    message.joint_names = [reference.aim.value]
    pose, twist = message.points[0].transforms[0], message.points[0].velocities[0]
    pose.translation.x, pose.translation.y = reference.east, reference.north
    fill_yaw(pose.rotation, reference.yaw)
    twist.linear.x, twist.angular.z = reference.speed, reference.speed * reference.curvature


def read_reference(message: Any, t: float) -> Reference:
    """One that cannot be understood asks to coast."""
    try:
        aim, point = Aim(message.joint_names[0]), message.points[0]
        pose, twist = point.transforms[0], point.velocities[0]
    except (IndexError, ValueError):
        return Reference(t, Aim.COAST)
    speed, yaw = twist.linear.x, read_yaw(pose.rotation)
    curvature = twist.angular.z / speed if speed else 0.0
    return Reference(t, aim, pose.translation.x, pose.translation.y, yaw, speed, curvature)


def fill_wrench(message: Any, wrench: Wrench) -> None:
    force = message.wrench.force
    force.x, force.y, message.wrench.torque.z = wrench.x, wrench.y, wrench.moment


def read_wrench(message: Any, t: float) -> Wrench:
    return Wrench(t, message.wrench.force.x, message.wrench.force.y, message.wrench.torque.z)


def fill_thrusters(message: Any, thrusters: Thrusters, names: list[str]) -> None:
    rows = thrusters.values.tolist()
    message.name = names
    message.position, message.velocity, message.effort = rows[AZIMUTH], rows[SHAFT], rows[THRUST]


def read_thrusters(message: Any, t: float, names: list[str], unsaid: Array) -> Thrusters | None:
    """Columns follow `names`, and an empty field keeps its row of `unsaid`.

    None unless the message names each thruster once.
    """
    given = list(message.name)
    if given != names and sorted(given) != sorted(names):
        return None
    values = unsaid.copy()
    fields = {AZIMUTH: message.position, SHAFT: message.velocity, THRUST: message.effort}
    for row, field in fields.items():
        if len(field) == len(names):
            values[row] = field if given == names else [field[given.index(n)] for n in names]
        elif len(field):
            return None
    return Thrusters(t, values)


def path_message(t: float, points: Array) -> Any:
    """`points` are east, north and yaw. Straights are thinned: a long route would fill memory."""
    bends = np.abs(np.diff(points[:, 2])) > 1e-9
    keep = np.append(True, bends) | np.append(bends, True)
    keep[::_STRAIGHT_GAP] = True
    message = Path()
    message.header.frame_id = MAP
    fill_time(message.header.stamp, t)
    for east, north, yaw in points[keep].tolist():
        pose = PoseStamped(header=message.header)
        pose.pose.position.x, pose.pose.position.y = east, north
        fill_yaw(pose.pose.orientation, yaw)
        message.poses.append(pose)
    return message


def read_path(message: Any) -> Array:
    places = [(stamped.pose.position.x, stamped.pose.position.y) for stamped in message.poses]
    return np.array(places).reshape(-1, 2)
