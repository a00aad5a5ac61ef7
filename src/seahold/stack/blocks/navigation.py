"""Sensors in, the estimate out."""

from __future__ import annotations

import math
from collections.abc import Callable
from operator import attrgetter
from typing import Any

from seahold.core.signals import Estimate, EstimateWithCovariance, GnssFix
from seahold.core.timing import Every
from seahold.gnc.navigation.compassless import make_navigator
from seahold.gnc.navigation.integrity.checked import CheckedNavigator
from seahold.gnc.navigation.navigator import Navigator
from seahold.stack.adapters import OwnNavigator
from seahold.stack.block import Block, Health, Level
from seahold.stack.guard import Guard
from seahold.stack.setup import Setup
from seahold.stack.topics import FLOWS, ODOM, ORIGIN, QUALITY, SENSORS, Topic


def navigator(setup: Setup) -> Navigator:
    if setup.mooring:
        from seahold.gnc.navigation.moored import MooredNavigator
        from seahold.mooring.spread import Spread

        return MooredNavigator(setup.vessel, setup.frame, Spread(setup.mooring))
    return make_navigator(setup.vessel, setup.frame)


class Navigation(Block):
    """Fuses each reading as it comes, and gives an estimate every step."""

    hears = SENSORS
    writes = (ORIGIN, QUALITY, *FLOWS, ODOM)
    law: CheckedNavigator | OwnNavigator

    def build(self) -> None:
        setup = self.setup
        if self.name in setup.parts:
            self.law = OwnNavigator(Guard(self, "observe", "estimate"), setup.frame)
        else:
            self.law = CheckedNavigator(navigator(setup), setup.vessel, setup.frame)
        self._flows = list(filter(setup.has, FLOWS))
        self._reports = Every(QUALITY.period_s)

    def warm_up(self) -> None:
        self.law.warm_up()

    def start(self, t: float) -> None:
        frame = self.setup.frame
        self.bus.publish(ORIGIN, GnssFix(t, float(frame.lat), float(frame.lon)))

    def reset(self) -> None:
        self.law.reset()
        self.bus.forget(ODOM)

    def listener(self, topic: Topic[Any]) -> Callable[[Any], None]:
        law = self.law
        return law.observe if isinstance(law, OwnNavigator) else law.listener(topic.signal)

    def update(self, t: float) -> None:
        law, bus = self.law, self.bus
        estimate = law.estimate(t)
        if has_news := bool(law.events):
            self.announce(law.events)
        if (reports := self._reports.due(t)) or has_news:
            bus.publish(QUALITY, law.quality(t))
        if estimate is not None:
            bus.publish(ODOM, self._in_full(estimate, reports) if bus.is_heard(ODOM) else estimate)

    def health(self, t: float) -> Health:
        if self.read(ODOM) is None:
            return Level.ERROR, "waiting for a fix and a heading", {}
        if not isinstance(self.law, CheckedNavigator):
            return Level.OK, "running", {}
        quality = self.law.quality(t)
        figures = {
            "position_sigma_m": round(quality.position_sigma, 3),
            "heading_sigma_deg": round(math.degrees(quality.heading_sigma), 2),
            "gyro_bias_radps": round(self.law.filter.gyro_bias, 5),
        }
        if quality.rejected:
            return Level.WARN, f"rejected: {quality.rejected}", figures
        if self.law.filter.dead_reckoning:
            return Level.WARN, "dead reckoning", figures
        return Level.OK, "running", figures

    def _in_full(self, estimate: Estimate, repeat: bool) -> Estimate:
        """For DDS or a recording: publish the flows that have changed, and add the covariance."""
        for topic in self._flows:
            last, fields = self.read(topic), attrgetter(*topic.fields)
            if repeat or last is None or fields(last) != fields(estimate):
                self.bus.publish(topic, estimate)
        if not isinstance(self.law, CheckedNavigator):
            return estimate
        return EstimateWithCovariance.of(estimate, self.law.covariance())
