"""`/tf` and `/tf_static`, where `tf2_msgs` is installed. The ROS wheels come without it."""

from __future__ import annotations

from typing import Any

from geometry_msgs.msg import TransformStamped
from rclpy.qos import DurabilityPolicy, QoSProfile

from seahold.core.commands import MAP
from seahold.core.signals import Motion
from seahold.ros import messages
from seahold.ros.node import BaseNode


def transform(parent: str, child: str, t: float, x: float, y: float, yaw: float = 0.0) -> Any:
    message = TransformStamped(child_frame_id=child)
    message.header.frame_id = parent
    messages.fill_time(message.header.stamp, t)
    message.transform.translation.x, message.transform.translation.y = float(x), float(y)
    messages.fill_yaw(message.transform.rotation, yaw)
    return message


class Transforms:
    """`map` to `base_link`, and `base_link` to each sensor.

    There is no `odom` frame: it promises a pose that never jumps, and this one follows GNSS.
    """

    def __init__(self, node: BaseNode) -> None:
        self._body = node.frame("base_link")
        try:
            from tf2_msgs.msg import TFMessage
        except ImportError:
            self._moving = None
            return
        self._type = TFMessage
        self._moving = node.ros.create_publisher(TFMessage, "/tf", 100)
        kept = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self._fixed = node.ros.create_publisher(TFMessage, "/tf_static", kept)
        sensors = node.setup.vessel.sensors
        places = {"gnss": (sensors.gnss.x_m, sensors.gnss.y_m), "imu": (0.0, 0.0)}
        if sensors.anemometer:
            places["anemometer"] = sensors.anemometer.x_m, sensors.anemometer.y_m
        fixed = [transform(self._body, node.frame(name), 0.0, *at) for name, at in places.items()]
        self._fixed.publish(TFMessage(transforms=fixed))

    def send(self, at: Motion) -> None:
        if self._moving is not None:
            moved = transform(MAP, self._body, at.t, at.east, at.north, at.yaw)
            self._moving.publish(self._type(transforms=[moved]))
