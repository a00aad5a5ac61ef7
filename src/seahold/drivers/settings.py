"""The `drivers` section of an on-board settings file."""

from __future__ import annotations

import re
from typing import Annotated, Literal

from pydantic import Field, model_validator

from seahold.core.errors import suggest
from seahold.core.schema import Degrees, Name, Number, Section, invalid
from seahold.core.signals import GnssFix, GnssVelocity, ImuSample
from seahold.vessel.description import Vessel

LOOPBACK = "127.0.0.1"

_ADDRESS = re.compile(r"(?:(\[[0-9a-fA-F:]+\]|[\w.-]{1,253}):)?(\d{1,5})", re.ASCII)
_TOPIC = re.compile(r"/?[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+|/[A-Za-z][A-Za-z0-9]*)*")
_Address = Annotated[str, Field(max_length=300, coerce_numbers_to_str=True)]
_Latency = Annotated[float, Field(strict=True, ge=0, le=1.5)]
_Pulse = Annotated[float, Field(strict=True, ge=800, le=2200)]
_SystemId = Annotated[int, Field(strict=True, ge=1, le=255)]


def host_and_port(address: str) -> tuple[str, int]:
    """`HOST:PORT`, or a port alone for this machine. Raises ValueError."""
    parts = _ADDRESS.fullmatch(address)
    if not parts or not 0 < int(parts[2]) < 2**16:
        raise ValueError(f"'{address}' should be a port, or HOST:PORT")
    return (parts[1] or LOOPBACK).strip("[]"), int(parts[2])


class LineSettings(Section):
    serial: Annotated[str, Field(min_length=1, max_length=4096, pattern=r"^[^\x00]*$")] | None = (
        None
    )
    baud: Annotated[int, Field(strict=True, ge=300, le=4_000_000)] | None = None
    udp: _Address | None = None
    """Where to listen."""
    tcp: _Address | None = None
    """The server to connect to."""
    latency_s: _Latency = 0.1
    """How old a fix is when it arrives at its quickest."""

    @model_validator(mode="after")
    def _one_line(self) -> LineSettings:
        self.require_one_of("serial", "udp", "tcp")
        if (self.serial is None) != (self.baud is None):
            raise invalid("a serial line needs this, and no other has it", "baud")
        try:
            if not self.serial:
                host_and_port(self.udp or self.tcp or "")
        except ValueError as error:
            raise invalid(str(error), "udp" if self.tcp is None else "tcp") from None
        return self

    @property
    def label(self) -> str:
        if self.serial:
            return self.serial
        host, port = host_and_port(self.udp or self.tcp or "")
        return f"{'udp' if self.udp else 'tcp'} {host}:{port}"


class Output(Section):
    """A speed controller on one of the autopilot's outputs. Ahead is a longer pulse."""

    output: Annotated[int, Field(strict=True, ge=1, le=16)]
    min_us: _Pulse = 1100.0
    trim_us: _Pulse = 1500.0
    max_us: _Pulse = 1900.0
    dead_band_us: Annotated[float, Field(strict=True, ge=0, le=300)] = 25.0
    """On each side of the trim."""
    curve: Annotated[list[tuple[_Pulse, Number]], Field(min_length=1, max_length=500)] | None = None
    """Pulses and the newtons measured at them. None makes the shaft's speed follow the pulse."""

    @model_validator(mode="after")
    def _ordered(self) -> Output:
        low, high = self.trim_us - self.dead_band_us, self.trim_us + self.dead_band_us
        if not (self.min_us < low and high < self.max_us):
            raise invalid("with its dead band, it must lie between min_us and max_us", "trim_us")
        points = self.curve or []
        for index, (pulse, thrust) in enumerate(points):
            if (pulse > high, pulse < low) != (thrust > 0, thrust < 0):
                cause = f"thrust is astern below {low:g} µs, ahead above {high:g}, and 0 between"
                raise invalid(cause, "curve", index)
            before = points[index - 1]
            if index and (pulse <= before[0] or (thrust and thrust <= before[1])):
                raise invalid("pulse and thrust must both rise along the curve", "curve", index)
        if points and points[-1][1] <= 0:
            raise invalid("it needs a point with thrust ahead", "curve")
        return self


class Mavlink(LineSettings):
    board_id: _SystemId = 1
    own_id: _SystemId = 255
    """ArduPilot takes overrides from its ground station's system alone."""
    read: tuple[Literal["gnss", "attitude", "battery"], ...] = ("gnss", "attitude", "battery")
    thrusters: dict[Name, Output]

    @model_validator(mode="after")
    def _distinct(self) -> Mavlink:
        if len({unit.output for unit in self.thrusters.values()}) < len(self.thrusters):
            raise invalid("two thrusters have the same output", "thrusters")
        if self.own_id == self.board_id:
            raise invalid("this is the board's own", "own_id")
        return self


class _Topics(Section):
    """Every text in it names a topic."""

    @model_validator(mode="after")
    def _named(self) -> _Topics:
        for key, value in self:
            if isinstance(value, str) and not _TOPIC.fullmatch(value):
                raise invalid(f"'{value}' is not a ROS topic's name", key)
        return self


class ThrusterTopics(_Topics):
    thrust: Name
    azimuth: Name | None = None


class SensorTopics(_Topics):
    """Where other ROS drivers publish."""

    gnss: Name | None = None
    imu: Name | None = None
    battery: Name | None = None
    imu_mounting_deg: tuple[Degrees, Degrees, Degrees] = (0.0, 0.0, 0.0)
    """Roll, pitch and yaw of the IMU's frame in `base_link`, as a URDF joint gives them."""
    imu_north: Literal["magnetic", "true"] = "magnetic"

    @model_validator(mode="before")
    @classmethod
    def _unquoted(cls, data: object) -> object:
        is_bare = isinstance(data, dict) and data.get("imu_north") is True
        return {**data, "imu_north": "true"} if is_bare and isinstance(data, dict) else data


class Drivers(Section):
    nmea: Annotated[list[LineSettings], Field(max_length=16)] = Field(default_factory=list)
    mavlink: Mavlink | None = None
    sensor_topics: SensorTopics = Field(default_factory=SensorTopics)
    thruster_topics: dict[Name, ThrusterTopics] | None = None
    declination_deg: Annotated[float, Field(strict=True, ge=-180, le=180)] | None = None
    """East is positive. None takes the variation that NMEA sentences give."""
    use_sim_time: bool = False

    @model_validator(mode="after")
    def _consistent(self) -> Drivers:
        if self.mavlink and self.thruster_topics is not None:
            raise invalid("the thrusters are on mavlink already", "thruster_topics")
        if self.use_sim_time and (self.mavlink or self.nmea):
            raise invalid("NMEA and MAVLink run on the wall clock", "use_sim_time")
        labels = [line.label for line in (*self.nmea, *filter(None, [self.mavlink]))]
        for index, line in enumerate(self.nmea):
            if labels.count(line.label) > 1 and line.tcp is None:
                raise invalid(f"{line.label} is used twice", "nmea", index)
        named = [t for unit in (self.thruster_topics or {}).values() for _, t in unit if t]
        if twice := [topic for topic in named if named.count(topic) > 1]:
            raise invalid(f"{twice[0]} is used twice", "thruster_topics")
        topics = self.sensor_topics
        for key, read in (("gnss", "gnss"), ("imu", "attitude"), ("battery", "battery")):
            if getattr(topics, key) and self.mavlink and read in self.mavlink.read:
                cause = f"mavlink reads this too: take '{read}' out of its `read`"
                raise invalid(cause, "sensor_topics", key)
        if not (self.nmea or GnssFix in self.from_board() + self.from_topics()):
            raise invalid("nothing gives a position: add nmea, mavlink or sensor_topics.gnss")
        if topics.imu is None and any(topics.imu_mounting_deg):
            raise invalid("this is for an `imu` topic", "sensor_topics", "imu_mounting_deg")
        return self

    def from_board(self) -> tuple[type, ...]:
        """The kinds of reading that come over MAVLink."""
        read = self.mavlink.read if self.mavlink else ()
        return _kinds("gnss" in read, "attitude" in read)

    def from_topics(self) -> tuple[type, ...]:
        return _kinds(bool(self.sensor_topics.gnss), bool(self.sensor_topics.imu))

    def misfit(self, vessel: Vessel) -> tuple[str, tuple[str, ...]] | None:
        """Why these drivers cannot run `vessel`, and the keys at fault."""
        topics = self.sensor_topics
        magnetic = topics.imu and topics.imu_north == "magnetic" and vessel.sensors.imu.compass
        if magnetic and self.declination_deg is None:
            cause = "this is required for an IMU that points to magnetic north"
            return cause, ("declination_deg",)
        if self.mavlink:
            keys = ("mavlink", "thrusters")
            cause = _unmatched(list(self.mavlink.thrusters), vessel) or _not_twin(vessel)
            return (cause, keys) if cause else None
        if self.thruster_topics is None:
            return None
        if cause := _unmatched(list(self.thruster_topics), vessel):
            return cause, ("thruster_topics",)
        for unit in vessel.thrusters:
            turns = unit.kind == "azimuth" or unit.rudder
            if turns and self.thruster_topics[unit.name].azimuth is None:
                return "it steers, so it needs an `azimuth` topic", ("thruster_topics", unit.name)
        return None


def _kinds(gnss: bool, imu: bool) -> tuple[type, ...]:
    return (GnssFix, GnssVelocity) * gnss + (ImuSample,) * imu


def _unmatched(names: list[str], vessel: Vessel) -> str:
    for name in names:
        if name not in vessel.thruster_names:
            return f"{vessel.name} has no thruster '{name}'. {suggest(name, vessel.thruster_names)}"
    missing = [name for name in vessel.thruster_names if name not in names]
    return f"the thruster '{missing[0]}' of {vessel.name} is missing" if missing else ""


def _not_twin(vessel: Vessel) -> str:
    units = vessel.thrusters
    fixed = all(unit.kind == "fixed" and not unit.rudder for unit in units)
    if len(units) == 2 and fixed and units[0].y_m != units[1].y_m:
        return ""
    return "ArduPilot can drive two fixed thrusters, side by side. For others, use thruster_topics"
