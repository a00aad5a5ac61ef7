"""Gives any block of the table a ROS node, from what the block declares."""

from __future__ import annotations

import functools
import math
import time
from typing import Any

from std_srvs.srv import Trigger

from seahold.core.state import state_folder
from seahold.core.timing import MAX_LEAD_S
from seahold.ros.conversions import Stamped
from seahold.ros.node import BaseNode
from seahold.ros.pacing import ClockPacer, FollowingPacer
from seahold.stack.block import Health, Options, block_class, paced
from seahold.stack.bus import Bus
from seahold.stack.topics import EVENTS, ODOM, ORDERS, TICK, Topic


class BlockNode(BaseNode):
    """The block has a bus to itself. The node joins that bus to DDS."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        kind, self.bus = block_class(name), Bus()
        self._supervised = True
        if ORDERS in kind.reads:
            meaning = "False works as in mode auto, with no supervisor and no emergency stop."
            usual = "supervisor" not in self.setup.left_out
            self._supervised = self.setting("supervised", usual, meaning)
        self._t = 0.0
        self._repeats: dict[Topic[Any], tuple[float, Any]] = {}
        self.bus.listen(EVENTS, lambda event: self.announce([event]))
        for topic in filter(self._exists, kind.writes):
            self._forward(topic)
        self.block = block = kind(name, self.setup, self.bus, self.options())
        block.warm_up()
        self._update = paced(block)
        self._listeners = {
            topic: block.listener(topic) for topic in filter(self._exists, kind.hears)
        }
        if name not in self.setup.parts:
            for attribute, gain in kind.gains.items():
                self.tunable(block.law, attribute, *gain)
        for service in kind.services:
            self.ros.create_service(Trigger, service, functools.partial(self._on_call, service))

        self._pacer: ClockPacer | FollowingPacer = ClockPacer(self.step, self.simulated)
        if kind.follows:
            awaited = filter(self._exists, kind.awaits)
            self._pacer = FollowingPacer(kind.follows, awaited, self.step, self.lockstep)
        self._goes_by_ticks = self.lockstep and not kind.follows
        if self._goes_by_ticks:
            self.listen(TICK, self._on_tick)
        # Another simulator's clock may stand still, and the first readings come after it.
        self._retries = self.simulated and not (self.lockstep or kind.follows)
        self._flows: dict[str, float] = {}
        self._ageing: dict[Topic[Any], tuple[float, float]] = {}
        self._mistimed, self._is_idle = 0, False
        for topic in filter(self._exists, kind.flows):
            self.listen(topic, functools.partial(self._on_flow, topic))
        for topic in filter(self._exists, dict.fromkeys((*kind.hears, *kind.reads))):
            self.listen(topic, functools.partial(self._on_signal, topic))
        block.start(self.now())

    def options(self) -> Options:
        folder = None if self.simulated else state_folder()
        return Options(self.timeout, supervised=self._supervised, live=True, progress_folder=folder)

    def now(self) -> float:
        """In lock-step, the steps may be ahead of `/clock`."""
        now = super().now()
        return max(now, self._t) if self.lockstep else now

    def reset(self) -> None:
        self._t = 0.0
        for topic in self.block.reads:
            if not topic.max_age_s:
                self.bus.forget(topic)
        self.block.reset()
        self._pacer.reset()
        self._mistimed = 0

    def health(self) -> Health:
        level, words, figures = self.block.health(self.now())
        if any(topic.sensor for topic in self.block.hears):
            figures = {"readings_from_the_future": self._mistimed, **figures}
        return level, words, figures

    def ticked(self) -> None:
        self._is_idle = False
        self._update_if_due(self.now())

    def tend(self) -> float:
        now, wall = self.now(), time.monotonic()
        self._forget_the_silent(now, wall)
        self._update_if_due(now, self._is_idle)
        self._is_idle = True
        for topic, (due, send) in self._repeats.items():
            if wall >= due:
                self._repeats[topic] = wall + topic.repeat_s, send
                send()
        return self._pacer.patience(now)

    def serve(self, service: str) -> tuple[bool, str]:
        self._t = self.now()
        return self.block.serve(service, self._t)

    def _update_if_due(self, now: float, is_idle: bool = False) -> None:
        if self._goes_by_ticks:
            return
        block, t = self.block, self._pacer.due(now if self.has_time else None, is_idle)
        if t is not None:
            self._t = t
            self._update(t)
            if self._retries and self.bus.read(block.writes[-1]) is None:
                self._pacer.reset()

    def _exists(self, topic: Topic[Any]) -> bool:
        return self.setup.has(topic) and (self._supervised or topic is not ORDERS)

    def _forward(self, topic: Topic[Any]) -> None:
        publish, encode = self.publisher(topic), self.conversion(topic).encode

        def send(signal: Any) -> None:
            publish(data := encode(signal, self._t))
            if topic.repeat_s:
                again = functools.partial(publish, data)
                self._repeats[topic] = time.monotonic() + topic.repeat_s, again

        self.bus.listen(topic, send)

    def _on_tick(self, tick: Stamped) -> None:
        """rclpy keeps only the newest `/clock`, which can therefore overtake a step's readings."""
        if (t := self.exact(tick.t)) < self._t:
            self.reset()
        self._t = t
        self._update(t)

    def _on_flow(self, topic: Topic[Any], flow: Stamped) -> None:
        self._flows.update(zip(topic.fields, flow.content, strict=True))

    def _on_signal(self, topic: Topic[Any], signal: Any) -> None:
        now, self._is_idle = self.now(), False
        if isinstance(signal, Stamped):
            t, signal = self.exact(signal.t), signal.content
        elif math.isnan(t := self._stamp(topic, signal.t, now)):
            return
        else:
            signal.t = t
        if topic is ODOM:
            for name, value in self._flows.items():
                setattr(signal, name, value)
        if topic.max_age_s:
            self._ageing[topic] = now, time.monotonic()
        if topic in self.block.reads:
            self.bus.publish(topic, signal)
        if topic in self._listeners:
            self._listeners[topic](signal)
        self._pacer.arrived(topic, t, now)
        self._update_if_due(now)

    def _stamp(self, topic: Topic[Any], t: float, now: float) -> float:
        """The time that a signal counts as being from. NaN if it is not to be used."""
        t = self.ours(topic.name, self.exact(t)) or now
        if t <= now + self.timeout:
            return t
        if topic.sensor:
            self._mistimed += (is_mistimed := t > now + self.step + MAX_LEAD_S)
            return math.nan if is_mistimed else t
        if topic is ODOM:  # One from before the clock went back would misplace the new route.
            return math.nan if self.simulated and self.has_time else t
        # A command from another clock cannot be aged, so the time of arrival stands for its stamp.
        estimate = self.bus.read(ODOM)
        return t if estimate and t <= estimate.t + self.timeout else now

    def _forget_the_silent(self, now: float, wall: float) -> None:
        """Age is by both clocks, so neither a paused simulation nor a racing one kills a sender."""
        for topic, (then, heard_at) in list(self._ageing.items()):
            if min(abs(now - then), wall - heard_at) > max(topic.max_age_s, self.timeout):
                del self._ageing[topic]
                self.bus.forget(topic)
                self._pacer.forgotten(topic)

    def _on_call(self, service: str, _: Any, response: Any) -> Any:
        response.success, response.message = self.serve(service)
        return response
