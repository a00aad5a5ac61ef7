"""NMEA lines and other drivers' topics in; the sensor topics out."""

from __future__ import annotations

import math
from typing import Any

from seahold.drivers.nmea import NmeaDriver
from seahold.ros.driver import POLL_S, Driver
from seahold.ros.relays import Relays
from seahold.stack.block import Health, Level
from seahold.stack.topics import GNSS_FIX, GNSS_VELOCITY, IMU, WATER_SPEED, WIND


class Node(Driver):
    """Polls each line, and relays other drivers' topics."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        drivers = self.drivers
        gnss = self.setup.vessel.sensors.gnss
        self._instruments = [
            NmeaDriver(line, drivers.declination_deg, math.hypot(gnss.noise_m, gnss.drift_m))
            for line in drivers.nmea
        ]
        # Two antennas or compasses never quite agree, so NMEA gives only what nothing else does.
        self._taken = drivers.from_board() + drivers.from_topics()
        topics: list[Any] = (
            [GNSS_FIX, GNSS_VELOCITY, IMU, WIND, WATER_SPEED] if drivers.nmea else []
        )
        self._send = self.senders(topics)
        self._relays = Relays(self)

    def close(self) -> None:
        for instrument in self._instruments:
            instrument.line.close()

    def health(self) -> Health:
        troubles = [f"nothing on {topic}" for topic in self._relays.silent()]
        figures: dict[str, Any] = {}
        for instrument in self._instruments:
            line, counts = instrument.line, instrument.counts
            figures[f"{line.label} fixes"] = counts.fixes
            figures[f"{line.label} bad_sentences"] = counts.bad_sentences
            if trouble := instrument.trouble():
                troubles.append(f"{line.label}: {trouble}")
        return (
            (Level.WARN, "; ".join(troubles), figures)
            if troubles
            else (Level.OK, "running", figures)
        )

    def tend(self) -> float:
        for instrument in self._instruments:
            now = self.now()
            for reading in instrument.poll(now):
                if not isinstance(reading, self._taken):
                    self._send[type(reading)](reading)
            self.announce(instrument.line.news(now))
        return POLL_S if self._instruments else 0.1
