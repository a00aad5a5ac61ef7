"""NMEA lines and other drivers' topics in; the sensor topics out."""

from __future__ import annotations

from typing import Any

from seahold.drivers.nmea import NmeaDriver
from seahold.ros.driver import POLL_S, Driver
from seahold.ros.node import OK, WARN, Health
from seahold.ros.readings import GNSS, Readings
from seahold.ros.relays import Relays


class Node(Driver):
    def __init__(self) -> None:
        super().__init__("sensor_driver")
        drivers = self.drivers
        self._instruments = [NmeaDriver(line, drivers.declination_deg) for line in drivers.nmea]
        # Two antennas or compasses never quite agree, so NMEA gives only what nothing else does.
        self._taken = drivers.from_board() + drivers.from_topics()
        topics = [*GNSS, "imu/data", "wind", "water_speed"] if drivers.nmea else []
        self._readings = Readings(self, topics)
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
        return (WARN, "; ".join(troubles), figures) if troubles else (OK, "running", figures)

    def tend(self) -> float:
        for instrument in self._instruments:
            now = self.now()
            for reading in instrument.poll(now):
                if not isinstance(reading, self._taken):
                    self._readings.publish(reading)
            self.announce(instrument.line.news(now))
        return POLL_S if self._instruments else 0.1
