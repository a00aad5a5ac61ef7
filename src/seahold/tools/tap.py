"""Records the in-process loop as the messages that the graph would have sent."""

from __future__ import annotations

import json
import math
import time
from pathlib import Path
from typing import Any

from seahold.core.signals import (
    ApparentWind,
    Array,
    Estimate,
    GnssFix,
    GnssVelocity,
    ImuSample,
    LineTensions,
    Motion,
    Reading,
    Reference,
    Thrusters,
    VelocityCommand,
    WaterSpeed,
    Wrench,
)
from seahold.formats.rosbag import interfaces
from seahold.formats.rosbag.writer import Topic
from seahold.ros import messages
from seahold.ros.bag import Bag
from seahold.ros.joints import JOINT_STATE, Joints
from seahold.ros.messages import MAP, ODOMETRY, VECTOR, WRENCH
from seahold.ros.wire import pack_middle
from seahold.sim.loop import Loop, Signals, sail
from seahold.sim.result import Progress, Result
from seahold.sim.scenario import Scenario

TOPICS = (
    Topic("gnss/fix", messages.FIX),
    Topic("gnss/velocity", messages.GNSS_VELOCITY.kind),
    Topic("imu/data", messages.IMU.kind),
    Topic("battery", "sensor_msgs/msg/BatteryState"),
    *(Topic(name, VECTOR.kind) for name in ("wind", "water_speed", "current", "true_wind")),
    *(Topic(name, ODOMETRY.kind) for name in ("odom", "reference", "ground_truth")),
    Topic("cmd_vel", messages.TWIST.kind),
    *(Topic(name, WRENCH.kind) for name in ("cmd_wrench", "achieved_wrench", "slow_load")),
    *(Topic(name, JOINT_STATE) for name in ("thrusters/command", "thrusters/state")),
    Topic("origin", messages.FIX, 1),
    Topic("path", "nav_msgs/msg/Path", 1),
    Topic("events", "std_msgs/msg/String", 200),
    Topic("mode", "std_msgs/msg/String", 1),
)

_SLOW_S = 0.5  # The period of the topics that change slowly.
_FLUSH_S = 1.0  # By the wall clock.
_BODY = "base_link"
_IN_MAP, _IN_BODY, _POSE = pack_middle(MAP), pack_middle(_BODY), pack_middle(MAP, _BODY)
_IN_IMU, _IN_ANEMOMETER = pack_middle("imu"), pack_middle("anemometer")


def sail_and_record(scenario: Scenario, path: Path, progress: Progress | None = None) -> Result:
    """As `sail`. A full disk stops the recording, with a notice, and not the run."""
    tap = Tap(path, scenario)
    try:
        result = sail(scenario, progress, tap.hear)
    finally:
        notices = tap.close()
    result.summary["notices"] += notices
    return result


class Tap:
    def __init__(self, path: Path, scenario: Scenario) -> None:
        topics = list(TOPICS)
        if scenario.mooring:
            from seahold.ros.tensions import Tensions

            self._tensions = Tensions(scenario.mooring)
            topics.append(Topic("mooring/tensions", JOINT_STATE))
        self._bag = Bag(path, scenario, topics, simulated=True)
        self._add = self._bag.add
        self.close = self._bag.close
        self._vessel = scenario.actual_vessel
        self._joints = Joints(scenario.vessel, _BODY)
        self._events = self._routes = 0
        self._slow_due, self._mode = 0.0, ""
        self._flush_due = time.monotonic() + _FLUSH_S
        self._fix = _blank(messages.FIX, MAP)
        self._add_fix("origin", GnssFix(0.0, float(scenario.frame.lat), float(scenario.frame.lon)))
        self._fix.header.frame_id = "gnss"

    def hear(self, loop: Loop, signals: Signals | None) -> None:
        plant, t = loop.plant, loop.plant.t
        for reading in plant.readings:
            self._add_reading(reading)
        self._add("ground_truth", t, messages.encode_odometry(_POSE, Motion(t, *plant.motion)))
        if signals:
            self._add_estimate(signals[0], loop.navigator.covariance())
            self._add_commands(t, *signals[1:])
        if t >= self._slow_due - 1e-6:
            self._slow_due = t + _SLOW_S
            self._add_slow(loop, signals[0] if signals else None)
        self._add_news(loop)
        if time.monotonic() > self._flush_due:
            self._flush_due = time.monotonic() + _FLUSH_S
            self._bag.writer.flush()

    def _add_reading(self, reading: Reading) -> None:
        match reading:
            case Thrusters(t):
                self._add("thrusters/state", t, self._joints.encode(reading))
            case ImuSample(t):
                self._add("imu/data", t, messages.encode_imu(_IN_IMU, reading))
            case GnssFix():
                self._add_fix("gnss/fix", reading)
            case GnssVelocity(t):
                self._add("gnss/velocity", t, messages.encode_gnss_velocity(_IN_MAP, reading))
            case ApparentWind(t, x, y):
                self._add("wind", t, VECTOR.encode(t, _IN_ANEMOMETER, (x, y)))
            case WaterSpeed(t, x, y):
                self._add("water_speed", t, VECTOR.encode(t, _IN_BODY, (x, y)))
            case LineTensions(t):
                self._add("mooring/tensions", t, self._tensions.encode(reading))

    def _add_fix(self, topic: str, fix: GnssFix) -> None:
        messages.fill_fix(self._fix, fix)
        self._add(topic, fix.t, interfaces.serialise(self._fix))

    def _add_estimate(self, e: Estimate, covariance: Array) -> None:
        self._add("odom", e.t, messages.encode_odometry(_POSE, e, covariance))
        self._bag.add_pose(e.t, e)
        if self._vessel.dp:
            load = Wrench(e.t, e.load_x, e.load_y, e.load_moment)
            self._add("slow_load", e.t, messages.encode_wrench(_IN_BODY, load))

    def _add_commands(
        self,
        t: float,
        reference: Reference,
        aim: Reference | VelocityCommand,
        demand: Wrench,
        command: Thrusters,
        achieved: Wrench,
    ) -> None:
        self._add("reference", t, messages.encode_reference(reference))
        if isinstance(aim, VelocityCommand):
            self._add("cmd_vel", t, messages.encode_velocity(_IN_BODY, aim))
        self._add("cmd_wrench", t, messages.encode_wrench(_IN_BODY, demand))
        self._add("thrusters/command", t, self._joints.encode(command))
        self._add("achieved_wrench", t, messages.encode_wrench(_IN_BODY, achieved))

    def _add_slow(self, loop: Loop, e: Estimate | None) -> None:
        plant, t = loop.plant, loop.plant.t
        if e:
            self._add("current", t, VECTOR.encode(t, _IN_MAP, (e.current_east, e.current_north)))
            self._add("true_wind", t, VECTOR.encode(t, _IN_MAP, (e.wind_east, e.wind_north)))
        if battery := self._vessel.battery:
            message = _blank("sensor_msgs/msg/BatteryState", _BODY, t)
            message.voltage, message.percentage, message.present = plant.voltage, plant.charge, True
            message.current = -plant.power / plant.voltage if plant.voltage else 0.0
            message.capacity = message.design_capacity = battery.capacity_wh / battery.voltage_v
            message.charge, message.temperature = message.capacity * plant.charge, math.nan
            message.power_supply_status = message.POWER_SUPPLY_STATUS_DISCHARGING
            self._add("battery", t, interfaces.serialise(message))

    def _add_news(self, loop: Loop) -> None:
        events, routes = loop.recording.events, loop.recording.routes
        for event in events[self._events :]:
            self._add("events", loop.plant.t, _text(json.dumps(event.to_json())))
        if (mode := loop.supervisor.order.mode.value) != self._mode:
            self._mode = mode
            self._add("mode", loop.plant.t, _text(mode))
        for t, points in routes[self._routes :]:
            self._add("path", t, _path(t, points))
        self._events, self._routes = len(events), len(routes)


def _blank(kind: str, frame: str, t: float = 0.0) -> Any:
    message = interfaces.blank(kind)
    message.header.frame_id = frame
    messages.fill_time(message.header.stamp, t)
    return message


def _text(words: str) -> bytes:
    message = interfaces.blank("std_msgs/msg/String")
    message.data = words
    return interfaces.serialise(message)


def _path(t: float, points: Array) -> bytes:
    message = _blank("nav_msgs/msg/Path", MAP, t)
    for east, north, yaw in messages.thin_path(points).tolist():
        stamped = _blank("geometry_msgs/msg/PoseStamped", MAP, t)
        stamped.pose.position.x, stamped.pose.position.y = east, north
        messages.fill_yaw(stamped.pose.orientation, yaw)
        message.poses.append(stamped)
    return interfaces.serialise(message)
