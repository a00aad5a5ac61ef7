"""Every topic, declared once. The runners, the recorders and the manual all read this table.

`seahold.ros.conversions` picks a topic's conversion by its Python type and its ROS message.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from seahold.core import commands, signals
from seahold.core.commands import MAP
from seahold.core.orders import Order, Quality, Voyage

Signal = TypeVar("Signal")

BODY = "base_link"
TOPICS: dict[str, Topic[Any]] = {}
"""By name, in the order of their declaration."""


@dataclass(frozen=True, eq=False)
class Topic(Generic[Signal]):
    """A named stream of signals. Making one adds it to `TOPICS`."""

    name: str
    signal: type[Signal]
    """`object` is for a topic whose nodes build the ROS message themselves."""
    message: str
    """The ROS type, as in `sensor_msgs/Imu`."""
    meaning: str
    frame: str = ""
    source: str = ""
    """Who writes it, other than the blocks that say so."""
    sensor: bool = False
    """Whether navigation fuses it."""
    fields: tuple[str, ...] = ()
    """The fields of an estimate that it carries, which `odom` has no place for."""
    only: Literal["", "dp", "mooring"] = ""
    """What a vessel must have for the topic to exist."""
    latched: int = 0
    """How many messages are kept for a subscriber that joins late."""
    reliable: bool = False
    """Otherwise the next message is worth more than a lost one sent again."""
    recorded: bool = True
    private: bool = False
    """Its content may change in any release."""
    period_s: float = 0.0
    """Between messages, where that is longer than a step."""
    repeat_s: float = 0.0
    """A node sends its last message again this often by the wall clock, to show that it lives."""
    max_age_s: float = 0.0
    """A node forgets a message that is older. 0 leaves that to the block."""

    def __post_init__(self) -> None:
        TOPICS[self.name] = self

    @property
    def ros_type(self) -> str:
        return self.message.replace("/", "/msg/")


_HARDWARE = "plant or drivers"
_USER = "you"
_VECTOR, _WRENCH = "geometry_msgs/Vector3Stamped", "geometry_msgs/WrenchStamped"
_FIX, _JOINTS = "sensor_msgs/NavSatFix", "sensor_msgs/JointState"
_ODOMETRY, _STRING = "nav_msgs/Odometry", "std_msgs/String"
_MARKERS = "visualization_msgs/MarkerArray"

# fmt: off

# Readings of one instant are fused in this order.
THRUSTERS_STATE = Topic(
    "thrusters/state", signals.Thrusters, _JOINTS,
    "What the thrusters are doing, in the form of `thrusters/command`.",
    BODY, _HARDWARE, sensor=True)
IMU = Topic(
    "imu/data", signals.ImuSample, "sensor_msgs/Imu",
    "Yaw and its rate are used.",
    "imu", _HARDWARE, sensor=True)
GNSS_FIX = Topic(
    "gnss/fix", signals.GnssFix, _FIX,
    "The antenna's position.",
    "gnss", _HARDWARE, sensor=True)
GNSS_VELOCITY = Topic(
    "gnss/velocity", signals.GnssVelocity, "geometry_msgs/TwistWithCovarianceStamped",
    "The antenna's velocity, east and north.",
    MAP, _HARDWARE, sensor=True)
WIND = Topic(
    "wind", signals.ApparentWind, _VECTOR,
    "The velocity of the air past the anemometer, along the axes of `base_link`.",
    "anemometer", _HARDWARE, sensor=True)
WATER_SPEED = Topic(
    "water_speed", signals.WaterSpeed, _VECTOR,
    "The velocity of the hull through the water.",
    BODY, _HARDWARE, sensor=True)
TENSIONS = Topic(
    "mooring/tensions", signals.LineTensions, _JOINTS,
    "On a mooring, `effort` holds each line's tension at its fairlead.",
    "", "plant", sensor=True, only="mooring")
BATTERY = Topic(
    "battery", signals.Battery, "sensor_msgs/BatteryState",
    "The charge is taken from `percentage`, or else from `charge`, or else from `voltage`.",
    BODY, _HARDWARE, period_s=1.0)

ODOM = Topic(
    "odom", signals.Estimate, _ODOMETRY,
    "The estimate, with its covariance. Velocity is over ground.",
    MAP)
CURRENT = Topic(
    "current", signals.Estimate, _VECTOR,
    "The estimated current, the way that it flows.",
    MAP, fields=("current_east", "current_north"))
TRUE_WIND = Topic(
    "true_wind", signals.Estimate, _VECTOR,
    "The estimated wind, the way that it blows.",
    MAP, fields=("wind_east", "wind_north"))
SLOW_LOAD = Topic(
    "slow_load", signals.Estimate, _WRENCH,
    "On DP, the estimated load that the vessel's model lacks.",
    BODY, fields=("load_x", "load_y", "load_moment"), only="dp")
ORIGIN = Topic(
    "origin", signals.GnssFix, _FIX,
    "Where `map` has its origin.",
    MAP, latched=1)
QUALITY = Topic(
    "navigation/quality", Quality, _STRING,
    "How good the estimate is.",
    private=True, period_s=0.5, max_age_s=3.0)

ORDERS = Topic(
    "orders", Order, _STRING,
    "What the mode allows guidance and the allocator to do.",
    private=True, period_s=0.5, repeat_s=0.1, max_age_s=0.6)
MODE = Topic(
    "mode", str, _STRING,
    "The mode's name.",
    latched=1)
STATUS = Topic(
    "status", dict, _STRING,
    "The JSON that `seahold status` prints.",
    latched=1, repeat_s=0.5)

PATH = Topic(
    "path", signals.Route, "nav_msgs/Path",
    "Each route, as it is planned.",
    MAP, latched=1)
REFERENCE = Topic(
    "reference", signals.Reference, _ODOMETRY,
    "Where to be now. `child_frame_id` is `reference/path`, `reference/heading`, "
    "`reference/pose` or `reference/coast`.",
    MAP)
VOYAGE = Topic(
    "guidance/voyage", Voyage, _STRING,
    "How guidance is getting on.",
    private=True, period_s=0.5, max_age_s=3.0)
CMD_VEL = Topic(
    "cmd_vel", signals.VelocityCommand, "geometry_msgs/TwistStamped",
    "Surge over ground, and turn rate. If both are exactly zero, the vessel coasts.",
    BODY)
CMD_WRENCH = Topic(
    "cmd_wrench", signals.Wrench, _WRENCH,
    "The force and moment that the controller asks for.",
    BODY)
ACHIEVED_WRENCH = Topic(
    "achieved_wrench", signals.Wrench, _WRENCH,
    "What the allocator expects its command to give, for anti-windup.",
    BODY)
THRUSTERS_COMMAND = Topic(
    "thrusters/command", signals.Thrusters, _JOINTS,
    "By thruster name: azimuth in `position`, shaft speed in `velocity` and thrust in `effort`.",
    BODY)
THRUSTERS_OUTPUTS = Topic(
    "thrusters/outputs", dict, _STRING,
    "On board and not armed, whether the hardware's outputs show the thrusters stopped.",
    source="thruster_driver", private=True)
EVENTS = Topic(
    "events", signals.Event, _STRING,
    "One JSON object for each event, as in a run's summary.",
    source="every node", latched=200)

GOAL = Topic(
    "goal_pose", commands.Goal, "geometry_msgs/PoseStamped",
    "The vessel leaves its task, goes there and stays. A DP vessel takes the heading too.",
    MAP, _USER, reliable=True)
KEEP_OUT = Topic(
    "keep_out", commands.KeepOut, "geometry_msgs/PolygonStamped",
    "A zone to plan round. One point is an obstacle, and none clears every zone.",
    MAP, _USER, reliable=True)
JOY = Topic(
    "joy", commands.Gamepad, "sensor_msgs/Joy",
    "Manual control, while the dead-man button is held.",
    source=_USER)
TELEOP = Topic(
    "teleop/cmd_vel", commands.Teleop, "geometry_msgs/Twist",
    "Manual control, as from a keyboard.",
    source=_USER)
OPERATOR_HEARTBEAT = Topic(
    "operator/heartbeat", commands.OperatorHeartbeat, "std_msgs/Empty",
    "Once this has been heard, its silence trips the failsafe `link_lost`.",
    source=_USER)

SAMPLER_STATION = Topic(
    "sampler/station", dict, _STRING,
    "The next sampling station, as JSON.",
    source="guidance", latched=1)
HEARTBEAT = Topic(
    "heartbeat", str, _STRING,
    "A node's name, ten times a second.",
    source="every vital node", recorded=False)
MARKERS = Topic(
    "markers", object, _MARKERS,
    "The vessel, its thrust, its track and its stations. They need no `/tf`.",
    MAP, "visualizer", latched=1, recorded=False)
CHART = Topic(
    "chart", object, _MARKERS,
    "Shores, fences and zones.",
    MAP, "visualizer", latched=1)
DIAGNOSTICS = Topic(
    "/diagnostics", object, "diagnostic_msgs/DiagnosticArray",
    "Each node's health, once a second.",
    source="every node", reliable=True)

GROUND_TRUTH = Topic(
    "ground_truth", signals.Motion, _ODOMETRY,
    "The simulated vessel's true motion. No block reads it.",
    MAP, "plant")
TRUTH_LOG = Topic(
    "ground_truth/log", object, "std_msgs/Float64MultiArray",
    "A row of the run's log, for the report.",
    source="plant", recorded=False, private=True)
CLOCK = Topic(
    "/clock", float, "rosgraph_msgs/Clock",
    "Simulated time. Flat out, it is sent at least four times a simulated second.",
    source="plant", recorded=False)
TICK = Topic(
    "lockstep/tick", float, "rosgraph_msgs/Clock",
    "In lock-step, the time of each step, once its readings have been sent.",
    source="plant", recorded=False, private=True)

# fmt: on

SENSORS = tuple(topic for topic in TOPICS.values() if topic.sensor)
FLOWS = tuple(topic for topic in TOPICS.values() if topic.fields)
TOPIC_OF_READING: dict[type, Topic[Any]] = {topic.signal: topic for topic in (*SENSORS, BATTERY)}
