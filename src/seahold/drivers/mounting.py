"""Heading and turn rate from an IMU that is mounted any way up."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from transforms3d.euler import euler2mat
from transforms3d.quaternions import mat2quat, quat2mat

from seahold.core.angles import wrap
from seahold.core.signals import Array
from seahold.drivers.settings import Drivers


class Mounting:
    """`rpy_deg` turns `base_link` into the IMU's frame. The IMU's north lies `declination_deg` east
    of true north."""

    def __init__(self, rpy_deg: Sequence[float], declination_deg: float) -> None:
        self._axes: Array = euler2mat(*np.radians(rpy_deg))
        self._declination = math.radians(declination_deg)
        self.is_plain = not (declination_deg or any(rpy_deg))

    def yaw(self, x: float, y: float, z: float, w: float) -> float:
        """The vessel's, from the IMU's orientation. NaN for what is no rotation."""
        if not 0.8 < w * w + x * x + y * y + z * z < 1.25:
            return math.nan
        east, north, _ = quat2mat((w, x, y, z)) @ self._axes[0]
        return wrap(math.atan2(north, east) - self._declination)

    def yaw_rate(self, rates: Sequence[float]) -> float:
        return float(self._axes[2] @ rates)

    def rate_variance(self, covariance: Sequence[float]) -> float:
        return float(self._axes[2] @ np.reshape(covariance, (3, 3)) @ self._axes[2])

    def orientation(self, yaw: float) -> list[float]:
        """The other way: what the IMU says on a level vessel, as x, y, z and w."""
        w, x, y, z = mat2quat(euler2mat(0, 0, yaw + self._declination) @ self._axes).tolist()
        return [x, y, z, w]

    def rates(self, yaw_rate: float) -> list[float]:
        return [part * yaw_rate for part in self._axes[2].tolist()]


def mounting_of(drivers: Drivers) -> Mounting:
    topics = drivers.sensor_topics
    is_magnetic = topics.imu_north == "magnetic"
    return Mounting(topics.imu_mounting_deg, (drivers.declination_deg or 0.0) * is_magnetic)
