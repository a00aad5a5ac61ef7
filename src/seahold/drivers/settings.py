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
    """One connection to an instrument or a board: a serial port, a UDP port or a TCP server."""

    serial: Annotated[str, Field(min_length=1, max_length=4096, pattern=r"^[^\x00]*$")] | None = (
        None
    )
    """A serial device, read at 8N1. A name under `/dev/serial/by-id/` survives replugging. Give
    exactly one of `serial`, `udp` and `tcp`.
    """
    baud: Annotated[int, Field(strict=True, ge=300, le=4_000_000)] | None = None
    """The baud rate, which a serial line needs and no other line may have."""
    udp: _Address | None = None
    """The `HOST:PORT` to listen on. A port alone is on loopback, and `0.0.0.0:10110` hears the
    network and its broadcasts. MAVLink answers whoever spoke last.
    """
    tcp: _Address | None = None
    """The `HOST:PORT` of a server to connect to. A port alone is on this machine."""
    latency_s: _Latency = 0.1
    """The age of a fix that arrives with the least delay."""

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
    """The number n of the board's output `SERVOn`."""
    min_us: _Pulse = 1100.0
    """The pulse for full thrust astern."""
    trim_us: _Pulse = 1500.0
    """The pulse for no thrust."""
    max_us: _Pulse = 1900.0
    """The pulse for full thrust ahead."""
    dead_band_us: Annotated[float, Field(strict=True, ge=0, le=300)] = 25.0
    """The width of the dead band on each side of the trim. The least thrust starts at its edge."""
    curve: Annotated[list[tuple[_Pulse, Number]], Field(min_length=1, max_length=500)] | None = None
    """Pairs of a pulse and the newtons measured at it, both rising, as for an output that is not
    reversed: `[[1100, -40], [1700, 18], [1900, 52]]`. By default the shaft's speed is taken to
    follow the pulse, up to the thruster's `max_thrust_n`.
    """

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
    """The line to an ArduPilot Rover board, what is read from it, and how its outputs are wired."""

    board_id: _SystemId = 1
    """The board's MAVLink system id."""
    own_id: _SystemId = 255
    """The system id that seahold sends with. ArduPilot takes overrides only from the id of its
    ground station. If a real one is connected too, give this another id.
    """
    read: tuple[Literal["gnss", "attitude", "battery"], ...] = ("gnss", "attitude", "battery")
    """The readings to take from the board, from `GPS_RAW_INT`, `ATTITUDE` and `BATTERY_STATUS`. The
    board applies its own mounting and declination, but the antenna's lever arm is still set in the
    vessel file.
    """
    thrusters: dict[Name, Output]
    """The output of each thruster, by its name in the vessel file."""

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
    """Where one thruster's commands are published, each as a Float64."""

    thrust: Name
    """The topic that takes the thrust, as a Float64 in newtons."""
    azimuth: Name | None = None
    """The topic that takes the angle, as a Float64 in radians counter-clockwise from the thruster's
    `azimuth_deg`. A thruster that steers needs it.
    """


class SensorTopics(_Topics):
    """Where other ROS drivers publish."""

    gnss: Name | None = None
    """A topic of NavSatFix messages."""
    imu: Name | None = None
    """A topic of Imu messages."""
    battery: Name | None = None
    """A topic of BatteryState messages."""
    imu_mounting_deg: tuple[Degrees, Degrees, Degrees] = (0.0, 0.0, 0.0)
    """The roll, pitch and yaw of the IMU in `base_link`, as in a URDF joint. An IMU that is upside
    down has `[180, 0, 0]`.
    """
    imu_north: Literal["magnetic", "true"] = "magnetic"
    """The north to which the IMU's orientation refers. `magnetic` needs `declination_deg`."""

    @model_validator(mode="before")
    @classmethod
    def _unquoted(cls, data: object) -> object:
        is_bare = isinstance(data, dict) and data.get("imu_north") is True
        return {**data, "imu_north": "true"} if is_bare and isinstance(data, dict) else data


class Drivers(Section):
    """The sources of a real vessel's readings, and the way that its thrust commands go out."""

    nmea: Annotated[list[LineSettings], Field(max_length=16)] = Field(default_factory=list)
    """The lines that carry NMEA 0183."""
    mavlink: Mavlink | None = None
    """The line to an ArduPilot Rover board."""
    sensor_topics: SensorTopics = Field(default_factory=SensorTopics)
    """The topics on which other ROS drivers publish, reliably or best-effort."""
    thruster_topics: dict[Name, ThrusterTopics] | None = None
    """The topics of each thruster, by its name, in place of `mavlink`. With neither, a node of your
    own must take `thrusters/command`, publish `thrusters/state` and have its own watchdog.
    """
    declination_deg: Annotated[float, Field(strict=True, ge=-180, le=180)] | None = None
    """The magnetic declination, positive east. By default the variation in NMEA sentences
    is used.
    """
    use_sim_time: bool = False
    """Whether to follow another simulator's `/clock`. NMEA and MAVLink lines cannot."""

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
