"""Every topic, with its type and quality of service."""

from __future__ import annotations

from typing import Any, NamedTuple

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import (
    PolygonStamped,
    PoseStamped,
    Twist,
    TwistStamped,
    TwistWithCovarianceStamped,
    Vector3Stamped,
    WrenchStamped,
)
from nav_msgs.msg import Odometry, Path
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState, Imu, JointState, Joy, NavSatFix
from std_msgs.msg import Empty, Float64MultiArray, String
from visualization_msgs.msg import MarkerArray


class Topic(NamedTuple):
    type: Any
    publish: Any
    subscribe: Any


def _stream(message: Any) -> Topic:
    """Offered reliably and taken best-effort, which suits a peer of either kind.

    The next message is worth more than a lost one sent again.
    """
    taken = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
    return Topic(message, QoSProfile(depth=10), taken)


def _reliable(message: Any) -> Topic:
    return Topic(message, QoSProfile(depth=10), QoSProfile(depth=50))


def _latched(message: Any, depth: int = 1) -> Topic:
    kept = QoSProfile(depth=depth, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    return Topic(message, kept, kept)


TOPICS = {
    "gnss/fix": _stream(NavSatFix),
    "gnss/velocity": _stream(TwistWithCovarianceStamped),
    "imu/data": _stream(Imu),
    "wind": _stream(Vector3Stamped),
    "water_speed": _stream(Vector3Stamped),
    "battery": _stream(BatteryState),
    "odom": _stream(Odometry),
    "current": _stream(Vector3Stamped),
    "true_wind": _stream(Vector3Stamped),
    "slow_load": _stream(WrenchStamped),
    "origin": _latched(NavSatFix),
    "path": _latched(Path),
    "reference": _stream(Odometry),
    "cmd_vel": _stream(TwistStamped),
    "cmd_wrench": _stream(WrenchStamped),
    "achieved_wrench": _stream(WrenchStamped),
    "thrusters/command": _stream(JointState),
    "thrusters/state": _stream(JointState),
    "mooring/tensions": _stream(JointState),
    "ground_truth": _stream(Odometry),
    "ground_truth/log": _stream(Float64MultiArray),
    "goal_pose": _reliable(PoseStamped),
    "keep_out": _reliable(PolygonStamped),
    "chart": _latched(MarkerArray),
    "events": _latched(String, 200),
    "mode": _latched(String),
    "status": _latched(String),
    "orders": _stream(String),
    "heartbeat": _stream(String),
    "navigation/quality": _stream(String),
    "guidance/voyage": _stream(String),
    "sampler/station": _latched(String),
    "joy": _stream(Joy),
    "teleop/cmd_vel": _stream(Twist),
    "operator/heartbeat": _stream(Empty),
    "markers": _latched(MarkerArray),
    "/clock": _stream(Clock),
    "/diagnostics": _reliable(DiagnosticArray),
}
