"""Signals to standard messages and back.

The `encode_` and `decode_` functions work on serialised messages: see `cdr`. A `middle` is what
`middle()` gives for the sender's frames. A decoded time is 0 for a message with no stamp.
"""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np

from seahold.core.commands import MAP
from seahold.core.signals import (
    Aim,
    ApparentWind,
    Array,
    Estimate,
    GnssFix,
    GnssVelocity,
    ImuSample,
    Motion,
    Reference,
    WaterSpeed,
)
from seahold.ros.cdr import Layout, pack_middle, split_time

FIX = "sensor_msgs/msg/NavSatFix"

# Only the numbers that are used are named. `8x` skips one, and writes it as zero.
VECTOR = Layout("geometry_msgs/msg/Vector3Stamped", "2d 8x")
TWIST = Layout("geometry_msgs/msg/TwistStamped", "d 32x d")
WRENCH = Layout("geometry_msgs/msg/WrenchStamped", "2d 24x d")
GNSS_VELOCITY = Layout(
    "geometry_msgs/msg/TwistWithCovarianceStamped", "2d 32x" + " d 48x" * 5 + " d"
)
IMU = Layout("sensor_msgs/msg/Imu", "4d d 24x d 24x d 16x d d 24x d 24x d 24x d 64x")
ODOMETRY = Layout("nav_msgs/msg/Odometry", "2d 8x 4d 288x 2d 24x d 288x")
_PLANAR_COVARIANCE = "2d 24x 3d 24x d 16x d 48x d 48x d 8x 2d 24x d"
ESTIMATE = Layout(ODOMETRY.kind, f"2d 8x 4d {_PLANAR_COVARIANCE} 2d 24x d {_PLANAR_COVARIANCE}")

_NUDGES = list(itertools.product((0, 1, -1, 2, -2), repeat=2))
_NO_FIX = -1
_NIL = (1e-6,) * 3  # The variance of heave, roll and pitch, and of their rates.
_STRAIGHT_GAP = 50  # A straight keeps one point in so many.


def middle(layout: Layout, frame: str, child: str | None = None) -> bytes:
    return pack_middle(frame, child or "") if layout.kind == ODOMETRY.kind else pack_middle(frame)


def seconds(stamp: Any) -> float:
    return float(stamp.sec + stamp.nanosec * 1e-9)


def fill_time(stamp: Any, t: float) -> None:
    stamp.sec, stamp.nanosec = split_time(t)


def quaternion(yaw: float) -> tuple[float, float, float, float]:
    """One that `yaw_of` turns back into exactly `yaw`, by moving its last bits if need be.

    A DP allocator can turn a rounding into decimetres, and lock-step is to repeat a run exactly.
    """
    z, w = math.sin(yaw / 2), math.cos(yaw / 2)
    if abs(yaw) <= math.pi:
        for by_z, by_w in _NUDGES:
            near_z, near_w = z + by_z * math.ulp(z), w + by_w * math.ulp(w)
            if 2 * math.atan2(near_z, near_w) == yaw:
                return 0.0, 0.0, near_z, near_w
    return 0.0, 0.0, z, w


def fill_yaw(orientation: Any, yaw: float) -> None:
    _, _, orientation.z, orientation.w = quaternion(yaw)


def yaw_of(x: float, y: float, z: float, w: float) -> float:
    """NaN for what is no rotation, such as all zeros."""
    if not 0.8 < w * w + x * x + y * y + z * z < 1.25:
        return math.nan
    if x == 0.0 and y == 0.0:
        return math.remainder(2 * math.atan2(z, w), math.tau)
    from transforms3d.euler import quat2euler

    return float(quat2euler((w, x, y, z))[2])


def _variance(value: float) -> float:
    return float(value) if 0 < value < math.inf else 0.0


def fill_fix(message: Any, fix: GnssFix) -> None:
    fill_time(message.header.stamp, fix.t)
    message.latitude, message.longitude, message.altitude = fix.lat, fix.lon, math.nan
    message.status.status, message.status.service = 0, 1
    message.position_covariance[::4] = fix.variance, fix.variance, 4 * fix.variance
    known, unknown = message.COVARIANCE_TYPE_DIAGONAL_KNOWN, message.COVARIANCE_TYPE_UNKNOWN
    message.position_covariance_type = known if fix.variance else unknown


def read_fix(message: Any) -> GnssFix | None:
    """A status of −2 is what a driver that never sets one sends, so the fix is taken."""
    if message.status.status == _NO_FIX:
        return None
    known = message.position_covariance_type != message.COVARIANCE_TYPE_UNKNOWN
    variance = max(message.position_covariance[0], message.position_covariance[4]) if known else 0
    t = seconds(message.header.stamp)
    return GnssFix(t, message.latitude, message.longitude, _variance(variance))


def encode_gnss_velocity(middle: bytes, v: GnssVelocity) -> bytes:
    absent = (-1.0,) * 4
    return GNSS_VELOCITY.encode(v.t, middle, (v.east, v.north, v.variance, v.variance, *absent))


def decode_gnss_velocity(data: bytes) -> GnssVelocity | None:
    t, (east, north, first, second, *_) = GNSS_VELOCITY.decode(data)
    return None if first < 0 else GnssVelocity(t, east, north, _variance(max(first, second)))


def decode_wind(data: bytes) -> ApparentWind:
    t, numbers = VECTOR.decode(data)
    return ApparentWind(t, *numbers)


def decode_water_speed(data: bytes) -> WaterSpeed:
    t, numbers = VECTOR.decode(data)
    return WaterSpeed(t, *numbers)


def encode_imu(middle: bytes, sample: ImuSample) -> bytes:
    """A NaN is marked as absent."""
    heading = (*quaternion(sample.yaw), *(sample.yaw_variance,) * 3)
    rate = (sample.yaw_rate, *(sample.rate_variance,) * 3)
    if math.isnan(sample.yaw):
        heading = (*quaternion(0.0), -1.0, 0.0, 0.0)
    if math.isnan(sample.yaw_rate):
        rate = (0.0, -1.0, 0.0, 0.0)
    return IMU.encode(sample.t, middle, (*heading, *rate, -1.0))


def decode_imu(data: bytes) -> ImuSample:
    """A covariance that starts with −1 marks its field as absent."""
    t, (x, y, z, w, has_yaw, _, yaw_variance, rate, has_rate, _, variance, _) = IMU.decode(data)
    yaw = yaw_of(x, y, z, w) if has_yaw >= 0 else math.nan
    rate = rate if has_rate >= 0 else math.nan
    return ImuSample(t, yaw, rate, _variance(yaw_variance), _variance(variance))


def encode_odometry(middle: bytes, m: Motion, covariance: Array | None = None) -> bytes:
    pose, twist = (m.east, m.north, *quaternion(m.yaw)), (m.surge, m.sway, m.yaw_rate)
    if covariance is None:
        return ODOMETRY.encode(m.t, middle, pose + twist)
    east, north, yaw, surge, sway, rate, *_ = covariance.tolist()
    pose_spread = (*east[:3], *north[:3], *_NIL, *yaw[:3])
    twist_spread = (*surge[3:6], *sway[3:6], *_NIL, *rate[3:6])
    return ESTIMATE.encode(m.t, middle, pose + pose_spread + twist + twist_spread)


def decode_odometry(data: bytes) -> Estimate:
    t, (east, north, x, y, z, w, surge, sway, rate) = ODOMETRY.decode(data)
    return Estimate(t, east, north, yaw_of(x, y, z, w), surge, sway, rate)


# A reference is the odometry of a frame that moves as the vessel should, named for its aim.
_AIM_MIDDLES = {aim: middle(ODOMETRY, MAP, f"reference/{aim.value}") for aim in Aim}
_AIM_NAMES = [(aim, f"reference/{aim.value}\0".encode()) for aim in Aim]


def encode_reference(r: Reference) -> bytes:
    rate = r.yaw_rate if r.aim is Aim.POSE else r.speed * r.curvature
    numbers = (r.east, r.north, *quaternion(r.yaw), r.speed, r.sway, rate)
    return ODOMETRY.encode(r.t, _AIM_MIDDLES[r.aim], numbers)


def decode_reference(data: bytes) -> Reference:
    """One with an unknown aim asks to coast."""
    t, (east, north, x, y, z, w, speed, sway, rate) = ODOMETRY.decode(data)
    for aim, name in _AIM_NAMES:
        if name in data:
            curvature = rate / speed if speed else 0.0
            return Reference(t, aim, east, north, yaw_of(x, y, z, w), speed, curvature, sway, rate)
    return Reference(t, Aim.COAST)


def thin_path(points: Array) -> Array:
    """`points` are east, north and yaw. Straights are thinned: a long route would fill memory."""
    bends = np.abs(np.diff(points[:, 2])) > 1e-9
    keep = np.append(True, bends) | np.append(bends, True)
    keep[::_STRAIGHT_GAP] = True
    return np.asarray(points[keep])


def read_path(message: Any) -> Array:
    places = [(stamped.pose.position.x, stamped.pose.position.y) for stamped in message.poses]
    return np.array(places).reshape(-1, 2)
