"""Simulated sensors. Each is read at its own rate, at its own place on the vessel."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

from seahold.core.signals import ApparentWind, GnssFix, GnssVelocity, ImuSample, Reading, WaterSpeed
from seahold.geo.geodesy import LocalFrame
from seahold.sim.plant.dynamics import Six
from seahold.sim.plant.noise import blocks, generator, normals, rows, wander
from seahold.sim.plant.weather import CURRENT_EAST, CURRENT_NORTH, WIND_EAST, WIND_NORTH, Weather
from seahold.vessel import sensors


class Instrument(ABC):
    """A sensor's model: when its next reading is due, and what that reading says."""

    feels_waves = True

    def __init__(self, rate: float) -> None:
        self.period = 1.0 / rate
        self.due = 0.0
        self.count = 0

    @abstractmethod
    def read(self, t: float, motion: Six, readings: list[Reading]) -> None:
        """Append what the sensor says of `motion`: the true pose and velocity over ground."""


class Gnss(Instrument):
    """Gives the antenna's position and velocity, with noise and drift."""

    def __init__(self, spec: sensors.Gnss, frame: LocalFrame, seed: int) -> None:
        super().__init__(spec.rate_hz)
        self._spec = spec
        self._frame = frame
        self._noise = normals(seed, "gnss", 4)
        self._drift = rows(wander(seed, "gnss drift", spec.drift_m, spec.drift_time_s, self.period))
        self._variance = spec.noise_m**2 + spec.drift_m**2
        self.lost = False

    def read(self, t: float, motion: Six, readings: list[Reading]) -> None:
        spec, drift, noise = self._spec, next(self._drift), next(self._noise)
        if self.lost:
            return
        east, north, yaw, u, v, r = motion
        cos, sin, x, y = math.cos(yaw), math.sin(yaw), spec.x_m, spec.y_m
        lat, lon = self._frame.to_geodetic(
            east + cos * x - sin * y + drift[0] + spec.noise_m * noise[0],
            north + sin * x + cos * y + drift[1] + spec.noise_m * noise[1],
        )
        u, v, spread = u - r * y, v + r * x, spec.velocity_noise_mps
        readings.append(GnssFix(t, lat, lon, self._variance))
        readings.append(
            GnssVelocity(
                t,
                cos * u - sin * v + spread * noise[2],
                sin * u + cos * v + spread * noise[3],
                spread * spread,
            )
        )


class Imu(Instrument):
    """Gives heading and turn rate, each with noise and a bias that is drawn once."""

    def __init__(self, spec: sensors.Imu, seed: int) -> None:
        super().__init__(spec.rate_hz)
        stream = generator(seed, "imu")
        bias = stream.normal(0.0, (math.radians(spec.heading_bias_deg), spec.gyro_bias_radps))
        # A bias of NaN makes every reading of it absent.
        bias[[not spec.compass, not spec.gyro]] = math.nan
        noise = math.radians(spec.heading_noise_deg), spec.gyro_noise_radps
        self._errors = rows(bias + noise * block for block in blocks(stream, 2))
        self._heading_variance, self._gyro_variance = noise[0] ** 2, noise[1] ** 2
        self.heading_lost = False

    def read(self, t: float, motion: Six, readings: list[Reading]) -> None:
        heading, gyro = next(self._errors)
        yaw = math.nan if self.heading_lost else math.remainder(motion[2] + heading, math.tau)
        readings.append(
            ImuSample(t, yaw, motion[5] + gyro, self._heading_variance, self._gyro_variance)
        )


class Anemometer(Instrument):
    """Gives the air's velocity past its place on the vessel, with noise and a bias."""

    def __init__(self, spec: sensors.Anemometer, weather: Weather, seed: int) -> None:
        super().__init__(spec.rate_hz)
        self._spec = spec
        self._weather = weather
        self._noise = normals(seed, "anemometer", 2)
        self._bias = [spec.bias_mps * value for value in next(self._noise)]

    def read(self, t: float, motion: Six, readings: list[Reading]) -> None:
        _, _, yaw, u, v, r = motion
        spec, noise, weather = self._spec, next(self._noise), self._weather.values.tolist()
        east, north = weather[WIND_EAST], weather[WIND_NORTH]
        cos, sin = math.cos(yaw), math.sin(yaw)
        x = cos * east + sin * north - (u - r * spec.y_m) + self._bias[0]
        y = cos * north - sin * east - (v + r * spec.x_m) + self._bias[1]
        readings.append(
            ApparentWind(t, x + spec.noise_mps * noise[0], y + spec.noise_mps * noise[1])
        )


class SpeedLog(Instrument):
    """In waves the water moves with the hull, so this takes the motion without them."""

    feels_waves = False

    def __init__(self, spec: sensors.SpeedLog, weather: Weather, seed: int) -> None:
        super().__init__(spec.rate_hz)
        self._spread = spec.noise_mps
        self._weather = weather
        self._noise = normals(seed, "speed log", 2)

    def read(self, t: float, motion: Six, readings: list[Reading]) -> None:
        _, _, yaw, u, v, _ = motion
        east, north = self._weather.values[CURRENT_EAST : CURRENT_NORTH + 1].tolist()
        cos, sin, (first, second) = math.cos(yaw), math.sin(yaw), next(self._noise)
        u, v = u - cos * east - sin * north, v + sin * east - cos * north
        readings.append(WaterSpeed(t, u + self._spread * first, v + self._spread * second))


def optional(fitted: sensors.Sensors, weather: Weather, seed: int) -> list[Instrument]:
    """Those that a vessel may lack, in the order of their topics."""
    found: list[Instrument] = []
    if fitted.anemometer:
        found.append(Anemometer(fitted.anemometer, weather, seed))
    if fitted.speed_log:
        found.append(SpeedLog(fitted.speed_log, weather, seed))
    return found
