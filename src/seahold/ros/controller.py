"""The shell of a controller: a node that acts on a command and an estimate."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol

from seahold.core.signals import Estimate, Wrench
from seahold.ros import messages
from seahold.ros.node import OK, WARN, EstimateFeed, Health, Part


class Controller(Part):
    """Acts once for each command, with the estimate of the same instant, whichever comes first.

    A sender that is not in step with navigation, such as a joystick, has its command held and
    acted on with each estimate. A stale command is not acted on, so its silence travels on.
    """

    def __init__(self, name: str, topic: str, decode: Callable[[bytes], Any], *flows: str) -> None:
        super().__init__(name)
        self._topic = topic
        self._decode = decode
        self._feed = EstimateFeed(self, self._on_estimate, *flows)
        self._command: Any = None
        self._command_t = 0.0
        self._in_step = False
        self._acted_t: float | None = None
        self.subscribe(topic, self._on_command)

    def act(self, command: Any, estimate: Estimate, t: float) -> None:
        """Publish with the stamp `t`: that of the older input, so that time-outs do not add up."""
        raise NotImplementedError

    def forget(self) -> None:
        """Reset the control law."""
        raise NotImplementedError

    def reset(self) -> None:
        self._command = self._acted_t = self._feed.estimate = None
        self.forget()

    def health(self) -> Health:
        if self._acted_t is not None and self.now() - self._acted_t <= self.timeout:
            return OK, "running", {}
        return WARN, f"no fresh {self._topic if self._feed.fresh(self.now()) else 'odom'}", {}

    def _on_command(self, data: bytes) -> None:
        command = self._decode(data)
        estimate, t = self._feed.estimate, command.t or self.now()
        # A stamp from another clock cannot be aged, so the time of arrival stands for it.
        if estimate is None or t > estimate.t + self.timeout:
            t = min(t, self.now() + self.step)
        self._command, self._command_t = command, t
        self._in_step = estimate is not None and t == estimate.t
        # One that came too late for its own estimate is still waited for with the next.
        if estimate is not None and self._in_step and t != self._acted_t:
            self._act(estimate)

    def _on_estimate(self) -> None:
        estimate = self._feed.estimate
        if estimate is None or self._command is None or estimate.t == self._acted_t:
            return
        if estimate.t == self._command_t:
            self._in_step = True
        elif self._in_step and estimate.t - self._command_t < 1.5 * self.step:
            return  # The command for this estimate is on its way.
        self._act(estimate)

    def _act(self, estimate: Estimate) -> None:
        if abs(estimate.t - self._command_t) > self.timeout:
            return
        if self._acted_t is not None and not 0 < estimate.t - self._acted_t <= self.timeout:
            self.forget()
        self._acted_t = estimate.t
        self.act(self._command, estimate, min(self._command_t, estimate.t))


class WrenchLaw(Protocol):
    def reset(self) -> None: ...
    def update(self, command: Any, estimate: Estimate, /) -> Wrench: ...
    def achieved(self, wrench: Wrench) -> None: ...


class WrenchController(Controller):
    """A controller that publishes `cmd_wrench`, and hears what the allocator made of it."""

    def drive(self, law: WrenchLaw) -> None:
        self._wrench_law = law
        self._publish = self.publisher("cmd_wrench")
        self._middle = messages.middle(messages.WRENCH, self.body)
        self._sent_t = 0.0
        self.subscribe("achieved_wrench", self._on_achieved)

    def forget(self) -> None:
        self._wrench_law.reset()

    def act(self, command: Any, estimate: Estimate, t: float) -> None:
        wanted, self._sent_t = self._wrench_law.update(command, estimate), t
        demand = Wrench(t, wanted.x, wanted.y, wanted.moment)
        self._publish(messages.encode_wrench(self._middle, demand))

    def _on_achieved(self, data: bytes) -> None:
        wrench = messages.decode_wrench(data)
        if abs(wrench.t - self._sent_t) < 1e-6:
            self._wrench_law.achieved(wrench)
