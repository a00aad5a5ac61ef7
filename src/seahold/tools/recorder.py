"""Records the in-process loop as the messages that the graph would have sent."""

from __future__ import annotations

import functools
import time
from pathlib import Path
from typing import Any

from seahold.ros.bag import Bag
from seahold.ros.conversions import Conversion, conversion
from seahold.sim.result import Progress, Result
from seahold.sim.scenario import Scenario
from seahold.sim.simulator import Simulator
from seahold.stack.bus import Bus
from seahold.stack.setup import Setup
from seahold.stack.topics import ODOM, TOPICS

_FLUSH_S = 1.0  # By the wall clock.


def sail_and_record(scenario: Scenario, path: Path, progress: Progress | None = None) -> Result:
    """As `sail`. A full disk stops the recording, with a notice, and not the run."""
    bus = Bus()
    recorder = Recorder(path, scenario.setup, bus)
    try:
        result = Simulator(scenario, bus).finish(progress)
    finally:
        notices = recorder.bag.close()
    result.summary["notices"] += notices
    return result


class Recorder:
    """Listens to every recorded topic that a block or the plant can write."""

    def __init__(self, path: Path, setup: Setup, bus: Bus) -> None:
        topics = [
            topic
            for topic in TOPICS.values()
            if topic.recorded and topic.signal is not object and setup.has(topic)
        ]
        self.bag = Bag(path, setup, topics, simulated=True)
        self._t, self._flush_due = 0.0, time.monotonic() + _FLUSH_S
        for topic in topics:
            bus.listen(topic, functools.partial(self._add, conversion(topic, setup)))

    def _add(self, converting: Conversion, signal: Any) -> None:
        """A signal with no time of its own is from that of the one before."""
        t = self._t = getattr(signal, "t", self._t)
        self.bag.add(converting.topic.name, t, converting.encode(signal, t))
        if converting.topic is ODOM:
            self.bag.add_pose(t, signal)
        if time.monotonic() > self._flush_due:
            self._flush_due = time.monotonic() + _FLUSH_S
            self.bag.writer.flush()
