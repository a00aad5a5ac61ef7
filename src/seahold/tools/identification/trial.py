"""What a fit uses of a recording: sensors and thrusters, while the vessel was under power."""

from __future__ import annotations

import math
from array import array
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from seahold.core.errors import InputError
from seahold.core.signals import (
    THRUST,
    ApparentWind,
    Array,
    Event,
    GnssFix,
    GnssVelocity,
    ImuSample,
    Thrusters,
    WaterSpeed,
)
from seahold.geo.geodesy import MAX_RANGE_M, LocalFrame
from seahold.tools.identification import sensitivity as channels
from seahold.tools.identification.shafts import from_commands, from_feedback
from seahold.tools.recordings import SENSORS, Recorded
from seahold.vessel.description import Vessel

MAX_READINGS = 2_000_000
LEAST_S = 30.0
"""The shortest stretch that is of use."""

_STEP_S = 0.05
_COAST_S = 15.0  # A stretch goes on for this long after the thrusters stop.
_SILENCE_S = 2.0  # It ends when the thrusters or the heading are not heard of for this long.
_IDLE = 0.005  # Of the thrusters' sum.
_FLOOR = 1e-9


@dataclass(frozen=True)
class Stretch:
    """An unbroken span of the recording, as arrays for the fit's filter to run through."""

    t: Array
    """The ends of the steps. Every reading falls on one."""
    thruster_t: Array
    thruster_values: Array
    wind: Array
    """In the middle of each step, as the anemometer gave it. NaN where it did not."""
    readings: Array
    """A row for each value: its time, channel, value and variance."""

    def thrusters(self, delay: float) -> Array:
        """In the middle of each step, if they acted `delay` seconds after they were recorded."""
        middle = (self.t[1:] + self.t[:-1]) / 2
        return _sampled(middle - delay, self.thruster_t, self.thruster_values)


class Trial:
    """`start` and `end` are seconds from the recording's first reading."""

    def __init__(self, recorded: Recorded, vessel: Vessel, start: float, end: float) -> None:
        self.notices: list[str] = []
        self._path, self._vessel, self._frame = recorded.path, vessel, recorded.frame
        self._rows: dict[str, array[float]] = defaultdict(lambda: array("d"))
        self._modes = [(-math.inf, "")]
        self._collect(recorded, start, end)
        self._readings = self._table("readings", 4)
        self._check_sensors()
        self._wind = self._table("wind", 3)
        self._thruster_t, self._thrusters = self._thruster_history()
        self.stretches = [self._stretch(*span) for span in self._spans()]
        if not self.stretches:
            cause = f"the vessel is never under power, with a fix and a heading, for {LEAST_S:g} s"
            raise InputError(f"{cause}: sail the `trial` world", self._path)

    @property
    def duration(self) -> float:
        return float(sum(stretch.t[-1] - stretch.t[0] for stretch in self.stretches))

    def _collect(self, recorded: Recorded, start: float, end: float) -> None:
        first = None
        for topic, signal in recorded.signals((*SENSORS, "thrusters/command", "mode")):
            first = signal.t if first is None and topic != "mode" else first
            t = 0.0 if first is None else signal.t - first
            if isinstance(signal, Event):
                self._modes.append((t, signal.kind))
            elif start <= t <= end:
                self._add(topic, round(t, 3), signal)
            if len(self._rows["readings"]) > 4 * MAX_READINGS:
                cause = f"a fit takes {MAX_READINGS:,} values: choose a part with --start and --end"
                raise InputError(cause, self._path, f"at {t:.0f} s")

    def _add(self, topic: str, t: float, signal: object) -> None:
        gnss, imu = self._vessel.sensors.gnss, self._vessel.sensors.imu
        match signal:
            case Thrusters(_, values):
                self._rows[topic].extend((t, *values.ravel().tolist()))
            case ApparentWind(_, x, y) if self._vessel.sensors.anemometer:
                self._rows["wind"].extend((t, x, y))
            case ImuSample(_, yaw, rate, yaw_variance, rate_variance):
                heading_noise = math.radians(imu.heading_noise_deg)
                if imu.compass:  # The yaw of a gyro alone refers to nothing.
                    self._read(t, channels.HEADING, [yaw], yaw_variance or heading_noise**2)
                self._read(t, channels.TURN_RATE, [rate], rate_variance or imu.gyro_noise_radps**2)
            case GnssVelocity(_, east, north, variance):
                self._read(
                    t, channels.VELOCITY, [east, north], variance or gnss.velocity_noise_mps**2
                )
            case GnssFix(_, lat, lon) if abs(lat) <= 90 and abs(lon) <= 360:
                self._frame = self._frame or LocalFrame(lat, lon)
                self._read(t, channels.POSITION, [*self._frame.to_local(lat, lon)], gnss.noise_m**2)
            case WaterSpeed(_, surge, sway) if log := self._vessel.sensors.speed_log:
                axes = [surge] if math.isnan(sway) else [surge, sway]
                self._read(t, channels.WATER_SPEED, axes, log.noise_mps**2)

    def _read(self, t: float, channel: int, values: list[float], variance: float) -> None:
        if sum(map(abs, values)) < 4 * MAX_RANGE_M:
            for axis, value in enumerate(values):
                self._rows["readings"].extend((t, channel + axis, value, variance + _FLOOR))

    def _table(self, name: str, width: int) -> Array:
        """Its finite rows, in the order of time."""
        rows = np.array(self._rows.pop(name, ())).reshape(-1, width)
        rows = rows[(np.abs(rows) < 1e15).all(axis=1)]
        return np.asarray(rows[np.argsort(rows[:, 0], kind="stable")])

    def _times(self, channel: int) -> Array:
        return np.asarray(self._readings[self._readings[:, 1] == channel, 0])

    def _check_sensors(self) -> None:
        for channel, name in ((channels.POSITION, "GNSS fix"), (channels.HEADING, "heading")):
            if not len(self._times(channel)):
                raise InputError(f"there is no {name} in the part that was chosen", self._path)
        if not len(self._rows["wind"]):
            self.notices.append("No wind was recorded, so a steady one is fitted.")

    def _thruster_history(self) -> tuple[Array, Array]:
        names = self._vessel.thruster_names
        state, command = (
            self._table(f"thrusters/{topic}", 1 + 3 * len(names)) for topic in ("state", "command")
        )
        if len(state) > 1:
            return from_feedback(self._vessel, state)
        if len(command) < 2:
            cause = f"there is no thrusters/state or thrusters/command for {', '.join(names)}"
            raise InputError(cause, self._path)
        self.notices.append("The thrusters gave no feedback: their commands are used, with lag.")
        return from_commands(self._vessel, command, self._surge(command[:, 0]))

    def _surge(self, t: Array) -> Array:
        """Over ground, and rough: enough to tell how much the inflow speeds a propeller up."""

        def channel(number: int, at: Array) -> Array:
            times, _, values, _ = self._readings[self._readings[:, 1] == number].T
            smooth = np.unwrap(values) if number == channels.HEADING else values
            return np.asarray(np.interp(at, times, smooth))

        east, north = (
            channel(axis, t + _SILENCE_S / 2) - channel(axis, t - _SILENCE_S / 2)
            for axis in (channels.POSITION, channels.POSITION + 1)
        )
        yaw = channel(channels.HEADING, t)
        return np.asarray((east * np.cos(yaw) + north * np.sin(yaw)) / _SILENCE_S)

    def _spans(self) -> list[tuple[float, float]]:
        """If it ever sailed by itself, only then: under manual control it may have been tied up."""
        t, most = self._thruster_t, sum(unit.max_thrust_n for unit in self._vessel.thrusters)
        pushing = np.abs(self._thrusters[:, THRUST]).sum(axis=1) > _IDLE * most
        good = _age(t, t[pushing]) <= _COAST_S
        good &= _age(t, self._times(channels.HEADING)) <= _SILENCE_S
        good &= _age(t, self._times(channels.POSITION)) <= _COAST_S
        changes, modes = zip(*self._modes, strict=True)
        sailing = (np.array(modes) == "auto")[np.searchsorted(changes, t, "right") - 1]
        t = t[good & sailing if sailing.any() else good]
        runs = np.split(t, np.flatnonzero(np.diff(t) > _SILENCE_S) + 1)
        return [(run[0], run[-1]) for run in runs if len(run) and run[-1] - run[0] >= LEAST_S]

    def _stretch(self, start: float, end: float) -> Stretch:
        readings = self._readings[(self._readings[:, 0] >= start) & (self._readings[:, 0] <= end)]
        step = min(_STEP_S, self._vessel.length_m / 40)
        t = np.union1d(readings[:, 0], np.arange(start, end, step).round(3))
        middle = (t[1:] + t[:-1]) / 2
        wind = np.full((len(middle), 2), math.nan)
        if len(self._wind):
            heard = _age(middle, self._wind[:, 0]) <= _COAST_S
            wind[heard] = _sampled(middle[heard], self._wind[:, 0], self._wind[:, 1:])
        return Stretch(t, self._thruster_t, self._thrusters, wind, readings)


def _age(t: Array, times: Array) -> Array:
    """How long before each of `t` the latest of `times` was."""
    return np.asarray(t - np.append(-math.inf, times)[np.searchsorted(times, t, "right")])


def _sampled(at: Array, t: Array, values: Array) -> Array:
    columns = [np.interp(at, t, column) for column in values.reshape(len(t), -1).T]
    return np.column_stack(columns).reshape(len(at), *values.shape[1:])
