"""A vessel's recording, whether the graph or one process makes it. This needs no ROS."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from seahold.core.commands import MAP
from seahold.core.signals import Motion
from seahold.formats.rosbag import interfaces
from seahold.formats.rosbag.label import Label
from seahold.formats.rosbag.writer import BagWriter, Topic
from seahold.ros import messages
from seahold.stack import topics as declared
from seahold.stack.setup import Setup

_TF = "tf2_msgs/msg/TFMessage"
_TRANSFORMS = (Topic("/tf", _TF), Topic("/tf_static", _TF, 1))


class Bag:
    """Topics are named as in `TOPICS`, and are recorded under `prefix`, such as `boat/`.

    It makes the transforms itself, as a graph without `tf2_msgs` publishes none.
    """

    def __init__(
        self,
        path: Path,
        setup: Setup,
        recorded: Iterable[declared.Topic[Any]],
        simulated: bool,
        prefix: str = "",
    ) -> None:
        topics = [*(Topic(t.name, t.ros_type, t.latched) for t in recorded), *_TRANSFORMS]
        self._numbers = {topic.name: number for number, topic in enumerate(topics)}
        named = [t if t.name[0] == "/" else t._replace(name=f"/{prefix}{t.name}") for t in topics]
        vessel, frame = setup.vessel, setup.frame
        described = vessel.model_dump_json()
        label = Label(setup.title, described, float(frame.lat), float(frame.lon), simulated)
        self.writer = BagWriter(path, named, label)
        body, sensors = f"{prefix}base_link", vessel.sensors
        self._moving = _transforms([_transform(MAP, body, 0.0, 0.0)])
        places = {"gnss": (sensors.gnss.x_m, sensors.gnss.y_m), "imu": (0.0, 0.0)}
        if sensors.anemometer:
            places["anemometer"] = sensors.anemometer.x_m, sensors.anemometer.y_m
        self._fixed = [_transform(body, prefix + name, *at) for name, at in places.items()]

    def add(self, topic: str, t: float, data: bytes) -> None:
        self.writer.write(self._numbers[topic], t, data)

    def add_pose(self, t: float, at: Motion) -> None:
        """Where `base_link` is, for a viewer that draws the vessel."""
        if self._fixed:
            self.add("/tf_static", t, interfaces.serialise(_transforms(self._fixed)))
            self._fixed = []
        (moved,) = self._moving.transforms
        messages.fill_time(moved.header.stamp, at.t)
        moved.transform.translation.x, moved.transform.translation.y = at.east, at.north
        messages.fill_yaw(moved.transform.rotation, at.yaw)
        self.add("/tf", t, interfaces.serialise(self._moving))

    def close(self) -> list[str]:
        """Returns what its user should be told."""
        writer = self.writer
        writer.close()
        if not writer.lost:
            return []
        cause = writer.trouble or "the disk was full for a while"
        return [f"{writer.path} lacks {writer.lost:,} messages: {cause}. The rest can be read."]


def _transform(parent: str, child: str, x: float, y: float) -> Any:
    message = interfaces.blank("geometry_msgs/msg/TransformStamped")
    message.header.frame_id, message.child_frame_id = parent, child
    message.transform.translation.x, message.transform.translation.y = x, y
    message.transform.rotation.w = 1.0
    return message


def _transforms(transforms: list[Any]) -> Any:
    message = interfaces.blank(_TF)
    message.transforms = transforms
    return message
